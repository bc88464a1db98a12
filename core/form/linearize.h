/* From the binder's terms to the programs of a system, with their derivatives. */
#pragma once

#include "form/binder.h"

/* Compiles the option initial_value, and in time initial_rate. */
strata_status bind_initial_value(binder *b, const form_text *text);

/* All else, once the conditions are bound. `exact` may be NO_TERM. */
strata_status compile_system(binder *b, const form_text *text, term exact);

/* Stands for the flux of a field in a measure, until linearize_measure. */
static inline term flux_placeholder(binder *b, int field) {
  return graph_input(&b->g, (input){-1 - MAX_RATED_STATE - field, INPUT_OPAQUE, .depends = ON_SOLUTION});
}

/* Adds the next measure's derivatives to the system, and puts n.F in the place of each flux. */
strata_status linearize_measure(binder *b, const measure *m, term *formula);
