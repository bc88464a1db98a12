/* The strategies of a comparison: every combination of the values that the flags list. */
#pragma once

#include "arguments.h"

/* Sixteen lists are 65,536 runs at the least, and every choice has fewer words than a list holds. */
enum { MAX_LISTS = 16, MAX_VALUES = 64, NAME_SIZE = 256 };

typedef struct {
  const strata_option *option;
  char *text; /* which the values point into */
  const char *values[MAX_VALUES];
  int count, current;
} value_list;

typedef struct {
  value_list lists[MAX_LISTS];
  int count;
} strategies;

/* Takes the flags that have lists out of `given`. Without any, the strategies are the markings. */
strata_status strategies_take(strategies *all, arguments *given, strata_error *error);
void strategies_free(strategies *all);

/* Fails on a value that its option does not accept. */
strata_status strategies_check(const strategies *all, strata_problem *problem, strata_error *error);

/* Sets the options of the current strategy and names it. The name is empty if it repeats an earlier one. */
strata_status strategies_apply(const strategies *all, strata_problem *problem, char name[NAME_SIZE],
                               strata_error *error);

/* Whether the problem's other options leave this one without effect, and the failure that says so. */
bool has_no_effect(const strata_problem *problem, const strata_option *option);
strata_status refuse_no_effect(const strata_problem *problem, const strata_option *option,
                               strata_error *error);

/* False after the last. */
bool strategies_next(strategies *all);
