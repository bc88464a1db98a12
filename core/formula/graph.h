/* Formulas as a graph in which equal subexpressions are one node and constants are folded.
 *
 * A term is the number of a node. Building terms cannot fail: when memory or the limit runs out, the graph
 * remembers it and hands out ZERO, and graph_status reports it. */
#pragma once

#include "base/map.h"
#include "base/report.h"
#include "formula/operations.h"

enum { MAX_TERMS = 2000000 }; /* about 200 MB; nested derivatives grow exponentially */

typedef int term;
enum { NO_TERM = -1, ZERO = 0, ONE = 1 };

/* What a term depends on. */
enum {
  ON_POSITION = 1,
  ON_CELL = 2,
  ON_NORMAL = 4,
  ON_SOLUTION = 8,
  ON_MISSING_DERIVATIVE = 16, /* of an input that cannot supply it */
  ON_FLOATING = 32,           /* the unknown constant of a floating rule */
  ON_PERIODIC = 64,           /* u at the matching point */
  ON_MEASURE = 128,           /* an integral, a maximum or a value at a point */
  ON_DIVERGENCE = 256,
  ON_TIME = 512,
  ON_RATE = 1024 /* a derivative of the solution in time */
};

/* ALONG_TERM is that of graph_partial. */
typedef enum { ALONG_X, ALONG_Y, ALONG_Z, ALONG_U, ALONG_TERM, DIRECTIONS } direction;

typedef enum {
  INPUT_FLAT,       /* its derivatives vanish */
  INPUT_VARIABLE,   /* the variable of the direction `id` */
  INPUT_LINEAR,     /* supplies first derivatives, and the second vanish */
  INPUT_WITH_SLOPE, /* supplies first derivatives only */
  INPUT_OPAQUE      /* supplies no derivatives */
} input_kind;

/* The first of the two ends of the point's edge, and of three points inside its start triangle. */
enum { EDGE_ENDS = 1, FACET_PROBES = 3 };

/* A value that the caller of a program supplies for each point. */
typedef struct {
  int id;
  unsigned kind : 4;
  unsigned slope : 4;    /* 0 for the value, 1 + direction for a derivative */
  unsigned end : 8;      /* 0 at the point, or one of the places above */
  unsigned depends : 16; /* ON_... */
} input;

typedef struct {
  operation op;
  term operand[3]; /* NO_TERM where unused */
  union {
    double value; /* OP_CONSTANT */
    input input;  /* OP_INPUT */
    uint64_t bits;
  };
  unsigned depends;
  int visit;              /* the last graph_order that came by */
  term slope[DIRECTIONS]; /* derivatives already built, or NO_TERM */
} graph_node;

typedef struct {
  term of;
  direction along;
} derivative;

/* A name in a formula, and the name that this formula defines or -1; both by their places in the scope. */
typedef struct {
  ptrdiff_t name, user;
} name_use;

/* A call of table or spline. */
typedef struct {
  term value, argument;
  double first, last; /* of its abscissae */
} table_use;

typedef struct {
  LIST(graph_node) nodes;
  LIST(name_use) uses;    /* in the order of parsing */
  LIST(derivative) asked; /* by dx and dy in the formulas */
  LIST(table_use) tables;
  bool in_space; /* a gradient has three entries */
  term radius;   /* about the axis of symmetry, or ZERO */
  map known;
  int visits;
  strata_status status;
} graph;

strata_status graph_init(graph *g);
void graph_free(graph *g);
strata_status graph_status(const graph *g, strata_error *error);

term graph_constant(graph *g, double value);
term graph_input(graph *g, input source);
term graph_apply(graph *g, operation op, term a, term b, term c);

static inline term unary(graph *g, operation op, term a) { return graph_apply(g, op, a, NO_TERM, NO_TERM); }
static inline term binary(graph *g, operation op, term a, term b) {
  return graph_apply(g, op, a, b, NO_TERM);
}
static inline unsigned graph_depends(const graph *g, term t) { return g->nodes.at[t].depends; }

static inline term term_sum(graph *g, term a, term b) { return binary(g, OP_ADD, a, b); }
static inline term term_difference(graph *g, term a, term b) { return binary(g, OP_SUBTRACT, a, b); }
static inline term term_product(graph *g, term a, term b) { return binary(g, OP_MULTIPLY, a, b); }
static inline term term_quotient(graph *g, term a, term b) { return binary(g, OP_DIVIDE, a, b); }
static inline term term_negative(graph *g, term a) { return unary(g, OP_NEGATE, a); }
static inline term term_multiple(graph *g, double factor, term a) {
  return term_product(g, graph_constant(g, factor), a);
}

/* Lists the terms that the roots are made of, each once and after its operands. */
void graph_order(graph *g, int count, const term *roots, int_list *order);
