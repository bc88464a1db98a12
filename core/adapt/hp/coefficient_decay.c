/* The leaves with the largest indicators get one more degree if their coefficients fall faster than exp(-k),
 * and are divided otherwise (Mitchell and McClain's COEF_DECAY). A phase takes several such steps. */
#include "adapt/hp_strategy.h"
#include "adapt/ranking.h"

/* Of the squares of the coefficients. */
static const double LEAST_RATE = 2;

/* The share of the squared error that a step takes on. */
static const double BULK = 0.7;

strata_status refine_by_decay(marker *m, const decay_field *found) {
  hierarchy *mesh = m->mesh;
  SCOPED ranking ranked = {0};
  SCOPED int_list cells = {0};
  for (int k = 0; k < found->leaves->count; k++) {
    const leaf_decay *leaf = &found->at[k];
    const int cell = found->leaves->at[k].cell;
    if (leaf->degree == found->most_degree && !mesh->methods->can_divide(mesh, cell)) continue;
    TRY(PUSH(ranked, (candidate){leaf->tail[leaf->degree], .cell = cell, k}));
    ranked.squared_error += leaf->tail[leaf->degree];
  }
  sort_ranking(&ranked);
  double taken = 0;
  for (int i = 0; i < ranked.count && taken < BULK * ranked.squared_error; i++) {
    taken += ranked.at[i].indicator;
    const leaf_decay *leaf = &found->at[ranked.at[i].leaf];
    const int cell = ranked.at[i].cell;
    const bool smooth =
        decay_rate(leaf) > LEAST_RATE && !is_singular_leaf(leaf) && leaf->degree < found->most_degree;
    TRY(smooth || !mesh->methods->can_divide(mesh, cell) ? set_degree(m, found, cell, leaf->degree + 1)
                                                         : PUSH(cells, cell));
  }
  m->unfinished = true;
  return mesh->methods->divide(mesh, &cells, INT_MAX, NULL);
}
