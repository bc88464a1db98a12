#include "fem/local_problem.h"

#include "fem/load.h"

strata_status sample_base(const weak_form *form, const basis *tables, const triangle *t, base_data *data,
                          strata_error *error) {
  const int p = tables->layout.degree;
  const boundary_edge base = edge_of(form, t, 0);
  data->dirichlet = is_dirichlet(&base);
  if (data->dirichlet) {
    double at[MAX_DEGREE] = {0};
    for (int j = 0; j < p; j++) at[j] = (j + 0.5) / p;
    return edge_values(form, &base, p, at, data->values, error);
  }
  double load[MAX_HALF] = {0};
  TRY(add_edge_load(form, tables, &base, 0, load, error));
  memcpy(data->values, load + half_size(p) - p, (size_t)p * sizeof *load);
  return STRATA_OK;
}
