/* Gmsh's $NodeData and $ElementData. They are read last, when all the nodes and elements are known. */
#pragma once

#include "base/map.h"
#include "domain/domain.h"
#include "io/scanner.h"

typedef struct {
  scanner in; /* at its values */
  strata_place place;
  span name;
  int step, components, entries;
} data_section;
typedef LIST(data_section) data_list;

/* Moves past a section, and notes it in the list. */
strata_status defer_data(data_list *data, scanner *s, strata_place place);

/* Adds an array for each name, with its last time step. The maps lead from the file's tags to the domain. */
strata_status data_to_arrays(const data_list *data, const map *point_of, const map *cell_of,
                             strata_domain *domain, strata_error *error);
