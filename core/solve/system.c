#include "solve/system.h"

void system_free(linear_system *system) {
  free(system->cut.owner.at);
  for (int part = 0; part <= SEAM; part++) free(system->leaves[part].at);
  free(system->outer.at);
}

KERNEL strata_status sort_leaves(int p, linear_system *system) {
  const tree *mesh = &system->space->mesh;
  const uint8_t *fixed = system->space->fixed.at;
  for (ptrdiff_t i = 0; i < mesh->leaves.count; i++) {
    const int t = mesh->leaves.at[i];
    int_list *part = &system->leaves[part_of_triangle(p, &system->cut, mesh, t)];
    if (mesh->tags.at[t] | fixed[node_of(p, mesh, t, 0)] | fixed[node_of(p, mesh, t, 1)] |
        fixed[node_of(p, mesh, t, 2)])
      TRY(PUSH(system->outer, t));
    TRY(PUSH(*part, t));
  }
  return STRATA_OK;
}

strata_status system_update(linear_system *system) {
  for (int part = 0; part <= SEAM; part++) system->leaves[part].count = 0;
  system->outer.count = 0;
  return BY_DEGREE(degree_of(system->space), sort_leaves, system);
}

typedef struct {
  const linear_system *system;
  const double *x;
  double *y;
} operands;

KERNEL void scatter(int p, const tree *mesh, int t, const double *restrict local, double *restrict vector) {
  for (int i = 0; i < triangle_size(p); i++) vector[node_of(p, mesh, t, i)] += local[i];
}

KERNEL void add_moments(int p, const space *s, const int_list *leaves, double *b) {
  for (ptrdiff_t i = 0; i < leaves->count; i++)
    scatter(p, &s->mesh, leaves->at[i], moments_at(p, s, ~s->mesh.child.at[leaves->at[i]]), b);
}

static strata_status load_part(void *context, piece part, strata_error *error) {
  (void)error;
  const operands *job = context;
  BY_DEGREE(degree_of(job->system->space), add_moments, job->system->space, &job->system->leaves[part.index],
            job->y);
  return STRATA_OK;
}

strata_status system_load(const linear_system *system, double *b, strata_error *error) {
  const space *s = system->space;
  memset(b, 0, (size_t)node_count(s) * sizeof *b);
  if (s->eq->has_source)
    TRY(for_each_part(s->threads, node_count(s), load_part, &(operands){system, NULL, b}, error));
  for (ptrdiff_t i = 0; i < system->outer.count; i++)
    for (int k = 0; k < 3; k++) {
      const ruled_edge edge = edge_of(s->eq, &s->mesh, system->outer.at[i], k);
      if (!is_flux(&edge)) continue;
      double moments[MAX_HALF] = {0};
      TRY(add_flux_moments(s, &edge, k, moments, error));
      scatter(degree_of(s), &s->mesh, system->outer.at[i], moments, b);
    }
  return STRATA_OK;
}

KERNEL void apply(int p, const space *s, const int_list *leaves, const double *restrict x,
                  double *restrict y) {
  const int n = triangle_size(p);
  for (ptrdiff_t i = 0; i < leaves->count; i++) {
    const int t = leaves->at[i];
    double local[MAX_NODES], relative[MAX_NODES], result[MAX_NODES];
    gather(p, &s->mesh, t, x, local);
    differences(p, local, relative);
    product(n, n, element_action(p, &s->elements, s->element.at[t]), relative, result);
    scatter(p, &s->mesh, t, result, y);
  }
}

VECTORIZED void apply_on(const space *s, const int_list *leaves, const double *x, double *y) {
  BY_DEGREE(degree_of(s), apply, s, leaves, x, y);
}

void system_apply_on(const space *s, const int_list *leaves, const double *x, double *y) {
  apply_on(s, leaves, x, y);
}

static strata_status apply_part(void *context, piece part, strata_error *error) {
  (void)error;
  const operands *job = context;
  apply_on(job->system->space, &job->system->leaves[part.index], job->x, job->y);
  return STRATA_OK;
}

void system_apply(const linear_system *system, const double *x, double *y) {
  for_each_part(system->space->threads, node_count(system->space), apply_part, &(operands){system, x, y},
                NULL);
}
