#include "linalg/sparse.h"

void sparse_free(sparse_matrix *a) {
  free(a->first);
  free(a->column.at);
  free(a->value.at);
  free(a->row_sum);
  *a = (sparse_matrix){0};
}

/* `place` has for each column where its entry last was. */
static inline strata_status add_entry(sparse_matrix *a, int row, int column, double value, ptrdiff_t *place) {
  if (place[column] < a->first[row]) {
    place[column] = a->column.count;
    TRY(PUSH(a->column, column));
    TRY(PUSH(a->value, 0));
  }
  a->value.at[place[column]] += value;
  return STRATA_OK;
}

/* Row by row, along a chain of the places in `elements->nodes` that name the row's node. */
strata_status sparse_assemble(sparse_matrix *a, int nodes, const element_matrices *elements) {
  const ptrdiff_t n = elements->size;
  SCOPED ptrdiff_t *chain = NULL;
  SCOPED ptrdiff_t *next = NULL;
  SCOPED ptrdiff_t *place = NULL;
  sparse_free(a);
  a->size = nodes;
  TRY(ALLOCATE(a->first, (ptrdiff_t)nodes + 1));
  TRY(ALLOCATE(a->row_sum, nodes));
  TRY(ALLOCATE(chain, nodes));
  TRY(ALLOCATE(next, elements->count * n));
  TRY(ALLOCATE(place, nodes));
  for (int i = 0; i < nodes; i++) chain[i] = place[i] = -1;
  for (ptrdiff_t k = elements->count * n - 1; k >= 0; k--) {
    next[k] = chain[elements->nodes[k]];
    chain[elements->nodes[k]] = k;
  }
  for (int row = 0; row < nodes; row++) {
    TRY(add_entry(a, row, row, 0, place));
    for (ptrdiff_t k = chain[row]; k >= 0; k = next[k]) {
      const double *entries = elements->matrix(elements->context, (int)(k / n)) + k % n;
      const int *columns = elements->nodes + k - k % n;
      for (ptrdiff_t j = 0; j < n; j++)
        if (!elements->lower || columns[j] <= row) TRY(add_entry(a, row, columns[j], entries[j * n], place));
      a->row_sum[row] += entries[n * n];
    }
    a->first[row + 1] = a->column.count;
  }
  return STRATA_OK;
}

double sparse_entry(const sparse_matrix *a, int row, int column) {
  for (ptrdiff_t k = a->first[row]; k < a->first[row + 1]; k++)
    if (a->column.at[k] == column) return a->value.at[k];
  return 0;
}

/* (A x)_i = s_i x_i + sum of a_ij (x_j - x_i), so that a large constant in x costs no digits. */
static void apply(const void *context, const double *x, double *y) {
  const sparse_matrix *a = context;
  for (int i = 0; i < a->size; i++) {
    double sum = a->row_sum[i] * x[i];
    for (ptrdiff_t k = a->first[i] + 1; k < a->first[i + 1]; k++)
      sum += a->value.at[k] * (x[a->column.at[k]] - x[i]);
    y[i] += sum;
  }
}

/* Solves row i for x_i, and takes that out of the earlier rows. */
static inline void relax_row(const sparse_matrix *a, int i, double *restrict b, double *restrict x) {
  const double *value = a->value.at, reciprocal = 1 / value[a->first[i]];
  const int *column = a->column.at;
  double rest = b[i];
  for (ptrdiff_t k = a->first[i] + 1; k < a->first[i + 1]; k++) rest -= value[k] * x[column[k]];
  x[i] = rest *= reciprocal;
  b[i] = 0;
  for (ptrdiff_t k = a->first[i] + 1; k < a->first[i + 1]; k++) b[column[k]] -= value[k] * rest;
}

void relax_forward(const sparse_matrix *a, const uint8_t *fixed, double *b, double *x) {
  for (int i = 0; i < a->size; i++) {
    x[i] = 0;
    if (!fixed[i]) relax_row(a, i, b, x);
  }
}

void relax_backward(const sparse_matrix *a, const uint8_t *fixed, double *b, double *x) {
  for (int i = a->size - 1; i >= 0; i--)
    if (!fixed[i]) relax_row(a, i, b, x);
}

static void list_entries(const void *context, triplets *entries) {
  const sparse_matrix *a = context;
  for (int i = 0; i < a->size; i++)
    for (ptrdiff_t k = a->first[i]; k < a->first[i + 1]; k++)
      if (a->column.at[k] >= i) triplets_add(entries, i, a->column.at[k], a->value.at[k]);
}

linear_operator sparse_operator(const sparse_matrix *a) {
  return (linear_operator){a->size, .context = a, apply,
                           apply,   list_entries, (a->column.count + a->size) / 2};
}
