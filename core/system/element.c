#include "system/element.h"

static const double *tests_of(const sample *s, const test_functions *tests, int field) {
  return tests && tests->of_field[field] ? tests->of_field[field] : s->site->tests.at;
}

/* A row of the state is the sum of the parts from `first` up to `end`, each times a factor. */
static inline int first_part(int row) { return row % STATE_ROWS ? BY_X : BY_VALUE; }
static inline int end_part(int row) { return row % STATE_ROWS ? BY_VALUE : PARTS; }

/* out += that factor times `in`, at the first `count` points. */
KERNEL void add_pulled_back(const sample *s, int count, int row, int part, const double *restrict in,
                            double *restrict out) {
  if (part == BY_VALUE) {
    for (int q = 0; q < count; q++) out[q] += in[q];
  } else {
    const double *factor = s->gradient[part][row % STATE_ROWS - 1];
    for (int q = 0; q < count; q++) out[q] += factor[q] * in[q];
  }
}

/* out += the parts from `first` up to `end` of the tests, times those of f. */
KERNEL void add_tested(const site *at, const double *tests, int first, int end, const double *f,
                       double *out) {
  const int n = shape_count(at);
  if (first < end)
    add_product(n, (end - first) * at->count, tests + first * at->count * n, f + first * at->count, out);
}

EXPORTED_VECTORIZED void add_local_residual(const sample *s, const weak_terms *q, const test_functions *tests,
                                            double factor, double *local) {
  const int count = s->site->count;
  for (int k = 0; k < q->rows;) {
    const int field = q->row[k] / STATE_ROWS;
    double f[PARTS * MAX_RULE], weighted[MAX_RULE];
    int first = PARTS, end = 0;
    zero_between(f, 0, PARTS * count, sizeof *f);
    for (; k < q->rows && q->row[k] / STATE_ROWS == field; k++) {
      for (int i = 0; i < count; i++) weighted[i] = factor * s->weight[i] * value_row(s, k)[i];
      for (int part = first_part(q->row[k]); part < end_part(q->row[k]); part++)
        add_pulled_back(s, count, q->row[k], part, weighted, f + part * count);
      first = min_int(first, first_part(q->row[k]));
      end = max_int(end, end_part(q->row[k]));
    }
    add_tested(s->site, tests_of(s, tests, field), first, end, f, local + field * shape_count(s->site));
  }
}

/* W D between the parts of two fields. */
typedef struct {
  bool has[PARTS][PARTS];
  double at[PARTS][PARTS][MAX_RULE];
} coupling_block;

KERNEL void add_slot(const sample *s, int count, slot own, const double *values, double factor,
                     coupling_block *d) {
  double weighted[MAX_RULE], half[MAX_RULE];
  for (int i = 0; i < count; i++) weighted[i] = factor * s->weight[i] * values[i];
  for (int a = first_part(own.row); a < end_part(own.row); a++) {
    zero_between(half, 0, count, sizeof *half);
    add_pulled_back(s, count, own.row, a, weighted, half);
    for (int b = first_part(own.column); b < end_part(own.column); b++) {
      if (!d->has[a][b]) zero_between(d->at[a][b], 0, count, sizeof *half);
      d->has[a][b] = true;
      add_pulled_back(s, count, own.column, b, half, d->at[a][b]);
    }
  }
}

/* `stride` is the order of the whole matrix. */
KERNEL void add_block(const site *at, const double *tests, const coupling_block *d, int stride,
                      double *block) {
  const int count = at->count;
  int first = PARTS, end = 0;
  for (int k = 0; k < PARTS * PARTS; k++)
    if (d->has[k / PARTS][k % PARTS]) {
      first = min_int(first, k / PARTS);
      end = k / PARTS + 1;
    }
  for (int j = 0; first < end && j < shape_count(at); j++) {
    const double *trial = at->trials.at + j * PARTS * count;
    double f[PARTS * MAX_RULE];
    for (int a = first; a < end; a++) {
      double *restrict out = f + a * count;
      if (d->has[a][BY_X])
        for (int q = 0; q < count; q++)
          out[q] = d->at[a][BY_X][q] * trial[q] + d->at[a][BY_Y][q] * trial[count + q];
      else
        zero_between(out, 0, count, sizeof *out);
      if (d->has[a][BY_VALUE])
        for (int q = 0; q < count; q++) out[q] += d->at[a][BY_VALUE][q] * trial[BY_VALUE * count + q];
    }
    add_tested(at, tests, first, end, f, block + j * stride);
  }
}

/* The same if D is that of the first point everywhere. */
KERNEL void add_constant_block(const site *at, const coupling_block *d, int stride, double *restrict block) {
  const int n = shape_count(at);
  for (int k = 0; k < PARTS * PARTS; k++) {
    const double *products = at->products.at + k * n * n,
                 factor = d->has[k / PARTS][k % PARTS] ? d->at[k / PARTS][k % PARTS][0] / at->weight[0] : 0;
    for (int j = 0; factor != 0 && j < n; j++)
      for (int i = 0; i < n; i++) block[j * stride + i] += factor * products[j * n + i];
  }
}

KERNEL bool is_constant(const sample *s, const weak_terms *q) {
  int changes = s->is_mapped || !s->site->products.count;
  for (int k = 0; k < q->slots.count && !changes; k++)
    for (int i = 1; i < s->site->count; i++) changes += slot_row(s, q, k)[i] != slot_row(s, q, k)[0];
  return !changes;
}

EXPORTED_VECTORIZED void add_local_matrix(const sample *s, const weak_terms *q, const test_functions *tests,
                                          double factor, double *matrix) {
  const int m = s->form->system->fields, n = shape_count(s->site);
  const bool constant = is_constant(s, q);
  coupling_block d;
  for (int i = 0; i < m; i++) {
    const bool alike = constant && tests_of(s, tests, i) == s->site->tests.at;
    for (int j = 0; j < m; j++) {
      double *block = matrix + (j * m * n + i) * n;
      memset(d.has, 0, sizeof d.has);
      EACH_ITEM (own, q->slots)
        if (own->row / STATE_ROWS == i && own->column / STATE_ROWS == j)
          add_slot(s, alike ? 1 : s->site->count, *own, slot_row(s, q, own - q->slots.at), factor, &d);
      if (alike)
        add_constant_block(s->site, &d, m * n, block);
      else
        add_block(s->site, tests_of(s, tests, i), &d, m * n, block);
    }
  }
}

void add_local_load(const sample *s, const double *values, double *of_shapes) {
  double f[PARTS * MAX_RULE];
  for (int q = 0; q < s->site->count; q++) f[BY_VALUE * s->site->count + q] = s->weight[q] * values[q];
  add_tested(s->site, s->site->tests.at, BY_VALUE, PARTS, f, of_shapes);
}

strata_status sample_integrand(sample *s, const system_mesh *mesh, int leaf, const site *at,
                               const double *local, const weak_terms *q, bool linearized,
                               strata_error *error) {
  sample_leaf(s, mesh, leaf, at, false);
  find_state(s, local);
  return evaluate_integrand(s, q, linearized, error);
}

const weak_terms *flux_rule_on(const system_mesh *mesh, int field, int side, double *factor) {
  const boundary_condition *c = rule_on(mesh, field, side);
  const weak_terms *q = c && c->kind == FLUX ? integrand_of(mesh->form, c) : NULL;
  if (!q || !q->rows || is_on_axis(mesh->form->geometry, start_side_of(mesh, side))) return NULL;
  *factor = mesh->leaves.across[side].triangle == NO_TRIANGLE || q->values.code.depends & ON_NORMAL ? 1 : 0.5;
  return q;
}

bool next_integrand(const system_mesh *mesh, int leaf, leaf_integrand *it) {
  const int m = field_count(mesh);
  if (!it->visited) {
    *it = (leaf_integrand){1, &mesh->form->system->equation, INSIDE, 1};
    return true;
  }
  while (mesh->leaves.at[leaf].tags && it->visited <= 3 * m) {
    const int k = it->visited++ - 1;
    it->edge = k / m;
    if ((it->q = flux_rule_on(mesh, k % m, 3 * leaf + it->edge, &it->factor))) return true;
  }
  return false;
}
