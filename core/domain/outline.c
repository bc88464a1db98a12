#include "domain/outline.h"

#include "base/kernel.h"
#include "base/map.h"
#include "domain/junctions.h"
#include "domain/merge.h"

static point_text describe(const start_mesh *mesh, int point) {
  return plane_describe(&mesh->plane, mesh->points.at[point]);
}

/* Adds the points where lines cross, with the values that one of the lines has there. */
static strata_status add_crossings(start_mesh *mesh, const meshing *result) {
  const ptrdiff_t given = mesh->points.count;
  TRY(APPEND(mesh->points, result->added.at, result->added.count));
  TRY(RESIZE(mesh->rows, mesh->points.count * mesh->width));
  memset(start_row(mesh, (int)given), 0, (size_t)(result->added.count * mesh->width) * sizeof(double));
  for (ptrdiff_t i = 0; i < result->edges.count; i++) {
    const int point = result->edges.at[i].v[1], *v = mesh->lines.at[result->edges.at[i].cell].v;
    if (point < given) continue;
    const vec2 *at = mesh->points.at;
    const double t = distance(at[v[0]], at[point]) / distance(at[v[0]], at[v[1]]);
    for (int k = 3; k < mesh->width; k++)
      start_row(mesh, point)[k] = (1 - t) * start_row(mesh, v[0])[k] + t * start_row(mesh, v[1])[k];
    plane_embed(&mesh->plane, at[point], start_row(mesh, point));
  }
  return STRATA_OK;
}

static bool is_hole(const meshed_triangle *t) { return t->depth > 0 && t->depth % 2 == 0; }

/* Nesting tells holes from parts only where outlines are apart: the middle of nine squares may be either. */
static strata_status warn_of_ambiguous_hole(const start_mesh *mesh, const meshing *result,
                                            const int *branches, warning_list *warnings) {
  for (ptrdiff_t i = 0; i < 3 * result->triangles.count; i++) {
    const meshed_triangle *t = &result->triangles.at[i / 3];
    if (is_hole(t) && branches[t->v[i % 3]] > 2)
      return warn(
          warnings,
          "the outline branches at %s, beside a part that was taken for a hole; if it is none, give the "
          "parts as polygons",
          describe(mesh, t->v[i % 3]).text);
  }
  return STRATA_OK;
}

static strata_status keep_nested(start_mesh *mesh, const meshing *result) {
  for (ptrdiff_t i = 0; i < result->triangles.count; i++) {
    const meshed_triangle *t = &result->triangles.at[i];
    if (t->depth % 2) TRY(PUSH(mesh->triangles, unlinked_triangle(t->v[0], t->v[1], t->v[2], -1)));
  }
  return STRATA_OK;
}

/* Leads from a piece to the seed that decides it. Holes come first among the seeds, and win. */
static strata_status assign_seeds(const start_mesh *mesh, const meshing *result, const seed_list *seeds,
                                  map *seed_of, strata_error *error) {
  for (int i = 0; i < result->seed_pieces.count; i++) {
    const int piece = result->seed_pieces.at[i], earlier = map_get(seed_of, (uint64_t)piece);
    if (earlier < 0)
      TRY(map_set(seed_of, (uint64_t)piece, i));
    else if (piece > 0 && seeds->at[earlier].cell != HOLE && seeds->at[earlier].cell != seeds->at[i].cell)
      return REFUSE(error, "the regions at %s and %s differ, but no closed line of segments parts them",
                    plane_describe(&mesh->plane, seeds->at[earlier].at).text,
                    plane_describe(&mesh->plane, seeds->at[i].at).text);
  }
  return STRATA_OK;
}

static strata_status warn_of_lost_hole(const start_mesh *mesh, const meshing *result, const seed_list *seeds,
                                       warning_list *warnings) {
  for (ptrdiff_t i = 0; i < result->seed_pieces.count; i++)
    if (seeds->at[i].cell == HOLE && result->seed_pieces.at[i] == 0)
      return warn(warnings, "the hole point %s lies outside the outline, and makes no hole",
                  plane_describe(&mesh->plane, seeds->at[i].at).text);
  return STRATA_OK;
}

static strata_status keep_seeded(start_mesh *mesh, const meshing *result, const seed_list *seeds,
                                 strata_error *error) {
  SCOPED map seed_of = {0};
  TRY(assign_seeds(mesh, result, seeds, &seed_of, error));
  for (ptrdiff_t i = 0; i < result->triangles.count; i++) {
    const meshed_triangle *t = &result->triangles.at[i];
    const int s = map_get(&seed_of, (uint64_t)t->piece), cell = s >= 0 ? seeds->at[s].cell : -1;
    if (t->depth > 0 && cell != HOLE)
      TRY(PUSH(mesh->triangles, unlinked_triangle(t->v[0], t->v[1], t->v[2], cell)));
  }
  return STRATA_OK;
}

/* Marks the lines that have a triangle beside some part of them. */
static strata_status find_lines_in_use(const start_mesh *mesh, const line_list *parts, bool **in_use) {
  SCOPED map part_at = {0};
  SCOPED bool *beside = NULL;
  TRY(ALLOCATE(*in_use, mesh->lines.count));
  TRY(ALLOCATE(beside, parts->count));
  for (int i = 0; i < parts->count; i++)
    TRY(map_set(&part_at, edge_key(parts->at[i].v[0], parts->at[i].v[1]), i));
  for (ptrdiff_t side = 0; side < 3 * mesh->triangles.count; side++) {
    const int *v = mesh->triangles.at[side / 3].v,
              part = map_get(&part_at, edge_key(v[side % 3], v[(side + 1) % 3]));
    if (part >= 0) beside[part] = true;
  }
  for (int i = 0; i < parts->count; i++)
    if (beside[map_get(&part_at, edge_key(parts->at[i].v[0], parts->at[i].v[1]))])
      (*in_use)[parts->at[i].cell] = true;
  return STRATA_OK;
}

/* A loose end with no triangle beside it is most likely an outline with a gap, whose area would be lost. */
static strata_status check_loose_ends(const start_mesh *mesh, const line_list *parts, const int *branches,
                                      warning_list *warnings, strata_error *error) {
  SCOPED bool *in_use = NULL;
  int loose = -1;
  TRY(find_lines_in_use(mesh, parts, &in_use));
  for (ptrdiff_t i = 0; i < 2 * mesh->lines.count; i++) {
    const int *v = mesh->lines.at[i / 2].v;
    if (v[0] == v[1] || branches[v[i % 2]] != 1) continue;
    loose = v[i % 2];
    if (!in_use[i / 2])
      return REFUSE(error, "the outline is not closed: it ends at %s", describe(mesh, loose).text);
  }
  if (loose < 0) return STRATA_OK;
  return warn(warnings,
              "a line ends at %s without closing: it is kept inside the mesh, and is not a boundary unless "
              "a rule makes it one, as contact = 0 does",
              describe(mesh, loose).text);
}

static strata_status join_lines(start_mesh *mesh) {
  SCOPED int *canonical = NULL;
  TRY(find_canonical_points(mesh, &canonical));
  TRY(merge_points(mesh, canonical, MERGE_ON));
  TRY(collapse_short_edges(mesh, canonical, true));
  return split_at_junctions(&mesh->points, &mesh->lines, merge_tolerance(mesh));
}

static void replace_lines(start_mesh *mesh, line_list *parts) {
  for (ptrdiff_t i = 0; i < parts->count; i++) parts->at[i].cell = mesh->lines.at[parts->at[i].cell].cell;
  const line_list whole = mesh->lines;
  mesh->lines = *parts;
  *parts = whole;
}

strata_status fill_outline(start_mesh *mesh, const seed_list *seeds, warning_list *warnings,
                           strata_error *error) {
  SCOPED_BY(meshing_free) meshing result = {0};
  SCOPED int *branches = NULL;
  TRY(join_lines(mesh));
  TRY(count_branches(mesh, &branches));
  TRY(mesher_run(&mesh->points, &mesh->lines, seeds, false, &result, error));
  if (result.added.count && !seeds)
    return REFUSE(error, "the outline crosses itself at %s",
                  plane_describe(&mesh->plane, result.added.at[0]).text);
  if (result.added.count) TRY(add_crossings(mesh, &result));
  TRY(seeds ? keep_seeded(mesh, &result, seeds, error) : keep_nested(mesh, &result));
  TRY(check_loose_ends(mesh, &result.edges, branches, warnings, error));
  if (!mesh->triangles.count) return REFUSE(error, "the outline encloses no area, or only holes");
  replace_lines(mesh, &result.edges);
  return seeds ? warn_of_lost_hole(mesh, &result, seeds, warnings)
               : warn_of_ambiguous_hole(mesh, &result, branches, warnings);
}
