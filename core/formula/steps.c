#include "formula/steps.h"

#include <math.h>

enum { VARYING = ON_POSITION | ON_SOLUTION };

/* Numbers that do not cancel. */
static term weight_of(graph *g, ptrdiff_t index) { return graph_constant(g, cbrt((double)index + M_PI)); }

static term weighted_sum(graph *g, ptrdiff_t index, int count, const term *terms, const term *pattern) {
  term sum = weight_of(g, index);
  for (int k = 0; k < count && terms[k] != NO_TERM; k++)
    if (graph_depends(g, pattern[terms[k]]) & VARYING)
      sum = binary(g, OP_ADD, sum, binary(g, OP_MULTIPLY, weight_of(g, index + k + 1), pattern[terms[k]]));
  return sum;
}

/* The term with a number in place of each smooth part. Products and choices keep their form, so a step that
 * they switch off does not show. */
static term pattern_of(graph *g, term t, ptrdiff_t index, const term *pattern) {
  const graph_node node = g->nodes.at[t];
  if (node.op == OP_CONSTANT && isinf(node.value)) return weight_of(g, index);
  if (!(node.depends & VARYING)) return t;
  term operand[3];
  for (int k = 0; k < 3; k++) operand[k] = node.operand[k] == NO_TERM ? NO_TERM : pattern[node.operand[k]];
  switch (node.op) {
    case OP_MODULO:
      return binary(g, OP_ADD, weight_of(g, index),
                    unary(g, OP_FLOOR, binary(g, OP_DIVIDE, node.operand[0], node.operand[1])));
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_LESS:
    case OP_LESS_EQUAL: return t;
    case OP_NOT:
    case OP_AND:
    case OP_OR:
    case OP_MULTIPLY:
    case OP_SELECT: return graph_apply(g, node.op, operand[0], operand[1], operand[2]);
    default: return weighted_sum(g, index, 3, node.operand, pattern);
  }
}

term graph_steps(graph *g, int count, const term *terms) {
  SCOPED int_list order = {0};
  SCOPED term *pattern = NULL;
  if (!g->status) g->status = ALLOCATE(pattern, g->nodes.count);
  graph_order(g, count, terms, &order);
  if (!pattern || g->status) return ZERO;
  for (ptrdiff_t i = 0; i < order.count; i++)
    pattern[order.at[i]] = pattern_of(g, order.at[i], 4 * i, pattern);
  const term sum = weighted_sum(g, 4 * order.count, count, terms, pattern);
  return graph_depends(g, sum) & VARYING ? sum : ZERO;
}
