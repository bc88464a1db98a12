/* Gmsh's MSH formats 1, 2 and 4: https://gmsh.info/doc/texinfo/gmsh.html#MSH-file-format */
#pragma once

#include "domain/domain.h"

/* Fills an empty domain from a file's bytes, text or binary, which it may change. */
strata_status read_gmsh(strata_domain *domain, char_list *bytes, strata_error *error);
