#include "mesh/division.h"

#include "mesh/forest.h"
#include "mesh/forest_hierarchy.h"
#include "mesh/tree_hierarchy.h"

static const division_kind KINDS[] = {
    {"newest_vertex", 1, &TREE_METHODS, NULL, NULL},
    {"longest_edge", 1, &FOREST_METHODS, bisect_longest_edge, has_hanging_vertex},
    {"hybrid", 1, &FOREST_METHODS, bisect_hybrid, has_hanging_vertex},
    {"regular", 2, &FOREST_METHODS, divide_regularly, is_beyond_green}};

const division_kind *division_at(int index) {
  return index >= 0 && index < COUNT_OF(KINDS) ? &KINDS[index] : NULL;
}
