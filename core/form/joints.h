/* Fitting the start mesh to its conditions: slits, vertices for points, and partners for the sides of a
 * periodic condition or a contact. */
#pragma once

#include "form/binder.h"

/* Adds a condition of the present field that no rule states, with 0 as its value. */
strata_status add_implied(binder *b, condition_kind kind, const char *name, int *index);

/* Adds those that the mesh itself implies, on the sides that have none. */
strata_status add_implied_conditions(binder *b);

strata_status fit_to_conditions(binder *b, start_mesh *start);
