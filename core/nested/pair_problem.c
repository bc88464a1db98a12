#include "nested/pair_problem.h"

strata_status sample_tree_base(const element_cache *cache, int t, base_data *data, strata_error *error) {
  const triangle shape = tree_triangle(cache->mesh, t);
  return sample_base(cache->table.form, cache->table.basis, &shape, data, error);
}
