#include "formula/table.h"

#include <math.h>

#include "formula/vectors.h"

typedef struct {
  int count;
  double x[MAX_TABLE], y[MAX_TABLE];
} table;

static bool read_numbers(const graph *g, term v, double *numbers) {
  for (; is_vector(g, v); v = g->nodes.at[v].operand[1]) {
    const graph_node *entry = &g->nodes.at[g->nodes.at[v].operand[0]];
    if (entry->op != OP_CONSTANT || !isfinite(entry->value)) return false;
    *numbers++ = entry->value;
  }
  return true;
}

static bool read_table(const graph *g, const term *arguments, table *t) {
  *t = (table){.count = vector_length(g, arguments[1])};
  if (is_vector(g, arguments[0]) || t->count < 2 || t->count > MAX_TABLE ||
      vector_length(g, arguments[2]) != t->count || !read_numbers(g, arguments[1], t->x) ||
      !read_numbers(g, arguments[2], t->y))
    return false;
  for (int k = 1; k < t->count; k++)
    if (t->x[k] <= t->x[k - 1]) return false;
  return true;
}

static double chord(const table *t, int k) { return (t->y[k + 1] - t->y[k]) / (t->x[k + 1] - t->x[k]); }

/* How far the argument is into interval k. On an abscissa, only the interval above it has the slope 1. */
static term into(graph *g, const table *t, int k, term argument) {
  const term from = graph_constant(g, t->x[k]);
  return term_difference(
      g, binary(g, OP_MIN, binary(g, OP_MAX, from, argument), graph_constant(g, t->x[k + 1])), from);
}

static term note_use(graph *g, const table *t, term argument, term value) {
  if (!g->status) g->status = PUSH(g->tables, (table_use){value, argument, t->x[0], t->x[t->count - 1]});
  return value;
}

term build_table(graph *g, const term *arguments) {
  table t;
  if (!read_table(g, arguments, &t)) return NO_TERM;
  term sum = graph_constant(g, t.y[0]);
  for (int k = 0; k + 1 < t.count; k++)
    sum = term_sum(g, sum, term_multiple(g, chord(&t, k), into(g, &t, k, arguments[0])));
  return note_use(g, &t, arguments[0], sum);
}

/* A weighted harmonic mean of the two chords, or 0 at an extremum. */
static double slope_at(const table *t, int k) {
  if (k == 0 || k == t->count - 1) return chord(t, k ? k - 1 : 0);
  const double before = chord(t, k - 1), after = chord(t, k),
               share = (1 + (t->x[k + 1] - t->x[k]) / (t->x[k + 1] - t->x[k - 1])) / 3;
  return before * after > 0 ? 1 / (share / before + (1 - share) / after) : 0;
}

term build_spline(graph *g, const term *arguments) {
  table t;
  if (!read_table(g, arguments, &t)) return NO_TERM;
  const int last = t.count - 1;
  const term x = arguments[0],
             below = binary(g, OP_MIN, term_difference(g, x, graph_constant(g, t.x[0])), ZERO),
             above = binary(g, OP_MAX, ZERO, term_difference(g, x, graph_constant(g, t.x[last])));
  term sum =
      term_sum(g, term_multiple(g, slope_at(&t, 0), below), term_multiple(g, slope_at(&t, last), above));
  for (int k = 0; k < last; k++) {
    const double width = t.x[k + 1] - t.x[k], from = slope_at(&t, k), to = slope_at(&t, k + 1),
                 powers[3] = {from, (3 * chord(&t, k) - 2 * from - to) / width,
                              (from + to - 2 * chord(&t, k)) / width / width};
    term cubic = ZERO;
    for (int i = 2; i >= 0; i--)
      cubic = term_product(g, term_sum(g, cubic, graph_constant(g, powers[i])), into(g, &t, k, x));
    sum = term_sum(g, sum, cubic);
  }
  return note_use(g, &t, x, term_sum(g, graph_constant(g, t.y[0]), sum));
}
