#include "adapt/marking.h"

static const marking_strategy STRATEGIES[] = {{"growth", .refine = refine_by_growth},
                                              {"uniform", refine_uniformly, .ignores_indicators = true},
                                              {"bulk", .refine = refine_in_bulk},
                                              {"threshold", .refine = refine_above_threshold},
                                              {"extrapolation", .refine = refine_by_extrapolation},
                                              {"wee", refine_by_wee, .needs_energy = true},
                                              {"ace", refine_by_ace, .needs_energy = true},
                                              {"modified_wee", refine_by_modified_wee, .needs_energy = true},
                                              {"modified_ace", refine_by_modified_ace, .needs_energy = true}};

const marking_strategy *marking_at(int index) {
  return index >= 0 && index < COUNT_OF(STRATEGIES) ? &STRATEGIES[index] : NULL;
}

void marker_free(marker *m) {
  free(m->vertices.at);
  free(m->remembered.at);
}

void marker_begin_step(marker *m, int nodes) {
  m->nodes = nodes;
  m->predicted = NAN;
  m->unfinished = m->new_degrees = false;
}
