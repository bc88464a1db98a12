/* Quadrature on a tile, which is a part of a facet, where the formula may jump along a curve.
 *
 * If one corner is alone on its side of the curve, each ray from that corner crosses it once. Bisection finds
 * where, and Gauss's rule on both parts of Gauss's rays is then as accurate as for a smooth formula. */
#pragma once

#include "quantity/site.h"

enum { MAX_TILE_POINTS = 2 * MAX_GAUSS * MAX_GAUSS };

typedef struct {
  int count;
  vec2 point[MAX_TILE_POINTS];    /* in the leaf's reference coordinates */
  double weight[MAX_TILE_POINTS]; /* they sum to the tile's share of the facet */

  /* Where the formula has steps. */
  vec2 probe[4];    /* just inside the corners, and where it was seen to jump */
  double misplaced; /* the share of the tile that may be on the wrong side of a jump */
} tile_rule;

static inline double share_of(facet on, const affine_map *tile) {
  return on.edge < 0 ? 2 * affine_area(tile) : larger(fabs(tile->e1.x), fabs(tile->e1.y));
}

static inline const area_rule *rule_on(const broken_space *space, facet on) {
  return on.edge < 0 ? &space->tables->quick.rule : &space->tables->edge.rule;
}

/* The rule that knows no jumps. */
void lay_plain_rule(const broken_space *space, facet on, const affine_map *tile, tile_rule *rule);

/* It uses the site, whose survey and measure are set. */
strata_status lay_rule(site *s, facet on, const affine_map *tile, tile_rule *rule, strata_error *error);
