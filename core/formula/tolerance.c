#include "formula/tolerance.h"

#include "formula/derive.h"

/* For `nx == 1`. The normal has no gradient to measure a distance by, and that of a short edge magnifies the
 * rounding of its ends. */
static const double NORMAL_TOLERANCE = 1e-4;

/* Interpolation leaves this much of the neighbours' values at a vertex where a point array is 0. */
static const double ZERO_AT_VERTEX = 1e-9;

/* A term whose comparisons have the tolerance, at the point [0] and at the two ends of the edge [1], [2]. */
typedef struct {
  term at[3];
} edge_terms;

static term within(graph *g, term gap, term reach, term gradient_norm) {
  return binary(g, OP_LESS_EQUAL, unary(g, OP_ABS, gap), binary(g, OP_CHAIN, reach, gradient_norm));
}

/* Whether the edge lies on the curve on which a = b. The gap over its gradient is the distance from
 * there. */
static term equal_along_edge(graph *g, const edge_terms *a, const edge_terms *b, term tolerance, term bulge) {
  term gap[3];
  for (int end = 0; end < 3; end++) gap[end] = binary(g, OP_SUBTRACT, a->at[end], b->at[end]);
  term squares = ZERO;
  for (direction along = ALONG_X; along <= ALONG_Z; along++) {
    const term slope = graph_derive(g, gap[0], along);
    squares = binary(g, OP_ADD, squares, binary(g, OP_MULTIPLY, slope, slope));
  }
  term gradient_norm = unary(g, OP_SQRT, squares);
  if (graph_depends(g, gradient_norm) & ON_MISSING_DERIVATIVE) gradient_norm = ZERO;
  const term ends = binary(g, OP_AND, within(g, gap[1], tolerance, gradient_norm),
                           within(g, gap[2], tolerance, gradient_norm));
  const term close = binary(g, OP_AND, ends, within(g, gap[0], bulge, gradient_norm));
  if (!(graph_depends(g, gap[0]) & ON_NORMAL)) return close;
  return binary(g, OP_OR, close, within(g, gap[0], graph_constant(g, NORMAL_TOLERANCE), ONE));
}

static term compare(graph *g, operation op, const edge_terms *a, const edge_terms *b, term tolerance,
                    term bulge) {
  const term equal = equal_along_edge(g, a, b, tolerance, bulge),
             less = binary(g, OP_LESS, a->at[0], b->at[0]);
  if (op == OP_EQUAL) return equal;
  if (op == OP_LESS) return binary(g, OP_AND, less, unary(g, OP_NOT, equal));
  return binary(g, OP_OR, binary(g, OP_LESS_EQUAL, a->at[0], b->at[0]), equal);
}

/* As a condition, a point array names the edges between the points where it is not 0. */
static term truth_of(graph *g, term t, const edge_terms *done, int end) {
  if (g->nodes.at[t].op != OP_INPUT || g->nodes.at[t].input.kind != INPUT_LINEAR) return done[t].at[end];
  return binary(g, OP_LESS, graph_constant(g, ZERO_AT_VERTEX),
                binary(g, OP_MIN, unary(g, OP_ABS, done[t].at[1]), unary(g, OP_ABS, done[t].at[2])));
}

static edge_terms rewrite(graph *g, term t, const edge_terms *done, term tolerance, term bulge) {
  graph_node node = g->nodes.at[t];
  edge_terms result = {{t, t, t}};
  if (!(node.depends & (ON_POSITION | ON_NORMAL))) return result;
  if (node.op == OP_LESS || node.op == OP_LESS_EQUAL || node.op == OP_EQUAL) {
    const term holds = compare(g, node.op, &done[node.operand[0]], &done[node.operand[1]], tolerance, bulge);
    return (edge_terms){{holds, holds, holds}};
  }
  for (int end = 0; end < 3; end++) {
    if (node.op == OP_INPUT) {
      node.input.end = node.depends & ON_POSITION ? (uint8_t)end : 0;
      result.at[end] = graph_input(g, node.input);
      continue;
    }
    const bool logical = node.op == OP_AND || node.op == OP_OR || node.op == OP_NOT;
    term operand[3];
    for (int k = 0; k < 3; k++)
      operand[k] = node.operand[k] == NO_TERM ? NO_TERM
                   : logical                  ? truth_of(g, node.operand[k], done, end)
                                              : done[node.operand[k]].at[end];
    result.at[end] = graph_apply(g, node.op, operand[0], operand[1], operand[2]);
  }
  return result;
}

term graph_compare_with_tolerance(graph *g, term condition, term tolerance, term bulge) {
  SCOPED int_list order = {0};
  SCOPED edge_terms *done = NULL;
  if (!g->status) g->status = ALLOCATE(done, condition + 1);
  graph_order(g, 1, &condition, &order);
  if (!done) return ZERO;
  for (ptrdiff_t i = 0; i < order.count; i++)
    done[order.at[i]] = rewrite(g, order.at[i], done, tolerance, bulge);
  return g->status ? ZERO : truth_of(g, condition, done, 0);
}
