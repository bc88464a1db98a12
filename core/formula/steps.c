#include "formula/steps.h"

#include <math.h>

enum { VARYING = ON_POSITION | ON_SOLUTION, MOST_ADDENDS = 64 };

/* A term with a number in place of each smooth part. A smooth function of steps becomes a weighted sum of
 * them, which is never 0. Products and choices keep their form, so a step that they switch off does not show.
 */
typedef struct {
  term value;
  bool is_sum;
  uint64_t addends; /* of a sum, as bits; 0 if they are too many */
} pattern;

typedef struct {
  graph *g;
  pattern *of; /* each term */
  term addends[MOST_ADDENDS];
  int count;
} pattern_table;

/* Numbers that do not cancel. */
static term weight_of(graph *g, ptrdiff_t index) { return graph_constant(g, cbrt((double)index + M_PI)); }

static bool has_steps(const pattern_table *all, term t) {
  return t != NO_TERM && graph_depends(all->g, all->of[t].value) & VARYING;
}

static uint64_t addends_of(pattern_table *all, const pattern *p) {
  if (p->is_sum) return p->addends;
  int i = 0;
  while (i < all->count && all->addends[i] != p->value) i++;
  if (i == MOST_ADDENDS) return 0;
  if (i == all->count) all->addends[all->count++] = p->value;
  return (uint64_t)1 << i;
}

/* One that has all the addends already will do. That keeps the pattern of a long derivative short. */
static pattern weighted_sum(pattern_table *all, ptrdiff_t index, int count, const term *terms) {
  pattern sum = {weight_of(all->g, index), true, 0};
  bool known = true;
  for (int k = 0; k < count; k++) {
    if (!has_steps(all, terms[k])) continue;
    const pattern *own = &all->of[terms[k]];
    sum.value = binary(all->g, OP_ADD, sum.value,
                       binary(all->g, OP_MULTIPLY, weight_of(all->g, index + k + 1), own->value));
    sum.addends |= addends_of(all, own);
    known &= addends_of(all, own) != 0;
  }
  if (!known) sum.addends = 0;
  for (int k = 0; k < count && known; k++)
    if (has_steps(all, terms[k]) && all->of[terms[k]].addends == sum.addends) return all->of[terms[k]];
  return sum;
}

/* Terms that differ may share a pattern, so a choice between them weighs each. */
static term branch_of(const pattern_table *all, term t) {
  const term own = all->of[t].value;
  return own == t || !has_steps(all, t) || all->g->nodes.at[t].op == OP_SELECT
             ? own
             : binary(all->g, OP_MULTIPLY, weight_of(all->g, -4 - (ptrdiff_t)t), own);
}

static pattern pattern_of(pattern_table *all, term t, ptrdiff_t index) {
  graph *g = all->g;
  const graph_node node = g->nodes.at[t];
  if (node.op == OP_CONSTANT && isinf(node.value)) return (pattern){weight_of(g, index), true, 0};
  if (!(node.depends & VARYING)) return (pattern){t, node.op == OP_CONSTANT && t != ZERO, 0};
  const term a = node.operand[0], b = node.operand[1];
  switch (node.op) {
    case OP_MODULO:
      return (pattern){
          .value = binary(g, OP_ADD, weight_of(g, index), unary(g, OP_FLOOR, binary(g, OP_DIVIDE, a, b)))};
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_LESS:
    case OP_LESS_EQUAL: return (pattern){.value = t};
    case OP_NOT: return (pattern){.value = unary(g, OP_NOT, all->of[a].value)};
    case OP_AND:
    case OP_OR:
    case OP_MULTIPLY:
      if (node.op == OP_MULTIPLY && all->of[a].is_sum && all->of[b].is_sum) break;
      return (pattern){.value = binary(g, node.op, all->of[a].value, all->of[b].value)};
    case OP_SELECT:
      return (pattern){.value = graph_apply(g, OP_SELECT, all->of[a].value, branch_of(all, b),
                                            branch_of(all, node.operand[2]))};
    default: break;
  }
  return weighted_sum(all, index, 3, node.operand);
}

term graph_steps(graph *g, int count, const term *terms) {
  SCOPED int_list order = {0};
  SCOPED pattern *patterns = NULL;
  if (!g->status) g->status = ALLOCATE(patterns, g->nodes.count);
  graph_order(g, count, terms, &order);
  if (!patterns || g->status) return ZERO;
  pattern_table all = {g, .of = patterns};
  for (ptrdiff_t i = 0; i < order.count; i++) patterns[order.at[i]] = pattern_of(&all, order.at[i], 4 * i);
  const term sum = weighted_sum(&all, 4 * order.count, count, terms).value;
  return graph_depends(g, sum) & VARYING ? sum : ZERO;
}
