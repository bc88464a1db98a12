/* Pieces of the domain on which nothing sets the level of u: no Dirichlet rule, Robin term or reaction.
 * There the sources must balance, and the solution is the one of mean zero. */
#pragma once

#include "element/space.h"

typedef struct {
  int vertex; /* one of its own */
  bool floats;
  double area, sum, size; /* of what was last added up over its nodes: the values, and their magnitudes */
} domain_piece;

typedef struct {
  int *piece_of_root;
  LIST(domain_piece) pieces;
  int floating;         /* how many float */
  int_list node_piece;  /* while any floats */
  double_list integral; /* of each nodal function, while any floats */
  double imbalance;     /* the worst that floating_balance last met, from 0 to 1 */
  int worst;            /* the piece that had it */
} floating_pieces;

void floating_free(floating_pieces *f);

/* Follows the mesh. A piece can cease to float, when refinement finds a small patch of reaction. */
strata_status floating_update(floating_pieces *f, const space *s);

/* Takes a constant off the source of each floating piece, so that its load sums to zero. */
void floating_balance(floating_pieces *f, double *b);

/* Shifts u to mean zero on each floating piece. */
void floating_center(floating_pieces *f, double *u);
