/* Grading toward singular vertices of the start mesh.
 *
 * Where u is like r^a, a squared indicator at the vertex falls by only 2^-a in each generation, so a phase
 * needs many. Between solves it seems to fall faster, because local relaxation leaves the surroundings as
 * they were. So the rate is taken from the solved meshes. */
#pragma once

#include "mesh/hierarchy.h"

/* Of the leaves at a start vertex: the largest pair_mean, and the deepest generation. */
typedef struct {
  double squared;
  int generation;
} vertex_state;

typedef struct {
  vertex_state now, before; /* `before` is what the next rate will be taken from */
  double rate;              /* the factor on `squared` for each generation; 0 unless the vertex is singular */
  int trusted;              /* for how many generations */
} vertex_rate;

typedef LIST(vertex_rate) vertex_rates;

/* After each solve: begin, observe each leaf at each start vertex, and end. */
strata_status rates_begin(vertex_rates *vertices, const start_mesh *start);
static inline void rates_observe(vertex_rate *v, double pair_mean, int generation) {
  v->now = (vertex_state){larger(v->now.squared, pair_mean), max_int(v->now.generation, generation)};
}
void rates_end(vertex_rates *vertices);

/* Divides the cells at each start vertex so many times, or until there are `limit` nodes. `refused` is as in
 * hierarchy_methods. */
strata_status grade_toward(hierarchy *mesh, const int *divisions, int limit, int_list *refused);
