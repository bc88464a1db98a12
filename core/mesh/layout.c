#include "mesh/layout.h"

static int place(layout *l, int index, int i, int j, int k) {
  memcpy(l->lattice[index], (uint8_t[]){(uint8_t)i, (uint8_t)j, (uint8_t)k}, 3);
  l->reference[index] = (vec2){j / (2.0 * l->degree), k / (2.0 * l->degree)};
  return index + 1;
}

/* Corners, then edges, then the inside as a triangle of three degrees less. */
static void place_nodes(layout *l) {
  const int p = l->degree;
  int count = 0;
  for (int low = 0, high = 2 * p; low <= high; low += 2, high -= 4) {
    count = place(l, count, high, low, low);
    if (low == high) break;
    count = place(l, place(l, count, low, high, low), low, low, high);
    for (int s = 2; s < high - low; s += 2) count = place(l, count, high - s, low + s, low);
    for (int s = 2; s < high - low; s += 2) count = place(l, count, low, high - s, low + s);
    for (int s = 2; s < high - low; s += 2) count = place(l, count, low + s, low, high - s);
  }
  for (int k = 2 * p - 2; k >= 0; k -= 2)
    for (int j = 1; j + k < 2 * p; j += 2) count = place(l, count, 2 * p - j - k, j, k);
}

static uint8_t find(const layout *l, int i, int j) {
  uint8_t index = 0;
  while (l->lattice[index][0] != i || l->lattice[index][1] != j) index++;
  return index;
}

/* The same node as the mate numbers it, if it is on the base; else its mirror image. */
static int reversed(const layout *l, int node) { return find(l, l->lattice[node][1], l->lattice[node][0]); }

/* Numbers those of the nodes from `first` up to `end` that have no number yet. */
static int number_rest(layout *l, int first, int end, int count) {
  for (int side = 0; side < 2; side++)
    for (int node = first; node < end; node++) {
      uint8_t *number = &l->half_in_pair[side][node];
      if (side == 1 && l->lattice[node][2] == 0) *number = l->half_in_pair[0][reversed(l, node)];
      if (*number == UINT8_MAX) *number = (uint8_t)count++;
    }
  return count;
}

static void number_pair(layout *l) {
  const int p = l->degree;
  memset(l->half_in_pair, UINT8_MAX, sizeof l->half_in_pair);
  for (int k = 0; k < 4; k++)
    for (int j = 0; j <= p; j++)
      l->half_in_pair[k / 2][l->child_in_half[k % 2][edge_node(p, 0, j)]] =
          (uint8_t)(j == 0 || j == p ? (k + (j == p)) % 4 : 4 + k * (p - 1) + j - 1);
  number_rest(l, triangle_size(p), half_size(p), number_rest(l, 0, triangle_size(p), rim_size(p)));
}

void layout_init(layout *l, int degree) {
  l->degree = degree;
  place_nodes(l);
  for (int node = 0; node < triangle_size(degree); node++) {
    const int i = l->lattice[node][0], j = l->lattice[node][1], half_k = l->lattice[node][2] / 2;
    l->child_in_half[0][node] = find(l, half_k, i + half_k);
    l->child_in_half[1][node] = find(l, j + half_k, half_k);
  }
  number_pair(l);
  for (int k = 0; k < 4; k++)
    for (int node = 0; node < triangle_size(degree); node++)
      l->child_in_pair[k][node] = l->half_in_pair[k / 2][l->child_in_half[k % 2][node]];
  for (int node = 0; node < half_size(degree); node++)
    l->mirror[l->half_in_pair[0][node]] = l->mirror[l->half_in_pair[1][reversed(l, node)]] =
        l->half_in_pair[0][node];
}
