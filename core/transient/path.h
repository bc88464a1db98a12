/* What the stages of a step skip of an equation that has narrow features in the state, such as a capacity
 * with a peak at a melting point.
 *
 * The state is taken to go straight from the step's start to its end. Along that path the equation is
 * compared with its cubic through four nodes, at times that differ from one point of a leaf to the next. */
#pragma once

#include "transient/step.h"

static inline bool may_skip(const weak_form *form) { return form->system->equation.rough; }

/* After a step. Adds, for each field, the mean over the step of that difference's integral over a leaf. */
strata_status add_skipped(const integrator *st, workspace *w, int leaf, double *skipped, strata_error *error);
