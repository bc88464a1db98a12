/* How far an interpolant is from a point array, at the array's own points. */
#pragma once

#include "form/form.h"
#include "mesh/hierarchy.h"

/* Raises `largest` to the greatest |u - value| over the form's `data`, and each leaf's entry of `in_leaf`,
 * unless that is NULL, to the greatest inside it. `leaves` are all of the present mesh. */
strata_status raise_to_misfits(const weak_form *form, const hierarchy *mesh, leaf_mesh *leaves,
                               const double *u, double *largest, double *in_leaf);
