/* What flows in through a Dirichlet node is its row of A u - b. That is more accurate than the gradient
 * there, and makes the balance close. */
#include "run/measure.h"

/* Where edges of different rules meet, each gets what its own gradient says, and the rest goes by length. */
typedef struct {
  double flow, length;
} corner_share;

typedef struct {
  const space *s;
  double *residual, *fluxes;
  corner_share *corners; /* for each vertex of the start mesh */
  bool handing_out;      /* the second pass */
} tally;

static strata_status flow_at_corner(const space *s, int t, const boundary_edge *edge, int k, int end,
                                    corner_share *share, strata_error *error) {
  const int p = degree_of(s), n = triangle_size(p);
  const affine_map f = tree_map(&s->mesh, t);
  const vec2 point = affine_point(&f, just_inside(along_edge(k, end))), along = minus(edge->to, edge->from);
  double u[MAX_NODES], coefficients[COEFFICIENTS], weight = 0;
  basis_values at;
  for (int q = 0; q < s->basis->line.count; q++) {
    nodal_basis(&s->mesh.layout, along_edge(0, s->basis->line.point[q]), &at);
    weight += s->basis->line.weight[q] * at.value[0];
  }
  gather(p, &s->mesh, t, s->u.at, u);
  nodal_basis(&s->mesh.layout, along_edge(k, end), &at);
  TRY(sample_coefficients(s->form, &(evaluation_points){1, 1, &point.x, &point.y, &edge->root, NULL},
                          coefficients, error));
  const vec2 gradient = affine_gradient(&f, (vec2){dot(n, at.dx, u), dot(n, at.dy, u)});
  *share = (corner_share){weight * cross(times_diffusion(coefficients, 1, 0, gradient), along), norm(along)};
  return STRATA_OK;
}

static strata_status tally_dirichlet(const tally *job, int t, const boundary_edge *edge, int k, double *flux,
                                     strata_error *error) {
  const int p = degree_of(job->s);
  for (int j = 0; j <= p; j++) {
    const int node = node_of(p, &job->s->mesh, t, edge_node(p, k, j));
    if (node >= job->s->form->start->points.count) {
      *flux -= job->residual[node];
      job->residual[node] = 0;
      continue;
    }
    corner_share own, *all = &job->corners[node];
    TRY(flow_at_corner(job->s, t, edge, k, j == p, &own, error));
    if (job->handing_out)
      *flux += own.flow - (job->residual[node] + all->flow) * own.length / all->length;
    else
      *all = (corner_share){all->flow + own.flow, all->length + own.length};
  }
  return STRATA_OK;
}

static strata_status tally_flux(const space *s, int t, const boundary_edge *edge, int k, double *flux,
                                strata_error *error) {
  double u[MAX_NODES];
  edge_samples samples;
  gather(degree_of(s), &s->mesh, t, s->u.at, u);
  TRY(sample_edge(s->form, s->basis, edge, &samples, error));
  for (int q = 0; q < samples.count; q++) {
    basis_values at;
    nodal_basis(&s->mesh.layout, along_edge(k, samples.t[q]), &at);
    *flux +=
        samples.weight[q] * (samples.g[q] - samples.alpha[q] * dot(triangle_size(degree_of(s)), at.value, u));
  }
  return STRATA_OK;
}

static strata_status tally_leaf(const tally *job, int t, strata_error *error) {
  for (int k = 0; k < 3 && job->s->mesh.tags.at[t]; k++) {
    const boundary_edge edge = edge_of(job->s->form, &job->s->mesh, t, k);
    if (!edge.condition) continue;
    double *flux = &job->fluxes[edge.condition - job->s->form->conditions.at];
    if (edge.condition->dirichlet)
      TRY(tally_dirichlet(job, t, &edge, k, flux, error));
    else if (job->handing_out)
      TRY(tally_flux(job->s, t, &edge, k, flux, error));
  }
  return STRATA_OK;
}

static strata_status tally_edges(const tally *job, const int_list *pairs, strata_error *error) {
  for (ptrdiff_t i = 0; i < pairs->count; i++)
    EACH_LEAF (t, &job->s->mesh, pairs->at[i]) TRY(tally_leaf(job, t, error));
  return STRATA_OK;
}

strata_status measure_fluxes(solver *sv, double *fluxes, strata_error *error) {
  SCOPED corner_share *corners = NULL;
  TRY(ALLOCATE(corners, sv->space->form->start->points.count));
  TRY(tally_edges(&(tally){sv->space, sv->r.at, fluxes, corners, false}, &sv->system.outer, error));
  return tally_edges(&(tally){sv->space, sv->r.at, fluxes, corners, true}, &sv->system.outer, error);
}
