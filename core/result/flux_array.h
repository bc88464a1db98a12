/* The array `flux`: -K grad u at each point, as the mean over the triangles that have the point. */
#pragma once

#include "result/builder.h"

strata_status add_flux_array(const snapshot_builder *b);
