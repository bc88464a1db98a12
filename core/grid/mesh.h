/* The points and cells of several grids, numbered through all of them. */
#pragma once

#include "grid/shapes.h"

typedef struct {
  int first; /* of its nodes */
  int part;
  cell_shape shape;
  bool ghost; /* another part has the real one */
} joined_cell;

/* The domain has further points, which sample cells, and further cells, for the edges of quadratic polygons.
 */
typedef struct {
  const strata_grid *parts;
  int part_count, point_count, cell_count, node_count;
  ptrdiff_t sample_count;
  double *xyz;
  double *weights; /* of the points, for rational cells; NaN where there are none */
  int *same;       /* the point that stands for each, once the parts are joined */
  joined_cell *cells;
  int *nodes;
} joined_mesh;

static inline const char *part_name(const strata_grid *part) { return part->name ? part->name : ""; }

static inline int part_size(const strata_grid *part, strata_place place) {
  return place == STRATA_ON_POINTS ? part->point_count : part->cell_count;
}

/* NULL if it has none. */
static inline const strata_array *part_array(const strata_grid *part, const char *name, strata_place place) {
  for (int i = 0; i < part->array_count; i++)
    if (part->arrays[i].place == place && !strcmp(part->arrays[i].name, name)) return &part->arrays[i];
  return NULL;
}
