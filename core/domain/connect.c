#include "domain/connect.h"

#include <float.h>

#include "base/kernel.h"
#include "base/map.h"
#include "base/sets.h"
#include "domain/merge.h"
#include "domain/surface.h"

/* The rounding of a height, relative to the coordinates: a cross product of differences rounds several times.
 */
static const double HEIGHT_ROUNDING = 8 * DBL_EPSILON;

bool has_area(const start_mesh *mesh, int t) {
  const vec2 a = start_corner(mesh, t, 0), b = start_corner(mesh, t, 1), c = start_corner(mesh, t, 2);
  const double longest = larger(distance(a, b), larger(distance(b, c), distance(c, a)));
  const double noise = roundoff_at(mesh, mesh->triangles.at[t].v[0], longest);
  return fabs(turn(a, b, c)) > longest * larger(noise / 2, HEIGHT_ROUNDING * (longest + norm(a)));
}

strata_status orient_triangles(start_mesh *mesh, warning_list *warnings, strata_error *error) {
  const ptrdiff_t count = mesh->triangles.count;
  int flat = -1, lost = 0;
  if (mesh->plane.surface) TRY(chart_triangles(mesh));
  mesh->triangles.count = 0;
  for (int t = 0; t < count; t++) {
    const start_triangle old = mesh->triangles.at[t];
    const vec2 a = start_corner(mesh, t, 0), b = start_corner(mesh, t, 1), c = start_corner(mesh, t, 2);
    const int swap = turn(a, b, c) < 0;
    if (has_area(mesh, t))
      mesh->triangles.at[mesh->triangles.count++] =
          unlinked_triangle(old.v[0], old.v[1 + swap], old.v[2 - swap], old.cell);
    else if (old.cell >= 0 && !lost++)
      flat = old.cell;
  }
  if (!mesh->triangles.count) return REFUSE(error, "no cell of the input has an area");
  if (flat < 0) return STRATA_OK;
  return warn(warnings, "left out %d triangle(s) of no area, the first in cell %d", lost, flat);
}

strata_status attach_lines(start_mesh *mesh, const int *canonical) {
  if (!mesh->lines.count) return STRATA_OK;
  SCOPED bool *used = NULL;
  SCOPED bool *has_line = NULL; /* for each place */
  SCOPED map exact = {0};
  SCOPED map by_place = {0};
  TRY(ALLOCATE(used, mesh->points.count));
  for (ptrdiff_t i = 0; i < 3 * mesh->triangles.count; i++) used[mesh->triangles.at[i / 3].v[i % 3]] = true;
  TRY(ALLOCATE(has_line, mesh->points.count));
  for (ptrdiff_t i = 0; i < 2 * mesh->lines.count; i++)
    has_line[canonical[mesh->lines.at[i / 2].v[i % 2]]] = true;
  for (int own = 1; own >= 0; own--)
    for (int i = (int)mesh->lines.count - 1; i >= 0; i--) {
      start_line *line = &mesh->lines.at[i];
      if (own == (used[line->v[0]] && used[line->v[1]])) continue;
      const uint64_t place = edge_key(canonical[line->v[0]], canonical[line->v[1]]),
                     key = edge_key(line->v[0], line->v[1]);
      line->next = map_get(&exact, key) >= 0 ? map_get(&exact, key) : map_get(&by_place, place);
      TRY(own ? map_set(&by_place, place, i) : map_set(&exact, key, i));
    }
  EACH_ITEM (t, mesh->triangles)
    for (int e = 0; e < 3; e++) {
      t->line[e] = -1;
      if (!has_line[canonical[t->v[e]]]) continue;
      t->line[e] = map_get(&exact, edge_key(t->v[e], t->v[next3(e)]));
      if (t->line[e] < 0)
        t->line[e] = map_get(&by_place, edge_key(canonical[t->v[e]], canonical[t->v[next3(e)]]));
    }
  return STRATA_OK;
}

/* Named points are the last lines. Those at one place make a chain. */
strata_status attach_node_sets(start_mesh *mesh, const int *canonical) {
  SCOPED map first_at = {0};
  for (int i = (int)mesh->lines.count - 1; i >= 0 && mesh->lines.at[i].other_cell >= 0; i--) {
    const uint64_t place = (uint64_t)canonical[mesh->lines.at[i].v[0]];
    mesh->lines.at[i].next = map_get(&first_at, place);
    TRY(map_set(&first_at, place, i));
  }
  for (int side = 0; first_at.count && side < side_count(mesh); side++) {
    const int a = side_vertex(mesh, side, 0), b = side_vertex(mesh, side, 1);
    if (side_across(mesh, side) >= 0) continue;
    for (int i = map_get(&first_at, (uint64_t)canonical[a]); i >= 0; i = mesh->lines.at[i].next)
      for (int k = map_get(&first_at, (uint64_t)canonical[b]); k >= 0; k = mesh->lines.at[k].next) {
        int *first = &mesh->triangles.at[side / 3].line[side % 3];
        const start_line line = {{a, b}, mesh->lines.at[i].cell, *first, mesh->lines.at[k].cell};
        *first = (int)mesh->lines.count;
        TRY(PUSH(mesh->lines, line));
      }
  }
  return STRATA_OK;
}

strata_status warn_of_unattached_lines(const start_mesh *mesh, warning_list *warnings) {
  SCOPED bool *attached = NULL;
  TRY(ALLOCATE(attached, mesh->lines.count));
  for (ptrdiff_t side = 0; mesh->lines.count && side < 3 * mesh->triangles.count; side++)
    for (int i = mesh->triangles.at[side / 3].line[side % 3]; i >= 0 && !attached[i];
         i = mesh->lines.at[i].next)
      attached[i] = true;
  for (ptrdiff_t i = 0; i < mesh->lines.count; i++) {
    const start_line *line = &mesh->lines.at[i];
    const vec3 a = start_position(mesh, line->v[0]), b = start_position(mesh, line->v[1]);
    if (!attached[i] && distance3(a, b) > 0 && carries_a_value(mesh, line->cell))
      return warn(warnings, "the line of cell %d is not an edge of the mesh at %s, so it names nothing there",
                  line->cell, describe_position(&mesh->plane, between3(a, b, 0.5)).text);
  }
  return STRATA_OK;
}

static strata_status refuse_shared_side(const start_mesh *mesh, const start_triangle *t, int e, int other,
                                        strata_error *error) {
  const int a = t->v[e], b = t->v[next3(e)], cell = mesh->triangles.at[other].cell;
  const point_text where = plane_describe(&mesh->plane, between(mesh->points.at[a], mesh->points.at[b], 0.5));
  for (ptrdiff_t side = 0; side < 3 * mesh->triangles.count; side++) {
    const start_triangle *third = &mesh->triangles.at[side / 3];
    if (third->v[side % 3] == b && third->v[(side + 1) % 3] == a)
      return REFUSE(error, "the edge at %s has three cells: %d, %d and %d", where.text, third->cell, cell,
                    t->cell);
  }
  return REFUSE(error, "cells %d and %d overlap: they lie on the same side of their edge at %s", cell,
                t->cell, where.text);
}

strata_status keep_unrepeated(start_mesh *mesh, int kept, int first_cell, warning_list *warnings) {
  const ptrdiff_t dropped = mesh->triangles.count - kept;
  mesh->triangles.count = kept;
  if (!dropped) return STRATA_OK;
  return warn(warnings, "left out %td triangle(s) that repeat others, the first in cell %d", dropped,
              first_cell);
}

/* The sides that start at each vertex, as chains. */
typedef struct {
  struct {
    int first, count;
  } * of_vertex; /* first, so that it can be SCOPED; a link is the side plus 1 */
  int *next;
  const start_triangle *all;
} side_chains;

/* The side from a to b, or -1. Looking from the end with fewer triangles keeps a large fan cheap. */
static int find_side(const side_chains *known, int a, int b) {
  const bool from_a = known->of_vertex[a].count <= known->of_vertex[b].count;
  for (int side = known->of_vertex[from_a ? a : b].first - 1; side >= 0; side = known->next[side] - 1) {
    const int e = from_a ? side % 3 : previous3(side % 3), *v = known->all[side / 3].v;
    if (v[e] == a && v[next3(e)] == b) return side - side % 3 + e;
  }
  return -1;
}

strata_status connect_triangles(start_mesh *mesh, warning_list *warnings, strata_error *error) {
  if (mesh->plane.surface) return connect_surface(mesh, warnings, error);
  start_triangle *all = mesh->triangles.at;
  SCOPED int *next = NULL;
  TRY(ALLOCATE(next, 3 * mesh->triangles.count));
  SCOPED side_chains known = {.next = next, all};
  TRY(ALLOCATE(known.of_vertex, mesh->points.count));
  int kept = 0, repeated = -1;
  for (ptrdiff_t i = 0; i < mesh->triangles.count; i++) {
    start_triangle t = all[i];
    const int first = find_side(&known, t.v[0], t.v[1]);
    if (first >= 0 && all[first / 3].v[previous3(first % 3)] == t.v[2]) {
      if (repeated < 0) repeated = t.cell;
      continue;
    }
    for (int e = 0; e < 3; e++) {
      const int conflict = e ? find_side(&known, t.v[e], t.v[next3(e)]) : first;
      if (conflict >= 0) return refuse_shared_side(mesh, &t, e, conflict / 3, error);
      t.neighbor[e] = find_side(&known, t.v[next3(e)], t.v[e]);
    }
    for (int e = 0, side = 3 * kept; e < 3; e++, side++) {
      if (t.neighbor[e] >= 0) all[t.neighbor[e] / 3].neighbor[t.neighbor[e] % 3] = side;
      next[side] = known.of_vertex[t.v[e]].first;
      known.of_vertex[t.v[e]].first = side + 1;
      known.of_vertex[t.v[e]].count++;
    }
    all[kept++] = t;
  }
  return keep_unrepeated(mesh, kept, repeated, warnings);
}

/* Corners are numbered like sides. Those that meet across an edge are one vertex. */
static strata_status find_fans(const start_mesh *mesh, int **fans) {
  TRY(sets_create(fans, 3 * mesh->triangles.count));
  for (int side = 0; side < 3 * mesh->triangles.count; side++) {
    const int across = mesh->triangles.at[side / 3].neighbor[side % 3];
    if (across >= 0) sets_join(*fans, side, across / 3 * 3 + next3(across % 3));
  }
  return STRATA_OK;
}

strata_status number_vertices(start_mesh *mesh) {
  SCOPED int *fans = NULL;
  SCOPED int *next_number = NULL;
  SCOPED_BY(start_free) start_mesh old = {.points = mesh->points, .rows = mesh->rows, .width = mesh->width};
  memset(&mesh->points, 0, sizeof mesh->points);
  memset(&mesh->rows, 0, sizeof mesh->rows);
  TRY(find_fans(mesh, &fans));
  TRY(ALLOCATE(next_number, old.points.count + 1));
  start_triangle *t = mesh->triangles.at;
  const int corners = 3 * (int)mesh->triangles.count;
  for (int c = 0; c < corners; c++) next_number[t[c / 3].v[c % 3] + 1] += sets_find(fans, c) == c;
  for (ptrdiff_t p = 0; p < old.points.count; p++) next_number[p + 1] += next_number[p];
  TRY(RESIZE(mesh->points, next_number[old.points.count]));
  TRY(RESIZE(mesh->rows, mesh->points.count * mesh->width));
  for (int c = 0; c < corners; c++) {
    const int first = sets_find(fans, c), point = t[c / 3].v[c % 3];
    const int vertex = t[c / 3].v[c % 3] = first == c ? next_number[point]++ : t[first / 3].v[first % 3];
    mesh->points.at[vertex] = old.points.at[point];
    memcpy(start_row(mesh, vertex), start_row(&old, point), (size_t)mesh->width * sizeof(double));
  }
  return STRATA_OK;
}
