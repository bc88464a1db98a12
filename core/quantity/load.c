#include "quantity/load.h"

static void add_modes(int count, int modes, const double *values, const double *weight, const double *slope,
                      double *coefficients) {
  double weighted[MAX_RULE];
  for (int q = 0; q < count; q++) weighted[q] = weight[q] * slope[q];
  for (int i = 0; i < modes; i++) coefficients[i] += dot(count, weighted, values + i * count);
}

void add_samples(facet_load *load, const site *s, const double *weight, const linearization *l) {
  const modal_tables *tables = s->sv->space->tables;
  for (int d = 0; d < 2 && s->m->reads_slope; d++)
    add_modes(s->count, tables->quick.more_modes, s->modes, weight, l->slope[STATE_X + d], load->vector[d]);
  if (s->on.edge < 0) {
    add_modes(s->count, tables->quick.more_modes, s->modes, weight, l->slope[STATE_U], load->scalar);
    return;
  }
  vec2 fractions[MAX_RULE];
  double modes[MAX_RULE * (MAX_EDGE_MODES + 1)];
  for (int q = 0; q < s->count; q++) fractions[q] = (vec2){fraction_of(s->on.edge, s->points[q]), 0};
  evaluate_modes(&tables->edge, s->count, fractions, modes);
  add_modes(s->count, tables->edge.more_modes, modes, weight, l->slope[STATE_U], load->scalar);
}

/* The modes of degree p + 1 stand for all that degree p leaves. The vector's modes up to degree p are exact
 * for a test function of degree p + 1, which is as much as can be asked of one that is not spread. */
void deposit(const survey *sv, facet on, const facet_load *load, bool spread, residual *r) {
  const broken_space *space = sv->space;
  const int p = space->degree, n = triangle_size(p);
  const modal_rule *kind = on.edge < 0 ? &space->tables->area : &space->tables->edge;
  const tensor k = sv->eq->least.of_leaf[on.leaf].k;
  double *moments = moments_of(space, r, on.leaf), vector[2 * MAX_NODES], of_vector[MAX_MOMENTS], rest = 0;
  for (int i = 0; i < kind->modes; i++)
    moments[(on.edge < 0 ? 0 : edge_moments(p, on.edge)) + i] += load->scalar[i];
  for (int i = 0; i < 2 * n; i++) vector[i] = load->vector[i / n][i % n];
  product(moment_count(p), 2 * n, space->tables->of_flux, vector, of_vector);
  for (int i = 0; i < moment_count(p); i++) moments[i] += of_vector[i];

  const bool held = on.edge >= 0 && space->sides[3 * on.leaf + on.edge].held;
  for (int i = kind->modes; i < kind->more_modes && !held; i++) {
    rest += poincare_constant(kind, k) * square(load->scalar[i]);
    if (spread) rest += inverse_square(k, (vec2){load->vector[0][i], load->vector[1][i]});
  }
  if (!region_of(space, on.leaf)) r->oscillation[on.leaf] += sqrt(rest);
}

void add_point_load(const broken_space *space, location where, double strength, residual *r) {
  double modes[MAX_MODES], *moments = moments_of(space, r, where.leaf);
  evaluate_modes(&space->tables->quick, 1, &where.reference, modes);
  for (int i = 0; i < triangle_size(space->degree); i++) moments[i] += strength * modes[i];
}
