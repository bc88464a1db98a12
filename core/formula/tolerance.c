#include "formula/tolerance.h"

#include "formula/derive.h"

/* For `nx == 1`. The normal has no gradient to measure a distance by, and that of a short edge magnifies the
 * rounding of its ends. */
static const double NORMAL_TOLERANCE = 1e-4;

/* Interpolation leaves this much of the neighbours' values at a vertex where a point array is 0. */
static const double ZERO_AT_VERTEX = 1e-9;

/* A term whose comparisons have the tolerance, at the point [0] and at each probe: the two ends of an edge,
 * or three points of a facet. */
typedef struct {
  term at[4];
} probed_term;

typedef struct {
  bool facet;
  term tolerance, bulge; /* only an edge has a bulge */
} probing;

static int probe_count(const probing *how) { return how->facet ? 3 : 2; }

static term within(graph *g, term gap, term reach, term gradient_norm) {
  return binary(g, OP_LESS_EQUAL, unary(g, OP_ABS, gap), binary(g, OP_CHAIN, reach, gradient_norm));
}

static term norm_of_gradient(graph *g, term t) {
  term squares = ZERO;
  for (direction along = ALONG_X; along <= ALONG_Z; along++) {
    const term slope = graph_derive(g, t, along);
    squares = binary(g, OP_ADD, squares, binary(g, OP_MULTIPLY, slope, slope));
  }
  return graph_depends(g, squares) & ON_MISSING_DERIVATIVE ? ZERO : unary(g, OP_SQRT, squares);
}

/* Whether the edge or the facet lies where a = b. The gap over its gradient is the distance from there. */
static term equal_throughout(graph *g, const probed_term *a, const probed_term *b, const probing *how) {
  term gap[4] = {0}, close = ONE;
  for (int k = 0; k <= probe_count(how); k++) gap[k] = binary(g, OP_SUBTRACT, a->at[k], b->at[k]);
  const term gradient_norm = norm_of_gradient(g, gap[how->facet ? 1 : 0]);
  for (int k = 1; k <= probe_count(how); k++)
    close = binary(g, OP_AND, close, within(g, gap[k], how->tolerance, gradient_norm));
  if (how->facet) return close;
  close = binary(g, OP_AND, close, within(g, gap[0], how->bulge, gradient_norm));
  if (!(graph_depends(g, gap[0]) & ON_NORMAL)) return close;
  return binary(g, OP_OR, close, within(g, gap[0], graph_constant(g, NORMAL_TOLERANCE), ONE));
}

/* On a facet the comparison at a probe is that probe's own, since the formula may jump inside it. */
static probed_term compare(graph *g, operation op, const probed_term *a, const probed_term *b,
                           const probing *how) {
  const term equal = equal_throughout(g, a, b, how), unequal = unary(g, OP_NOT, equal);
  probed_term result = {{0}};
  for (int k = 0; k <= probe_count(how); k++) {
    const int from = how->facet ? k : 0;
    const term plain = binary(g, op, a->at[from], b->at[from]);
    result.at[k] = op == OP_LESS                   ? binary(g, OP_AND, plain, unequal)
                   : op == OP_EQUAL && !how->facet ? equal
                                                   : binary(g, OP_OR, plain, equal);
  }
  return result;
}

/* As a condition, a point array names the edges between the points where it is not 0. */
static term truth_of(graph *g, term t, const probed_term *done, int k) {
  if (g->nodes.at[t].op != OP_INPUT || g->nodes.at[t].input.kind != INPUT_LINEAR) return done[t].at[k];
  return binary(g, OP_LESS, graph_constant(g, ZERO_AT_VERTEX),
                binary(g, OP_MIN, unary(g, OP_ABS, done[t].at[1]), unary(g, OP_ABS, done[t].at[2])));
}

static probed_term rewrite(graph *g, term t, const probed_term *done, const probing *how) {
  graph_node node = g->nodes.at[t];
  probed_term result = {{t, t, t, t}};
  if (!(node.depends & (ON_POSITION | ON_NORMAL))) return result;
  if (node.op == OP_LESS || node.op == OP_LESS_EQUAL || node.op == OP_EQUAL)
    return compare(g, node.op, &done[node.operand[0]], &done[node.operand[1]], how);
  const int first_end = how->facet ? FACET_PROBES : EDGE_ENDS;
  const bool logical = !how->facet && (node.op == OP_AND || node.op == OP_OR || node.op == OP_NOT);
  for (int k = 0; k <= probe_count(how); k++) {
    if (node.op == OP_INPUT) {
      node.input.end = k && node.depends & ON_POSITION ? (uint8_t)(first_end + k - 1) : 0;
      result.at[k] = graph_input(g, node.input);
      continue;
    }
    term operand[3];
    for (int i = 0; i < 3; i++)
      operand[i] = node.operand[i] == NO_TERM ? NO_TERM
                   : logical                  ? truth_of(g, node.operand[i], done, k)
                                              : done[node.operand[i]].at[k];
    result.at[k] = graph_apply(g, node.op, operand[0], operand[1], operand[2]);
  }
  return result;
}

static term rewrite_all(graph *g, term formula, const probing *how) {
  SCOPED int_list order = {0};
  SCOPED probed_term *done = NULL;
  if (!g->status) g->status = ALLOCATE(done, formula + 1);
  graph_order(g, 1, &formula, &order);
  if (!done) return ZERO;
  for (ptrdiff_t i = 0; i < order.count; i++) done[order.at[i]] = rewrite(g, order.at[i], done, how);
  if (g->status) return ZERO;
  return how->facet ? done[formula].at[0] : truth_of(g, formula, done, 0);
}

term graph_compare_with_tolerance(graph *g, term condition, term tolerance, term bulge) {
  return rewrite_all(g, condition, &(probing){false, tolerance, bulge});
}

term graph_compare_on_facets(graph *g, term formula, term tolerance) {
  return rewrite_all(g, formula, &(probing){true, tolerance, NO_TERM});
}
