/* DXF drawings, as docs/drawings.md describes them. The steps are the files of io/dxf:
 *
 *     bytes -> records -> document -> entities -> drawing -> network -> areas -> triangles -> cells */
#pragma once

#include "domain/domain.h"

/* Fills an empty domain with triangles, the curves along their edges, and an array for each layer. */
strata_status read_dxf(strata_domain *domain, char_list *bytes, strata_error *error);
