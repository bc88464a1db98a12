/* What ParaView gives the bridge, and vtkc cannot make. */
#pragma once

#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For vtkc_release. */
vtkDataObject *table_create(void);

/* VTK's own answers: the point of a cell at its parameters (r, s), and the parameters of a node of a Lagrange
 * cell with so many corners and nodes. */
void locate_in_cell(vtkDataObject *grid, int cell, const double rs[2], double xyz[3]);
void lagrange_parameters(int corners, int size, int node, double rs[2]);

/* Gives the arrays RationalWeights and HigherOrderDegrees their roles. */
void assign_roles(vtkDataObject *grid);

#ifdef __cplusplus
}
#endif
