#include "adapt/local_problem.h"

strata_status sample_base(const space *s, int t, base_data *data, strata_error *error) {
  const int p = degree_of(s);
  const boundary_edge base = edge_of(s->form, &s->mesh, t, 0);
  data->dirichlet = is_dirichlet(&base);
  if (data->dirichlet) {
    double at[MAX_DEGREE] = {0};
    for (int j = 0; j < p; j++) at[j] = (j + 0.5) / p;
    return edge_values(s->form, &base, p, at, data->values, error);
  }
  double moments[MAX_HALF] = {0};
  TRY(add_flux_moments(s, &base, 0, moments, error));
  memcpy(data->values, moments + half_size(p) - p, (size_t)p * sizeof *moments);
  return STRATA_OK;
}
