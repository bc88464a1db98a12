/* Terms compiled to a list of operations, each of which runs over a whole batch of points. */
#pragma once

#include "formula/graph.h"

/* A few hundred points are enough to hide the cost of dispatching an instruction. */
enum { LARGEST_BATCH = 256 };

typedef struct {
  operation op;
  int target, operand[3]; /* registers */
  union {
    double value;
    input input;
    uint64_t bits;
  };
} instruction;

typedef struct {
  LIST(instruction) code; /* after the last comes one for each result, whose target holds it */
  int registers, results;
  unsigned depends; /* ON_..., of all results together */
} program;

static inline int result_register(const program *code, int k) {
  return code->code.at[code->code.count + k].target;
}

/* Writes an input's values for `count` points, from point `first` on. */
typedef void (*supplier)(const void *context, input source, int first, int count, double *values);

strata_status program_compile(program *code, graph *g, int count, const term *results, strata_error *error);
void program_free(program *code);

/* Writes result k at point i to values[k * count + i]. */
strata_status program_run(const program *code, int count, supplier supply, const void *context,
                          double *values);
