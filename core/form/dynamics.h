/* Time in a form: the names t and dt, the terms of capacity and inertia, and the eigenproblem that they pose.
 */
#pragma once

#include "form/binder.h"

/* After bind_names. In a steady problem the rates of the fields are 0. */
strata_status bind_time(binder *b);

/* Adds an option's value, times that derivative in time of each field, to the field's equation. */
strata_status add_mass(binder *b, const char *option, const char *text, int order);

/* The factor of a field's highest rate in its own equation, or ZERO. */
term leading_mass(binder *b, int field);

/* The derivative of a term by a row of the state, whose rates follow it by the shift. */
term shifted_partial(binder *b, term t, int row);

/* Once the conditions are bound, before the equation is compiled. */
strata_status pose_transient(binder *b, const form_text *text);

/* The same. It leaves the part of the equation and the flux rules that is linear in the state, with the
 * highest rate as the only one. The eigenvalues become the form's quantities; and so do the frequencies, if
 * that rate was the second. */
strata_status pose_modes(binder *b, const form_text *text);

/* Once all formulas are compiled: notes which rates they read. */
void survey_rates(binder *b);
