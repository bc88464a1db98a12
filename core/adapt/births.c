/* The values of new nodes: the solution of the local problem that their pair's indicator came from. */
#include "adapt/local_problem.h"
#include "adapt/refiner.h"

/* At degree 1 a local problem sees the curvature along the base alone, and on regular meshes that can vanish
 * in every other generation. So a child claims at least this share of what its parent's predicts. */
static const double LINEAR_FLOOR = 0.25;

KERNEL void set_red_values(int p, space *s, int j, int which, half *h, const base_data *data) {
  const int n = triangle_size(p), own = own_red_size(p), reds = half_red_size(p),
            *nodes = pair_nodes(p, &s->mesh, j);
  for (int i = 0; i < p; i++) h->residual[own + i] = h->base[i];
  substitute_back(reds, own, h->block, h->residual);
  for (int i = 0; i < (which ? own : reds); i++) {
    const int node = nodes[half_in_pair(p, &s->mesh.layout, which, n + i)];
    const bool fixed = i >= own && data->dirichlet;
    s->u.at[node] = fixed ? data->values[i - own] : interpolated(p, s, h, i) + h->residual[i];
    s->fixed.at[node] = fixed;
  }
}

KERNEL void bequeath(int p, const refiner *r, int first_child, float priority) {
  const space *s = r->space;
  const int n = triangle_size(p),
            slot[2] = {slot_of(&s->mesh, first_child), slot_of(&s->mesh, first_child + 1)};
  r->found->priority.at[slot[0]] = r->found->priority.at[slot[1]] = priority;
  if (!s->form->has_source) return;
  double moments[MAX_NODES];
  for (int i = 0; i < n; i++) moments[i] = moments_at(p, s, slot[0])[i];
  for (int c = 0; c < 2; c++) product(n, n, s->basis->child_moments[c], moments, moments_at(p, s, slot[c]));
}

KERNEL strata_status give_birth(int p, int sides, const refiner *r, int j, strata_error *error) {
  space *s = r->space;
  const pair *divided = &s->mesh.pairs.at[j];
  half h[2];
  base_data data;
  TRY(solve_local_problem(p, sides, s, divided->parent[0], (side){divided->parent[1], 0}, h, &data, error));
  double predicted = 0;
  for (int k = 0; k < 2; k++) {
    const int which = k % sides;
    predicted += larger(squared_error(p, &h[which]), s->floor.at[divided->parent[which] >> 2]);
  }
  predicted *= 0.5 / (1 << octaves_per_generation(p));
  const float priority = (float)(predicted / r->found->unit);
  s->floor.at[j] = p == 1 ? LINEAR_FLOOR * predicted : 0;
  set_red_values(p, s, j, 0, &h[0], &data);
  bequeath(p, r, 4 * j, priority);
  if (sides == 1) return STRATA_OK;
  set_red_values(p, s, j, 1, &h[1], &data);
  bequeath(p, r, 4 * j + 2, priority);
  return STRATA_OK;
}

typedef struct {
  const refiner *r;
  bool of_new_parents;
} births;

KERNEL strata_status give_births(int p, const births *job, piece items, strata_error *error) {
  const int first = job->r->settled;
  for (int j = first + items.begin; j < first + items.end; j++) {
    const int *parent = job->r->space->mesh.pairs.at[j].parent;
    if ((max_int(parent[0], parent[1]) >= 4 * first) != job->of_new_parents) continue;
    TRY(parent[1] == NO_TRIANGLE ? give_birth(p, 1, job->r, j, error) : give_birth(p, 2, job->r, j, error));
  }
  return STRATA_OK;
}

VECTORIZED strata_status birth_piece(void *context, piece items, strata_error *error) {
  const births *job = context;
  return BY_DEGREE(degree_of(job->r->space), give_births, job, items, error);
}

/* Pairs of old triangles are independent of each other. The rest follow in the order of their division. */
strata_status settle(refiner *r, strata_error *error) {
  space *s = r->space;
  const int count = (int)s->mesh.pairs.count - r->settled;
  TRY(space_extend(s, r->settled, error));
  TRY(RESIZE(r->found->priority, s->mesh.slots));
  TRY(RESIZE(r->found->squared, s->mesh.slots));
  TRY(parallel_for(s->threads, count, 512, birth_piece, &(births){r, false}, error));
  TRY(parallel_for(1, count, INT_MAX, birth_piece, &(births){r, true}, error));
  r->settled += count;
  return STRATA_OK;
}
