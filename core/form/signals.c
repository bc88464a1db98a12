#include "form/signals.h"

static bool is_of_time_alone(const graph *g, term t) { return graph_depends(g, t) == ON_TIME; }

static bool is_datum_in_time(const graph *g, term t) {
  return graph_depends(g, t) & ON_TIME &&
         !(graph_depends(g, t) & ~(unsigned)(ON_TIME | ON_POSITION | ON_CELL));
}

/* A term that changes its value where an operation jumps or kinks; or ZERO. */
static term switch_of(graph *g, term t) {
  const graph_node node = g->nodes.at[t];
  const term a = node.operand[0], b = node.operand[1];
  switch (node.op) {
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_LESS:
    case OP_LESS_EQUAL: return t;
    case OP_ABS: return binary(g, OP_LESS, a, ZERO);
    case OP_MIN:
    case OP_MAX: return binary(g, OP_LESS, a, b);
    case OP_MODULO: return unary(g, OP_FLOOR, term_quotient(g, a, b));
    default: return ZERO;
  }
}

/* A pulse peaks where something like t - 3 or sin(t) is 0. */
static term mark_of(graph *g, term t) {
  const operation op = g->nodes.at[t].op;
  return op == OP_ADD || op == OP_SUBTRACT || op == OP_SIN || op == OP_COS ? binary(g, OP_LESS, t, ZERO)
                                                                           : ZERO;
}

static strata_status add_once(int_list *terms, term t) {
  EACH_ITEM (known, *terms)
    if (*known == t) return STRATA_OK;
  return t == ZERO ? STRATA_OK : PUSH(*terms, t);
}

/* Adds the largest parts that are of a kind. */
static strata_status add_largest(const graph *g, const int_list *roots, const int_list *order,
                                 bool (*is_of_kind)(const graph *, term), int_list *parts) {
  EACH_ITEM (t, *roots)
    if (is_of_kind(g, *t)) TRY(add_once(parts, *t));
  EACH_ITEM (t, *order)
    for (int k = 0; k < 3 && !is_of_kind(g, *t); k++) {
      const term operand = g->nodes.at[*t].operand[k];
      if (operand != NO_TERM && is_of_kind(g, operand)) TRY(add_once(parts, operand));
    }
  return STRATA_OK;
}

/* The terms of a sum that depend on the time alone. */
static term part_in_time(graph *g, term t, int depth) {
  const graph_node node = g->nodes.at[t];
  const term a = node.operand[0], b = node.operand[1];
  if (is_of_time_alone(g, t)) return t;
  if (!(node.depends & ON_TIME) || !depth) return ZERO;
  if (node.op == OP_NEGATE) return term_negative(g, part_in_time(g, a, depth - 1));
  if (node.op == OP_ADD || node.op == OP_SUBTRACT)
    return binary(g, node.op, part_in_time(g, a, depth - 1), part_in_time(g, b, depth - 1));
  if (node.op == OP_MULTIPLY && !graph_depends(g, a))
    return term_product(g, a, part_in_time(g, b, depth - 1));
  return (node.op == OP_MULTIPLY || node.op == OP_DIVIDE) && !graph_depends(g, b)
             ? binary(g, node.op, part_in_time(g, a, depth - 1), b)
             : ZERO;
}

/* exp(f(t) + g(x)) has the factor exp(f(t)), however narrow the other is. */
static strata_status add_factors(graph *g, const int_list *order, int_list *signals) {
  enum { DEPTH = 8 };
  EACH_ITEM (t, *order) {
    const term part =
        g->nodes.at[*t].op == OP_EXP ? part_in_time(g, g->nodes.at[*t].operand[0], DEPTH) : ZERO;
    if (part != ZERO) TRY(add_once(signals, unary(g, OP_EXP, part)));
  }
  return STRATA_OK;
}

/* Appends the size of each, of which its rounding is a share: a sum may be far less than its terms. */
static strata_status add_sizes(graph *g, int_list *signals) {
  SCOPED int_list order = {0};
  SCOPED term *size = NULL;
  TRY(ALLOCATE(size, g->nodes.count));
  graph_order(g, (int)signals->count, signals->at, &order);
  EACH_ITEM (t, order) {
    const graph_node node = g->nodes.at[*t];
    const term a = node.operand[0], b = node.operand[1];
    size[*t] = node.op == OP_ADD || node.op == OP_SUBTRACT        ? term_sum(g, size[a], size[b])
               : node.op == OP_MULTIPLY || node.op == OP_CHAIN    ? term_product(g, size[a], size[b])
               : node.op == OP_NEGATE || node.op == OP_DIVERGENCE ? size[a]
                                                                  : unary(g, OP_ABS, *t);
  }
  for (ptrdiff_t k = 0, count = signals->count; k < count; k++) TRY(PUSH(*signals, size[signals->at[k]]));
  return STRATA_OK;
}

strata_status compile_signals(binder *b) {
  graph *g = &b->g;
  dynamics *d = &b->form->system->in_time;
  SCOPED int_list order = {0};
  SCOPED int_list switches = {0};
  SCOPED int_list signals = {0};
  TRY(APPEND(b->timed, b->weak, state_rows(b)));
  graph_order(g, (int)b->timed.count, b->timed.at, &order);
  for (int pass = 0; pass < 2; pass++) {
    d->jumps = (int)switches.count;
    EACH_ITEM (t, order)
      if (is_of_time_alone(g, *t)) TRY(add_once(&switches, (pass ? mark_of : switch_of)(g, *t)));
  }
  TRY(add_largest(g, &b->timed, &order, is_of_time_alone, &signals));
  TRY(add_largest(g, &b->timed, &order, is_datum_in_time, &signals));
  TRY(add_factors(g, &order, &signals));
  TRY(add_sizes(g, &signals));
  if (switches.count) TRY(program_compile(&d->switches, g, (int)switches.count, switches.at, b->error));
  return signals.count ? program_compile(&d->signals, g, (int)signals.count, signals.at, b->error)
                       : STRATA_OK;
}
