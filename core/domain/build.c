#include "domain/build.h"

#include "base/kernel.h"
#include "domain/cells.h"
#include "domain/connect.h"
#include "domain/contact.h"
#include "domain/locate.h"
#include "domain/order.h"
#include "domain/outline.h"
#include "domain/remesh.h"

/* Bisection keeps the shapes, so an angle this small spoils the conditioning in every phase. */
static const double SLIVER_DEGREES = 2;

static double smallest_angle(const start_mesh *mesh, int t) {
  const double a = start_edge_length(mesh, t, 0), b = start_edge_length(mesh, t, 1),
               c = start_edge_length(mesh, t, 2);
  const affine_map f = start_map(mesh, t);
  return asin(smaller(1, 2 * affine_area(&f) / larger(a * b, larger(b * c, c * a)))) * 180 / M_PI;
}

static strata_status warn_of_slivers(const start_mesh *mesh, warning_list *warnings) {
  int count = 0, worst = 0;
  double least = SLIVER_DEGREES;
  for (int t = 0; t < mesh->triangles.count; t++) {
    const double angle = smallest_angle(mesh, t);
    count += angle < SLIVER_DEGREES;
    if (angle < least) worst = t;
    least = smaller(least, angle);
  }
  if (!count) return STRATA_OK;
  return warn(
      warnings,
      "the mesh has slivers (%d with an angle under %g degrees; %.2g degrees in cell %d), which refinement "
      "keeps%s",
      count, SLIVER_DEGREES, least, mesh->triangles.at[worst].cell,
      mesh->plane.surface ? "" : "; remesh = on replaces those that the boundary does not force");
}

static strata_status repair_cells(start_mesh *mesh, merge_policy merge, bool remesh, warning_list *warnings,
                                  strata_error *error) {
  SCOPED int *canonical = NULL;
  TRY(order_triangles(mesh));
  TRY(find_canonical_points(mesh, &canonical));
  TRY(merge_points(mesh, canonical, merge));
  TRY(collapse_short_edges(mesh, canonical, remesh));
  TRY(orient_triangles(mesh, warnings, error));
  TRY(attach_lines(mesh, canonical));
  TRY(connect_triangles(mesh, warnings, error));
  TRY(check_contacts(mesh, canonical, merge, warnings, error));
  TRY(warn_of_unattached_lines(mesh, warnings));
  TRY(attach_node_sets(mesh, canonical));
  TRY(number_vertices(mesh));
  return mesh->plane.surface && merge != MERGE_OFF ? warn_of_touching_pieces(mesh, warnings) : STRATA_OK;
}

/* The mesher's triangles need no repair: they fit together exactly, however thin. */
static strata_status mesh_outline(start_mesh *mesh, const seed_list *seeds, warning_list *warnings,
                                  strata_error *error) {
  SCOPED int *canonical = NULL;
  TRY(fill_outline(mesh, seeds, warnings, error));
  TRY(find_canonical_points(mesh, &canonical));
  TRY(attach_lines(mesh, canonical));
  TRY(connect_triangles(mesh, warnings, error));
  TRY(number_vertices(mesh));
  TRY(build_search(mesh));
  return remesh_inside(mesh, KEEP_POINTS, NULL, warnings, error);
}

static strata_status build(start_mesh *mesh, const strata_domain *domain, const seed_list *seeds,
                           merge_policy merge, bool remesh, warning_list *warnings, strata_error *error) {
  TRY(import_points(mesh, domain, error));
  TRY(import_cells(mesh, domain, error));
  TRY(warn_of_cells_off_the_plane(mesh, domain, warnings));
  if (!mesh->triangles.count) return mesh_outline(mesh, seeds, warnings, error);
  TRY(repair_cells(mesh, merge, remesh, warnings, error));
  return remesh ? remesh_inside(mesh, KEEP_BORDERS, NULL, warnings, error) : warn_of_slivers(mesh, warnings);
}

strata_status start_build(start_mesh *mesh, const strata_domain *domain, merge_policy merge, bool remesh,
                          warning_list *warnings, strata_error *error) {
  return build(mesh, domain, NULL, merge, remesh, warnings, error);
}

strata_status start_from_outline(start_mesh *mesh, const strata_domain *domain, const seed_list *seeds,
                                 warning_list *warnings, strata_error *error) {
  return build(mesh, domain, seeds, MERGE_ON, true, warnings, error);
}

strata_status start_coarsen(start_mesh *mesh, start_mesh *background, warning_list *warnings,
                            strata_error *error) {
  return remesh_inside(mesh, KEEP_CORNERS, background, warnings, error);
}
