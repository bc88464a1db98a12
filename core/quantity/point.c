#include "quantity/point.h"

#include <float.h>

#include "quantity/load.h"

/* F jumps between two leaves if it differs by this many times their local errors. */
static const double APART = 10;

enum { MOST_AROUND = 64 };

static bool touches(int edge, vec2 reference) {
  return (edge == 0 ? reference.y : edge == 1 ? 1 - reference.x - reference.y : reference.x) < 1e-12;
}

static bool is_given(const survey *sv, location where) {
  for (int e = 0; e < 3; e++) {
    const int side = 3 * where.leaf + e, node = corner_node(sv->space, side);
    if (touches(e, where.reference) && sv->space->a->fixed[node] &&
        (sv->space->sides[side].held || touches(previous3(e), where.reference)))
      return true;
  }
  return region_of(sv->space, where.leaf) && sv->space->a->fixed[corner_node(sv->space, 3 * where.leaf)];
}

/* Where u is given it has the error of the data alone, which goes into the bend. */
static strata_status linearize_at(site *s, double *f, linearization *l) {
  const survey *sv = s->sv;
  const int leaf = s->on.leaf;
  TRY(site_evaluate(s, &s->m->formula.code, f));
  TRY(linearize(s, f, l));
  if (!is_given(sv, (location){leaf, s->points[0]})) return STRATA_OK;
  l->bend[0] +=
      fabs(l->slope[STATE_U][0]) * sv->eq->lifted[leaf] / sqrt(tensor_size(sv->eq->least.of_leaf[leaf].k));
  l->slope[STATE_U][0] = 0;
  return STRATA_OK;
}

/* The error of a gradient is largest at the corners, by about p + 1 times its mean. */
strata_status local_error(site *s, facet on, vec2 point, double *value, double *found, strata_error *error) {
  linearization l;
  TRY(visit(s, on, 1, &point, error));
  TRY(linearize_at(s, value, &l));
  *found = l.bend[0];
  for (int v = 0; v < STATE_FLUX; v++)
    *found += (s->sv->space->degree + 1) * fabs(l.slope[v][0]) * l.error[v];
  return STRATA_OK;
}

strata_status take_value(site *s, facet on, vec2 point, reading *out, residual *load, strata_error *error) {
  const survey *sv = s->sv;
  linearization l;
  facet_load derivative = {0};
  TRY(visit(s, on, 1, &point, error));
  TRY(linearize_at(s, &out->value, &l));
  if (!isfinite(out->value)) {
    out->defect = defect_at(sv, isnan(out->value) ? UNDEFINED : SINGULAR, (location){on.leaf, point});
    return STRATA_OK;
  }
  out->shares[on.leaf] += l.bend[0];
  out->noise = 4 * DBL_EPSILON * (fabs(out->value) + fabs(l.slope[STATE_U][0]) * sv->scale);
  add_samples(&derivative, s, (double[]){1}, &l);
  deposit(sv, on, &derivative, false, load);
  return STRATA_OK;
}

/* Goes round the point from that edge of its leaf on, and compares F on each leaf with that on the first. */
static strata_status compare_sides(site *s, location first, int edge, reading *out, strata_error *error) {
  const broken_space *space = s->sv->space;
  double own, own_error, other, other_error;
  TRY(local_error(s, inside_of(first.leaf), first.reference, &own, &own_error, error));
  location at = first;
  for (int i = 0; i < MOST_AROUND && touches(edge, at.reference); i++) {
    const joint *j = &space->sides[3 * at.leaf + edge];
    const double t = fraction_of(edge, at.reference);
    if (j->other / 3 == first.leaf ||
        !(j->contact || leaf_across(&space->leaves, at.leaf, edge).triangle != NO_TRIANGLE))
      break;
    at = (location){j->other / 3, along_edge(j->other % 3, j->along ? t : 1 - t)};
    edge = touches(next3(j->other % 3), at.reference) ? next3(j->other % 3) : previous3(j->other % 3);
    TRY(local_error(s, inside_of(at.leaf), at.reference, &other, &other_error, error));
    const double allowed =
        APART * (own_error + other_error) + 10 * INWARD * (fabs(own) + fabs(other)) + 1e6 * out->noise;
    if (fabs(other - own) > allowed) out->defect = defect_at(s->sv, TWO_SIDED, first);
  }
  return STRATA_OK;
}

strata_status measure_at_point(const survey *sv, const measure *m, reading *out, residual *load,
                               strata_error *error) {
  const location where = locate_in(sv->space, m->root, m->point);
  SCOPED site *s = NULL;
  TRY(site_create(&s, sv, m));
  TRY(take_value(s, inside_of(where.leaf), where.reference, out, load, error));
  for (int e = 0; e < 3 && !out->defect.kind; e++)
    if (touches(e, where.reference)) TRY(compare_sides(s, where, e, out, error));
  return STRATA_OK;
}
