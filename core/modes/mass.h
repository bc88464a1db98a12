/* The mass matrix M of a discrete problem whose Jacobian is K + s M, as a block for each leaf. */
#pragma once

#include "system/discrete.h"

/* All zeros is an empty one. */
typedef struct {
  const discrete_problem *problem;
  int_list index;        /* of each entry of the local vectors */
  double_list blocks;    /* with the signs of the shapes */
  LIST(ptrdiff_t) first; /* of each block */
} mass_matrix;

/* It changes the form's shift. */
strata_status mass_update(mass_matrix *m, const discrete_problem *d, weak_form *form, strata_error *error);
void mass_free(mass_matrix *m);

/* y = M x */
void mass_times(const mass_matrix *m, const double *x, double *y);
