/* Copies of nodes. The flux jumps across an interface of two materials, a line with a condition and a fold of
 * a surface, so there each side gets points of its own. */
#pragma once

#include "result/builder.h"

/* Before any array. If there are copies it sets `originals`, and the snapshot's cells and its count of
 * points. */
strata_status copy_nodes_at_jumps(snapshot_builder *b);

/* After all arrays. Gives the copies the values of their nodes, but for the flux, and adds NODE_NUMBERS. */
strata_status fill_copies(const snapshot_builder *b);
