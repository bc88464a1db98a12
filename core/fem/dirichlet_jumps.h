/* Where Dirichlet data jump the energy is infinite, and refinement would spend everything on that point. */
#pragma once

#include "form/form.h"

/* Writes for each start triangle the shortest base that may be divided, and warns of a jump. u has the values
 * that the conditions give the vertices of the start mesh. */
strata_status limit_refinement_at_jumps(const weak_form *form, const double *u, double *finest, bool *jumps,
                                        warning_list *warnings, strata_error *error);
