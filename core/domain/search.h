/* A tree of bounds on triangles, to find those near a point or a segment. */
#pragma once

#include "base/affine.h"

typedef struct {
  struct search_bounds *bounds; /* the root is 1, the children of i are 2i and 2i + 1 */
  int *items;                   /* a few for each leaf */
  int count, leaves;
} search_tree;

/* Writes the corners of an item, which need not differ. */
typedef void (*corner_source)(const void *context, int item, vec2 corners[3]);

strata_status search_build(search_tree *tree, int count, corner_source corners_of, const void *context);
void search_free(search_tree *tree);

/* Lists the items within `margin` of the segment from a to b, and a few others. */
strata_status search_near(const search_tree *tree, vec2 a, vec2 b, double margin, int_list *found);

/* The item near a point that has the highest score, if that is above -margin; else -1. */
typedef double (*scorer)(const void *context, int item, vec2 point);
int search_best(const search_tree *tree, vec2 point, double margin, scorer score, const void *context);
