/* The direct solver: CHOLMOD's sparse Cholesky factorisation. */
#pragma once

#include "solve/floating.h"

typedef struct direct_solver direct_solver;

/* Factors the matrix of the current leaves, without the Dirichlet nodes and one vertex of each floating
 * piece. Replaces what `*solver` held. It stays valid for those nodes when the mesh is refined. */
strata_status direct_factor(direct_solver **solver, const space *s, const floating_pieces *pieces,
                            strata_error *error);
void direct_destroy(direct_solver *solver);

/* z = A^-1 z, with zero at the nodes left out. */
strata_status direct_solve(direct_solver *solver, double *z);
