#include "solve/direct.h"

#include <cholmod.h>

enum { LEFT_OUT = -1 };

struct direct_solver {
  cholmod_common common;
  int nodes, rows;
  int *row; /* of each node */
  cholmod_factor *factor;
  cholmod_dense *right, *solution, *work[2];
};

void direct_destroy(direct_solver *solver) {
  if (!solver) return;
  cholmod_l_free_factor(&solver->factor, &solver->common);
  cholmod_dense **vectors[] = {&solver->right, &solver->solution, &solver->work[0], &solver->work[1]};
  for (int i = 0; i < COUNT_OF(vectors); i++) cholmod_l_free_dense(vectors[i], &solver->common);
  cholmod_l_finish(&solver->common);
  free(solver->row);
  free(solver);
}

static strata_status number_rows(direct_solver *solver, const space *s, const floating_pieces *pieces) {
  solver->nodes = node_count(s);
  TRY(ALLOCATE(solver->row, solver->nodes));
  for (ptrdiff_t k = 0; k < pieces->pieces.count; k++)
    if (pieces->pieces.at[k].floats) solver->row[pieces->pieces.at[k].vertex] = LEFT_OUT;
  for (int i = 0; i < solver->nodes; i++)
    solver->row[i] = s->fixed.at[i] || solver->row[i] == LEFT_OUT ? LEFT_OUT : solver->rows++;
  return STRATA_OK;
}

static void add_element(const direct_solver *solver, const space *s, int t, cholmod_triplet *entries) {
  const int p = degree_of(s), n = triangle_size(p);
  const double *matrix = element_matrix(p, &s->elements, s->element.at[t]);
  for (int j = 0; j < n; j++)
    for (int i = 0; i <= j; i++) {
      const int a = solver->row[node_of(p, &s->mesh, t, i)], b = solver->row[node_of(p, &s->mesh, t, j)];
      if (a == LEFT_OUT || b == LEFT_OUT) continue;
      ((SuiteSparse_long *)entries->i)[entries->nnz] = min_int(a, b);
      ((SuiteSparse_long *)entries->j)[entries->nnz] = max_int(a, b);
      ((double *)entries->x)[entries->nnz++] = matrix[j * n + i];
    }
}

static cholmod_sparse *assemble(direct_solver *solver, const space *s) {
  const size_t n = (size_t)triangle_size(degree_of(s)), rows = (size_t)solver->rows;
  cholmod_triplet *entries = cholmod_l_allocate_triplet(
      rows, rows, (size_t)s->mesh.leaves.count * n * (n + 1) / 2, 1, CHOLMOD_REAL, &solver->common);
  if (!entries) return NULL;
  for (ptrdiff_t k = 0; k < s->mesh.leaves.count; k++) add_element(solver, s, s->mesh.leaves.at[k], entries);
  cholmod_sparse *matrix = cholmod_l_triplet_to_sparse(entries, 0, &solver->common);
  cholmod_l_free_triplet(&entries, &solver->common);
  return matrix;
}

static strata_status refuse_indefinite(const space *s, strata_error *error) {
  if (!s->elements.conditioning.negative)
    return GIVE_UP(
        error,
        "the system is singular in double precision: the coefficients or the cells differ too much in size");
  bool robin = false;
  for (ptrdiff_t k = 0; k < s->form->conditions.count; k++) robin |= s->form->conditions.at[k].robin;
  return GIVE_UP(error, "the system is indefinite, which Strata does not solve: %s%s%s",
                 s->form->has_reaction ? s->form->coefficients.name[REACTION] : "",
                 !s->form->has_reaction ? ""
                 : robin                ? " is too negative, or "
                                        : " is too negative",
                 robin ? "a flux rule grows with u (cooling is written h*(ambient - u))" : "");
}

strata_status direct_factor(direct_solver **handle, const space *s, const floating_pieces *pieces,
                            strata_error *error) {
  direct_destroy(*handle);
  TRY(ALLOCATE(*handle, 1));
  direct_solver *solver = *handle;
  cholmod_common *common = &solver->common;
  cholmod_l_start(common);
  common->print = 0;
  common->final_ll = true; /* LDL' would accept an indefinite matrix */
  common->nmethods = 1;    /* METIS ends the process when memory runs out */
  common->method[0].ordering = CHOLMOD_AMD;
  TRY(number_rows(solver, s, pieces));
  if (!solver->rows) return STRATA_OK;
  cholmod_sparse *matrix = assemble(solver, s);
  if (matrix) solver->factor = cholmod_l_analyze(matrix, common);
  const bool factored =
      solver->factor && cholmod_l_factorize(matrix, solver->factor, common) && common->status >= CHOLMOD_OK;
  cholmod_l_free_sparse(&matrix, common);
  if (!factored) return STRATA_NO_MEMORY;
  if (solver->factor->minor < solver->factor->n) return refuse_indefinite(s, error);
  solver->right = cholmod_l_allocate_dense(solver->factor->n, 1, solver->factor->n, CHOLMOD_REAL, common);
  return solver->right ? STRATA_OK : STRATA_NO_MEMORY;
}

strata_status direct_solve(direct_solver *solver, double *z) {
  for (int i = 0; i < solver->nodes; i++)
    if (solver->row[i] != LEFT_OUT) ((double *)solver->right->x)[solver->row[i]] = z[i];
  if (solver->rows && !cholmod_l_solve2(CHOLMOD_A, solver->factor, solver->right, NULL, &solver->solution,
                                        NULL, &solver->work[0], &solver->work[1], &solver->common))
    return STRATA_NO_MEMORY;
  for (int i = 0; i < solver->nodes; i++)
    z[i] = solver->row[i] == LEFT_OUT ? 0 : ((double *)solver->solution->x)[solver->row[i]];
  return STRATA_OK;
}
