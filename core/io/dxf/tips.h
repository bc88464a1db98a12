/* Tips: the sharp corners beside a curve, as where two curves touch. */
#pragma once

#include "io/dxf/network.h"

/* Cuts the sides of each tip to one length, or the mesher would refine it without end. Leaves the chords
 * separate. */
strata_status shape_tips(network *net);
