/* Terms compiled to a list of operations, each of which runs over a whole batch of points. */
#pragma once

#include "formula/graph.h"

enum { MAX_RESULTS = 6 };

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
  LIST(instruction) code;
  int registers, results;
  int result[MAX_RESULTS];
  unsigned depends; /* ON_..., of all results together */
} program;

/* Writes an input's values for `count` points, from point `first` on. */
typedef void (*supplier)(const void *context, input source, int first, int count, double *values);

strata_status program_compile(program *code, graph *g, int count, const term *results, strata_error *error);
void program_free(program *code);

/* Writes result k at point i to values[k * count + i]. */
strata_status program_run(const program *code, int count, supplier supply, const void *context,
                          double *values);
