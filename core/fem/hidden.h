/* Features of the data that are too small for any rule to sample. A formula says where it can jump, and
 * interval arithmetic on the halves of halves of a triangle finds those places. */
#pragma once

#include "form/evaluate.h"
#include "mesh/triangle.h"

typedef struct {
  double share;         /* of the triangle or the edge; 0 if there is none, or if the samples see it */
  vec2 inside, outside; /* a point of each */
  bool cut;             /* a step may lie in it, hidden or not */
} hidden_part;

/* A piece of an edge is a triangle with e2 = 0. */
static inline affine_map half_of(const affine_map *whole, int which, bool on_edge) {
  const vec2 half = times(0.5, whole->e1);
  return on_edge ? (affine_map){plus(whole->origin, times(which, half)), half, {0, 0}}
                 : affine_child(whole, which);
}

/* Looks for a small part in which the steps of q differ from those around it. `edge` is -1 for the whole
 * triangle. */
strata_status find_hidden_part(const weak_form *form, const expressions *q, const triangle *t, int edge,
                               hidden_part *found);

/* Writes the results inside it and outside it, in turn. */
strata_status sample_hidden_part(const weak_form *form, const expressions *q, const triangle *t, int edge,
                                 const hidden_part *found, double *values, strata_error *error);
