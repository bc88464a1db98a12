/* Carrying a function from an earlier mesh, with other degrees, to the vertices and edges of the present one.
 */
#pragma once

#include "hp/function.h"
#include "hp/space.h"

/* `leaf_of_cell` has, for each cell of the earlier mesh that was a leaf, its number in `f`; `cells` is their
 * count. x has an entry for each of the space's. Modes beyond an edge's degree are dropped. */
void transfer_function(const hp_space *space, const hp_function *f, const int *leaf_of_cell, int cells,
                       double *x);
