#include "fem/fluxes.h"

#include "fem/poles.h"

/* Where edges of different conditions meet, each gets what its own gradient says, and the rest goes by
 * length. Periodic partners must also agree, and the two demands are met by turns. */
enum { TURNS = 200 };

/* A region or a point has no gradient to go by. It takes the rest, as would an edge of this many diameters.
 */
static const double TAKES_THE_REST = 1e12;

typedef struct {
  double flow, length;
} corner_share;

/* Of an edge, a region or a point, at a vertex of the start mesh. */
typedef struct {
  int vertex;
  double *flux; /* NULL on the partner of a periodic edge */
  corner_share own;
  int side, end; /* of the start mesh; -1 unless it is periodic */
} edge_end;
typedef LIST(edge_end) end_list;

typedef struct {
  const weak_form *form;
  const basis *basis;
  const leaf_mesh *leaves;
  const double *u, *residual;
  const finer_solution *finer;
  double *fluxes;
  bool *counted; /* for each node */
  end_list ends;
} tally;

static void tally_free(tally *job) {
  free(job->counted);
  free(job->ends.at);
}

/* A boundary edge of a leaf. */
typedef struct {
  int leaf, number;
  boundary_edge edge;
} leaf_side;

static double *flux_of(const tally *job, const boundary_condition *condition) {
  return &job->fluxes[condition - job->form->conditions.at];
}
static bool is_corner(const tally *job, int node) { return node < job->form->start->points.count; }

static const basis *basis_on(const tally *job, int leaf) {
  return job->finer ? job->finer->basis_on(job->finer->context, leaf) : job->basis;
}

/* n.K grad u at the fraction t along the edge, times its length. */
static strata_status inflow_at(const tally *job, const leaf_side *s, double t, double *inflow,
                               strata_error *error) {
  const affine_map map = leaf_map(job->leaves, s->leaf);
  location where = {s->leaf, along_edge(s->number, t)};
  bool pole = false;
  if (coefficients_vary(job->form, s->edge.root)) TRY(is_pole(job->form, job->leaves, where, &pole));
  if (pole) where.reference = between(where.reference, CENTROID, CLEAR_OF_POLE);
  const vec2 point =
      affine_point(&map, between(where.reference, CENTROID, job->finer ? square(INWARD) : INWARD));
  double k[COEFFICIENTS];
  vec2 slope;
  TRY(form_sample(job->form, &job->form->coefficients,
                  &(evaluation_points){1, 1, &point.x, &point.y, &s->edge.root, NULL}, k, error));
  if (job->finer) job->finer->sample(job->finer->context, where, &slope);
  slope = job->finer ? affine_gradient(&map, slope) : slope_at(job->leaves, job->u, where);
  *inflow = cross(times_diffusion(k, 1, 0, slope), minus(s->edge.to, s->edge.from));
  return STRATA_OK;
}

/* Its integral against the basis function of the vertex at one end. That of a nodal function is taken from
 * the value at the vertex. */
static strata_status share_at_end(const tally *job, const leaf_side *s, int end, corner_share *share,
                                  strata_error *error) {
  const line_rule *line = &basis_on(job, s->leaf)->line;
  double inflow = 0;
  *share = (corner_share){0, distance(s->edge.from, s->edge.to)};
  if (!job->finer) TRY(inflow_at(job, s, end, &inflow, error));
  for (int q = 0; q < line->count; q++) {
    basis_values at;
    nodal_basis(&job->basis->layout, along_edge(0, line->point[q]), &at);
    if (job->finer) TRY(inflow_at(job, s, end ? 1 - line->point[q] : line->point[q], &inflow, error));
    share->flow += line->weight[q] * at.value[0] * inflow;
  }
  return STRATA_OK;
}

/* A corner waits until all its edges have been added to it. */
static strata_status add_reaction(tally *job, const leaf_side *s, strata_error *error) {
  const int p = job->basis->layout.degree, root_side = 3 * s->edge.root + s->edge.root_edge;
  const bool periodic = s->edge.condition->kind == PERIODIC;
  double *flux = periodic && label_of(job->form->start, root_side)->follows == LEADS
                     ? NULL
                     : flux_of(job, s->edge.condition);
  for (int j = 0; j <= p; j++) {
    const int node = leaf_nodes(job->leaves, s->leaf)[edge_node(p, s->number, j)];
    if (is_corner(job, node)) {
      edge_end end = {node, flux, .side = periodic ? root_side : -1, .end = j > 0};
      TRY(share_at_end(job, s, j > 0, &end.own, error));
      TRY(PUSH(job->ends, end));
    } else if (!job->counted[node]) {
      job->counted[node] = true;
      if (flux) *flux -= job->residual[node];
    }
  }
  return STRATA_OK;
}

static strata_status add_whole_node(tally *job, const boundary_condition *condition, int node) {
  if (job->counted[node]) return STRATA_OK;
  job->counted[node] = true;
  if (is_corner(job, node))
    return PUSH(
        job->ends,
        (edge_end){
            node, flux_of(job, condition), {0, TAKES_THE_REST * job->form->start->plane.diameter}, -1, -1});
  *flux_of(job, condition) -= job->residual[node];
  return STRATA_OK;
}

static strata_status add_given_flux(const tally *job, const leaf_side *s, strata_error *error) {
  edge_samples samples;
  TRY(sample_edge(job->form, basis_on(job, s->leaf), &s->edge, &samples, error));
  for (int q = 0; q < samples.count; q++) {
    const location where = {s->leaf, along_edge(s->number, samples.t[q])};
    const double u = !s->edge.condition->robin ? 0
                     : job->finer              ? job->finer->sample(job->finer->context, where, NULL)
                                               : value_at(job->leaves, job->u, where);
    *flux_of(job, s->edge.condition) += samples.weight[q] * (samples.g[q] - samples.alpha[q] * u);
  }
  return STRATA_OK;
}

static strata_status add_edges(tally *job, strata_error *error) {
  for (int k = 0; k < job->leaves->count; k++)
    for (int e = 0; e < 3 && job->leaves->at[k].tags; e++) {
      const leaf_side s = {k, e, leaf_edge(job->form, job->leaves, k, e)};
      if (!s.edge.condition || s.edge.condition->kind == CONTACT || s.edge.condition->place != ON_EDGES)
        continue;
      TRY(is_flux(&s.edge) ? add_given_flux(job, &s, error) : add_reaction(job, &s, error));
    }
  return STRATA_OK;
}

static strata_status add_regions_and_points(tally *job) {
  const weak_form *form = job->form;
  for (int k = 0; form->has_regions && k < job->leaves->count; k++) {
    const int index = form->start->triangles.at[job->leaves->at[k].root].condition;
    for (int i = 0; index != NO_CONDITION && i < triangle_size(job->basis->layout.degree); i++)
      TRY(add_whole_node(job, &form->conditions.at[index], leaf_nodes(job->leaves, k)[i]));
  }
  EACH_ITEM (p, form->points)
    if (form->conditions.at[p->condition].kind == FLUX)
      job->fluxes[p->condition] += p->value;
    else
      TRY(add_whole_node(job, &form->conditions.at[p->condition], p->vertex));
  return STRATA_OK;
}

/* ---- The corners ---- */

static void balance_vertices(tally *job, corner_share *sums) {
  EACH_ITEM (end, job->ends) sums[end->vertex] = (corner_share){0, 0};
  EACH_ITEM (end, job->ends)
    sums[end->vertex] =
        (corner_share){sums[end->vertex].flow + end->own.flow, sums[end->vertex].length + end->own.length};
  EACH_ITEM (end, job->ends)
    end->own.flow -=
        (job->residual[end->vertex] + sums[end->vertex].flow) * end->own.length / sums[end->vertex].length;
}

static void balance_partners(tally *job, const map *end_at) {
  const start_mesh *start = job->form->start;
  EACH_ITEM (end, job->ends) {
    if (end->side < 0 || !end->flux) continue;
    const side_label *label = label_of(start, end->side);
    edge_end *other = &job->ends.at[map_get(
        end_at, key_of(label->partner, runs_with_partner(start, end->side) ? end->end : !end->end))];
    const double sign = job->form->conditions.at[label->condition].sign;
    end->own.flow = (end->own.flow - sign * other->own.flow) / 2;
    other->own.flow = -sign * end->own.flow;
  }
}

static strata_status add_corners(tally *job) {
  SCOPED corner_share *sums = NULL;
  SCOPED map end_at = {0};
  TRY(ALLOCATE(sums, job->form->start->points.count));
  for (int i = 0; i < job->ends.count; i++)
    if (job->ends.at[i].side >= 0)
      TRY(map_set(&end_at, key_of(job->ends.at[i].side, job->ends.at[i].end), i));
  balance_vertices(job, sums);
  for (int i = 0; end_at.count && i < TURNS; i++) {
    balance_partners(job, &end_at);
    balance_vertices(job, sums);
  }
  EACH_ITEM (end, job->ends)
    if (end->flux) *end->flux += end->own.flow;
  return STRATA_OK;
}

/* What the two sides of a periodic edge do not pass to each other comes from a region that holds one of them.
 */
static void add_held_seam(const tally *job, const seam_edge *s) {
  const boundary_condition *own = condition_in(job->form, job->leaves->at[s->at[0].triangle].root),
                           *region =
                               own ? own : condition_in(job->form, job->leaves->at[s->at[1].triangle].root);
  for (int j = 0; region && j < job->basis->layout.degree; j++) {
    const int node = seam_node(job->leaves, s, 0, j);
    if (is_corner(job, node)) continue;
    const double rest =
        job->residual[node] + s->condition->sign * job->residual[seam_node(job->leaves, s, 1, j)];
    *flux_of(job, region) -= own ? rest : s->condition->sign * rest;
    if (own) *flux_of(job, s->condition) += rest;
  }
}

/* Two conductors that meet across a periodic edge. */
typedef struct {
  double *follower, *leader; /* what each gives off beyond its own inflow */
  const boundary_condition *periodic;
} bridge;

/* That surplus has come through the edge, whose own nodes know nothing of it. */
static strata_status add_bridges(const tally *job, const coupling *c) {
  SCOPED LIST(bridge) bridges = {0};
  SCOPED map known = {0};
  EACH_ITEM (s, c->seam)
    for (int end = 0; end < 2 && s->condition->kind == PERIODIC; end++) {
      const int j = end * job->basis->layout.degree,
                a = map_get(&c->conductor_of, (uint64_t)seam_node(job->leaves, s, 0, j)),
                b = map_get(&c->conductor_of, (uint64_t)seam_node(job->leaves, s, 1, j));
      if (a < 0 || b < 0 || a == b || map_get(&known, key_of(a, b)) >= 0) continue;
      TRY(map_set(&known, key_of(a, b), 0));
      TRY(PUSH(bridges, (bridge){job->fluxes + a, job->fluxes + b, s->condition}));
    }
  for (int i = 0; i < TURNS; i++)
    EACH_ITEM (at, bridges) {
      const double flow = (*at->follower - at->periodic->sign * *at->leader) / 2;
      *flux_of(job, at->periodic) += flow;
      *at->follower -= flow;
      *at->leader += at->periodic->sign * flow;
    }
  return STRATA_OK;
}

/* What is left of the residual on a conductor is algebraic error, and cancels with that of the other free
 * nodes. */
static strata_status add_couplings(const tally *job, const coupling *c) {
  const ptrdiff_t p = job->basis->layout.degree;
  EACH_ITEM (s, c->seam) {
    if (s->condition->kind == PERIODIC) add_held_seam(job, s);
    for (ptrdiff_t i = 0; s->condition->kind == CONTACT && i < (p + 1) * (p + 1); i++)
      *flux_of(job, s->condition) += spring_force(&c->ties.springs.at[s->spring + i], job->u);
  }
  TRY(add_bridges(job, c));
  for (ptrdiff_t i = 0; i < c->anchor.count; i++)
    if (c->anchor.at[i] >= 0) job->fluxes[i] = job->form->conditions.at[i].inflow;
  return STRATA_OK;
}

strata_status add_fluxes(const discretization *d, const coupling *ties, const leaf_mesh *leaves,
                         const double *u, const finer_solution *finer, const double *residual, double *fluxes,
                         strata_error *error) {
  SCOPED_BY(tally_free) tally job = {d->form, d->basis, leaves, u, residual, finer, .fluxes = fluxes};
  TRY(ALLOCATE(job.counted, leaves->node_count));
  TRY(add_edges(&job, error));
  TRY(add_regions_and_points(&job));
  TRY(add_corners(&job));
  return add_couplings(&job, ties);
}
