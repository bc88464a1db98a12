/* Finds what a set of lines encloses. */
#include "base/kernel.h"
#include "base/map.h"
#include "domain/mesher.h"

/* The end of a line that no other line continues, or -1. */
static strata_status find_loose_end(const start_mesh *mesh, int *point) {
  SCOPED int *uses = NULL;
  TRY(ALLOCATE(uses, mesh->points.count));
  for (ptrdiff_t i = 0; i < 2 * mesh->lines.count; i++) uses[mesh->lines.at[i / 2].v[i % 2]]++;
  for (*point = (int)mesh->points.count - 1; *point >= 0 && uses[*point] != 1;) --*point;
  return STRATA_OK;
}

static strata_status refuse_empty(const start_mesh *mesh, strata_error *error) {
  int end;
  TRY(find_loose_end(mesh, &end));
  if (end < 0) return REFUSE(error, "the outline encloses no area, or only holes");
  return REFUSE(error, "the outline is not closed: it ends at %s",
                plane_describe(&mesh->plane, mesh->points.at[end]).text);
}

/* A line with no triangle beside it is most likely an outline with a gap, whose area would be lost. */
static strata_status refuse_stray_lines(const start_mesh *mesh, strata_error *error) {
  SCOPED map edges = {0};
  int end;
  for (ptrdiff_t side = 0; side < 3 * mesh->triangles.count; side++) {
    const int *v = mesh->triangles.at[side / 3].v;
    TRY(map_set(&edges, edge_key(v[side % 3], v[(side + 1) % 3]), 0));
  }
  TRY(find_loose_end(mesh, &end));
  for (const start_line *line = mesh->lines.at; end >= 0 && line < mesh->lines.at + mesh->lines.count; line++)
    if (map_get(&edges, edge_key(line->v[0], line->v[1])) < 0)
      return REFUSE(error, "the outline of cell %d is not closed near %s", line->cell,
                    plane_describe(&mesh->plane, mesh->points.at[line->v[0]]).text);
  return STRATA_OK;
}

static strata_status warn_of_loose_end(const start_mesh *mesh, warning_list *warnings) {
  int end;
  TRY(find_loose_end(mesh, &end));
  if (end < 0) return STRATA_OK;
  return warn(warnings,
              "a line ends at %s without closing: it is kept inside the mesh, and is not a boundary",
              plane_describe(&mesh->plane, mesh->points.at[end]).text);
}

static strata_status keep_inside(start_mesh *mesh, const meshing *result, const seed_list *seeds) {
  SCOPED map seed_of = {0};
  for (int i = 0; seeds && i < result->seed_pieces.count; i++) {
    const int earlier = map_get(&seed_of, (uint64_t)result->seed_pieces.at[i]);
    if (earlier < 0 || seeds->at[earlier].cell != HOLE)
      TRY(map_set(&seed_of, (uint64_t)result->seed_pieces.at[i], i));
  }
  for (ptrdiff_t i = 0; i < result->triangles.count; i++) {
    const meshed_triangle *t = &result->triangles.at[i];
    const int s = map_get(&seed_of, (uint64_t)t->piece), cell = seeds && s >= 0 ? seeds->at[s].cell : -1;
    if (seeds ? t->depth > 0 && cell != HOLE : t->depth % 2)
      TRY(PUSH(mesh->triangles, loose_triangle(t->v[0], t->v[1], t->v[2], cell)));
  }
  return STRATA_OK;
}

strata_status fill_outline(start_mesh *mesh, const seed_list *seeds, warning_list *warnings,
                           strata_error *error) {
  SCOPED_BY(meshing_free) meshing result = {0};
  TRY(mesher_run(&mesh->points, &mesh->lines, seeds, false, &result, error));
  if (result.added.count)
    return REFUSE(error, "the outline crosses itself at %s",
                  plane_describe(&mesh->plane, result.added.at[0]).text);
  TRY(keep_inside(mesh, &result, seeds));
  if (!mesh->triangles.count) return refuse_empty(mesh, error);
  for (ptrdiff_t i = 0; i < result.edges.count; i++)
    result.edges.at[i].cell = mesh->lines.at[result.edges.at[i].cell].cell;
  const line_list whole = mesh->lines;
  mesh->lines = result.edges;
  result.edges = whole;
  if (seeds) return STRATA_OK;
  TRY(refuse_stray_lines(mesh, error));
  return warn_of_loose_end(mesh, warnings);
}
