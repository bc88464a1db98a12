/* The largest value of a measure's formula on one facet.
 *
 * Each of some lines across it is searched by zooming in on the best of some points, and the lines close in
 * on the best of them in the same way. Unlike a search in two directions at once, that follows a ridge, and
 * the edge of a region. */
#pragma once

#include "quantity/site.h"

typedef struct {
  facet on;
  vec2 point; /* in the leaf's reference coordinates */
  double value,
      range; /* the largest F found, or NaN; and how far it is above the least finite one of the lattice */
  bool cut;  /* F may jump in it, so the range says little */
  bool pole; /* it went on growing */
} summit;

/* On a lattice alone. */
strata_status scan_facet(site *s, facet on, summit *top, strata_error *error);

/* After that. It stops when less than `accuracy` is left to gain, or when `rival` is out of reach. */
strata_status climb(site *s, summit *top, double accuracy, double rival, strata_error *error);
