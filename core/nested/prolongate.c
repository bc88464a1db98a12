#include "nested/prolongate.h"

#include "fem/oscillation.h"
#include "nested/pair_problem.h"

enum { GRAIN = 512 };

typedef struct {
  const tree_loads *loads;
  const tree_indicators *found;
  double *u;
  int first; /* new pair */
  bool of_new_parents;
} prolongation;

KERNEL void set_red_values(int p, const prolongation *job, int j, int which, half *h, const base_data *data) {
  const element_cache *cache = job->loads->elements;
  const int n = triangle_size(p), own = own_red_size(p), reds = half_red_size(p),
            *nodes = pair_nodes(p, cache->mesh, j);
  for (int i = 0; i < p; i++) h->residual[own + i] = h->base[i];
  substitute_back(reds, own, h->block, h->residual);
  for (int i = 0; i < (which ? own : reds); i++)
    job->u[nodes[half_in_pair(p, &cache->mesh->layout, which, n + i)]] =
        i >= own && data->dirichlet ? data->values[i - own]
                                    : interpolated(p, cache->table.basis, h, i) + h->residual[i];
}

KERNEL void inherit(int p, const prolongation *job, int j, int which, float pair_mean, double oscillation) {
  const element_cache *cache = job->loads->elements;
  const int n = triangle_size(p), slot[2] = {slot_of(cache->mesh, half_child(j, which, 0)),
                                             slot_of(cache->mesh, half_child(j, which, 1))};
  job->found->pair_mean.at[slot[0]] = job->found->pair_mean.at[slot[1]] = pair_mean;
  job->loads->oscillation.at[slot[0]] = job->loads->oscillation.at[slot[1]] = oscillation;
  if (!job->loads->of_slot.at) return;
  uint8_t *trusted = job->loads->trusted.at;
  trusted[slot[0]] = trusted[slot[1]] = (uint8_t)max_int(0, trusted[slot[0]] - 1);
  double load[MAX_NODES];
  for (int i = 0; i < n; i++) load[i] = load_of_slot(p, job->loads, slot[0])[i];
  for (int c = 0; c < 2; c++)
    product(n, n, cache->table.basis->child_load[c], load, load_of_slot(p, job->loads, slot[c]));
}

KERNEL strata_status initialise_pair(int p, int sides, const prolongation *job, int j, const int parent[2],
                                     red_blocks room, strata_error *error) {
  double *oscillation = job->loads->oscillation.at, predicted = 0;
  half h[2];
  base_data data;
  TRY(solve_pair_problem(p, sides, job->loads, job->u, parent[0], (side){parent[1], 0}, room, h, &data,
                         error));
  for (int k = 0; k < 2; k++)
    predicted += larger(squared_error(p, &h[k % sides]),
                        oscillation[slot_of(job->loads->elements->mesh, parent[k % sides])]);
  predicted *= 0.5 / (1 << octaves_per_generation(p));
  const float pair_mean = (float)(predicted / job->found->unit);
  set_red_values(p, job, j, 0, &h[0], &data);
  inherit(p, job, j, 0, pair_mean, parent_term(p, predicted));
  if (sides == 1) return STRATA_OK;
  set_red_values(p, job, j, 1, &h[1], &data);
  inherit(p, job, j, 1, pair_mean, parent_term(p, predicted));
  return STRATA_OK;
}

KERNEL strata_status initialise_pairs(int p, const prolongation *job, piece items, red_blocks room,
                                      strata_error *error) {
  const pair *pairs = job->loads->elements->mesh->pairs.at;
  for (int j = job->first + items.begin; j < job->first + items.end; j++) {
    const int *parent = pairs[j].parent;
    if (room && !job->of_new_parents && j + AHEAD < job->first + items.end)
      for (int s = 0; s < sides_of(&pairs[j + AHEAD]); s++)
        prefetch_half(p, job->loads, pairs[j + AHEAD].parent[s]);
    if ((max_int(parent[0], parent[1]) >= pair_child(job->first, 0)) != job->of_new_parents) continue;
    TRY(parent[1] == NO_TRIANGLE ? initialise_pair(p, 1, job, j, parent, room, error)
                                 : initialise_pair(p, 2, job, j, parent, room, error));
  }
  return STRATA_OK;
}

VECTORIZED strata_status initialise_piece(void *context, piece items, strata_error *error) {
  const prolongation *job = context;
  const element_cache *cache = job->loads->elements;
  red_blocks room;
  return cache->has_pool ? BY_DEGREE(degree_of(cache), initialise_pairs, job, items, room, error)
                         : BY_DEGREE(degree_of(cache), initialise_pairs, job, items, NULL, error);
}

/* Pairs of earlier triangles are independent of each other. The rest follow in the order of their division.
 */
static strata_status initialise(void *context, int first, int end, strata_error *error) {
  prolongation *job = context;
  job->first = first;
  job->of_new_parents = false;
  TRY(parallel_for(threads_of(job->loads->elements), end - first, GRAIN, initialise_piece, job, error));
  job->of_new_parents = true;
  return parallel_for(1, end - first, INT_MAX, initialise_piece, job, error);
}

strata_status prolongate(element_cache *elements, tree_loads *loads, tree_indicators *found, double_list *u,
                         strata_error *error) {
  if (loads->pairs == pair_count(elements->mesh)) return STRATA_OK;
  TRY(loads_resize(loads));
  TRY(indicators_resize(found, elements->mesh));
  TRY(RESIZE(*u, node_count(elements->mesh)));
  return cache_update(elements, &(pair_visitor){initialise, &(prolongation){loads, found, .u = u->at}},
                      error);
}
