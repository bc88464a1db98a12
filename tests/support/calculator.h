/* Formulas on their own, with the names x, y, pi, π and a few constants that a mesh might bring. */
#pragma once

#include "formula/parse.h"
#include "formula/program.h"

typedef struct {
  graph g;
  scope names;
} calculator;

/* `outer wall` is 2, `Kühlung` 3, `a-b` 4, `a b` 5, `T` 6, `t` 7, `2nd` 8 and `or` 9. */
strata_status calculator_init(calculator *c);
void calculator_free(calculator *c);
strata_status calculator_parse(calculator *c, const char *text, term *result, strata_error *error);

/* The formula at (x, y), after a derivative for each letter of `along`. */
strata_status calculate(const char *text, const char *along, double x, double y, double *value,
                        strata_error *error);

/* The same, which must succeed; and the message of one that must not. */
double value_of(const char *text, const char *along, double x, double y);
strata_error fault_of(const char *text);
