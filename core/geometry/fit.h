/* Smooth curves through the vertices of a flat mesh's borders, between corners.
 *
 * Vertices at which a border does not turn are passed over, since a mesher may have put them on a chord. What
 * runs from one turn to the next is a segment. It is an arc where its ends lie on one circle with their
 * neighbours, straight where it is far longer than they are, and else part of a cubic spline. */
#pragma once

#include "geometry/bending.h"

typedef struct {
  int side;
  const chord_curve *curve; /* whose chord it lies on */
  double turn;              /* in degrees: the larger of those at the segment's ends that are no corners */
  bool is_arc;
  bool evident; /* it is one of four or more segments of about one length that turn one way, or of nine of any
                   length */
} fitted_side;

typedef strata_status (*fit_visitor)(void *context, const fitted_side *fitted);

/* Visits the sides that are not straight, one for each edge. It leaves out those that are bent or curved
 * already. A turn of more than `corner_angle` degrees is a corner. */
strata_status fit_curves(const bending *b, double corner_angle, fit_visitor visit, void *context);
