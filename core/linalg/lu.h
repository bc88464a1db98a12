/* The direct solver for any matrix: UMFPACK's sparse LU factorisation. */
#pragma once

#include "linalg/sparse.h"

typedef struct sparse_lu sparse_lu;

/* Replaces what `*factors` held, by those of a whole matrix of linalg/blocks.h. STRATA_SOLVE_FAILED, without
 * a message, if it is singular. */
strata_status lu_factor(sparse_lu **factors, const sparse_matrix *a);
void lu_destroy(sparse_lu *factors);

/* x = A^-1 x, or the same with the transpose. */
strata_status lu_solve(const sparse_lu *factors, bool transposed, double *x);
