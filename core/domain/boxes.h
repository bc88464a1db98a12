/* A tree of bounding boxes, to find the items near a place. */
#pragma once

#include "base/geometry.h"

typedef struct {
  vec2 low, high;
} box;

typedef struct {
  box *boxes; /* the root is 1, the children of i are 2i and 2i + 1, and leaf i bounds a few items */
  int *items;
  int count, leaves;
} box_tree;

/* The box around the points, widened by `margin`. */
box box_around(int count, const vec2 *points, double margin);

strata_status box_tree_build(box_tree *tree, int count, box (*box_of)(const void *context, int item),
                             const void *context);
void box_tree_free(box_tree *tree);

/* Lists the items whose boxes meet `place`, and a few others. */
strata_status box_tree_find(const box_tree *tree, box place, int_list *found);
