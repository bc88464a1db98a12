#include "domain/contact.h"

#include "base/kernel.h"
#include "base/map.h"
#include "base/sets.h"
#include "domain/connect.h"
#include "domain/locate.h"

/* A hanging node written with six digits misses its edge by up to this much of the edge's length. */
static const double OFF_EDGE = 1e-5;

/* But a sliver's own apex is not on its base: the tolerance is at most this times area / length, which is a
 * hundredth of the height. */
static const double MAX_OFF_EDGE = 0.02;

/* Each round halves the number of hanging nodes on an edge, so more rounds mean that it does not converge. */
enum { MAX_ROUNDS = 40 };

/* How far from an edge a point may be that was meant to be on it. */
static double edge_tolerance(const start_mesh *mesh, int t, int e) {
  const affine_map f = start_map(mesh, t);
  const double length = start_edge_length(mesh, t, e);
  return smaller(OFF_EDGE * length + rounding_margin(&mesh->plane), MAX_OFF_EDGE * affine_area(&f) / length);
}

/* Whether two boundary edges are at the same place, as the lips of a slit are. */
static strata_status find_slit(const start_mesh *mesh, const int *canonical, int *lip) {
  SCOPED map seen = {0};
  *lip = -1;
  for (int side = 0; side < 3 * mesh->triangles.count && *lip < 0; side++) {
    const start_triangle *t = &mesh->triangles.at[side / 3];
    if (t->neighbor[side % 3] >= 0 || mesh->plane.surface) continue;
    const int a = canonical[t->v[side % 3]], b = canonical[t->v[next3(side % 3)]];
    *lip = map_get(&seen, key_of(b, a));
    TRY(map_set(&seen, key_of(a, b), side));
  }
  return STRATA_OK;
}

/* Of the points inside boundary edge e of t at which a boundary edge on its far side ends, the nearest to its
 * middle; or -1. */
static strata_status find_hanging(const start_mesh *mesh, const int *canonical, int t, int e, int_list *near,
                                  int *point) {
  const int *v = mesh->triangles.at[t].v;
  const vec3 from = side_end(mesh, 3 * t + e, 0), to = side_end(mesh, 3 * t + e, 1);
  const double reach = edge_tolerance(mesh, t, e);
  TRY(search_near(&mesh->search, flattened(from), flattened(to), reach, near));
  double best = distance3(from, to) / 2 - reach;
  *point = -1;
  for (ptrdiff_t i = 0; i < 3 * near->count; i++) {
    const start_triangle *other = &mesh->triangles.at[near->at[i / 3]];
    if (other->neighbor[i % 3] >= 0) continue;
    const int id[2] = {other->v[i % 3], other->v[(i + 1) % 3]};
    const vec3 p[2] = {start_position(mesh, id[0]), start_position(mesh, id[1])};
    if (!mesh->plane.surface && inner3(minus3(p[1], p[0]), minus3(to, from)) >= 0) continue;
    if (larger(distance_from_line(from, to, p[0]), distance_from_line(from, to, p[1])) > reach) continue;
    for (int k = 0; k < 2; k++) {
      const double off_centre = distance3(p[k], between3(from, to, 0.5));
      if (off_centre >= best || canonical[id[k]] == canonical[v[e]] ||
          canonical[id[k]] == canonical[v[next3(e)]])
        continue;
      best = off_centre;
      *point = id[k];
    }
  }
  return STRATA_OK;
}

static bool is_upright(const start_mesh *mesh, int t) {
  const affine_map f = start_map(mesh, t);
  return affine_area(&f) > 0;
}

/* A point that misses the edge, near a sharp corner, can lie beyond the corner's other edge. */
static strata_status split_edge(start_mesh *mesh, int t, int e, int point, strata_error *error) {
  start_triangle second = mesh->triangles.at[t], *first = &mesh->triangles.at[t];
  first->v[next3(e)] = second.v[e] = point;
  first->line[next3(e)] = second.line[previous3(e)] = -1;
  TRY(PUSH(mesh->triangles, second));
  if (is_upright(mesh, t) && is_upright(mesh, (int)mesh->triangles.count - 1)) return STRATA_OK;
  return REFUSE(error, "cell %d has a hanging node at %s, and is too thin there to be divided", second.cell,
                describe_vertex(mesh, point).text);
}

typedef struct {
  int side, point;
} hanging_node;
typedef LIST(hanging_node) hanging_list;

/* At most one for each triangle. */
static strata_status list_hanging(start_mesh *mesh, const int *canonical, hanging_list *found) {
  SCOPED int_list near = {0};
  TRY(build_search(mesh));
  found->count = 0;
  for (int t = 0; t < mesh->triangles.count; t++)
    for (int e = 0, point = -1; e < 3 && point < 0; e++) {
      if (mesh->triangles.at[t].neighbor[e] < 0) TRY(find_hanging(mesh, canonical, t, e, &near, &point));
      if (point >= 0) TRY(PUSH(*found, (hanging_node){3 * t + e, point}));
    }
  return STRATA_OK;
}

/* A mesh with doubled nodes was meant to have slits, so there an edge that does not match stays open. */
static strata_status repair_hanging(start_mesh *mesh, const int *canonical, bool has_slit,
                                    warning_list *warnings, strata_error *error) {
  SCOPED hanging_list found = {0};
  for (int round = 0;; round++) {
    TRY(list_hanging(mesh, canonical, &found));
    if (!found.count) return STRATA_OK;
    const int cell = mesh->triangles.at[found.at[0].side / 3].cell;
    const point_text where = describe_vertex(mesh, found.at[0].point);
    if (round == MAX_ROUNDS) return REFUSE(error, "cell %d has a hanging node at %s", cell, where.text);
    if (has_slit)
      return warn(warnings,
                  "cell %d touches others at %s without sharing their nodes: kept open as a slit; "
                  "merge_points = on joins them",
                  cell, where.text);
    if (!round)
      TRY(warn(warnings, "divided the cells that have hanging nodes, first cell %d at %s", cell, where.text));
    for (ptrdiff_t i = 0; i < found.count; i++)
      TRY(split_edge(mesh, found.at[i].side / 3, found.at[i].side % 3, found.at[i].point, error));
    TRY(connect_triangles(mesh, warnings, error));
  }
}

static bool edge_separates(const start_mesh *mesh, int t, int other) {
  for (int e = 0; e < 3; e++) {
    double deepest = -INFINITY;
    for (int k = 0; k < 3; k++)
      deepest = larger(deepest, turn(start_corner(mesh, t, e), start_corner(mesh, t, next3(e)),
                                     start_corner(mesh, other, k)));
    if (deepest <= 0 || deepest <= edge_tolerance(mesh, t, e) * start_edge_length(mesh, t, e)) return true;
  }
  return false;
}

static strata_status refuse_overlaps(const start_mesh *mesh, strata_error *error) {
  SCOPED int_list near = {0};
  for (int side = 0; side < 3 * mesh->triangles.count; side++) {
    const int t = side / 3;
    if (mesh->triangles.at[t].neighbor[side % 3] >= 0) continue;
    const vec2 ends[2] = {start_corner(mesh, t, side % 3), start_corner(mesh, t, next3(side % 3))};
    TRY(search_near(&mesh->search, ends[0], ends[1], edge_tolerance(mesh, t, side % 3), &near));
    for (ptrdiff_t i = 0; i < near.count; i++)
      if (near.at[i] != t && !edge_separates(mesh, t, near.at[i]) && !edge_separates(mesh, near.at[i], t))
        return REFUSE(error, "cells %d and %d overlap near %s", mesh->triangles.at[t].cell,
                      mesh->triangles.at[near.at[i]].cell,
                      plane_describe(&mesh->plane, start_centroid(mesh, t)).text);
  }
  return STRATA_OK;
}

/* Whether a triangle uses a point that is at the place of another. */
static bool has_doubled_nodes(const start_mesh *mesh, const int *canonical, int *user) {
  for (ptrdiff_t i = 0; i < 3 * mesh->triangles.count; i++) {
    const int point = mesh->triangles.at[i / 3].v[i % 3];
    if (user[canonical[point]] && user[canonical[point]] != point + 1) return true;
    user[canonical[point]] = point + 1;
  }
  return false;
}

strata_status check_contacts(start_mesh *mesh, const int *canonical, merge_policy merge,
                             warning_list *warnings, strata_error *error) {
  SCOPED int *user = NULL;
  int lip;
  TRY(ALLOCATE(user, mesh->points.count));
  TRY(find_slit(mesh, canonical, &lip));
  if (lip >= 0 && merge != MERGE_OFF) /* `off` says that the slit is meant */
    TRY(warn(warnings, "doubled nodes make a slit at %s, which is kept open; merge_points = on closes it",
             describe_side(mesh, lip).text));
  TRY(repair_hanging(mesh, canonical, has_doubled_nodes(mesh, canonical, user), warnings, error));
  return mesh->plane.surface ? STRATA_OK : refuse_overlaps(mesh, error);
}

/* ---- The pieces of a surface ---- */

/* Each is compared with all others. */
enum { MAX_PIECES_COMPARED = 2000 };

typedef struct {
  double low[3], high[3];
  int vertex;
} piece_box;

static bool boxes_meet(const piece_box *a, const piece_box *b, double margin) {
  for (int k = 0; k < 3; k++)
    if (a->low[k] > b->high[k] + margin || b->low[k] > a->high[k] + margin) return false;
  return true;
}

strata_status warn_of_touching_pieces(const start_mesh *mesh, warning_list *warnings) {
  SCOPED int *pieces = NULL;
  SCOPED map box_of = {0};
  SCOPED LIST(piece_box) boxes = {0};
  TRY(sets_create(&pieces, mesh->points.count));
  for (int side = 0; side < side_count(mesh); side++)
    sets_join(pieces, side_vertex(mesh, side, 0), side_vertex(mesh, side, 1));
  for (int v = 0; v < mesh->points.count; v++) {
    const double *at = start_row(mesh, v);
    if (sets_find(pieces, v) == v) {
      TRY(map_set(&box_of, (uint64_t)v, (int)boxes.count));
      TRY(PUSH(boxes, (piece_box){{at[0], at[1], at[2]}, {at[0], at[1], at[2]}, v}));
    }
    const int box = map_get(&box_of, (uint64_t)sets_find(pieces, v));
    for (int k = 0; box >= 0 && box < boxes.count && k < 3; k++) {
      boxes.at[box].low[k] = smaller(boxes.at[box].low[k], at[k]);
      boxes.at[box].high[k] = larger(boxes.at[box].high[k], at[k]);
    }
  }
  const double margin = OFF_EDGE * mesh->plane.diameter + rounding_margin(&mesh->plane);
  for (ptrdiff_t i = 1; i < boxes.count && i < MAX_PIECES_COMPARED; i++)
    for (ptrdiff_t j = 0; j < i; j++)
      if (boxes_meet(&boxes.at[i], &boxes.at[j], margin))
        return warn(
            warnings,
            "the surface has %td pieces that share no edge, so nothing flows between them, even where they "
            "touch or overlap, as those with the points %s and %s may",
            boxes.count, describe_vertex(mesh, boxes.at[j].vertex).text,
            describe_vertex(mesh, boxes.at[i].vertex).text);
  return STRATA_OK;
}
