#include "solve/system.h"

void system_free(linear_system *system) {
  partition_free(&system->cut);
  free(system->outer.at);
}

KERNEL bool is_outer(int p, const space *s, int j) {
  int outer = has_tags(&s->mesh, j);
  for (int i = 0; i < PAIR_VERTICES; i++) outer |= s->fixed.at[pair_vertex(p, &s->mesh, j, i)];
  return outer;
}

KERNEL strata_status list_outer(int p, linear_system *system) {
  const tree *mesh = &system->space->mesh;
  int_list *outer = &system->outer;
  for (int j = system->known_pairs; j < mesh->pairs.count; j++)
    if (RARELY(is_outer(p, system->space, j))) TRY(PUSH(*outer, j));
  system->known_pairs = (int)mesh->pairs.count;
  ptrdiff_t kept = 0;
  for (ptrdiff_t i = 0; i < outer->count; i++)
    if (mesh->leaf_bits.at[outer->at[i]]) outer->at[kept++] = outer->at[i];
  outer->count = kept;
  return STRATA_OK;
}

strata_status system_update(linear_system *system) {
  return BY_DEGREE(degree_of(system->space), list_outer, system);
}

typedef struct {
  const linear_system *system;
  const double *x;
  double *y;
} operands;

KERNEL void scatter(int p, const tree *mesh, int t, const double *restrict local, double *restrict vector) {
  for (int i = 0; i < triangle_size(p); i++) vector[node_of(p, mesh, t, i)] += local[i];
}

KERNEL void add_moments(int p, const space *s, const int_list *pairs, double *b) {
  for (ptrdiff_t i = 0; i < pairs->count; i++)
    EACH_LEAF (t, &s->mesh, pairs->at[i]) scatter(p, &s->mesh, t, moments_at(p, s, ~s->mesh.child.at[t]), b);
}

static strata_status load_part(void *context, piece part, strata_error *error) {
  (void)error;
  const operands *job = context;
  BY_DEGREE(degree_of(job->system->space), add_moments, job->system->space,
            &job->system->cut.with_leaves[part.index], job->y);
  return STRATA_OK;
}

static strata_status add_fluxes(const space *s, int t, double *b, strata_error *error) {
  for (int k = 0; k < 3 && s->mesh.tags.at[t]; k++) {
    const boundary_edge edge = edge_of(s->form, &s->mesh, t, k);
    if (!is_flux(&edge)) continue;
    double moments[MAX_HALF] = {0};
    TRY(add_flux_moments(s, &edge, k, moments, error));
    scatter(degree_of(s), &s->mesh, t, moments, b);
  }
  return STRATA_OK;
}

strata_status system_load(const linear_system *system, double *b, strata_error *error) {
  const space *s = system->space;
  if (s->form->has_source)
    TRY(for_each_part(s->threads, node_count(s), load_part, &(operands){system, NULL, b}, error));
  for (ptrdiff_t i = 0; i < system->outer.count; i++)
    EACH_LEAF (t, &s->mesh, system->outer.at[i]) TRY(add_fluxes(s, t, b, error));
  return STRATA_OK;
}

KERNEL void apply(int p, const space *s, const int_list *pairs, const double *restrict x,
                  double *restrict y) {
  const int n = triangle_size(p);
  for (ptrdiff_t at = 0; at < pairs->count; at++) {
    const int j = pairs->at[at], leaves = s->mesh.leaf_bits.at[j],
              *elements = s->element.at + 4 * (ptrdiff_t)j;
    double in[MAX_PAIR], out[MAX_PAIR];
    gather_pair(p, &s->mesh, j, x, in);
    for (int i = 0; i < pair_size(p); i++) out[i] = 0;
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      if (!(leaves >> k & 1)) continue;
      double local[MAX_NODES], relative[MAX_NODES], result[MAX_NODES];
      pick_child(p, &s->mesh, k, in, local);
      differences(p, local, relative);
      product(n, n, element_action(p, &s->elements, elements[k]), relative, result);
      for (int i = 0; i < n; i++) out[child_in_pair(p, &s->mesh.layout, k, i)] += result[i];
    }
    for (int i = 0; i < pair_size(p); i++) y[pair_nodes(p, &s->mesh, j)[i]] += out[i];
  }
}

VECTORIZED void apply_on(const space *s, const int_list *pairs, const double *x, double *y) {
  BY_DEGREE(degree_of(s), apply, s, pairs, x, y);
}

void system_apply_on(const space *s, const int_list *pairs, const double *x, double *y) {
  apply_on(s, pairs, x, y);
}

static strata_status apply_part(void *context, piece part, strata_error *error) {
  (void)error;
  const operands *job = context;
  apply_on(job->system->space, &job->system->cut.with_leaves[part.index], job->x, job->y);
  return STRATA_OK;
}

void system_apply(const linear_system *system, const double *x, double *y) {
  for_each_part(system->space->threads, node_count(system->space), apply_part, &(operands){system, x, y},
                NULL);
}
