/* What the name of an element type, such as CPS8R, says of its shape. */
#pragma once

#include "base/text.h"

enum { MAX_ABAQUS_NODES = 9 };

typedef enum {
  UNKNOWN_FAMILY,
  SOLID_FAMILY,
  LUMPED_FAMILY, /* springs, masses, connectors and the like */
  PLANE_FAMILY,
  AXISYMMETRIC_FAMILY,
  SHELL_FAMILY,
  TRUSS_FAMILY, /* the digit is the number of nodes, as in those above */
  BEAM_FAMILY   /* the digit is the order; one more node may give the direction of the section */
} element_family;

typedef struct {
  element_family family;
  int corners, nodes; /* 0 in the first three families */
} abaqus_type;

abaqus_type abaqus_type_of(span name);
