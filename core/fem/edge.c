#include "fem/edge.h"

/* A line source is the mean of what its two sides give; or their sum if it has the normal, as M.n around a
 * magnet. Overwrites the points. */
static strata_status share_with_neighbor(const weak_form *form, const boundary_edge *edge, int count,
                                         double *x, double *y, double *values, strata_error *error) {
  const unsigned depends = edge->condition->data.code.depends;
  const int across = side_across(form->start, 3 * edge->root + edge->root_edge), root = across / 3,
            root_edge = across % 3;
  double other[BOUNDARY_RESULTS * MAX_EDGE_POINTS];
  for (int i = 0; i < count; i++) {
    const vec2 point = to_chart(form->start, root, from_chart(form->start, edge->root, (vec2){x[i], y[i]}));
    x[i] = point.x;
    y[i] = point.y;
  }
  TRY(form_sample(form, &edge->condition->data, &(evaluation_points){1, count, x, y, &root, &root_edge},
                  other, error));
  for (int i = 0; i < BOUNDARY_RESULTS * count; i++)
    values[i] = (values[i] + other[i]) / (depends & ON_NORMAL ? 2 : 4);
  return STRATA_OK;
}

strata_status edge_values(const weak_form *form, const boundary_edge *edge, int count, const double *t,
                          double *values, strata_error *error) {
  double x[MAX_EDGE_POINTS], y[MAX_EDGE_POINTS];
  for (int i = 0; i < count; i++) {
    const vec2 point = t[i] == 1 ? edge->to : between(edge->from, edge->to, t[i]);
    x[i] = point.x;
    y[i] = point.y;
  }
  TRY(form_sample(form, &edge->condition->data,
                  &(evaluation_points){1, count, x, y, &edge->root, &edge->root_edge}, values, error));
  return is_flux(edge) && is_inner(form, edge) ? share_with_neighbor(form, edge, count, x, y, values, error)
                                               : STRATA_OK;
}

/* ---- Sampling ---- */

/* Of the integral of |g| over a first segment: a rule that errs by less is kept. */
static const double SETTLED = 1e-6;

/* The bound goes deeper, and so can tell what is left. */
enum { MOST_HALVINGS = 16 };

typedef struct {
  double from, width;
  double mass, doubt; /* the integral of |g|, and how the rules on its halves change that of g */
} segment;

/* A sample that falls on a pole leaves no doubt, so the segment stays whole. */
static strata_status weigh_segment(const weak_form *form, const line_rule *line, const boundary_edge *edge,
                                   segment *s) {
  const int n = line->count;
  double t[3 * (MAX_DEGREE + 2)] = {0}, g[BOUNDARY_RESULTS * COUNT_OF(t)], change = 0;
  for (int q = 0; q < n; q++) {
    t[q] = s->from + s->width * line->point[q];
    t[n + q] = s->from + s->width * line->point[q] / 2;
    t[2 * n + q] = t[n + q] + s->width / 2;
  }
  const strata_status status = edge_values(form, edge, 3 * n, t, g, &(strata_error){0});
  for (int q = 0; q < n && status == STRATA_OK; q++) {
    s->mass += s->width * line->weight[q] * fabs(g[q]);
    change += s->width * line->weight[q] * ((g[n + q] + g[2 * n + q]) / 2 - g[q]);
  }
  s->doubt = fabs(change);
  return status == STRATA_NO_MEMORY ? status : STRATA_OK;
}

static void add_segment(const line_rule *line, double length, segment s, edge_samples *samples) {
  for (int q = 0; q < line->count; q++) {
    samples->t[samples->count] = s.from + s.width * line->point[q];
    samples->weight[samples->count++] = line->weight[q] * length * s.width;
  }
}

/* Follows the doubt while it lies in one half, which it does not for data that are all rounding. Adds the
 * other halves, until there are `most` samples, and leaves the last in `s`. */
static strata_status grade(const weak_form *form, const line_rule *line, const boundary_edge *edge,
                           segment *s, int most, edge_samples *samples) {
  const double length = distance(edge->from, edge->to), finest = 0x1p-38 * norm(edge->from) / length;
  TRY(weigh_segment(form, line, edge, s));
  const double settled = SETTLED * s->mass;
  for (int k = 0; k < MOST_HALVINGS && samples->count < most; k++) {
    if (!(s->doubt > settled && s->width > finest)) break;
    segment halves[2] = {{s->from, .width = s->width / 2}, {s->from + s->width / 2, .width = s->width / 2}};
    for (int i = 0; i < 2; i++) TRY(weigh_segment(form, line, edge, &halves[i]));
    const int worse = halves[1].doubt > halves[0].doubt;
    if (halves[!worse].doubt > halves[worse].doubt / 2) break;
    add_segment(line, length, halves[!worse], samples);
    *s = halves[worse];
  }
  return STRATA_OK;
}

strata_status sample_edge(const weak_form *form, const basis *tables, const boundary_edge *edge,
                          edge_samples *samples, strata_error *error) {
  const double length = distance(edge->from, edge->to);
  const double wanted = data_vary(form, edge) ? length / form->start->plane.diameter * MAX_SEGMENTS : 0;
  const int segments = min_int(2 + 2 * (int)wanted, MAX_SEGMENTS);
  const bool graded = is_flux(edge) && varies(&edge->condition->data);
  samples->count = 0;
  for (int i = 0; i < segments; i++) {
    segment s = {(double)i / segments, .width = 1.0 / segments};
    const int most = (i + MAX_SEGMENTS) * tables->line.count; /* grading adds up to MAX_SEGMENTS in all */
    if (graded) TRY(grade(form, &tables->line, edge, &s, most, samples));
    add_segment(&tables->line, length, s, samples);
  }
  samples->g = samples->values;
  samples->alpha = samples->values + samples->count;
  return edge_values(form, edge, samples->count, samples->t, samples->values, error);
}
