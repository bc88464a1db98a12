#include "formula/program.h"

#include "base/kernel.h"

/* In doubles: the registers of a batch, 28 kB, fit the first-level cache. */
enum { WORKSPACE = 3584 };

typedef struct {
  int home;     /* its register */
  int last_use; /* the last instruction that reads it */
} placement;

static void find_last_uses(const graph *g, const int_list *order, placement *places) {
  for (int i = 0; i < order->count; i++)
    for (int k = 0; k < 3; k++) {
      const term operand = g->nodes.at[order->at[i]].operand[k];
      if (operand != NO_TERM) places[operand].last_use = i;
    }
}

static strata_status emit(program *code, const graph *g, term t, placement *places, int_list *spare) {
  const graph_node *node = &g->nodes.at[t];
  /* A constant is written once for all batches, so it shares its register with nothing. */
  const bool reuse = spare->count && node->op != OP_CONSTANT;
  places[t].home = reuse ? spare->at[--spare->count] : code->registers++;
  instruction step = {node->op, places[t].home, .bits = node->bits};
  for (int k = 0; k < 3 && node->operand[k] != NO_TERM; k++) {
    placement *operand = &places[node->operand[k]];
    step.operand[k] = operand->home;
    if (operand->last_use != code->code.count || g->nodes.at[node->operand[k]].op == OP_CONSTANT) continue;
    operand->last_use = -1;
    TRY(PUSH(*spare, operand->home));
  }
  return PUSH(code->code, step);
}

strata_status program_compile(program *code, graph *g, int count, const term *results, strata_error *error) {
  SCOPED int_list order = {0};
  SCOPED int_list spare = {0};
  SCOPED placement *places = NULL;
  graph_order(g, count, results, &order);
  TRY(graph_status(g, error));
  TRY(ALLOCATE(places, g->nodes.count));
  find_last_uses(g, &order, places);
  for (int k = 0; k < count; k++) places[results[k]].last_use = -1;
  for (ptrdiff_t i = 0; i < order.count; i++) TRY(emit(code, g, order.at[i], places, &spare));
  TRY(RESERVE(code->code, code->code.count + count));
  for (int k = 0; k < count; k++) {
    code->code.at[code->code.count + k].target = places[results[k]].home;
    code->depends |= graph_depends(g, results[k]);
  }
  code->results = count;
  return STRATA_OK;
}

void program_free(program *code) { free(code->code.at); }

static int padded(int count) { return (count + LANES - 1) & -LANES; }

static void run_batch(const program *code, int first, int count, supplier supply, const void *context,
                      double *registers, ptrdiff_t stride) {
  const int lanes = padded(count);
  EACH_ITEM (step, code->code) {
    double *out = registers + step->target * stride;
    if (step->op == OP_INPUT) {
      supply(context, step->input, first, count, out);
      for (int i = count; i < lanes; i++) out[i] = out[0];
    } else if (step->op != OP_CONSTANT) {
      operate(step->op, lanes, out, registers + step->operand[0] * stride,
              registers + step->operand[1] * stride, registers + step->operand[2] * stride);
    } else if (first == 0) {
      for (int i = 0; i < lanes; i++) out[i] = step->value;
    }
  }
}

strata_status program_run(const program *code, int count, supplier supply, const void *context,
                          double *values) {
  _Alignas(64) double workspace[WORKSPACE];
  SCOPED double *overflow = NULL;
  const int batch = min_int(LARGEST_BATCH, max_int(LANES, WORKSPACE / code->registers & -LANES));
  if (code->registers * batch > WORKSPACE) TRY(ALLOCATE(overflow, (ptrdiff_t)code->registers * batch));
  double *registers = overflow ? overflow : workspace;
  for (int first = 0; first < count; first += batch) {
    const int size = min_int(batch, count - first);
    run_batch(code, first, size, supply, context, registers, batch);
    for (int k = 0; k < code->results; k++)
      memcpy(values + (ptrdiff_t)k * count + first, registers + (ptrdiff_t)result_register(code, k) * batch,
             (size_t)size * sizeof *values);
  }
  return STRATA_OK;
}
