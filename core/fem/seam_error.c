#include "fem/seam_error.h"

#include "fem/oscillation.h"
#include "fem/point_sources.h"

/* At the points of the line rule along the first edge. */
typedef struct {
  double u[MAX_GAUSS];
  double inflow[MAX_GAUSS]; /* n.K grad u times the edge's length */
  double scale;             /* the mean of sqrt(det K) */
  bool held;                /* it is in a region that has a condition */
} trace;

static strata_status sample_trace(const discretization *d, const leaf_mesh *leaves, const double *u,
                                  const seam_edge *s, int which, trace *out, strata_error *error) {
  const line_rule *line = &d->basis->line;
  const triangle t = leaf_triangle(leaves, s->at[which].triangle);
  const affine_map map = triangle_map(&t);
  const vec2 along = minus(t.corner[next3(s->at[which].edge)], t.corner[s->at[which].edge]);
  double x[MAX_GAUSS], y[MAX_GAUSS], k[COEFFICIENTS * MAX_GAUSS];
  for (int q = 0; q < line->count; q++)
    affine_points(&map, 1, (vec2[]){just_inside(seam_location(s, which, line->point[q]).reference)}, x + q,
                  y + q);
  TRY(form_sample(d->form, &d->form->coefficients, &(evaluation_points){1, line->count, x, y, &t.root, NULL},
                  k, error));
  out->scale = 0;
  out->held = d->form->start->triangles.at[t.root].condition != NO_CONDITION;
  for (int q = 0, n = line->count; q < n; q++) {
    const location where = seam_location(s, which, line->point[q]);
    out->u[q] = value_at(leaves, u, where);
    out->inflow[q] = cross(times_diffusion(k, n, q, slope_at(leaves, u, where)), along);
    out->scale += line->weight[q] * sqrt(k[K_XX * n + q]) *
                  sqrt(k[K_YY * n + q] - k[K_XY * n + q] / k[K_XX * n + q] * k[K_XY * n + q]);
  }
  return STRATA_OK;
}

/* A contact has two equations: the flux is continuous, and it is g times the jump. A region that is held lets
 * in whatever is asked of it, so only the second counts there, for the free side. */
static strata_status add_term(const discretization *d, const leaf_mesh *leaves, const double *u,
                              const seam_edge *s, double *squared, strata_error *error) {
  const line_rule *line = &d->basis->line;
  const int p = d->basis->layout.degree;
  const bool contact = s->condition->kind == CONTACT;
  const boundary_edge edge = leaf_edge(d->form, leaves, s->at[0].triangle, s->at[0].edge);
  double g[BOUNDARY_RESULTS * MAX_GAUSS], sum = 0;
  trace own, other;
  TRY(sample_trace(d, leaves, u, s, 0, &own, error));
  TRY(sample_trace(d, leaves, u, s, 1, &other, error));
  if (contact) TRY(edge_values(d->form, &edge, line->count, line->point, g, error));
  const double both = own.scale + other.scale,
               own_share = own.held     ? 0
                           : other.held ? 1
                                        : other.scale / both,
               in_series = own.held ? other.scale : own_share * own.scale;
  for (int q = 0; q < line->count && !(own.held && other.held); q++) {
    if (!own.held && !other.held)
      sum += line->weight[q] *
             seam_term(p, both, 0, own.inflow[q] + (contact ? 1 : s->condition->sign) * other.inflow[q]);
    if (!contact) continue;
    const double conductance = g[q] * distance(edge.from, edge.to),
                 mean_inflow = own_share * own.inflow[q] - (1 - own_share) * other.inflow[q];
    sum += line->weight[q] *
           seam_term(p, in_series, conductance, mean_inflow + conductance * (own.u[q] - other.u[q]));
  }
  for (int k = 0; k < 2; k++) {
    const triangle t = leaf_triangle(leaves, s->at[k].triangle);
    squared[s->at[k].triangle] += sum / 2 * weight_near_sources(d->form, &t);
  }
  return STRATA_OK;
}

strata_status add_seam_terms(const discretization *d, const coupling *c, const leaf_mesh *leaves,
                             const double *u, double *squared, strata_error *error) {
  for (ptrdiff_t i = 0; i < c->seam.count; i++) TRY(add_term(d, leaves, u, &c->seam.at[i], squared, error));
  return STRATA_OK;
}
