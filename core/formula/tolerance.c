#include "formula/tolerance.h"

#include "formula/derive.h"

/* A term with its comparisons forgiving, at the point [0] and at the two ends of the edge [1], [2]. */
typedef struct {
  term at[3];
} forms;

static term within(graph *g, term gap, term reach, term steepness) {
  return binary(g, OP_LESS_EQUAL, unary(g, OP_ABS, gap), binary(g, OP_CHAIN, reach, steepness));
}

/* Whether the edge follows the curve on which a = b. The gap over its gradient is the distance from there. */
static term follows(graph *g, const forms *a, const forms *b, term tolerance, term bulge) {
  term gap[3];
  for (int end = 0; end < 3; end++) gap[end] = binary(g, OP_SUBTRACT, a->at[end], b->at[end]);
  const term dx = graph_derive(g, gap[0], ALONG_X), dy = graph_derive(g, gap[0], ALONG_Y);
  term steepness =
      unary(g, OP_SQRT, binary(g, OP_ADD, binary(g, OP_MULTIPLY, dx, dx), binary(g, OP_MULTIPLY, dy, dy)));
  if (graph_depends(g, steepness) & ON_MISSING_DERIVATIVE) steepness = ZERO;
  const term ends =
      binary(g, OP_AND, within(g, gap[1], tolerance, steepness), within(g, gap[2], tolerance, steepness));
  const term close = binary(g, OP_AND, ends, within(g, gap[0], bulge, steepness));
  if (!(graph_depends(g, gap[0]) & ON_NORMAL)) return close;
  return binary(g, OP_OR, close, within(g, gap[0], graph_constant(g, 1e-4), ONE));
}

static term compare(graph *g, operation op, const forms *a, const forms *b, term tolerance, term bulge) {
  const term equal = follows(g, a, b, tolerance, bulge), less = binary(g, OP_LESS, a->at[0], b->at[0]);
  if (op == OP_EQUAL) return equal;
  if (op == OP_LESS) return binary(g, OP_AND, less, unary(g, OP_NOT, equal));
  return binary(g, OP_OR, binary(g, OP_LESS_EQUAL, a->at[0], b->at[0]), equal);
}

static forms forgive(graph *g, term t, const forms *done, term tolerance, term bulge) {
  graph_node node = g->nodes.at[t];
  forms result = {{t, t, t}};
  if (!(node.depends & (ON_POSITION | ON_NORMAL))) return result;
  if (node.op == OP_LESS || node.op == OP_LESS_EQUAL || node.op == OP_EQUAL) {
    const term holds = compare(g, node.op, &done[node.operand[0]], &done[node.operand[1]], tolerance, bulge);
    return (forms){{holds, holds, holds}};
  }
  for (int end = 0; end < 3; end++) {
    if (node.op == OP_INPUT) {
      node.input.end = node.depends & ON_POSITION ? (uint8_t)end : 0;
      result.at[end] = graph_input(g, node.input);
      continue;
    }
    term operand[3];
    for (int k = 0; k < 3; k++)
      operand[k] = node.operand[k] == NO_TERM ? NO_TERM : done[node.operand[k]].at[end];
    result.at[end] = graph_apply(g, node.op, operand[0], operand[1], operand[2]);
  }
  return result;
}

term graph_compare_with_tolerance(graph *g, term condition, term tolerance, term bulge) {
  SCOPED int_list order = {0};
  SCOPED forms *done = NULL;
  if (!g->status) g->status = ALLOCATE(done, condition + 1);
  graph_order(g, 1, &condition, &order);
  if (!done) return ZERO;
  for (ptrdiff_t i = 0; i < order.count; i++)
    done[order.at[i]] = forgive(g, order.at[i], done, tolerance, bulge);
  return g->status ? ZERO : done[condition].at[0];
}
