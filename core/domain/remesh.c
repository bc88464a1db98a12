#include "domain/remesh.h"

#include "base/map.h"
#include "base/text.h"
#include "domain/borders.h"
#include "domain/connect.h"
#include "domain/junctions.h"
#include "domain/locate.h"
#include "domain/merge.h"
#include "domain/mesher.h"

/* A vertex is located this far toward the centroid of its triangle, to be on that side of any slit. */
static const double INWARD_STEP = 1e-4;

/* A change in the boundary's length, over the domain's size, that is more than moving points by the merge
 * tolerance explains. */
static const double LOST_LENGTH = 1e-4;

/* The arrays that mark no regions lose detail on a coarser mesh. */
static strata_status warn_of_sampling(const start_mesh *mesh, const int_list *regions,
                                      warning_list *warnings) {
  char sampled[200] = "";
  for (int i = 0, k = 0; i < mesh->arrays.count; i++)
    if (k < regions->count && regions->at[k] == i)
      k++;
    else
      list_word(sampled, sizeof sampled, mesh->arrays.at[i].name);
  return *sampled ? warn(warnings, "remesh samples these arrays on a mesh that may be coarser: %s", sampled)
                  : STRATA_OK;
}

static strata_status keep_points(const start_mesh *mesh, line_list *kept) {
  for (int p = 0; p < mesh->points.count; p++) TRY(PUSH(*kept, line_between(p, p, -1)));
  return STRATA_OK;
}

/* The edges to keep, each with its triangle on the left. `cell` is the side. */
static strata_status list_kept_edges(const start_mesh *mesh, const int_list *regions, line_list *kept) {
  for (int side = 0; side < side_count(mesh); side++)
    if (is_border(mesh, regions, side))
      TRY(PUSH(*kept, line_between(side_vertex(mesh, side, 0), side_vertex(mesh, side, 1), side)));
  return STRATA_OK;
}

/* The lips of a slit, and parts that touch, must meet exactly: the mesher would try to fill what is between.
 */
static strata_status close_gaps(const start_mesh *mesh, line_list *kept) {
  SCOPED int *canonical = NULL;
  start_mesh edges = *mesh;
  edges.lines = *kept;
  TRY(find_canonical_points(&edges, &canonical));
  for (ptrdiff_t i = 0; i < 2 * kept->count; i++)
    kept->at[i / 2].v[i % 2] = canonical[kept->at[i / 2].v[i % 2]];
  return split_at_junctions(&mesh->points, kept, merge_tolerance(mesh));
}

/* Gives the new edges the lines of the old, and opens the slits again, whose lips the mesher took for one. */
static strata_status restore_edges(start_mesh *mesh, const start_mesh *old, const line_list *kept,
                                   const line_list *parts) {
  SCOPED map old_side = {0};
  for (ptrdiff_t i = 0; kept->count && i < parts->count; i++)
    TRY(map_set(&old_side, key_of(parts->at[i].v[0], parts->at[i].v[1]), kept->at[parts->at[i].cell].cell));
  EACH_ITEM (t, mesh->triangles)
    for (int e = 0; e < 3; e++) {
      const int side = map_get(&old_side, key_of(t->v[e], t->v[next3(e)]));
      if (side < 0) continue;
      t->line[e] = old->triangles.at[side / 3].line[side % 3];
      if (old->triangles.at[side / 3].neighbor[side % 3] >= 0 || t->neighbor[e] < 0) continue;
      mesh->triangles.at[t->neighbor[e] / 3].neighbor[t->neighbor[e] % 3] = -1;
      t->neighbor[e] = -1;
    }
  return STRATA_OK;
}

static void copy_row(start_mesh *mesh, int point, const start_mesh *old, int source) {
  const vec2 at = mesh->points.at[point];
  const affine_map f = start_map(old, source);
  double *row = start_row(mesh, point);
  for (int k = 3; k < mesh->width; k++) row[k] = start_point_value(old, k, source, affine_inverse(&f, at));
  for (int k = 0; k < 3; k++)
    if (distance(start_corner(old, source, k), at) == 0)
      memcpy(row, start_row(old, old->triangles.at[source].v[k]), (size_t)mesh->width * sizeof *row);
}

static strata_status refuse_too_fine(const start_mesh *mesh, vec2 point, strata_error *error) {
  return REFUSE(error, "the boundary is too fine to mesh near %s", plane_describe(&mesh->plane, point).text);
}

static strata_status refuse_flat_triangles(const start_mesh *mesh, strata_error *error) {
  for (int t = 0; t < mesh->triangles.count; t++)
    if (!has_area(mesh, t)) return refuse_too_fine(mesh, start_centroid(mesh, t), error);
  return mesh->triangles.count ? STRATA_OK : refuse_too_fine(mesh, mesh->points.at[0], error);
}

static strata_status find_source(const start_mesh *old, vec2 point, int *source, strata_error *error) {
  *source = start_locate_remeshed(old, point, -1);
  return *source >= 0 ? STRATA_OK : refuse_too_fine(old, point, error);
}

static strata_status carry_arrays(start_mesh *mesh, const start_mesh *old, strata_error *error) {
  SCOPED bool *done = NULL;
  TRY(ALLOCATE(done, mesh->points.count));
  for (int t = 0, source; t < mesh->triangles.count; t++) {
    const vec2 centre = start_centroid(mesh, t);
    TRY(find_source(old, centre, &source, error));
    mesh->triangles.at[t].cell = old->triangles.at[source].cell;
    for (int k = 0; k < 3; k++) {
      const int point = mesh->triangles.at[t].v[k];
      if (done[point]) continue;
      done[point] = true;
      TRY(find_source(old, between(mesh->points.at[point], centre, INWARD_STEP), &source, error));
      copy_row(mesh, point, old, source);
    }
  }
  return STRATA_OK;
}

static double boundary_length(const start_mesh *mesh) {
  double sum = 0;
  for (int side = 0; side < 3 * mesh->triangles.count; side++)
    if (mesh->triangles.at[side / 3].neighbor[side % 3] < 0)
      sum += start_edge_length(mesh, side / 3, side % 3);
  return sum;
}

/* Closing gaps also flattens a part that is as thin as they are. */
static strata_status warn_of_lost_parts(const start_mesh *mesh, const start_mesh *old,
                                        warning_list *warnings) {
  const double before = boundary_length(old), after = boundary_length(mesh);
  if (fabs(after - before) <= LOST_LENGTH * mesh->plane.diameter) return STRATA_OK;
  return warn(warnings, "left out parts too thin to mesh: the boundary is %g long, and was %g", after,
              before);
}

/* Moves the points and triangles of `mesh` to `old`, and gives it the new ones. */
static strata_status exchange(start_mesh *mesh, start_mesh *old, const meshing *result) {
  *old = *mesh;
  *mesh = (start_mesh){.plane = old->plane,
                       .width = old->width,
                       .lines = old->lines,
                       .named_points = old->named_points,
                       .arrays = old->arrays,
                       .lost_jumps = old->lost_jumps,
                       .has_inner_nodes = old->has_inner_nodes};
  old->lines = (line_list){0};
  memset(&old->named_points, 0, sizeof old->named_points);
  old->arrays = (array_list){0};
  old->lost_jumps = (jump_list){0};
  TRY(APPEND(mesh->points, old->points.at, old->points.count));
  if (result->added.count) TRY(APPEND(mesh->points, result->added.at, result->added.count));
  TRY(RESIZE(mesh->rows, mesh->points.count * mesh->width));
  for (int p = 0; p < mesh->points.count; p++) {
    memset(start_row(mesh, p), 0, (size_t)mesh->width * sizeof(double));
    plane_embed(&mesh->plane, mesh->points.at[p], start_row(mesh, p));
  }
  for (ptrdiff_t i = 0; i < result->triangles.count; i++) {
    const int *v = result->triangles.at[i].v;
    TRY(PUSH(mesh->triangles, unlinked_triangle(v[0], v[1], v[2], -1)));
  }
  return STRATA_OK;
}

strata_status remesh_inside(start_mesh *mesh, kept_points keep, start_mesh *old, warning_list *warnings,
                            strata_error *error) {
  SCOPED int_list regions = {0};
  SCOPED line_list kept = {0};
  SCOPED_BY(meshing_free) meshing result = {0};
  SCOPED_BY(start_free) start_mesh discarded = {0};
  if (mesh->plane.surface)
    return REFUSE(error,
                  "the input is not flat, so it cannot be meshed anew, as remesh = on and the interpolation "
                  "of a point array would");
  TRY(keep == KEEP_POINTS ? keep_points(mesh, &kept) : list_region_arrays(mesh, &regions));
  if (keep != KEEP_POINTS && !old) TRY(warn_of_sampling(mesh, &regions, warnings));
  if (!old) old = &discarded;
  TRY(list_kept_edges(mesh, &regions, &kept));
  TRY(close_gaps(mesh, &kept));
  if (keep == KEEP_CORNERS) TRY(join_straight_lines(&mesh->points, &kept));
  TRY(mesher_run(&mesh->points, &kept, NULL, true, &result, error));
  if (result.unfinished)
    TRY(warn(warnings, "the domain has gaps too narrow for good angles, so slivers remain"));
  TRY(exchange(mesh, old, &result));
  TRY(refuse_flat_triangles(mesh, error));
  TRY(connect_triangles(mesh, warnings, error));
  TRY(restore_edges(mesh, old, &kept, &result.edges));
  TRY(warn_of_lost_parts(mesh, old, warnings));
  TRY(number_vertices(mesh));
  TRY(carry_arrays(mesh, old, error));
  return build_search(mesh);
}
