#include "formula/graph.h"

#include <math.h>

/* The rounding error of repeated squaring grows with the exponent. */
enum { MAX_SIMPLE_EXPONENT = 64 };

static bool same_node(const graph_node *a, const graph_node *b) {
  return a->op == b->op && a->bits == b->bits && !memcmp(a->operand, b->operand, sizeof a->operand);
}

static term intern(graph *g, graph_node node) {
  if (g->status) return ZERO;
  const uint64_t key = hash_with(hash_with(hash_with(0, node.bits), key_of((int)node.op, node.operand[0])),
                                 key_of(node.operand[1], node.operand[2]));
  const term known = map_get(&g->known, key);
  if (known >= 0 && same_node(&g->nodes.at[known], &node)) return known;
  for (int k = 0; k < DIRECTIONS; k++) node.slope[k] = NO_TERM;
  const term fresh = (term)g->nodes.count;
  g->status = fresh == MAX_TERMS ? STRATA_BAD_INPUT : PUSH(g->nodes, node);
  if (!g->status) g->status = map_set(&g->known, key, fresh);
  return g->status ? ZERO : fresh;
}

strata_status graph_init(graph *g) {
  *g = (graph){0};
  graph_constant(g, 0);
  graph_constant(g, 1);
  return g->status;
}

void graph_free(graph *g) {
  free(g->nodes.at);
  free(g->uses.at);
  free(g->asked.at);
  free(g->tables.at);
  free(g->known.entries);
}

strata_status graph_status(const graph *g, strata_error *error) {
  if (g->status != STRATA_BAD_INPUT) return g->status;
  return REFUSE(error, "the formulas and their derivatives pass the limit of %d operations", MAX_TERMS);
}

term graph_constant(graph *g, double value) {
  return intern(g, (graph_node){OP_CONSTANT, {NO_TERM, NO_TERM, NO_TERM}, .value = value == 0 ? 0 : value});
}

term graph_input(graph *g, input source) {
  return intern(
      g, (graph_node){OP_INPUT, {NO_TERM, NO_TERM, NO_TERM}, .input = source, .depends = source.depends});
}

static bool is_constant(const graph *g, term t) { return t == NO_TERM || g->nodes.at[t].op == OP_CONSTANT; }

static term fold(graph *g, operation op, const term operand[3]) {
  double in[3][LANES], out[LANES];
  for (int k = 0; k < 3; k++)
    for (int i = 0; i < LANES; i++) in[k][i] = operand[k] == NO_TERM ? 0 : g->nodes.at[operand[k]].value;
  operate(op, LANES, out, in[0], in[1], in[2]);
  return graph_constant(g, out[0]);
}

/* Whole and half powers by multiplication and square root, which are far quicker than pow. */
static term simple_power(graph *g, term base, double exponent) {
  if (fabs(exponent) > MAX_SIMPLE_EXPONENT || 2 * exponent != floor(2 * exponent)) return NO_TERM;
  if (exponent < 0) return binary(g, OP_DIVIDE, ONE, simple_power(g, base, -exponent));
  term result = exponent == floor(exponent) ? ONE : unary(g, OP_SQRT, base);
  for (int rest = (int)exponent; rest > 0; rest /= 2) {
    if (rest % 2) result = binary(g, OP_MULTIPLY, result, base);
    if (rest > 1) base = binary(g, OP_MULTIPLY, base, base);
  }
  return result;
}

/* Differentiating x sqrt(x) as a product would give 0 times infinity at 0, where x^1.5 has the slope 0. */
static term constant_power(graph *g, term base, term exponent) {
  const double value = g->nodes.at[exponent].value;
  const term simple = simple_power(g, base, value);
  if (simple == NO_TERM || value < 1 || value == floor(value)) return simple;
  return graph_apply(g, OP_KNOWN_POWER, simple, base, exponent);
}

/* A simpler term with the same value, or NO_TERM. */
static term simplify(graph *g, operation op, term a, term b, term c) {
  switch (op) {
    case OP_NEGATE: return g->nodes.at[a].op == OP_NEGATE ? g->nodes.at[a].operand[0] : NO_TERM;
    case OP_ADD: return a == ZERO ? b : b == ZERO ? a : NO_TERM;
    case OP_SUBTRACT: return b == ZERO ? a : a == ZERO ? unary(g, OP_NEGATE, b) : NO_TERM;
    case OP_MULTIPLY: return a == ZERO || b == ZERO ? ZERO : a == ONE ? b : b == ONE ? a : NO_TERM;
    case OP_CHAIN: return is_constant(g, a) || is_constant(g, b) ? binary(g, OP_MULTIPLY, a, b) : NO_TERM;
    case OP_DIVIDE: return b == ONE ? a : NO_TERM;
    case OP_POWER: return is_constant(g, b) ? constant_power(g, a, b) : NO_TERM;
    case OP_SELECT:
      if (b == c) return b;
      return !is_constant(g, a) || isnan(g->nodes.at[a].value) ? NO_TERM : a == ZERO ? c : b;
    default: return NO_TERM;
  }
}

term graph_apply(graph *g, operation op, term a, term b, term c) {
  if (g->status) return ZERO;
  const bool swap = (op == OP_ADD || op == OP_MULTIPLY) && a > b;
  graph_node node = {op, {swap ? b : a, swap ? a : b, c}, .bits = 0};
  if (op == OP_CHAIN && b == ZERO) return ZERO;
  if (op == OP_DIVERGENCE) node.depends = ON_DIVERGENCE;
  if (op != OP_VECTOR && is_constant(g, a) && is_constant(g, b) && is_constant(g, c))
    return fold(g, op, node.operand);
  const term simpler = simplify(g, op, a, b, c);
  if (simpler != NO_TERM) return simpler;
  for (int k = 0; k < 3 && node.operand[k] != NO_TERM; k++) node.depends |= graph_depends(g, node.operand[k]);
  return intern(g, node);
}

static term unvisited_operand(const graph *g, term t) {
  for (int k = 0; k < 3; k++) {
    const term operand = g->nodes.at[t].operand[k];
    if (operand != NO_TERM && g->nodes.at[operand].visit != g->visits) return operand;
  }
  return NO_TERM;
}

/* Depth first, on a stack of its own: a long sum is a very deep term. */
static strata_status visit(graph *g, term root, int_list *order) {
  SCOPED int_list stack = {0};
  if (g->nodes.at[root].visit != g->visits) TRY(PUSH(stack, root));
  while (stack.count) {
    const term top = stack.at[stack.count - 1], next = unvisited_operand(g, top);
    g->nodes.at[top].visit = g->visits;
    stack.count -= next == NO_TERM;
    TRY(next == NO_TERM ? PUSH(*order, top) : PUSH(stack, next));
  }
  return STRATA_OK;
}

void graph_order(graph *g, int count, const term *roots, int_list *order) {
  g->visits++;
  for (int i = 0; i < count && !g->status; i++) g->status = visit(g, roots[i], order);
  if (g->status) order->count = 0;
}
