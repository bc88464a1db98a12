/* The matrix A on the leaves of a tree, with its V-cycle. A is never assembled. */
#pragma once

#include "nested/multigrid.h"

/* It points into itself, so it must not be copied. */
typedef struct {
  element_cache elements;
  byte_list fixed;  /* for each node: it is fixed or tied, so the V-cycle does not relax it */
  byte_list absent; /* for each node, with ties: the mesh of level 0 lacks it */
  partition cut;
  int_list outer; /* the pairs with a leaf, and a fixed node or a boundary condition */
  multigrid multigrid;
} tree_operator;

void tree_operator_init(tree_operator *op, const weak_form *form, const basis *tables, tree *mesh,
                        int threads);
void tree_operator_free(tree_operator *op);

/* Follows the tree and lists its leaves, unless that is done. The V-cycle follows when a solver needs it. */
strata_status tree_operator_update(tree_operator *op, strata_error *error);

/* For the tree as of the last update. Its null space and its ties are the caller's to fill in. */
linear_operator tree_operator_view(tree_operator *op);

/* The V-cycle alone, which serves any matrix of the same form on the same tree. It does the update itself. */
preconditioner tree_operator_cycle(tree_operator *op);
