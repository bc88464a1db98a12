#include "linalg/cholesky.h"

#include <cholmod.h>

#include "base/parallel.h"
#include "linalg/sparse.h"

enum { LEFT_OUT = -1, ABSENT = -2 };

/* The flops for each entry of the factor from which supernodes pay, in a matrix of dense blocks. */
static const double SUPERNODAL_FOR_BLOCKS = 20;

struct cholesky {
  cholmod_common common;
  int nodes, rows;
  int *row; /* of each node; a tied one has its master's */
  const tie_table *ties;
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

int cholesky_size(const cholesky *factors) { return factors->nodes; }

static void list_springs(const tie_table *ties, triplets *entries) {
  for (ptrdiff_t i = 0; i < 4 * ties->springs.count; i++) {
    const spring *s = &ties->springs.at[i / 4];
    const int a = s->row[i % 2], b = s->column[i / 2 % 2];
    triplets_add(entries, a, b, (i % 2 == i / 2 % 2 ? s->value : -s->value) / (a == b ? 1 : 2));
  }
}

static cholmod_sparse *assemble(cholesky *factors, const matrix_source *source) {
  const size_t rows = (size_t)factors->rows;
  const tie_table *ties = source->ties;
  SCOPED bool *negated = NULL;
  if (ties && ALLOCATE(negated, factors->nodes)) return NULL;
  for (ptrdiff_t i = 0; ties && i < ties->all.count; i++)
    negated[ties->all.at[i].node] = ties->all.at[i].sign < 0;
  cholmod_triplet *all = cholmod_l_allocate_triplet(
      rows, rows, (size_t)(source->entry_count + (ties ? 4 * ties->springs.count : 0)), 1, CHOLMOD_REAL,
      &factors->common);
  if (!all) return NULL;
  triplets entries = {factors->row, negated, all->i, all->j, all->x, 0};
  source->list_entries(source->context, &entries);
  if (ties) list_springs(ties, &entries);
  all->nnz = (size_t)entries.count;
  cholmod_sparse *matrix = cholmod_l_triplet_to_sparse(all, 0, &factors->common);
  cholmod_l_free_triplet(&all, &factors->common);
  return matrix;
}

/* `matrix` is NULL if memory has run out. */
static strata_status factor(cholesky *factors, cholmod_sparse *matrix) {
  cholmod_common *common = &factors->common;
  START_NO_THREADS;
  if (matrix) factors->factor = cholmod_l_analyze(matrix, common);
  const bool factored =
      factors->factor && cholmod_l_factorize(matrix, factors->factor, common) && common->status >= CHOLMOD_OK;
  if (!factored) return STRATA_NO_MEMORY;
  if (factors->factor->minor < factors->factor->n) return STRATA_SOLVE_FAILED;
  /* A supernodal solve would allocate the first work vector too, but misses it if that fails. */
  const size_t n = factors->factor->n;
  factors->right = cholmod_l_allocate_dense(n, 1, n, CHOLMOD_REAL, common);
  factors->work[0] = cholmod_l_allocate_dense(n, 1, n, CHOLMOD_REAL, common);
  return factors->right && factors->work[0] ? STRATA_OK : STRATA_NO_MEMORY;
}

/* A master is left out with any node that follows it. */
static void number_rows(cholesky *factors, const matrix_source *matrix) {
  int *row = factors->row;
  const ptrdiff_t ties = matrix->ties ? matrix->ties->all.count : 0;
  for (int i = 0; i < factors->nodes; i++)
    row[i] = matrix->absent && matrix->absent[i] ? ABSENT : matrix->left_out[i] ? LEFT_OUT : 0;
  for (ptrdiff_t k = 0; k < ties; k++) {
    const tie *t = &matrix->ties->all.at[k];
    if (row[t->node] == LEFT_OUT) row[t->master] = LEFT_OUT;
    row[t->node] = LEFT_OUT;
  }
  for (int i = 0; i < factors->nodes; i++)
    if (row[i] == 0) row[i] = factors->rows++;
  for (ptrdiff_t k = 0; k < ties; k++)
    row[matrix->ties->all.at[k].node] = row[matrix->ties->all.at[k].master];
}

static strata_status begin(cholesky **handle, int nodes) {
  cholesky_destroy(*handle);
  TRY(ALLOCATE(*handle, 1));
  cholesky *factors = *handle;
  cholmod_common *common = &factors->common;
  cholmod_l_start(common);
  common->print = 0;
  common->final_ll = true; /* LDL' would accept an indefinite matrix */
  common->nmethods = 1;    /* METIS ends the process when memory runs out */
  common->method[0].ordering = CHOLMOD_AMD;
  factors->nodes = nodes;
  return ALLOCATE(factors->row, nodes);
}

strata_status cholesky_factor(cholesky **handle, const matrix_source *source) {
  TRY(begin(handle, source->size));
  cholesky *factors = *handle;
  factors->ties = source->ties;
  number_rows(factors, source);
  if (!factors->rows) return STRATA_OK;
  cholmod_sparse *matrix = assemble(factors, source);
  const strata_status status = factor(factors, matrix);
  cholmod_l_free_sparse(&matrix, &factors->common);
  return status;
}

/* Its rows are the columns of an upper matrix. */
strata_status cholesky_factor_lower(cholesky **handle, const sparse_matrix *a) {
  const size_t n = (size_t)a->size, entries = (size_t)a->first[n];
  SCOPED int64_t *indices = NULL;
  TRY(begin(handle, a->size));
  TRY(ALLOCATE(indices, (ptrdiff_t)(entries + n + 1)));
  cholesky *factors = *handle;
  factors->common.supernodal_switch = SUPERNODAL_FOR_BLOCKS;
  for (; factors->rows < a->size; factors->rows++) factors->row[factors->rows] = factors->rows;
  for (size_t k = 0; k < entries; k++) indices[k] = a->column.at[k];
  for (size_t i = 0; i <= n; i++) indices[entries + i] = a->first[i];
  cholmod_sparse upper = {n,
                          n,
                          entries,
                          .p = indices + entries,
                          .i = indices,
                          .x = a->value.at,
                          .stype = 1,
                          .itype = CHOLMOD_LONG,
                          .xtype = CHOLMOD_REAL,
                          .dtype = CHOLMOD_DOUBLE,
                          .packed = true};
  return n ? factor(factors, &upper) : STRATA_OK;
}

strata_status cholesky_solve(cholesky *factors, double *z) {
  START_NO_THREADS;
  const tie_table *ties = factors->ties;
  for (ptrdiff_t k = 0; ties && k < ties->all.count; k++)
    z[ties->all.at[k].master] += ties->all.at[k].sign * z[ties->all.at[k].node];
  for (ptrdiff_t k = 0; ties && k < ties->all.count; k++) z[ties->all.at[k].node] = z[ties->all.at[k].master];
  for (int i = 0; i < factors->nodes; i++)
    if (factors->row[i] >= 0) ((double *)factors->right->x)[factors->row[i]] = z[i];
  if (factors->rows && !cholmod_l_solve2(CHOLMOD_A, factors->factor, factors->right, NULL, &factors->solution,
                                         NULL, &factors->work[0], &factors->work[1], &factors->common))
    return STRATA_NO_MEMORY;
  for (int i = 0; i < factors->nodes; i++)
    if (factors->row[i] != ABSENT)
      z[i] = factors->row[i] == LEFT_OUT ? 0 : ((double *)factors->solution->x)[factors->row[i]];
  follow_masters(ties, z);
  return STRATA_OK;
}
