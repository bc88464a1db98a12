/* The inputs of a form's programs: positions, normals, arrays and callbacks. */
#pragma once

#include "form/evaluate.h"

typedef struct {
  const weak_form *form;
  const evaluation_points *where;
  const mapped_point *mapped; /* for each point; NULL where the points of the charts are the positions */
  array_view view;
  const double *field; /* or NULL, where u is 0 */
} sampling;

/* A supplier of program.h, whose context is a `sampling`. */
void supply_inputs(const void *context, input source, int first, int count, double *values);
