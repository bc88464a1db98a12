#include "domain/boxes.h"

#include <stdint.h>

#include "base/kernel.h"

enum { ITEMS_IN_LEAF = 4 };
static const box EMPTY = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static box join(box a, box b) {
  return (box){{smaller(a.low.x, b.low.x), smaller(a.low.y, b.low.y)},
               {larger(a.high.x, b.high.x), larger(a.high.y, b.high.y)}};
}

box box_around(int count, const vec2 *points, double margin) {
  box all = EMPTY;
  for (int i = 0; i < count; i++) all = join(all, (box){points[i], points[i]});
  return (box){minus(all.low, (vec2){margin, margin}), plus(all.high, (vec2){margin, margin})};
}

typedef struct {
  uint64_t key;
  int item;
} ranked;

static int by_key(const void *a, const void *b) {
  const ranked *p = a, *q = b;
  return p->key != q->key ? (p->key > q->key) - (p->key < q->key) : p->item - q->item;
}

/* A fraction's first 32 bits, with a gap after each. */
static uint64_t spread(double fraction) {
  uint64_t bits = (uint64_t)(smaller(larger(fraction, 0), 1) * UINT32_MAX);
  bits = (bits | bits << 16) & 0x0000FFFF0000FFFFU;
  bits = (bits | bits << 8) & 0x00FF00FF00FF00FFU;
  bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0FU;
  bits = (bits | bits << 2) & 0x3333333333333333U;
  return (bits | bits << 1) & 0x5555555555555555U;
}

/* Items that are neighbours in Morton's order are mostly neighbours in the plane. */
strata_status box_tree_build(box_tree *tree, int count, box (*box_of)(const void *context, int item),
                             const void *context) {
  box_tree_free(tree);
  *tree = (box_tree){.count = count, .leaves = 1};
  while (tree->leaves * ITEMS_IN_LEAF < count) tree->leaves *= 2;
  SCOPED ranked *order = NULL;
  TRY(ALLOCATE(order, count));
  TRY(ALLOCATE(tree->items, count));
  TRY(ALLOCATE(tree->boxes, 2 * (ptrdiff_t)tree->leaves));
  box all = EMPTY;
  for (int i = 0; i < count; i++) all = join(all, box_of(context, i));
  const double size = larger(all.high.x - all.low.x, all.high.y - all.low.y);
  for (int i = 0; i < count; i++) {
    const box b = box_of(context, i);
    const vec2 centre = times(1 / size, minus(between(b.low, b.high, 0.5), all.low));
    order[i] = (ranked){spread(centre.x) << 1 | spread(centre.y), i};
  }
  qsort(order, (size_t)count, sizeof *order, by_key);
  box *leaf = tree->boxes + tree->leaves;
  for (int i = 0; i < tree->leaves; i++) leaf[i] = EMPTY;
  for (int i = 0; i < count; i++) {
    tree->items[i] = order[i].item;
    leaf[i / ITEMS_IN_LEAF] = join(leaf[i / ITEMS_IN_LEAF], box_of(context, order[i].item));
  }
  for (ptrdiff_t i = tree->leaves - 1; i > 0; i--)
    tree->boxes[i] = join(tree->boxes[2 * i], tree->boxes[2 * i + 1]);
  return STRATA_OK;
}

void box_tree_free(box_tree *tree) {
  free(tree->boxes);
  free(tree->items);
  *tree = (box_tree){0};
}

static strata_status collect(const box_tree *tree, int node, const box *place, int_list *found) {
  const box *b = &tree->boxes[node];
  if (b->low.x > place->high.x || b->low.y > place->high.y || b->high.x < place->low.x ||
      b->high.y < place->low.y)
    return STRATA_OK;
  if (node < tree->leaves) {
    TRY(collect(tree, 2 * node, place, found));
    return collect(tree, 2 * node + 1, place, found);
  }
  const int first = (node - tree->leaves) * ITEMS_IN_LEAF;
  for (int i = first; i < min_int(first + ITEMS_IN_LEAF, tree->count); i++) TRY(PUSH(*found, tree->items[i]));
  return STRATA_OK;
}

strata_status box_tree_find(const box_tree *tree, box place, int_list *found) {
  found->count = 0;
  return collect(tree, 1, &place, found);
}
