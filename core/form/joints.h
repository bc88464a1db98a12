/* Fitting the start mesh to its conditions: slits, vertices for points, and partners for the sides of a
 * periodic condition or a contact. */
#pragma once

#include "form/binder.h"

/* Adds the periodic conditions that the mesh itself implies, on the sides that have none. */
strata_status add_implied_ties(binder *b);

strata_status fit_to_conditions(binder *b, start_mesh *start);
