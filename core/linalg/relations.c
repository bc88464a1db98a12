#include "linalg/relations.h"

void node_sets_free(node_sets *sets) {
  free(sets->place_of.entries);
  free(sets->to.at);
  free(sets->nodes.at);
}

relation resolve(const node_sets *sets, relation r) {
  for (int place; sets->to.count && (place = map_get(&sets->place_of, (uint64_t)r.node)) >= 0;) {
    const relation next = sets->to.at[place];
    r = (relation){next.node, r.sign * next.sign, r.offset + r.sign * next.offset};
  }
  return r;
}

static void fix(const node_sets *sets, int node, double value) {
  if (!sets->fixed[node]) sets->u[node] = value;
  sets->fixed[node] = true;
}

strata_status relate(node_sets *sets, int node, relation value) {
  const relation a = resolve(sets, (relation){node, 1, 0}), b = resolve(sets, value),
                 found = {b.node, a.sign * b.sign, a.sign * (b.offset - a.offset)};
  if (a.node == b.node) {
    if (found.sign < 0) fix(sets, a.node, found.offset / 2);
    return STRATA_OK;
  }
  TRY(map_set(&sets->place_of, (uint64_t)a.node, (int)sets->to.count));
  TRY(PUSH(sets->nodes, a.node));
  return PUSH(sets->to, found);
}

strata_status list_ties(const node_sets *sets, tie_table *ties) {
  for (int pass = 0; pass < 2; pass++)
    EACH_ITEM (node, sets->nodes) {
      const relation r = resolve(sets, (relation){*node, 1, 0});
      if (sets->fixed[*node] && !pass) fix(sets, r.node, r.sign * (sets->u[*node] - r.offset));
      if (sets->fixed[*node] || !pass) continue;
      sets->u[*node] = r.sign * sets->u[r.node] + r.offset;
      sets->fixed[*node] = sets->fixed[r.node];
      if (!sets->fixed[*node]) TRY(PUSH(ties->all, (tie){*node, r.node, r.sign}));
    }
  return STRATA_OK;
}
