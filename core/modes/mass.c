#include "modes/mass.h"

/* At this shift, rounding leaves nothing of K; and an entry below the second has no mass. */
static const double HUGE_SHIFT = 0x1p400, LEAST_SHIFTED = 0x1p200;

void mass_free(mass_matrix *m) {
  free(m->index.at);
  free(m->blocks.at);
  free(m->first.at);
}

static strata_status integrate_mass(void *context, workspace *w, int leaf, strata_error *error) {
  const mass_matrix *m = context;
  const modal_space *space = &m->problem->space;
  const int n = shapes_on(space, leaf), order = space->fields * n;
  int *index = m->index.at + space->first_local.at[leaf];
  double residual[MAX_LOCAL], sign[MAX_LOCAL], *block = m->blocks.at + m->first.at[leaf];
  shape_link links[MAX_NODES];
  link_shapes(space, leaf, links);
  for (int i = 0; i < order; i++) {
    index[i] = links[i % n].entry * space->fields + i / n;
    sign[i] = links[i % n].sign;
    residual[i] = 0;
  }
  TRY(integrate_element(m->problem, w, leaf, m->problem->x.at, true, residual, error));
  for (int j = 0; j < order; j++)
    for (int i = 0; i < order; i++) {
      const double entry = w->matrix.at[j * order + i];
      block[j * order + i] = fabs(entry) > LEAST_SHIFTED ? sign[j] * sign[i] / HUGE_SHIFT * entry : 0;
    }
  return STRATA_OK;
}

strata_status mass_update(mass_matrix *m, const discrete_problem *d, weak_form *form, strata_error *error) {
  const ptrdiff_t leaves = d->space.degree.count, *first_local = d->space.first_local.at;
  m->problem = d;
  TRY(RESIZE(m->index, first_local[leaves]));
  TRY(EXTEND(m->first, leaves + 1));
  for (ptrdiff_t k = 0; k < leaves; k++)
    m->first.at[k + 1] =
        m->first.at[k] + (first_local[k + 1] - first_local[k]) * (first_local[k + 1] - first_local[k]);
  TRY(RESIZE(m->blocks, m->first.at[leaves]));
  form->shift = HUGE_SHIFT;
  return for_each_leaf(&d->space, integrate_mass, m, error);
}

EXPORTED_VECTORIZED void mass_times(const mass_matrix *m, const double *x, double *y) {
  const modal_space *space = &m->problem->space;
  double in[MAX_LOCAL], out[MAX_LOCAL];
  zero_between(y, 0, vector_size(space), sizeof *y);
  for (int k = 0; k < space->degree.count; k++) {
    const int order = space->fields * shapes_on(space, k), *index = m->index.at + space->first_local.at[k];
    for (int i = 0; i < order; i++) in[i] = x[index[i]];
    product(order, order, m->blocks.at + m->first.at[k], in, out);
    for (int i = 0; i < order; i++) y[index[i]] += out[i];
  }
}
