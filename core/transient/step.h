/* A step in time of one discrete problem.
 *
 * The method is Kennedy and Carpenter's ESDIRK4(3)6L[2]SA (NASA/TM-2016-219173), which is L-stable and
 * stiffly accurate. Each stage solves the equation with the rate K = (U - P)/(gamma h), where P is known; an
 * equation of the second order is one for u and u_t. So any term may hold a rate, and a field need not have
 * one.
 *
 * A seventh stage, at the step's end like the sixth, gives a result of order 3 that is L-stable too.
 *
 * Between steps a problem has the shift 0, so that its offsets are its rates. Its *state* is x and those. */
#pragma once

#include "system/newton.h"

enum { STAGES = 7 };

/* The caller sets the first three; the rest starts as zeros. */
typedef struct {
  weak_form *form;
  jacobian *j;
  int order; /* of the result: 3 or 4 */
  newton_control control;
  double factored;        /* the shift of the Jacobian, or 0 */
  double_list saved;      /* a state */
  double_list start;      /* that from which the last step went, and room for two more */
  double_list rates;      /* of each stage */
  double_list difference; /* after a step: that of the two results, in u and in all rates but the highest */
} integrator;

void integrator_free(integrator *st);

/* Writes the problem's state, and takes it from there. */
void read_state(const discrete_problem *d, double *state);
void write_state(discrete_problem *d, const double *state);

static inline ptrdiff_t state_size(const discrete_problem *d) { return d->x.count + d->offsets.count; }

/* Keeps the state in `saved`. */
strata_status save_state(integrator *st);

/* The time of a stage. The last ones have `to` itself. */
double stage_time(int stage, double from, double to);

/* Makes the rates agree with the equation, where nothing is known of them: by a few of Euler's implicit
 * steps, which should be very short. */
strata_status settle(integrator *st, double from, double to, strata_error *error);

strata_status take_time_step(integrator *st, double from, double to, strata_error *error);
