/* The local problem of fem/local_problem.h, for triangles of a tree. */
#pragma once

#include "fem/local_problem.h"
#include "nested/loads.h"

/* The half whose base is the given edge of a triangle. */
KERNEL void set_up_tree_half(int p, const tree_loads *loads, const double *u, side at, half *h) {
  const element_cache *cache = loads->elements;
  const int whole = cached_element(cache, at.triangle);
  gather(p, cache->mesh, at.triangle, u, h->u);
  set_up_half(p, &cache->table, at.edge > 0 ? cache->links.at[whole].child[at.edge - 1] : whole, at.edge,
              loads->of_slot.at ? load_of_slot(p, loads, slot_of(cache->mesh, at.triangle)) : NULL, h);
}

/* sample_base for t. It is not inlined, which keeps the registers for the common case. */
strata_status sample_tree_base(const element_cache *cache, int t, base_data *data, strata_error *error);

/* Solves the problem of t and what lies across its base. On the boundary there is one half, else two. */
KERNEL strata_status solve_pair_problem(int p, int halves, const tree_loads *loads, const double *u, int t,
                                        side other, half h[2], base_data *data, strata_error *error) {
  const element_cache *cache = loads->elements;
  const bool has_condition = RARELY(tagged_edge(tags_of(cache->mesh, t), 0) >= 0);
  set_up_tree_half(p, loads, u, (side){t, 0}, &h[0]);
  if (halves == 2) set_up_tree_half(p, loads, u, other, &h[1]);
  data->dirichlet = false;
  if (has_condition) TRY(sample_tree_base(cache, t, data, error));
  solve_halves(p, halves, cache->table.basis, has_condition ? data : NULL, h);
  return STRATA_OK;
}
