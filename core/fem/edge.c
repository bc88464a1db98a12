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

strata_status sample_edge(const weak_form *form, const basis *tables, const boundary_edge *edge,
                          edge_samples *samples, strata_error *error) {
  const line_rule *line = &tables->line;
  const double length = distance(edge->from, edge->to);
  const double wanted = data_vary(form, edge) ? length / form->start->plane.diameter * MAX_SEGMENTS : 0;
  const int segments = min_int(2 + 2 * (int)wanted, MAX_SEGMENTS);
  samples->count = 0;
  for (int s = 0; s < segments; s++)
    for (int q = 0; q < line->count; q++) {
      samples->t[samples->count] = (s + line->point[q]) / segments;
      samples->weight[samples->count++] = line->weight[q] * length / segments;
    }
  samples->g = samples->values;
  samples->alpha = samples->values + samples->count;
  return edge_values(form, edge, samples->count, samples->t, samples->values, error);
}
