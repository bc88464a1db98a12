#include "fem/local_problem.h"

#include "fem/load.h"

strata_status sample_base(const weak_form *form, const basis *tables, const triangle *t, base_data *data,
                          strata_error *error) {
  const int p = tables->layout.degree;
  const boundary_edge base = edge_of(form, t, 0);
  data->dirichlet = is_dirichlet(&base);
  data->frozen = !data->dirichlet && !is_flux(&base);
  if (data->frozen) return STRATA_OK;
  if (data->dirichlet) {
    double at[MAX_DEGREE] = {0};
    for (int j = 0; j < p; j++) at[j] = (j + 0.5) / p;
    return edge_values(form, &base, p, at, data->values, error);
  }
  double load[MAX_HALF] = {0};
  TRY(add_edge_load(form, tables, &base, 0, load, error));
  for (int j = 0; j < p; j++) data->values[j] = (is_inner(form, &base) ? 2 : 1) * load[half_size(p) - p + j];
  return STRATA_OK;
}
