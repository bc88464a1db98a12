/* The local problem of fem/local_problem.h, for triangles of a tree. */
#pragma once

#include "fem/local_problem.h"
#include "nested/loads.h"

/* Room for the blocks of two sampled halves. Kernels get NULL if there is no pool, and then lack its code. */
typedef double red_blocks[2][MAX_HALF_RED * MAX_HALF_RED];

/* The half whose base is the given edge of a triangle. */
KERNEL void set_up_tree_half(int p, const tree_loads *loads, const double *u, side at, double *room,
                             half *h) {
  const element_cache *cache = loads->elements;
  const int e = exact_element(cache, at.triangle);
  const double *load = loads->of_slot.at ? load_of_slot(p, loads, slot_of(cache->mesh, at.triangle)) : NULL;
  gather(p, cache->mesh, at.triangle, u, h->u);
  if (room && e < 0)
    set_up_sampled_half(p, cache->table.basis, &cache->pool.tables, pool_samples(p, &cache->pool, e), at.edge,
                        load, room, h);
  else
    set_up_half(p, cache->table.basis,
                element_action(p, &cache->table, at.edge > 0 ? cache->links.at[e].child[at.edge - 1] : e),
                at.edge, load, h);
}

KERNEL void prefetch_half(int p, const tree_loads *loads, int t) {
  const element_cache *cache = loads->elements;
  pool_prefetch(p, &cache->pool, exact_element(cache, t));
  if (loads->of_slot.at)
    __builtin_prefetch(load_of_slot(p, loads, slot_of(cache->mesh, t)) + triangle_size(p) / 2);
}

/* sample_base for t. It is not inlined, which keeps the registers for the common case. */
strata_status sample_tree_base(const element_cache *cache, int t, base_data *data, strata_error *error);

/* Solves the problem of t and what lies across its base. On the boundary there is one half, else two. */
KERNEL strata_status solve_pair_problem(int p, int halves, const tree_loads *loads, const double *u, int t,
                                        side other, red_blocks room, half h[2], base_data *data,
                                        strata_error *error) {
  const element_cache *cache = loads->elements;
  const bool has_condition = RARELY(tagged_edge(tags_of(cache->mesh, t), 0) >= 0);
  set_up_tree_half(p, loads, u, (side){t, 0}, room ? room[0] : NULL, &h[0]);
  if (halves == 2) set_up_tree_half(p, loads, u, other, room ? room[1] : NULL, &h[1]);
  data->dirichlet = false;
  if (has_condition) TRY(sample_tree_base(cache, t, data, error));
  solve_halves(p, halves, cache->table.basis, has_condition ? data : NULL, h);
  return STRATA_OK;
}
