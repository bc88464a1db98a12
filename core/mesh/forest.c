#include "mesh/forest.h"

/* Bit e is set for the corners of a part that lie on edge e. */
static const int ON_EDGES[6] = {0x5, 0x3, 0x6, 0x1, 0x2, 0x4};

static strata_status add_triangle(forest *f, forest_triangle fresh) {
  const int t = (int)f->triangles.count;
  if (t > INT_MAX / 8) return STRATA_NO_MEMORY;
  TRY(PUSH(f->triangles, fresh));
  for (int e = 0; e < 3; e++) TRY(map_set(&f->owners, key_of(fresh.v[e], fresh.v[next3(e)]), t));
  return STRATA_OK;
}

static strata_status add_vertex(forest *f, vec2 point, int a, int b) {
  if (f->start->plane.surface) {
    const double height = a == NO_VERTEX ? start_position(f->start, (int)f->points.count).z
                                         : (f->heights.at[a] + f->heights.at[b]) / 2;
    TRY(PUSH(f->heights, height));
  }
  TRY(APPEND(f->ends, ((int[]){a, b}), 2));
  return PUSH(f->points, point);
}

strata_status forest_init(forest *f, const division_kind *kind, const start_mesh *start) {
  *f = (forest){.kind = kind, .start = start};
  for (int v = 0; v < start->points.count; v++) TRY(add_vertex(f, start->points.at[v], NO_VERTEX, NO_VERTEX));
  for (int t = 0; t < start->triangles.count; t++) {
    const int *v = start->triangles.at[t].v;
    TRY(add_triangle(
        f, (forest_triangle){{v[0], v[1], v[2]}, t, NO_TRIANGLE, NO_TRIANGLE, .root_edge = {0, 1, 2}}));
    for (int e = 0; e < 3; e++) f->boundary_edges += start->triangles.at[t].neighbor[e] < 0;
  }
  f->start_boundary_edges = f->boundary_edges;
  return STRATA_OK;
}

void forest_free(forest *f) {
  free(f->triangles.at);
  free(f->points.at);
  free(f->heights.at);
  free(f->ends.at);
  free(f->midpoints.entries);
  free(f->owners.entries);
  free(f->waiting.at);
}

static strata_status alert_owner(forest *f, int from, int to) {
  const int t = map_get(&f->owners, key_of(from, to));
  return t < 0 ? STRATA_OK : PUSH(f->waiting, t);
}

/* The end beyond `middle` of the edge from `end` that it halves, or NO_VERTEX. */
static int far_end(const forest *f, int middle, int end) {
  const int *ends = f->ends.at + 2 * (ptrdiff_t)middle;
  return ends[0] == end ? ends[1] : ends[1] == end ? ends[0] : NO_VERTEX;
}

/* The new vertex hangs on the neighbour, which has this edge or one twice as long. */
static strata_status halve_edge(forest *f, int t, int edge) {
  const forest_triangle *whole = &f->triangles.at[t];
  const int a = whole->v[edge], b = whole->v[next3(edge)], root_edge = whole->root_edge[edge];
  TRY(map_set(&f->midpoints, edge_key(a, b), (int)f->points.count));
  TRY(add_vertex(f, between(f->points.at[a], f->points.at[b], 0.5), a, b));
  f->boundary_edges += root_edge >= 0 && f->start->triangles.at[whole->root].neighbor[root_edge] < 0;
  TRY(alert_owner(f, b, a));
  TRY(alert_owner(f, far_end(f, b, a), a));
  return alert_owner(f, b, far_end(f, a, b));
}

forest_triangle forest_part(const forest *f, int t, part corners, int generations) {
  const forest_triangle *whole = &f->triangles.at[t];
  forest_triangle made = {.root = whole->root, t, NO_TRIANGLE, (uint16_t)(whole->generation + generations)};
  for (int k = 0; k < 3; k++) {
    const int corner = corners.corner[k], on = ON_EDGES[corner] & ON_EDGES[corners.corner[next3(k)]];
    made.v[k] = corner < 3 ? whole->v[corner] : hanging_on(f, t, corner - 3);
    made.root_edge[k] = (int16_t)(on ? whole->root_edge[__builtin_ctz(on)] : -1);
  }
  return made;
}

strata_status forest_split(forest *f, int t, int count, const part *parts) {
  const int first = (int)f->triangles.count;
  for (int i = 0; i < 3 * count; i++) {
    const int edge = parts[i / 3].corner[i % 3] - 3;
    if (edge >= 0 && hanging_on(f, t, edge) == NO_VERTEX) TRY(halve_edge(f, t, edge));
  }
  for (int i = 0; i < count; i++) {
    TRY(add_triangle(f, forest_part(f, t, parts[i], f->kind->generations)));
    TRY(PUSH(f->waiting, first + i));
  }
  f->triangles.at[t].child = first;
  f->triangles.at[t].children = (uint8_t)count;
  return STRATA_OK;
}

strata_status forest_divide(forest *f, int t) {
  TRY(f->kind->divide(f, t));
  while (f->waiting.count) {
    const int next = f->waiting.at[--f->waiting.count];
    if (!f->triangles.at[next].children && f->kind->is_nonconforming(f, next)) TRY(f->kind->divide(f, next));
  }
  return STRATA_OK;
}

bool has_hanging_vertex(const forest *f, int t) {
  for (int e = 0; e < 3; e++)
    if (hanging_on(f, t, e) != NO_VERTEX) return true;
  return false;
}

/* Edges that differ by less count as equal, so that rounding does not choose between them. */
static const double TIE = 1e-6;

int longest_edge_of(const forest *f, const forest_triangle *t) {
  int longest = 0;
  double record = 0;
  for (int e = 0; e < 3; e++) {
    const double length = distance(forest_corner(f, t, e), forest_corner(f, t, next3(e)));
    if (length <= record * (1 + TIE)) continue;
    longest = e;
    record = length;
  }
  return longest;
}
