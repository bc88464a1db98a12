#include "linalg/lu.h"

#include <umfpack.h>

#include "base/parallel.h"

/* UMFPACK reads the rows as columns, so it factors the transpose. */
struct sparse_lu {
  int size;
  void *numeric;
  double control[UMFPACK_CONTROL];
};

void lu_destroy(sparse_lu *factors) {
  if (factors) umfpack_dl_free_numeric(&factors->numeric);
  free(factors);
}

/* It wants the diagonal entry in its place among the others. */
static void copy_rows(const sparse_matrix *a, int64_t *first, int64_t *column, double *value) {
  for (int i = 0; i < a->size; i++) {
    ptrdiff_t place = first[i] = a->first[i];
    for (ptrdiff_t k = place + 1; k < a->first[i + 1]; k++) {
      const ptrdiff_t to = a->column.at[k] < i ? place++ : k;
      column[to] = a->column.at[k];
      value[to] = a->value.at[k];
    }
    column[place] = i;
    value[place] = a->value.at[a->first[i]];
  }
  first[a->size] = a->first[a->size];
}

static strata_status factor(sparse_lu *factors, const sparse_matrix *a) {
  SCOPED int64_t *first = NULL;
  SCOPED int64_t *column = NULL;
  SCOPED double *value = NULL;
  void *symbolic = NULL;
  TRY(ALLOCATE(first, (ptrdiff_t)a->size + 1));
  TRY(ALLOCATE(column, a->column.count));
  TRY(ALLOCATE(value, a->value.count));
  copy_rows(a, first, column, value);
  START_NO_THREADS;
  int64_t status =
      umfpack_dl_symbolic(a->size, a->size, first, column, value, &symbolic, factors->control, NULL);
  if (status == UMFPACK_OK)
    status = umfpack_dl_numeric(first, column, value, symbolic, &factors->numeric, factors->control, NULL);
  umfpack_dl_free_symbolic(&symbolic);
  return status == UMFPACK_OK                        ? STRATA_OK
         : status == UMFPACK_WARNING_singular_matrix ? STRATA_SOLVE_FAILED
                                                     : STRATA_NO_MEMORY;
}

strata_status lu_factor(sparse_lu **handle, const sparse_matrix *a) {
  lu_destroy(*handle);
  TRY(ALLOCATE(*handle, 1));
  sparse_lu *factors = *handle;
  factors->size = a->size;
  umfpack_dl_defaults(factors->control);
  factors->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  factors->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_AMD; /* METIS ends the process when memory runs out */
  factors->control[UMFPACK_IRSTEP] = 0;                      /* Newton's method refines the solution */
  return a->size ? factor(factors, a) : STRATA_OK;
}

strata_status lu_solve(const sparse_lu *factors, bool transposed, double *x) {
  SCOPED double *b = NULL;
  if (!factors->size) return STRATA_OK;
  TRY(ALLOCATE(b, factors->size));
  memcpy(b, x, (size_t)factors->size * sizeof *b);
  START_NO_THREADS;
  return umfpack_dl_solve(transposed ? UMFPACK_A : UMFPACK_At, NULL, NULL, NULL, x, b, factors->numeric,
                          factors->control, NULL) < 0
             ? STRATA_NO_MEMORY
             : STRATA_OK;
}
