#include "linalg/cholesky.h"

#include <cholmod.h>

#include "base/parallel.h"

enum { LEFT_OUT = -1 };

struct cholesky {
  cholmod_common common;
  int nodes, rows;
  int *row; /* of each node */
  cholmod_factor *factor;
  cholmod_dense *right, *solution, *work[2];
};

void cholesky_destroy(cholesky *factors) {
  if (!factors) return;
  cholmod_l_free_factor(&factors->factor, &factors->common);
  cholmod_dense **vectors[] = {&factors->right, &factors->solution, &factors->work[0], &factors->work[1]};
  for (int i = 0; i < COUNT_OF(vectors); i++) cholmod_l_free_dense(vectors[i], &factors->common);
  cholmod_l_finish(&factors->common);
  free(factors->row);
  free(factors);
}

static cholmod_sparse *assemble(cholesky *factors, const matrix_source *source) {
  const size_t rows = (size_t)factors->rows;
  cholmod_triplet *all =
      cholmod_l_allocate_triplet(rows, rows, (size_t)source->entry_count, 1, CHOLMOD_REAL, &factors->common);
  if (!all) return NULL;
  triplets entries = {factors->row, all->i, all->j, all->x, 0};
  source->list_entries(source->context, &entries);
  all->nnz = (size_t)entries.count;
  cholmod_sparse *matrix = cholmod_l_triplet_to_sparse(all, 0, &factors->common);
  cholmod_l_free_triplet(&all, &factors->common);
  return matrix;
}

static strata_status factor(cholesky *factors, const matrix_source *source) {
  cholmod_common *common = &factors->common;
  cholmod_sparse *matrix = assemble(factors, source);
  START_NO_THREADS;
  if (matrix) factors->factor = cholmod_l_analyze(matrix, common);
  const bool factored =
      factors->factor && cholmod_l_factorize(matrix, factors->factor, common) && common->status >= CHOLMOD_OK;
  cholmod_l_free_sparse(&matrix, common);
  if (!factored) return STRATA_NO_MEMORY;
  if (factors->factor->minor < factors->factor->n) return STRATA_SOLVE_FAILED;
  factors->right = cholmod_l_allocate_dense(factors->factor->n, 1, factors->factor->n, CHOLMOD_REAL, common);
  return factors->right ? STRATA_OK : STRATA_NO_MEMORY;
}

strata_status cholesky_factor(cholesky **handle, const matrix_source *matrix) {
  cholesky_destroy(*handle);
  TRY(ALLOCATE(*handle, 1));
  cholesky *factors = *handle;
  cholmod_common *common = &factors->common;
  cholmod_l_start(common);
  common->print = 0;
  common->final_ll = true; /* LDL' would accept an indefinite matrix */
  common->nmethods = 1;    /* METIS ends the process when memory runs out */
  common->method[0].ordering = CHOLMOD_AMD;
  factors->nodes = matrix->size;
  TRY(ALLOCATE(factors->row, factors->nodes));
  for (int i = 0; i < factors->nodes; i++) factors->row[i] = matrix->left_out[i] ? LEFT_OUT : factors->rows++;
  return factors->rows ? factor(factors, matrix) : STRATA_OK;
}

strata_status cholesky_solve(cholesky *factors, double *z) {
  START_NO_THREADS;
  for (int i = 0; i < factors->nodes; i++)
    if (factors->row[i] != LEFT_OUT) ((double *)factors->right->x)[factors->row[i]] = z[i];
  if (factors->rows && !cholmod_l_solve2(CHOLMOD_A, factors->factor, factors->right, NULL, &factors->solution,
                                         NULL, &factors->work[0], &factors->work[1], &factors->common))
    return STRATA_NO_MEMORY;
  for (int i = 0; i < factors->nodes; i++)
    z[i] = factors->row[i] == LEFT_OUT ? 0 : ((double *)factors->solution->x)[factors->row[i]];
  return STRATA_OK;
}
