/* Where the nodes of degree p lie in a triangle and in a pair, and how each numbers them.
 *
 * A triangle is (v0, v1, peak), anticlockwise, and numbers its nodes as VTK's Lagrange triangle does. Its
 * bisection keeps those nodes, which are black, and adds red ones: first those off the base, which are its
 * own, then the p on the base, from v0 to v1.
 *
 *            P            The pair (a, b, P), (b, a, Q) has the rim b, P, a, Q, and child k joins the rim's
 *          / | \          edge k to the midpoint. The pair lists the rim's vertices, the nodes on the rim's
 *         / 1|0 \         edges, the other black nodes, and the red ones. Within each kind, those on the side
 *        a---+---b        of Q come last.
 *         \ 2|3 /
 *          \ | /
 *            Q
 */
#pragma once

#include <stdint.h>

#include "base/affine.h"
#include "base/kernel.h"

enum {
  MAX_DEGREE = 10,
  MAX_NODES = 66,
  MAX_HALF_RED = 55,
  MAX_HALF = 121,
  MAX_PAIR = 221,
  MAX_LATTICE = 441
};

KERNEL int triangle_size(int p) { return (p + 1) * (p + 2) / 2; }
KERNEL int own_red_size(int p) { return p * (p - 1) / 2; }
KERNEL int half_red_size(int p) { return own_red_size(p) + p; }
KERNEL int half_size(int p) { return triangle_size(p) + half_red_size(p); }

KERNEL int rim_size(int p) { return 4 * p; }
KERNEL int inner_size(int p) { return (p - 1) * (p - 1); }
KERNEL int black_size(int p) { return rim_size(p) + inner_size(p); }
KERNEL int red_size(int p) { return p * p; }
KERNEL int pair_size(int p) { return black_size(p) + red_size(p); }

/* The middle of the base is a new node at odd degrees, and an old one at even. */
KERNEL int midpoint_in_pair(int p) {
  return p % 2 ? black_size(p) + own_red_size(p) + p / 2 : rim_size(p) + p / 2 - 1;
}

/* Node j of the p + 1 along an edge of a triangle. */
KERNEL int edge_node(int p, int edge, int j) {
  return j == 0 ? edge : j == p ? next3(edge) : 3 + edge * (p - 1) + j - 1;
}

/* The nodes of a triangle's children, under any division, have reference coordinates that are multiples of
 * 1/2p. This numbers the nearest such place, from 0 to below (2p + 1)^2. */
static inline int lattice_index(int p, vec2 reference) {
  const int i = (int)lround(2 * p * reference.x), j = (int)lround(2 * p * reference.y);
  return max_int(0, min_int(j, 2 * p)) * (2 * p + 1) + max_int(0, min_int(i, 2 * p));
}

static inline vec2 lattice_point(int p, int index) {
  const int i = index % (2 * p + 1), j = index / (2 * p + 1);
  return (vec2){i / (2.0 * p), j / (2.0 * p)};
}

typedef struct {
  int degree;
  uint8_t lattice[MAX_HALF][3]; /* barycentric coordinates times 2p: a triangle's nodes, then its red */
  vec2 reference[MAX_HALF];     /* the same in reference coordinates */
  uint8_t child_in_half[2][MAX_NODES]; /* the nodes of a triangle's children among those */
  uint8_t half_in_pair[2][MAX_HALF];
  uint8_t child_in_pair[4][MAX_NODES];
  uint8_t mirror[MAX_PAIR]; /* a node of a pair, reflected onto the side of P */
} layout;

void layout_init(layout *l, int degree);

/* Node i of child k. Those of the base and the peak need no table. */
KERNEL int child_in_pair(int p, const layout *l, unsigned k, int i) {
  if (i < 3) return (int)(i == 0 ? k : i == 1 ? (k + 1) & 3 : (unsigned)midpoint_in_pair(p));
  return i < 2 + p ? (int)k * (p - 1) + i + 1 : l->child_in_pair[k][i];
}

/* The corners and the red nodes need no table. */
KERNEL int half_in_pair(int p, const layout *l, int side, int i) {
  const int red = i - triangle_size(p);
  if (i < 3) return (2 * side + (i == 0 ? 2 : i == 1 ? 0 : 1)) % 4;
  if (red < 0 || (side && red >= own_red_size(p))) return l->half_in_pair[side][i];
  return black_size(p) + side * half_red_size(p) + red;
}
