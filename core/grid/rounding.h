/* Coordinates in single precision, far from the origin: a map's are rounded to half a metre. */
#pragma once

#include "grid/mesh.h"

/* Adds a warning if their rounding is a noticeable part of the input's size. */
strata_status warn_of_rounding(const joined_mesh *mesh, strata_domain *domain);
