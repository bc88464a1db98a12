/* Seams: sides of the start mesh that have a partner. Both are divided at the same places. */
#pragma once

#include "mesh/hierarchy.h"

/* Two undivided cells whose edges match. */
typedef struct {
  int side[2]; /* of the start mesh: the one that follows, and its partner */
  int cell[2];
} seam_piece;
typedef LIST(seam_piece) piece_list;

/* Whether a side and its partner run the same way, as across the cut of a surface that has one side only. */
static inline bool runs_with_partner(const start_mesh *start, int side) {
  return label_of(start, side)->follows == FOLLOWS_ALONG;
}

/* Divides cells until the seams match, and lists their pieces in place of what `pieces` held. */
strata_status match_seams(hierarchy *mesh, piece_list *pieces);
