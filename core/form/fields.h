/* The unknowns of a form: their names, and what any equation for them needs. */
#pragma once

#include "form/binder.h"

/* Before bind_names. Gives the form its system, if the options ask for elasticity or for equations. */
strata_status declare_fields(binder *b, const form_text *text);

/* After it, so that they hide the input's arrays, which may be an earlier solve's fields. */
strata_status bind_fields(binder *b);

/* The field of that name, or -1. */
int find_field(const binder *b, const token *name);

/* Writes the state of the exact solution, and returns how many rows that has. */
int exact_state(binder *b, term exact, term *state);

/* What the exact solution leaves over of a field's equation as the binder has it. `option` is for messages.
 */
strata_status manufacture_source(binder *b, const char *option, term exact, int field, term *source);

/* n.F of a field. */
term normal_flux_of(binder *b, int field);

/* The outward normal, in the core's coordinates. */
static inline term own_normal(binder *b, int k) {
  return graph_input(&b->g, (input){NORMAL_X + k, INPUT_FLAT, .depends = ON_NORMAL});
}

/* Adds an array to the snapshots. */
strata_status derive_array(binder *b, const char *name, int components, const term *terms);
