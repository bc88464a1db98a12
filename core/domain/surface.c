#include "domain/surface.h"

#include "domain/connect.h"

chart chart_of_polygon(const start_mesh *mesh, const int *v, int size) {
  const vec3 first = start_position(mesh, v[0]);
  vec3 normal = {0, 0, 0}, longest = normal, last = normal;
  for (int k = 1; k < size; k++) {
    const vec3 spoke = minus3(start_position(mesh, v[k]), first);
    normal = plus3(normal, cross3(last, spoke));
    if (norm3(spoke) > norm3(longest)) longest = spoke;
    last = spoke;
  }
  const vec3 across = unit3(cross3(normal, longest)), along = unit3(cross3(across, normal));
  normal = cross3(along, across);
  return (chart){times3(inner3(first, normal), normal), {along, across}};
}

strata_status chart_triangles(start_mesh *mesh) {
  TRY(RESIZE(mesh->charts, mesh->triangles.count));
  for (int t = 0; t < mesh->triangles.count; t++) {
    mesh->charts.at[t] = chart_of_polygon(mesh, mesh->triangles.at[t].v, 3);
    mesh->triangles.at[t].chart = t;
  }
  return STRATA_OK;
}

static int apex_of(const start_mesh *mesh, int side) {
  return mesh->triangles.at[side / 3].v[previous3(side % 3)];
}

static uint64_t key_of_side(const start_mesh *mesh, int side) {
  return edge_key(side_vertex(mesh, side, 0), side_vertex(mesh, side, 1));
}

static bool repeats_another(const start_mesh *mesh, const map *first_at, int t) {
  const int known = map_get(first_at, key_of_side(mesh, 3 * t)), apex = apex_of(mesh, 3 * t);
  return known >= 0 && (apex_of(mesh, known) == apex ||
                        (side_across(mesh, known) >= 0 && apex_of(mesh, side_across(mesh, known)) == apex));
}

static strata_status link_side(start_mesh *mesh, map *first_at, int side, strata_error *error) {
  start_triangle *all = mesh->triangles.at;
  const int other = all[side / 3].neighbor[side % 3] = map_get(first_at, key_of_side(mesh, side));
  *label_of(mesh, side) = NO_LABEL;
  if (other < 0) return map_set(first_at, key_of_side(mesh, side), side);
  if (side_across(mesh, other) >= 0)
    return REFUSE(error, "the surface branches: the edge at %s has three cells, %d, %d and %d",
                  describe_side(mesh, side).text, all[other / 3].cell, all[side_across(mesh, other) / 3].cell,
                  all[side / 3].cell);
  all[other / 3].neighbor[other % 3] = side;
  return STRATA_OK;
}

/* Sets the neighbours, whichever way they run. */
static strata_status link_sides(start_mesh *mesh, warning_list *warnings, strata_error *error) {
  SCOPED map first_at = {0};
  TRY(map_reserve(&first_at, 2 * mesh->triangles.count));
  int kept = 0, repeated = -1;
  for (int t = 0; t < mesh->triangles.count; t++) {
    mesh->triangles.at[kept] = mesh->triangles.at[t];
    if (repeats_another(mesh, &first_at, kept)) {
      if (repeated < 0) repeated = mesh->triangles.at[kept].cell;
      continue;
    }
    for (int e = 0; e < 3; e++) TRY(link_side(mesh, &first_at, 3 * kept + e, error));
    kept++;
  }
  return keep_unrepeated(mesh, kept, repeated, warnings);
}

/* Edge 1 stays, and the others change places. */
static void turn_over(start_mesh *mesh, int t) {
  start_triangle *own = &mesh->triangles.at[t];
  const start_triangle old = *own;
  for (int e = 0; e < 3; e++) {
    const int across = own->neighbor[e] = old.neighbor[2 - e];
    own->v[e] = old.v[(3 - e) % 3];
    own->line[e] = old.line[2 - e];
    if (across >= 0) mesh->triangles.at[across / 3].neighbor[across % 3] = 3 * t + e;
  }
}

static bool runs_along_neighbor(const start_mesh *mesh, int side) {
  return side_across(mesh, side) >= 0 &&
         side_vertex(mesh, side, 0) == side_vertex(mesh, side_across(mesh, side), 0);
}

/* Breadth first, which keeps a cut short. */
static strata_status orient(start_mesh *mesh) {
  SCOPED bool *reached = NULL;
  SCOPED int *queue = NULL;
  TRY(ALLOCATE(reached, mesh->triangles.count));
  TRY(ALLOCATE(queue, mesh->triangles.count));
  for (int done = 0, end = 0, seed = 0; done < mesh->triangles.count; done++) {
    while (done == end && reached[seed]) seed++;
    if (done == end) reached[queue[end++] = seed] = true;
    for (int side = 3 * queue[done]; side < 3 * queue[done] + 3; side++) {
      const int across = side_across(mesh, side);
      if (across < 0 || reached[across / 3]) continue;
      reached[queue[end++] = across / 3] = true;
      if (runs_along_neighbor(mesh, side)) turn_over(mesh, across / 3);
    }
  }
  return STRATA_OK;
}

strata_status connect_surface(start_mesh *mesh, warning_list *warnings, strata_error *error) {
  TRY(link_sides(mesh, warnings, error));
  TRY(orient(mesh));
  for (int side = 0; side < side_count(mesh); side++)
    if (runs_along_neighbor(mesh, side)) label_of(mesh, side)->condition = TWISTED;
  for (int side = 0; side < side_count(mesh); side++)
    if (label_of(mesh, side)->condition == TWISTED) mesh->triangles.at[side / 3].neighbor[side % 3] = -1;
  return chart_triangles(mesh);
}
