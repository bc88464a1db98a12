/* The mesh and the sets of an Abaqus or CalculiX input file. The steps are the files of io/abaqus:
 *
 *     text -> deck -> assembly -> mesh -> sets -> arrays */
#pragma once

#include "domain/domain.h"
#include "io/fetch.h"

/* Fills an empty domain from a file's bytes, which it may change. `fetch` may be NULL. */
strata_status read_abaqus(strata_domain *domain, const char *path, char_list *bytes, file_fetcher fetch,
                          strata_error *error);
