#include "formula/derive.h"

#include <math.h>

static term chain(graph *g, term outer, term slope) { return binary(g, OP_CHAIN, outer, slope); }
static term reciprocal(graph *g, term a) { return binary(g, OP_DIVIDE, ONE, a); }
static term inverse_root(graph *g, term a) { return reciprocal(g, unary(g, OP_SQRT, a)); }

/* f'(a), where `self` is f(a). */
static term outer_derivative(graph *g, operation f, term a, term self) {
  const term squared = term_product(g, a, a);
  switch (f) {
    case OP_NEGATE: return graph_constant(g, -1);
    case OP_ABS: return unary(g, OP_SIGN, a);
    case OP_SQRT: return term_multiple(g, 0.5, reciprocal(g, self));
    case OP_CBRT: return reciprocal(g, term_multiple(g, 3, term_product(g, self, self)));
    case OP_EXP: return self;
    case OP_LOG: return reciprocal(g, a);
    case OP_LOG10: return term_multiple(g, M_LOG10E, reciprocal(g, a));
    case OP_LOG2: return term_multiple(g, M_LOG2E, reciprocal(g, a));
    case OP_SIN: return unary(g, OP_COS, a);
    case OP_COS: return unary(g, OP_NEGATE, unary(g, OP_SIN, a));
    case OP_TAN: return term_sum(g, ONE, term_product(g, self, self));
    case OP_ASIN: return inverse_root(g, term_difference(g, ONE, squared));
    case OP_ACOS: return unary(g, OP_NEGATE, inverse_root(g, term_difference(g, ONE, squared)));
    case OP_ATAN: return reciprocal(g, term_sum(g, ONE, squared));
    case OP_SINH: return unary(g, OP_COSH, a);
    case OP_COSH: return unary(g, OP_SINH, a);
    case OP_TANH: return term_difference(g, ONE, term_product(g, self, self));
    case OP_ASINH: return inverse_root(g, term_sum(g, squared, ONE));
    case OP_ACOSH: return inverse_root(g, term_difference(g, squared, ONE));
    case OP_ATANH: return reciprocal(g, term_difference(g, ONE, squared));
    case OP_ERF: return term_multiple(g, M_2_SQRTPI, unary(g, OP_EXP, unary(g, OP_NEGATE, squared)));
    case OP_ERFC: return term_multiple(g, -M_2_SQRTPI, unary(g, OP_EXP, unary(g, OP_NEGATE, squared)));
    default: return ZERO; /* steps */
  }
}

static term power_derivative(graph *g, term base, term exponent) {
  return term_product(g, exponent, binary(g, OP_POWER, base, term_difference(g, exponent, ONE)));
}

static term input_derivative(graph *g, input source, direction along) {
  if (source.kind == INPUT_VARIABLE) return source.id == (int)along ? ONE : ZERO;
  if (along == ALONG_U) return source.id == ALONG_U && !source.slope ? ONE : ZERO;
  if (source.kind == INPUT_FLAT) return ZERO;
  if (source.kind == INPUT_OPAQUE) source.depends |= ON_MISSING_DERIVATIVE;
  source.kind = source.kind == INPUT_LINEAR ? INPUT_FLAT : INPUT_OPAQUE;
  source.slope = (uint8_t)(1 + along);
  return graph_input(g, source);
}

/* The derivative of a term whose operands have theirs. */
static term derivative_of(graph *g, term self, direction along) {
  const graph_node node = g->nodes.at[self];
  if (node.op == OP_INPUT) return input_derivative(g, node.input, along);
  term d[3];
  for (int k = 0; k < 3; k++)
    d[k] = node.operand[k] == NO_TERM ? ZERO : g->nodes.at[node.operand[k]].slope[along];
  if (d[0] == ZERO && d[1] == ZERO && d[2] == ZERO) return ZERO;
  const term a = node.operand[0], b = node.operand[1], da = d[0], db = d[1];
  switch (node.op) {
    case OP_ADD: return term_sum(g, da, db);
    case OP_SUBTRACT: return term_difference(g, da, db);
    case OP_MULTIPLY: return term_sum(g, chain(g, b, da), chain(g, a, db));
    case OP_CHAIN: return term_sum(g, chain(g, da, b), chain(g, a, db));
    case OP_DIVIDE: return chain(g, reciprocal(g, b), term_difference(g, da, chain(g, self, db)));
    case OP_POWER:
      return term_sum(g, chain(g, power_derivative(g, a, b), da),
                      chain(g, chain(g, unary(g, OP_LOG, a), self), db));
    case OP_KNOWN_POWER: return chain(g, power_derivative(g, b, node.operand[2]), db);
    case OP_MODULO:
      return term_difference(g, da, chain(g, unary(g, OP_FLOOR, binary(g, OP_DIVIDE, a, b)), db));
    case OP_ATAN2:
      return chain(g, reciprocal(g, term_sum(g, term_product(g, a, a), term_product(g, b, b))),
                   term_difference(g, chain(g, b, da), chain(g, a, db)));
    case OP_DIVERGENCE:
    case OP_ANGLE: return da;
    case OP_VECTOR: return ZERO;
    case OP_MIN: return graph_apply(g, OP_SELECT, binary(g, OP_LESS, a, b), da, db);
    case OP_MAX: return graph_apply(g, OP_SELECT, binary(g, OP_LESS, b, a), da, db);
    case OP_SELECT: return graph_apply(g, OP_SELECT, a, db, d[2]);
    default: return chain(g, outer_derivative(g, node.op, a, self), da);
  }
}

term graph_derive(graph *g, term t, direction along) {
  SCOPED int_list order = {0};
  if (g->nodes.at[t].slope[along] == NO_TERM) graph_order(g, 1, &t, &order);
  for (ptrdiff_t i = 0; i < order.count && !g->status; i++) {
    if (g->nodes.at[order.at[i]].slope[along] != NO_TERM) continue;
    const term slope = derivative_of(g, order.at[i], along);
    g->nodes.at[order.at[i]].slope[along] = slope;
  }
  return g->status ? ZERO : g->nodes.at[t].slope[along];
}

term graph_partial(graph *g, term t, term variable) {
  SCOPED int_list order = {0};
  const unsigned needed = graph_depends(g, variable);
  graph_order(g, 1, &t, &order);
  for (ptrdiff_t i = 0; i < order.count && !g->status; i++) {
    const term own = order.at[i];
    const bool constant = g->nodes.at[own].op == OP_INPUT || (graph_depends(g, own) & needed) != needed,
               differentiate = own != variable && !constant;
    const term slope = differentiate ? derivative_of(g, own, ALONG_TERM) : own == variable ? ONE : ZERO;
    g->nodes.at[own].slope[ALONG_TERM] = slope;
  }
  return g->status ? ZERO : g->nodes.at[t].slope[ALONG_TERM];
}

term graph_substitute(graph *g, term t, int count, const term *variables, const term *values) {
  SCOPED int_list order = {0};
  SCOPED term *image = NULL;
  if (!g->status) g->status = ALLOCATE(image, g->nodes.count);
  graph_order(g, 1, &t, &order);
  if (!image || g->status) return ZERO;
  EACH_ITEM (own, order) {
    const graph_node node = g->nodes.at[*own];
    term operand[3];
    for (int k = 0; k < 3; k++) operand[k] = node.operand[k] == NO_TERM ? NO_TERM : image[node.operand[k]];
    image[*own] = operand[0] == NO_TERM ? *own : graph_apply(g, node.op, operand[0], operand[1], operand[2]);
    for (int i = 0; i < count; i++)
      if (variables[i] == *own) image[*own] = values[i];
  }
  return image[t];
}
