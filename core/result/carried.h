/* The domain's arrays in a snapshot. */
#pragma once

#include "result/builder.h"

/* Once the snapshot has its source cells and its own arrays. */
strata_status carry_input_arrays(const snapshot_builder *b);
