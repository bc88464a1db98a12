#include "mesh/division.h"

static const division_kind KINDS[] = {{"newest_vertex", 1, NULL, NULL},
                                      {"longest_edge", 1, bisect_longest_edge, has_hanging_vertex},
                                      {"hybrid", 1, bisect_hybrid, has_hanging_vertex},
                                      {"regular", 2, divide_regularly, is_beyond_green}};

const division_kind *division_at(int index) {
  return index >= 0 && index < COUNT_OF(KINDS) ? &KINDS[index] : NULL;
}
