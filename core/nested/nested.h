/* The nested discretization: Mitchell's unified method, in which one set of local problems on the pairs of a
 * tree gives the indicator, the first guess and the multigrid. It needs no matrix.
 *
 * It takes an equation, newest-vertex bisection and the hierarchical indicator. */
#pragma once

#include "fem/discretization.h"

/* `setting` has all but the methods. Its hierarchy must have a tree, as yet undivided. */
strata_status nested_create(discretization **d, discretization setting);
