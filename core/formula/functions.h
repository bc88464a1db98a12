/* The functions that a formula can call. */
#pragma once

#include "base/text.h"
#include "formula/graph.h"

typedef struct {
  const char *name;
  int arguments;
  operation op;
  term (*build)(graph *g, const term *arguments); /* for one that is not a single operation */
  bool repeats;                                   /* f(a, b, c) is f(f(a, b), c) */
  const char *takes;                              /* what its arguments are, unless they are scalars */
} function;

const function *function_find(span name);

/* The function that a misspelt name probably means, or NULL. */
const char *function_suggest(span name);

/* NO_TERM if the arguments are not what it takes. */
term function_apply(graph *g, const function *f, const term arguments[3]);
