/* VTK's types of cells, and the kinds of the domain that they become. */
#pragma once

#include "domain/domain.h"

enum { MAX_GRID_DEGREE = 20 }; /* of the cells that are sampled */

typedef struct {
  int type, size;
  double degrees[2]; /* from the cell data, or 0 */
} vtk_cell;

/* How the nodes give the cell. */
typedef enum {
  AS_GIVEN,
  LAGRANGE, /* these three have no counterpart, so they are sampled at the nodes of a Lagrange cell */
  BEZIER,
  BUBBLE,      /* a quadratic triangle with a seventh node in its middle */
  CURVED_SIDES /* a polygon, and then a node in the middle of each side */
} cell_basis;

typedef struct {
  strata_cell_kind kind;
  int size, corners; /* the points that count, and those among them that come first */
  cell_basis basis;
  int degree[2]; /* the second is 0 for a curve */
  int order;     /* of the samples, or 0 */
  bool inexact;  /* the domain's cell is not the input's */
} cell_shape;

/* False unless it is a point, a line or a surface. The size is more than the cell's if that has too few. */
bool shape_of(const vtk_cell *cell, cell_shape *shape);

/* The nodes of a cell of that kind and those degrees. */
int lattice_size(strata_cell_kind kind, int p, int q);
