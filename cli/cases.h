/* The cases of a sweep: every combination of the values that --vary lists, numbered from 0. The last list
 * changes fastest. */
#pragma once

#include "arguments.h"
#include "axis.h"

typedef struct {
  axis axis;
  const strata_option *option; /* or NULL for a definition */
  int period;                  /* so many cases in a row have the same value */
} variable;

typedef struct {
  variable *variables;
  int variable_count, count;
} cases;

/* Fails on a list that cannot be read, a value that its option refuses, and a name that has no effect. */
strata_status cases_take(cases *all, const arguments *given, strata_problem *problem,
                         const strata_domain *domain, strata_error *error);
void cases_free(cases *all);

const char *value_in_case(const variable *v, int index);

/* Makes the problem that of one case. */
strata_status cases_apply(const cases *all, int index, strata_problem *problem, strata_error *error);

/* A few cases from all over the sweep, or all of a small one, in turn; -1 after the last. */
int sample_case(const cases *all, int turn);
