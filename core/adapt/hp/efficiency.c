/* The hp version of MACE (De Sterck et al., section 5.1), in two dimensions.
 *
 * Each leaf has one way to be refined. At a singular vertex the mesh is graded, until the squared error
 * should be a quarter. Any other leaf doubles its unknowns: by a degree that is sqrt(2) times as high if its
 * decay says that this gains more, else by a division. ACE then says how many of the largest indicators to
 * take. */
#include "adapt/markings/efficiency.h"

#include "adapt/hp_strategy.h"

static const double GRADED_FACTOR = 0.25;

static int doubled(const decay_field *found, int degree) {
  return min_int(found->most_degree, max_int(degree + 1, (int)lround(M_SQRT2 * degree)));
}

/* The factor on the squared error. */
static double factor_of_raising(const decay_field *found, const leaf_decay *leaf) {
  return leaf->degree < found->most_degree
             ? exp(-decay_rate(leaf) * (doubled(found, leaf->degree) - leaf->degree))
             : 1;
}

static int generations_of(const leaf_decay *leaf) {
  return graded_divisions(GRADED_FACTOR, exp2(-leaf->exponent));
}

typedef enum { GRADE, RAISE, DIVIDE } action;

static action action_of(const hierarchy *mesh, const decay_field *found, int cell, const leaf_decay *leaf) {
  if (!mesh->methods->can_divide(mesh, cell)) return RAISE;
  return is_singular_leaf(leaf)                                 ? GRADE
         : factor_of_raising(found, leaf) < exp2(-leaf->degree) ? RAISE
                                                                : DIVIDE;
}

static strata_status rank(const hierarchy *mesh, const decay_field *found, ranking *ranked) {
  for (int k = 0; k < found->leaves->count; k++) {
    const leaf_decay *leaf = &found->at[k];
    const int p = leaf->degree, cell = found->leaves->at[k].cell;
    const action how = action_of(mesh, found, cell, leaf);
    const double factor = how == GRADE   ? GRADED_FACTOR
                          : how == RAISE ? factor_of_raising(found, leaf)
                                         : exp2(-p),
                 cost = how == RAISE ? unknowns_at(doubled(found, p)) - unknowns_at(p)
                                     : unknowns_at(p) * (how == GRADE ? generations_of(leaf) : 1);
    ranked->squared_error += leaf->tail[p];
    ranked->elements += unknowns_at(p);
    if (cost > 0 && leaf->tail[p] > 0)
      TRY(PUSH(*ranked,
               (candidate){leaf->tail[p], leaf->tail[p] * (1 - factor), cost, cell, k, leaf->vertex}));
  }
  sort_ranking(ranked);
  return STRATA_OK;
}

strata_status refine_by_hp_efficiency(marker *m, const decay_field *found) {
  SCOPED ranking ranked = {0};
  SCOPED int_list cells = {0};
  SCOPED int *divisions = NULL;
  TRY(rank(m->mesh, found, &ranked));
  TRY(ALLOCATE(divisions, m->mesh->geometry->start->points.count));
  const int count = count_efficient(&ranked, error_per_work);
  double gain = 0;
  for (int i = 0; i < count; i++) {
    const candidate *c = &ranked.at[i];
    gain += c->gain;
    const leaf_decay *leaf = &found->at[c->leaf];
    switch (action_of(m->mesh, found, c->cell, leaf)) {
      case GRADE: divisions[c->vertex] = generations_of(leaf); break;
      case RAISE: TRY(set_degree(m, found, c->cell, doubled(found, leaf->degree))); break;
      case DIVIDE: TRY(PUSH(cells, c->cell));
    }
  }
  if (count) m->predicted = sqrt(larger(0, 1 - gain / ranked.squared_error));
  TRY(grade_toward(m->mesh, divisions, INT_MAX, NULL));
  return m->mesh->methods->divide(m->mesh, &cells, INT_MAX, NULL);
}
