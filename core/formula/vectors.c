#include "formula/vectors.h"

#include "formula/derive.h"

static term head(const graph *g, term v) { return g->nodes.at[v].operand[0]; }
static term tail(const graph *g, term v) { return g->nodes.at[v].operand[1]; }

term vector_of(graph *g, int count, const term *entries) {
  term v = ZERO;
  while (count--) v = binary(g, OP_VECTOR, entries[count], v);
  return v;
}

int vector_length(const graph *g, term v) {
  int length = 0;
  for (; is_vector(g, v); v = tail(g, v)) length++;
  return length;
}

term vector_entry(const graph *g, term v, int index) {
  while (index-- && is_vector(g, v)) v = tail(g, v);
  return is_vector(g, v) ? head(g, v) : ZERO;
}

term vector_dot(graph *g, term a, term b) {
  if (!is_vector(g, a) || vector_length(g, a) != vector_length(g, b)) return NO_TERM;
  term sum = ZERO;
  for (; is_vector(g, a); a = tail(g, a), b = tail(g, b)) {
    if (is_vector(g, head(g, a)) || is_vector(g, head(g, b))) return NO_TERM;
    sum = term_sum(g, sum, term_product(g, head(g, a), head(g, b)));
  }
  return sum;
}

/* Whether the operation can be done entry by entry. */
static bool distributes(const graph *g, operation op, term a, term b, term c) {
  switch (op) {
    case OP_NEGATE: return true;
    case OP_ADD:
    case OP_SUBTRACT: return vector_length(g, a) == vector_length(g, b);
    case OP_MULTIPLY: return !is_vector(g, a) || !is_vector(g, b);
    case OP_DIVIDE: return !is_vector(g, b);
    case OP_SELECT: return !is_vector(g, a) && vector_length(g, b) == vector_length(g, c);
    default: return false;
  }
}

term vector_apply(graph *g, operation op, term a, term b, term c) {
  if (!is_vector(g, a) && !is_vector(g, b) && !is_vector(g, c)) return graph_apply(g, op, a, b, c);
  if (op == OP_ABS) return vector_dot(g, a, a) == NO_TERM ? NO_TERM : unary(g, OP_SQRT, vector_dot(g, a, a));
  const bool by_rows = op == OP_MULTIPLY && is_vector(g, a) && is_vector(g, head(g, a)) && is_vector(g, b);
  if (!by_rows && !distributes(g, op, a, b, c)) return NO_TERM;
  SCOPED int_list entries = {0};
  for (term rest[3] = {a, b, c}; is_vector(g, rest[0]) || (!by_rows && is_vector(g, rest[1]));) {
    term own[3];
    for (int k = 0; k < 3; k++) {
      own[k] = is_vector(g, rest[k]) ? head(g, rest[k]) : rest[k];
      if (is_vector(g, rest[k])) rest[k] = tail(g, rest[k]);
    }
    const term entry = by_rows ? vector_dot(g, own[0], b) : vector_apply(g, op, own[0], own[1], own[2]);
    if (entry == NO_TERM) return NO_TERM;
    if (!g->status) g->status = PUSH(entries, entry);
  }
  return vector_of(g, (int)entries.count, entries.at);
}

term graph_gradient(graph *g, term scalar) {
  if (is_vector(g, scalar)) return NO_TERM;
  term entries[3];
  for (int k = 0; k < 2 + g->in_space; k++) entries[k] = graph_derive(g, scalar, (direction)k);
  return vector_of(g, 2 + g->in_space, entries);
}

term graph_divergence(graph *g, term v) {
  const int length = vector_length(g, v);
  if (length != 2 && length != 2 + g->in_space) return NO_TERM;
  term sum = ZERO;
  for (int k = 0; k < length; k++) {
    const term entry = vector_entry(g, v, k);
    if (is_vector(g, entry)) return NO_TERM;
    sum = term_sum(g, sum, graph_derive(g, entry, (direction)k));
    if (k == ALONG_X && g->radius != ZERO && entry != ZERO)
      sum = term_sum(g, sum, term_quotient(g, entry, g->radius));
  }
  return binary(g, OP_DIVERGENCE, sum, v);
}
