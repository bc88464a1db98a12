#include "linalg/null_space.h"

#include <math.h>

void null_space_free(null_space *null) {
  free(null->components.at);
  free(null->component_of_root);
  free(null->component_of_node.at);
  free(null->integral.at);
}

/* The weights may be NULL. */
static void add_up(null_space *null, const double *values, const double *weights) {
  for (ptrdiff_t k = 0; k < null->components.count; k++)
    null->components.at[k].sum = null->components.at[k].size = 0;
  for (ptrdiff_t i = 0; i < null->component_of_node.count; i++) {
    component *c = &null->components.at[null->component_of_node.at[i]];
    if (!c->singular) continue;
    c->sum += weights ? weights[i] * values[i] : values[i];
    c->size += fabs(values[i]);
  }
}

static double mean_at(const null_space *null, ptrdiff_t node) {
  const component *c = &null->components.at[null->component_of_node.at[node]];
  return c->sum / c->area;
}

void null_space_balance(null_space *null, double *b) {
  null->imbalance = 0;
  if (!null->dimension) return;
  add_up(null, b, NULL);
  for (int k = 0; k < null->components.count; k++) {
    const component *c = &null->components.at[k];
    if (fabs(c->sum) <= null->imbalance * c->size) continue;
    null->imbalance = fabs(c->sum) / c->size;
    null->worst = k;
  }
  for (ptrdiff_t i = 0; i < null->component_of_node.count; i++)
    b[i] -= mean_at(null, i) * null->integral.at[i];
}

void null_space_center(null_space *null, double *u) {
  if (!null->dimension) return;
  add_up(null, u, null->integral.at);
  for (ptrdiff_t i = 0; i < null->component_of_node.count; i++) u[i] -= mean_at(null, i);
}

void null_space_clear(const null_space *null, double *v) {
  for (ptrdiff_t i = 0; null->dimension && i < null->component_of_node.count; i++)
    if (null->components.at[null->component_of_node.at[i]].singular) v[i] = 0;
}
