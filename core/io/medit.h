/* Medit's .mesh format, as text: https://github.com/LoicMarechal/libMeshb */
#pragma once

#include "domain/domain.h"

/* Fills an empty domain from a file's bytes, which it may change. */
strata_status read_medit(strata_domain *domain, char_list *bytes, strata_error *error);
