#include "linalg/blocks.h"

void block_rows_free(block_rows *blocks) {
  free(blocks->row.at);
  free(blocks->first.at);
}

strata_status block_rows_add(block_rows *blocks, int count, const int *rows) {
  if (!blocks->first.count) TRY(PUSH(blocks->first, 0));
  TRY(APPEND(blocks->row, rows, count));
  return PUSH(blocks->first, blocks->row.count);
}

/* The blocks that have each row, in the same form. */
static strata_status transpose(const block_rows *blocks, int size, block_rows *of_row) {
  TRY(ALLOCATE(of_row->first.at, (ptrdiff_t)size + 2));
  TRY(ALLOCATE(of_row->row.at, blocks->row.count));
  EACH_ITEM (row, blocks->row) of_row->first.at[*row + 2]++;
  for (int i = 0; i < size; i++) of_row->first.at[i + 2] += of_row->first.at[i + 1];
  for (int k = 0; k + 1 < blocks->first.count; k++)
    for (ptrdiff_t i = blocks->first.at[k]; i < blocks->first.at[k + 1]; i++)
      of_row->row.at[of_row->first.at[blocks->row.at[i] + 1]++] = k;
  return STRATA_OK;
}

/* Visits the columns in turn, so each row gets its own in rising order. Without `columns` it only counts. */
static void visit_entries(int size, const block_rows *blocks, const block_rows *of_row, bool lower, int *last,
                          ptrdiff_t *next, int *columns) {
  for (int i = 0; i < size; i++) last[i] = -1;
  for (int column = 0; column < size; column++) {
    const int least = lower ? column : 0;
    last[column] = column;
    for (ptrdiff_t j = of_row->first.at[column]; j < of_row->first.at[column + 1]; j++) {
      const ptrdiff_t *first = blocks->first.at + of_row->row.at[j];
      for (const int *row = blocks->row.at + first[0]; row < blocks->row.at + first[1]; row++) {
        if (*row < least || last[*row] == column) continue;
        last[*row] = column;
        if (columns) columns[next[*row]] = column;
        next[*row]++;
      }
    }
  }
}

strata_status blocks_lay_out(sparse_matrix *a, int size, const block_rows *blocks, bool lower) {
  SCOPED_BY(block_rows_free) block_rows of_row = {0};
  SCOPED int *last = NULL;
  SCOPED ptrdiff_t *next = NULL;
  sparse_free(a);
  a->size = size;
  TRY(transpose(blocks, size, &of_row));
  TRY(ALLOCATE(last, size));
  TRY(ALLOCATE(next, size));
  TRY(ALLOCATE(a->first, (ptrdiff_t)size + 1));
  visit_entries(size, blocks, &of_row, lower, last, next, NULL);
  for (int i = 0; i < size; i++) a->first[i + 1] = a->first[i] + 1 + next[i];
  a->column.count = a->value.count = a->first[size];
  TRY(ALLOCATE(a->column.at, a->column.count));
  TRY(ALLOCATE(a->value.at, a->value.count));
  for (int i = 0; i < size; i++) {
    a->column.at[a->first[i]] = i;
    next[i] = a->first[i] + 1;
  }
  visit_entries(size, blocks, &of_row, lower, last, next, a->column.at);
  return STRATA_OK;
}

void blocks_add(sparse_matrix *a, bool lower, int count, const int *rows, const double *block) {
  int order[LARGEST_BLOCK];
  for (int i = 0; i < count; i++) {
    int place = i;
    for (; place > 0 && rows[order[place - 1]] > rows[i]; place--) order[place] = order[place - 1];
    order[place] = i;
  }
  for (int i = 0; i < count; i++) {
    const ptrdiff_t diagonal = a->first[rows[i]];
    ptrdiff_t entry = diagonal + 1;
    for (int k = 0; k < count && !(lower && rows[order[k]] > rows[i]); k++) {
      const int column = rows[order[k]];
      while (column != rows[i] && a->column.at[entry] < column) entry++;
      a->value.at[column == rows[i] ? diagonal : entry] += block[order[k] * count + i];
    }
  }
}

strata_status blocks_mirror(sparse_matrix *whole, const sparse_matrix *lower) {
  const int size = whole->size = lower->size;
  SCOPED ptrdiff_t *next = NULL;
  TRY(ALLOCATE(next, size));
  TRY(ALLOCATE(whole->first, (ptrdiff_t)size + 1));
  TRY(RESIZE(whole->column, 2 * lower->first[size] - size));
  TRY(RESIZE(whole->value, whole->column.count));
  for (ptrdiff_t k = 0; k < lower->first[size]; k++) next[lower->column.at[k]]++;
  for (int i = 0; i < size; i++) {
    whole->first[i + 1] = whole->first[i] + lower->first[i + 1] - lower->first[i] + next[i] - 1;
    next[i] = whole->first[i];
    for (ptrdiff_t k = lower->first[i]; k < lower->first[i + 1]; k++)
      for (int mirrored = 0; mirrored < 1 + (k > lower->first[i]); mirrored++) {
        const ptrdiff_t place = next[mirrored ? lower->column.at[k] : i]++;
        whole->column.at[place] = mirrored ? i : lower->column.at[k];
        whole->value.at[place] = lower->value.at[k];
      }
  }
  return STRATA_OK;
}

void apply_lower(const sparse_matrix *a, const double *x, double *y) {
  const double *value = a->value.at;
  const int *column = a->column.at;
  for (int i = 0; i < a->size; i++) {
    const double own = x[i];
    double sum = value[a->first[i]] * own;
    for (ptrdiff_t k = a->first[i] + 1; k < a->first[i + 1]; k++) {
      sum += value[k] * x[column[k]];
      y[column[k]] += value[k] * own;
    }
    y[i] += sum;
  }
}
