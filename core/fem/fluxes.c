#include "fem/fluxes.h"

/* Where edges of different conditions meet, each gets what its own gradient says, and the rest goes by
 * length.
 */
typedef struct {
  double flow, length;
} corner_share;

/* Of a Dirichlet edge, at a vertex of the start mesh. */
typedef struct {
  int vertex;
  double *flux;
  corner_share own;
} edge_end;
typedef LIST(edge_end) end_list;

typedef struct {
  const weak_form *form;
  const basis *basis;
  const leaf_mesh *leaves;
  const double *u, *residual;
  corner_share *corners; /* for each vertex of the start mesh: the sum over its Dirichlet edges */
  bool *counted;         /* for each other node */
  end_list *ends;
} tally;

/* A boundary edge of a leaf. */
typedef struct {
  int leaf, number;
  boundary_edge edge;
} leaf_side;

static int node_on(const tally *job, const leaf_side *s, int j) {
  return leaf_nodes(job->leaves, s->leaf)[edge_node(job->basis->layout.degree, s->number, j)];
}

static bool is_corner(const tally *job, int node) { return node < job->form->start->points.count; }

/* n.K grad u at one end of the edge, times the integral of that vertex's basis function along it. */
static strata_status share_at_end(const tally *job, const leaf_side *s, int end, corner_share *share,
                                  strata_error *error) {
  const layout *l = &job->basis->layout;
  const int n = triangle_size(l->degree);
  const affine_map map = leaf_map(job->leaves, s->leaf);
  const vec2 point = affine_point(&map, just_inside(along_edge(s->number, end))),
             along = minus(s->edge.to, s->edge.from);
  double u[MAX_NODES] = {0}, k[COEFFICIENTS], weight = 0;
  basis_values at;
  for (int q = 0; q < job->basis->line.count; q++) {
    nodal_basis(l, along_edge(0, job->basis->line.point[q]), &at);
    weight += job->basis->line.weight[q] * at.value[0];
  }
  leaf_values(job->leaves, s->leaf, job->u, u);
  nodal_basis(l, along_edge(s->number, end), &at);
  TRY(sample_coefficients(job->form, &(evaluation_points){1, 1, &point.x, &point.y, &s->edge.root, NULL}, k,
                          error));
  const vec2 gradient = affine_gradient(&map, (vec2){dot(n, at.dx, u), dot(n, at.dy, u)});
  *share = (corner_share){weight * cross(times_diffusion(k, 1, 0, gradient), along), norm(along)};
  return STRATA_OK;
}

/* A corner waits until all its edges have been added to it. */
static strata_status add_dirichlet_flux(const tally *job, const leaf_side *s, double *flux,
                                        strata_error *error) {
  for (int j = 0; j <= job->basis->layout.degree; j++) {
    const int node = node_on(job, s, j);
    if (is_corner(job, node)) {
      corner_share own, *all = &job->corners[node];
      TRY(share_at_end(job, s, j > 0, &own, error));
      *all = (corner_share){all->flow + own.flow, all->length + own.length};
      TRY(PUSH(*job->ends, (edge_end){node, flux, own}));
    } else if (!job->counted[node]) {
      job->counted[node] = true;
      *flux -= job->residual[node];
    }
  }
  return STRATA_OK;
}

static strata_status add_given_flux(const tally *job, const leaf_side *s, double *flux, strata_error *error) {
  edge_samples samples;
  TRY(sample_edge(job->form, job->basis, &s->edge, &samples, error));
  for (int q = 0; q < samples.count; q++) {
    const double u = value_at(job->leaves, job->u, (location){s->leaf, along_edge(s->number, samples.t[q])});
    *flux += samples.weight[q] * (samples.g[q] - samples.alpha[q] * u);
  }
  return STRATA_OK;
}

strata_status add_fluxes(const weak_form *form, const basis *tables, const leaf_mesh *leaves, const double *u,
                         const double *residual, double *fluxes, strata_error *error) {
  SCOPED corner_share *corners = NULL;
  SCOPED bool *counted = NULL;
  SCOPED end_list ends = {0};
  TRY(ALLOCATE(corners, form->start->points.count));
  TRY(ALLOCATE(counted, leaves->node_count));
  const tally job = {form, tables, leaves, u, residual, corners, counted, &ends};
  for (int k = 0; k < leaves->count; k++)
    for (int e = 0; e < 3 && leaves->at[k].tags; e++) {
      const leaf_side s = {k, e, leaf_edge(form, leaves, k, e)};
      if (!s.edge.condition) continue;
      double *flux = &fluxes[s.edge.condition - form->conditions.at];
      TRY(is_dirichlet(&s.edge) ? add_dirichlet_flux(&job, &s, flux, error)
                                : add_given_flux(&job, &s, flux, error));
    }
  for (ptrdiff_t i = 0; i < ends.count; i++) {
    const edge_end *end = &ends.at[i];
    const corner_share all = corners[end->vertex];
    *end->flux += end->own.flow - (residual[end->vertex] + all.flow) * end->own.length / all.length;
  }
  return STRATA_OK;
}
