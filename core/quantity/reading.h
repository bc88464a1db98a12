/* A value with its error; and from those of measures to that of a quantity, which is a formula of them. */
#pragma once

#include "form/form.h"

/* Why a value has no finite error. */
typedef struct {
  enum {
    SOUND,
    UNCOMBINED, /* the formula of sound measures is not a number */
    NOWHERE,    /* a maximum over no points */
    TWO_SIDED,  /* its formula jumps at its point, which is the place below */
    SINGULAR,   /* it grows without end there */
    UNDEFINED   /* its formula is not a number there */
  } kind;
  int root;
  vec2 point;
} defect;

typedef struct {
  double value, error;
  double noise; /* the part of the error that is rounding */
  defect defect;
  double *shares; /* of the error, for each leaf */
} reading;

static inline double goal_error(const reading *goal) {
  return goal->defect.kind ? INFINITY : goal->error == 0 ? 0 : goal->error / fabs(goal->value);
}

static inline bool is_goal_exact(const reading *goal) {
  return !goal->defect.kind && goal->error <= 4 * goal->noise;
}

/* Gives a reading with a defect the error that tells of it. */
void mark_defect(reading *r);

/* Sets, for each measure, whether the quantity reads it. */
void find_measures(const quantity *q, bool *read);

/* For each quantity of the form. */
strata_status combine_readings(const weak_form *form, const reading *measures, reading *quantities);

/* The goal's derivative by measure k; 0 if that has a defect. */
strata_status goal_slope(const weak_form *form, const reading *measures, int k, double *slope);
