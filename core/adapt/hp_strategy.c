#include "adapt/hp_strategy.h"

static const hp_strategy STRATEGIES[] = {{"prediction", refine_by_prediction},
                                         {"coefficient_decay", refine_by_decay},
                                         {"efficiency", refine_by_hp_efficiency}};

enum { FITTED_DEGREES = 4, MOST_GAP = 2 };

/* No singular term decays this fast. */
static const double SMOOTH_RATE = 3.5;

const hp_strategy *hp_strategy_at(int index) {
  return index >= 0 && index < COUNT_OF(STRATEGIES) ? &STRATEGIES[index] : NULL;
}

/* The linear part says nothing of the smoothness, so it counts only where there is no other. */
double decay_rate(const leaf_decay *leaf) {
  const int p = leaf->degree, from = p == 1 ? 0 : max_int(1, p - FITTED_DEGREES);
  return leaf->tail[p] > 0 ? log(leaf->tail[from] / leaf->tail[p]) / (p - from) : INFINITY;
}

bool is_singular_leaf(const leaf_decay *leaf) {
  return leaf->vertex != NO_VERTEX && decay_rate(leaf) < SMOOTH_RATE;
}

strata_status set_degree(marker *m, const decay_field *found, int cell, int degree) {
  TRY(EXTEND(*found->degree, hierarchy_extent(m->mesh).cells));
  m->new_degrees |= found->degree->at[cell] != degree;
  found->degree->at[cell] = (uint8_t)degree;
  return STRATA_OK;
}

strata_status inherit_degrees(const hierarchy *mesh, const leaf_mesh *leaves,
                              int (*other)(const void *context, int side), const void *context,
                              byte_list *of_cell, byte_list *of_leaf) {
  TRY(EXTEND(*of_cell, hierarchy_extent(mesh).cells));
  TRY(RESIZE(*of_leaf, leaves->count));
  for (int k = 0; k < leaves->count; k++) {
    int cell = leaves->at[k].cell;
    while (!of_cell->at[cell]) cell = hierarchy_cell(mesh, cell).parent;
    of_leaf->at[k] = of_cell->at[leaves->at[k].cell] = of_cell->at[cell];
  }
  for (int side = 0; side < 3 * leaves->count; side++) {
    const int across = other(context, side);
    if (across >= 0)
      of_leaf->at[side / 3] =
          (uint8_t)max_int(of_leaf->at[side / 3], of_cell->at[leaves->at[across / 3].cell] - MOST_GAP);
  }
  for (int k = 0; k < leaves->count; k++) of_cell->at[leaves->at[k].cell] = of_leaf->at[k];
  return STRATA_OK;
}
