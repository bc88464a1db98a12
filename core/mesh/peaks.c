#include "mesh/peaks.h"

#include "base/kernel.h"

/* To gain a mate, a triangle accepts a base this much shorter than its longest edge. */
static const double ACCEPTABLE = 0.8;

enum { FREE = -1 };

/* Lengths that differ by rounding alone tie, so that moving or scaling a mesh keeps its peaks. */
static float rounded_length(const start_mesh *mesh, int side) {
  return (float)(start_edge_length(mesh, side / 3, side % 3) / mesh->plane.diameter);
}

/* Breaks ties the same way from both sides of an edge; inner edges win. */
static int rank(const start_mesh *mesh, int side) {
  const int across = mesh->triangles.at[side / 3].neighbor[side % 3];
  return across < 0 ? -1 - side : min_int(side, across);
}

static int longest_side(const start_mesh *mesh, int t) {
  int best = 3 * t;
  for (int side = best + 1; side < 3 * t + 3; side++) {
    const float length = rounded_length(mesh, side), record = rounded_length(mesh, best);
    if (length > record || (length == record && rank(mesh, side) > rank(mesh, best))) best = side;
  }
  return best;
}

static void match(const start_mesh *mesh, const int *longest, bool mutual, int *base) {
  for (int t = 0; t < mesh->triangles.count; t++) {
    const int across = mesh->triangles.at[t].neighbor[longest[t] % 3], other = across / 3;
    if (across < 0 || base[t] != FREE || base[other] != FREE) continue;
    if (mutual ? across != longest[other]
               : rounded_length(mesh, across) < ACCEPTABLE * rounded_length(mesh, longest[other]))
      continue;
    base[t] = longest[t] % 3;
    base[other] = across % 3;
  }
}

static int turned_side(int side, const int *base) {
  return side < 0 ? -1 : side / 3 * 3 + (side % 3 + 3 - base[side / 3]) % 3;
}

static void turn_triangle(start_triangle *t, int by, const int *base) {
  const start_triangle old = *t;
  for (int e = 0; e < 3; e++) {
    const int from = (e + by) % 3;
    t->v[e] = old.v[from];
    t->line[e] = old.line[from];
    t->neighbor[e] = turned_side(old.neighbor[from], base);
    t->label[e] = old.label[from];
    t->label[e].partner = turned_side(old.label[from].partner, base);
  }
}

strata_status choose_peaks(start_mesh *mesh) {
  const int count = (int)mesh->triangles.count;
  SCOPED int *longest = NULL;
  SCOPED int *base = NULL;
  TRY(ALLOCATE(longest, count));
  TRY(ALLOCATE(base, count));
  for (int t = 0; t < count; t++) {
    longest[t] = longest_side(mesh, t);
    base[t] = FREE;
  }
  match(mesh, longest, true, base);
  match(mesh, longest, false, base);
  for (int t = 0; t < count; t++)
    if (base[t] == FREE) base[t] = longest[t] % 3;
  for (int t = 0; t < count; t++) turn_triangle(&mesh->triangles.at[t], base[t], base);
  return STRATA_OK;
}
