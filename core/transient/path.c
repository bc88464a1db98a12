#include "transient/path.h"

enum { NODES = 4 };

static double node_at(int i) { return i / (NODES - 1.0); }

static double lagrange(int i, double s) {
  double product = 1;
  for (int k = 0; k < NODES; k++) product *= k == i ? 1 : (s - node_at(k)) / (node_at(i) - node_at(k));
  return product;
}

/* The golden ratio spreads the samples evenly over each part of the path. */
static double sample_at(int part, int leaf, int q) {
  const double turns = 0.6180339887498949 * ((double)leaf * 37 + q + 1);
  return (part + turns - floor(turns)) / NODES;
}

/* The nodes come first, and then the samples. */
static double weight_of(int k, int leaf, int q) {
  double sum = 0;
  for (int part = 0; k < NODES && part < NODES; part++) sum -= lagrange(k, sample_at(part, leaf, q));
  return (k < NODES ? sum : 1) / NODES;
}

strata_status add_skipped(const integrator *st, workspace *w, int leaf, double *skipped,
                          strata_error *error) {
  const discrete_problem *d = st->j->problem;
  const weak_terms *equation = &st->form->system->equation;
  const site *rule = sites_on(&d->space, leaf)->rule;
  const int count = rule->count, size = STATE_ROWS * rated_fields(st->form->system) * count;
  sample *s = &w->sample;
  discrete_problem at_start = *d;
  double local[MAX_RATED_LOCAL];
  at_start.x.at = st->start.at;
  at_start.offsets.at = st->start.at + d->x.count;
  TRY(RESIZE(w->spare, 2 * size));
  sample_leaf(s, d->space.mesh, leaf, rule, false);
  for (int end = 0; end < 2; end++) {
    gather_solution(end ? d : &at_start, leaf, local);
    find_state(s, local);
    memcpy(w->spare.at + end * size, s->state, (size_t)size * sizeof *s->state);
  }
  for (int k = 0; k < 2 * NODES; k++) {
    for (int q = 0; q < count; q++) {
      const double share = k < NODES ? node_at(k) : sample_at(k - NODES, leaf, q), *ends = w->spare.at;
      for (int i = q; i < size; i += count) s->state[i] = (1 - share) * ends[i] + share * ends[size + i];
    }
    TRY(evaluate_integrand(s, equation, false, error));
    for (int q = 0; q < count; q++) {
      const double weight = s->weight[q] * weight_of(k, leaf, q);
      for (int i = 0; i < equation->rows; i++)
        if (equation->row[i] % STATE_ROWS == 0)
          skipped[equation->row[i] / STATE_ROWS] += weight * value_row(s, i)[q];
    }
  }
  return STRATA_OK;
}
