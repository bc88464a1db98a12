#include "result/system_arrays.h"

#include "form/evaluate.h"
#include "system/sample.h"

strata_status fields_at_nodes(const snapshot_builder *b, const field_list *fields, double **values) {
  const leaf_mesh *leaves = &b->leaves;
  const int m = (int)fields->count, n = triangle_size(leaves->layout->degree), highest = fields->at->highest;
  SCOPED_BY(site_free) site nodes = {.count = n};
  memcpy(nodes.point, leaves->layout->reference, (size_t)n * sizeof *nodes.point);
  TRY(site_tabulate(&nodes, highest));
  TRY(ALLOCATE(*values, (ptrdiff_t)m * leaves->node_count));
  for (int k = 0; k < leaves->count; k++)
    for (int field = 0; field < m; field++) {
      const double *c = coefficients_of(&fields->at[field], k);
      double change[MAX_NODES];
      block_product(n, triangle_size(fields->at->degree[k]) - 1, PARTS * n,
                    nodes.trials.at + (PARTS + BY_VALUE) * n, c + 1, change);
      for (int i = 0; i < n; i++)
        (*values)[(ptrdiff_t)field * leaves->node_count + leaf_nodes(leaves, k)[i]] = c[0] + change[i];
    }
  return STRATA_OK;
}

strata_status add_field_array(const snapshot_builder *b, const char *name, const double *values) {
  const int m = fields_of(b), components = b->form.system && b->form.system->elastic ? 3 : m;
  double *out;
  TRY(add_array(b, name, STRATA_ON_POINTS, STRATA_DOUBLE, components, &out));
  for (int field = 0; field < m; field++)
    for (ptrdiff_t node = 0; node < b->leaves.node_count; node++) out[node * components + field] = *values++;
  return STRATA_OK;
}

strata_status add_fields(const snapshot_builder *b) {
  for (int field = 0; field < fields_of(b); field++) {
    double *out;
    TRY(add_array(b, strata_run_field(b->run, field), STRATA_ON_POINTS, STRATA_DOUBLE, 1, &out));
    memcpy(out, b->u + (ptrdiff_t)field * b->leaves.node_count, (size_t)b->leaves.node_count * sizeof *out);
  }
  if (b->form.system && b->form.system->elastic) TRY(add_field_array(b, "displacement", b->u));
  for (int k = 0, m = fields_of(b); k * m < b->phase->modes.count; k++) {
    SCOPED double *values = NULL;
    char name[32];
    format(name, sizeof name, "mode_%d", k + 1);
    TRY(fields_at_nodes(b, &(field_list){b->phase->modes.at + k * m, .count = m}, &values));
    TRY(add_field_array(b, name, values));
  }
  return STRATA_OK;
}

strata_status add_field_errors(const snapshot_builder *b) {
  enum { BATCH = 64 };
  const ptrdiff_t nodes = b->leaves.node_count;
  SCOPED double *errors = NULL;
  TRY(ALLOCATE(errors, fields_of(b) * nodes));
  for (int first = 0; first < nodes; first += BATCH) {
    const int count = min_int(BATCH, (int)nodes - first);
    double x[BATCH], y[BATCH], exact[MAX_STATE * BATCH];
    for (int i = 0; i < count; i++) {
      x[i] = node_point(&b->leaves, b->node_roots[first + i], first + i).x;
      y[i] = node_point(&b->leaves, b->node_roots[first + i], first + i).y;
    }
    TRY(form_evaluate(&b->form, &b->form.system->exact,
                      &(evaluation_points){count, 1, x, y, b->node_roots + first, NULL}, exact));
    for (int i = 0; i < fields_of(b) * count; i++) {
      const ptrdiff_t place = i / count * nodes + first + i % count;
      errors[place] = b->u[place] - exact[i / count * STATE_ROWS * count + i % count];
    }
  }
  return add_field_array(b, "error", errors);
}

static strata_status sum_over_cells(const snapshot_builder *b, int arrays, double **sums, int *count) {
  const weak_form *form = &b->form;
  const int n = triangle_size(b->out->degree), *cells = b->out->cells ? b->out->cells : b->leaves.nodes;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  TRY(workspace_create(&w));
  w->site.count = n;
  w->site.edge = INSIDE;
  memcpy(w->site.point, b->leaves.layout->reference, (size_t)n * sizeof *w->site.point);
  TRY(site_tabulate(&w->site, b->out->degree));
  for (int k = 0; k < b->leaves.count; k++, cells += n) {
    const triangle t = leaf_triangle(&b->leaves, k);
    double local[MAX_RATED_LOCAL];
    local_of_fields(fields_of(b), b->phase->fields.at, k, b->out->degree, local);
    local_of_fields((int)b->phase->rates.count, b->phase->rates.at, k, b->out->degree,
                    local + fields_of(b) * n);
    sample_triangle(&w->sample, form, &t, -1, &w->site, true);
    sample_fields(&w->sample, fields_of(b) + (int)b->phase->rates.count, local);
    for (int i = 0; i < n; i++) count[cells[i]]++;
    for (int a = 0; a < arrays; a++) {
      const int components = form->system->arrays.at[a].components.results;
      TRY(evaluate_program(&w->sample, &form->system->arrays.at[a].components));
      for (int i = 0; i < n * components; i++)
        sums[a][(ptrdiff_t)cells[i % n] * components + i / n] += w->sample.values.at[i];
    }
  }
  return STRATA_OK;
}

strata_status add_derived_arrays(const snapshot_builder *b) {
  const equation_system *system = b->form.system;
  double *sums[MAX_FIELDS];
  SCOPED int *count = NULL;
  TRY(ALLOCATE(count, b->out->point_count));
  const int arrays = (int)system->arrays.count;
  for (int a = 0; a < arrays; a++)
    TRY(add_array(b, system->arrays.at[a].name, STRATA_ON_POINTS, STRATA_DOUBLE,
                  system->arrays.at[a].components.results, &sums[a]));
  TRY(sum_over_cells(b, arrays, sums, count));
  for (int a = 0; a < arrays; a++) {
    const int components = system->arrays.at[a].components.results;
    double *values = sums[a];
    for (int point = 0; point < b->out->point_count; point++, values += components) {
      for (int k = 0; k < components; k++) values[k] /= count[point];
      if (components == 3) users_vector(&b->run->start.plane, vec3_of(values), values);
    }
  }
  return STRATA_OK;
}
