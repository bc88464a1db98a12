/* A layer where a flow meets a wall has far more energy than a leaf that is too coarse for it shows. */
#pragma once

#include "system/character.h"

/* That of a field on a leaf, if the flow leaves it through a side where the field is held; else 0. */
double peclet_at_wall(const system_mesh *mesh, int leaf, int field, const leaf_character *found);

/* The factor on the squared error of degree p, for a spectrum up to `top`; 0 if that shows no layer. */
double layer_factor(const double *spectrum, int p, int top, double peclet);
