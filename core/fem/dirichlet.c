#include "fem/dirichlet.h"

strata_status impose_dirichlet(const weak_form *form, const leaf_mesh *leaves, double *u, uint8_t *fixed,
                               strata_error *error) {
  const int p = leaves->layout->degree;
  double t[MAX_DEGREE + 1] = {0}, g[BOUNDARY_RESULTS * (MAX_DEGREE + 1)];
  SCOPED const boundary_condition **set_by = NULL;
  TRY(ALLOCATE(set_by, leaves->node_count));
  for (int j = 0; j <= p; j++) t[j] = (double)j / p;
  for (int k = 0; k < leaves->count; k++)
    for (int e = 0; e < 3 && leaves->at[k].tags; e++) {
      const boundary_edge edge = leaf_edge(form, leaves, k, e);
      if (!is_dirichlet(&edge)) continue;
      TRY(edge_values(form, &edge, p + 1, t, g, error));
      for (int j = 0; j <= p; j++) {
        const int node = leaf_nodes(leaves, k)[edge_node(p, e, j)];
        if (set_by[node] && set_by[node] <= edge.condition) continue;
        set_by[node] = edge.condition;
        fixed[node] = true;
        u[node] = g[j];
      }
    }
  return STRATA_OK;
}
