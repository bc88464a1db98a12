/* A checksum of all that decides the rows of a sweep: Strata's version, the options, the mesh and the cases.
 * The names of the files and the number of threads are no part of it. */
#pragma once

#include "cases.h"

typedef struct {
  char text[17];
} fingerprint;

fingerprint fingerprint_of(const strata_problem *problem, const strata_domain *domain, const cases *all);
