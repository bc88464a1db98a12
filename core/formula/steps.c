#include "formula/steps.h"

#include <math.h>

/* What changes where the term itself jumps, or ZERO. */
static term step_of(graph *g, term t) {
  const graph_node node = g->nodes.at[t];
  if (!(node.depends & ON_POSITION)) return ZERO;
  switch (node.op) {
    case OP_MODULO: return unary(g, OP_FLOOR, binary(g, OP_DIVIDE, node.operand[0], node.operand[1]));
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_LESS:
    case OP_LESS_EQUAL: return t;
    default: return ZERO;
  }
}

/* A sum of all the steps in the terms, with weights that do not cancel. */
term graph_steps(graph *g, int count, const term *terms) {
  SCOPED int_list order = {0};
  term sum = ZERO;
  graph_order(g, count, terms, &order);
  for (ptrdiff_t i = 0; i < order.count; i++) {
    const term step = step_of(g, order.at[i]);
    if (step != ZERO)
      sum = binary(g, OP_ADD, sum, binary(g, OP_MULTIPLY, graph_constant(g, cbrt((double)i + M_PI)), step));
  }
  return sum;
}
