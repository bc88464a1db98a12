#include "io/dxf/crossings.h"

#include "base/kernel.h"

enum { SAMPLES = 8, SECTIONS = 40 };

/* The shorter of two pieces is walked along, and measured against the longer. */
typedef struct {
  const stretch *walked, *other;
  double tolerance;
  vec2_list *found;
} pair;

/* Beyond its ends, the other piece goes on along its tangents. */
static double signed_distance(const void *context, double u) {
  const pair *p = context;
  const vec2 at = stretch_at(p->walked, u);
  const foot f = stretch_foot(p->other, at);
  return inner(minus(at, f.at), f.left);
}

static strata_status try_place(const pair *p, double u) {
  const vec2 at = stretch_at(p->walked, u);
  return stretch_foot(p->other, at).distance <= p->tolerance ? PUSH(*p->found, at) : STRATA_OK;
}

static strata_status try_between(const pair *p, double a, double fa, double b, double fb) {
  return try_place(p, find_zero(signed_distance, p, a, fa, b, fb));
}

/* Between two places on one side, it may touch the other piece, or cross it twice. */
static strata_status try_dip(const pair *p, double a, double fa, double b, double fb) {
  const double side = fa > 0 ? 1 : -1;
  double low = a, high = b;
  for (int i = 0; i < SECTIONS; i++) {
    const double left = low + 0.45 * (high - low), right = low + 0.55 * (high - low);
    if (side * signed_distance(p, left) < side * signed_distance(p, right))
      high = right;
    else
      low = left;
  }
  const double least = signed_distance(p, low);
  if (side * least >= -p->tolerance) return try_place(p, low);
  TRY(try_between(p, a, fa, low, least));
  return try_between(p, low, least, b, fb);
}

/* A sample within the tolerance is on neither side. At an end, welding has seen to it. */
static strata_status find_crossings(const pair *p) {
  const double heights = p->walked->height + p->other->height;
  const int steps = heights > 0 ? SAMPLES : 1;
  double u[SAMPLES + 1], f[SAMPLES + 1];
  int count = 0, nearest = 0;
  bool at_end = false;
  for (int k = 0; k <= steps; k++) {
    u[count] = (double)k / steps;
    f[count] = signed_distance(p, u[count]);
    if (fabs(f[count]) > p->tolerance)
      count++;
    else
      at_end |= k == 0 || k == steps;
  }
  for (int k = 1; k < count; k++) {
    if ((f[k - 1] < 0) != (f[k] < 0)) TRY(try_between(p, u[k - 1], f[k - 1], u[k], f[k]));
    if (fabs(f[k]) < fabs(f[nearest])) nearest = k;
  }
  if (count < 2 || at_end || fabs(f[nearest]) > heights) return STRATA_OK;
  const int a = max_int(nearest - 1, 0), b = min_int(nearest + 1, count - 1);
  return f[a] * f[nearest] > 0 && f[b] * f[nearest] > 0 ? try_dip(p, u[a], f[a], u[b], f[b]) : STRATA_OK;
}

strata_status join_at_crossings(network *net) {
  SCOPED int_list near = {0};
  for (int i = 0; i < net->pieces.count; i++) {
    const stretch *s = &net->pieces.at[i].shape;
    TRY(search_near(&net->search, s->end[0], s->end[1], 2 * s->height + net->tolerance, &near));
    EACH_ITEM (j, near) {
      const stretch *other = &net->pieces.at[*j].shape;
      const double longer = stretch_length(other) - stretch_length(s);
      if (longer > 0 || (longer == 0 && *j > i))
        TRY(find_crossings(&(pair){s, other, net->tolerance, &net->points}));
    }
    if (net->points.count > 2 * MAX_CURVES)
      return REFUSE(net->error, "the lines cross at more than the limit of %d places", MAX_CURVES);
  }
  return weld(net);
}
