#include "formula/alternatives.h"

typedef struct {
  bool branches; /* it is an `or`, or an `and` of one */
  term context;  /* what must hold beside it; ZERO if it is no part */
} role;

void graph_alternatives(graph *g, term condition, int_list *parts) {
  SCOPED int_list order = {0};
  SCOPED role *roles = NULL;
  if (!g->status) g->status = ALLOCATE(roles, condition + 1);
  graph_order(g, 1, &condition, &order);
  if (!roles) return;
  EACH_ITEM (t, order) {
    const graph_node *node = &g->nodes.at[*t];
    roles[*t] = (role){node->op == OP_OR || (node->op == OP_AND && (roles[node->operand[0]].branches ||
                                                                    roles[node->operand[1]].branches)),
                       ZERO};
  }
  if (roles[condition].branches) roles[condition].context = ONE;
  for (ptrdiff_t i = order.count - 1; i >= 0 && !g->status; i--) {
    const graph_node node = g->nodes.at[order.at[i]];
    const role own = roles[order.at[i]];
    if (own.context == ZERO) continue;
    if (!own.branches) {
      const term part = own.context == ONE ? order.at[i] : binary(g, OP_AND, own.context, order.at[i]);
      if (!g->status) g->status = PUSH(*parts, part);
    }
    for (int k = 0; k < 2 && own.branches; k++)
      if (node.op == OP_OR)
        roles[node.operand[k]].context = own.context;
      else if (roles[node.operand[k]].branches)
        roles[node.operand[k]].context = binary(g, OP_AND, own.context, node.operand[!k]);
  }
}
