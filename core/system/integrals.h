/* Integrals of the fields themselves. */
#pragma once

#include "system/discrete.h"

/* Writes the integral of each of so many fields of a local vector over a sample. */
void integrate_fields(const sample *s, int count, const double *local, double *integrals);

typedef struct {
  double of_field[MAX_FIELDS], volume;
} domain_integrals;

strata_status integrate_solution(const discrete_problem *d, domain_integrals *sums);
