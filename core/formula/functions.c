#include "formula/functions.h"

#include "formula/derive.h"
#include "formula/table.h"
#include "formula/vectors.h"

static term build_hypot(graph *g, const term *v) {
  return unary(g, OP_SQRT,
               binary(g, OP_ADD, binary(g, OP_MULTIPLY, v[0], v[0]), binary(g, OP_MULTIPLY, v[1], v[1])));
}

/* A second derivative of the solution is kept as a divergence, which an equation can integrate by parts. */
static term ask_derivative(graph *g, term of, direction along) {
  if (!g->status) g->status = PUSH(g->asked, (derivative){of, along});
  const term slope = graph_derive(g, of, along);
  if (!(graph_depends(g, slope) & ON_MISSING_DERIVATIVE && graph_depends(g, of) & ON_SOLUTION)) return slope;
  const term whole = graph_divergence(
      g, vector_of(g, 2, (term[]){along == ALONG_X ? of : ZERO, along == ALONG_Y ? of : ZERO}));
  return along == ALONG_X && g->radius != ZERO ? term_difference(g, whole, term_quotient(g, of, g->radius))
                                               : whole;
}

static term build_dx(graph *g, const term *v) { return ask_derivative(g, v[0], ALONG_X); }
static term build_dy(graph *g, const term *v) { return ask_derivative(g, v[0], ALONG_Y); }

static term build_grad(graph *g, const term *v) {
  for (int k = 0; k < 2 && !g->status && !(graph_depends(g, v[0]) & ON_SOLUTION); k++)
    g->status = PUSH(g->asked, (derivative){v[0], (direction)k});
  return graph_gradient(g, v[0]);
}

static term build_div(graph *g, const term *v) { return graph_divergence(g, v[0]); }
static term build_dot(graph *g, const term *v) { return vector_dot(g, v[0], v[1]); }

#define A_TABLE "a value, a list [a, b, ...] of 2 to 1000 rising numbers, and a list of as many numbers"

static const function FUNCTIONS[] = {
    {"sin", 1, .op = OP_SIN},
    {"cos", 1, .op = OP_COS},
    {"tan", 1, .op = OP_TAN},
    {"asin", 1, .op = OP_ASIN},
    {"acos", 1, .op = OP_ACOS},
    {"atan", 1, .op = OP_ATAN},
    {"arcsin", 1, .op = OP_ASIN},
    {"arccos", 1, .op = OP_ACOS},
    {"arctan", 1, .op = OP_ATAN},
    {"atan2", 2, .op = OP_ATAN2},
    {"arctan2", 2, .op = OP_ATAN2},
    {"sinh", 1, .op = OP_SINH},
    {"cosh", 1, .op = OP_COSH},
    {"tanh", 1, .op = OP_TANH},
    {"asinh", 1, .op = OP_ASINH},
    {"acosh", 1, .op = OP_ACOSH},
    {"atanh", 1, .op = OP_ATANH},
    {"exp", 1, .op = OP_EXP},
    {"log", 1, .op = OP_LOG},
    {"ln", 1, .op = OP_LOG},
    {"log10", 1, .op = OP_LOG10},
    {"log2", 1, .op = OP_LOG2},
    {"sqrt", 1, .op = OP_SQRT},
    {"cbrt", 1, .op = OP_CBRT},
    {"pow", 2, .op = OP_POWER},
    {"abs", 1, .op = OP_ABS},
    {"fabs", 1, .op = OP_ABS},
    {"sign", 1, .op = OP_SIGN},
    {"sgn", 1, .op = OP_SIGN},
    {"floor", 1, .op = OP_FLOOR},
    {"ceil", 1, .op = OP_CEIL},
    {"round", 1, .op = OP_ROUND},
    {"mod", 2, .op = OP_MODULO},
    {"erf", 1, .op = OP_ERF},
    {"erfc", 1, .op = OP_ERFC},
    {"min", 2, .op = OP_MIN, .repeats = true},
    {"max", 2, .op = OP_MAX, .repeats = true},
    {"if", 3, .op = OP_SELECT},
    {"hypot", 2, .build = build_hypot, .repeats = true},
    {"dx", 1, .build = build_dx},
    {"dy", 1, .build = build_dy},
    {"grad", 1, .build = build_grad},
    {"div", 1, .build = build_div, .takes = "a vector in the domain, such as k*grad(u) or [a, b]"},
    {"dot", 2, .build = build_dot, .takes = "two vectors of the same length"},
    {"table", 3, .build = build_table, .takes = A_TABLE},
    {"spline", 3, .build = build_spline, .takes = A_TABLE}};

const function *function_find(span name) {
  for (int i = 0; i < COUNT_OF(FUNCTIONS); i++)
    if (span_is(name, FUNCTIONS[i].name)) return &FUNCTIONS[i];
  return NULL;
}

const char *function_suggest(span name) {
  suggestion guess = {.word = name};
  for (int i = 0; i < COUNT_OF(FUNCTIONS); i++) suggest(&guess, FUNCTIONS[i].name);
  return guess.best;
}

term function_apply(graph *g, const function *f, const term arguments[3]) {
  if (!f->build) return vector_apply(g, f->op, arguments[0], arguments[1], arguments[2]);
  for (int k = 0; k < f->arguments && !f->takes; k++)
    if (is_vector(g, arguments[k])) return NO_TERM;
  return f->build(g, arguments);
}
