/* Vectors in formulas: [a, b], gradients, and what can be done with them. A matrix is a vector of its rows.
 *
 * They are taken apart as a formula is parsed, so no program computes with one. A function that is given
 * what it cannot take returns NO_TERM. */
#pragma once

#include "formula/graph.h"

static inline bool is_vector(const graph *g, term t) {
  return t != NO_TERM && g->nodes.at[t].op == OP_VECTOR;
}

term vector_of(graph *g, int count, const term *entries);

/* 0 for a scalar. */
int vector_length(const graph *g, term v);

/* ZERO beyond the last. */
term vector_entry(const graph *g, term v, int index);

/* As graph_apply, for sums, multiples, choices and a matrix times a vector too. */
term vector_apply(graph *g, operation op, term a, term b, term c);

term vector_dot(graph *g, term a, term b);
term graph_gradient(graph *g, term scalar);

/* About an axis, that of the body of revolution. */
term graph_divergence(graph *g, term v);
