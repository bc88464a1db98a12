#include "support/meshes.h"

strata_snapshot *snapshot_of(const strata_run *run, int phase) {
  strata_error error;
  strata_snapshot *snapshot;
  assert_ok(strata_snapshot_create(&snapshot, run, phase, &error));
  return snapshot;
}

vec2 point_at(const strata_snapshot *snapshot, int node) {
  const double *xyz = strata_snapshot_points(snapshot) + 3 * node;
  return (vec2){xyz[0], xyz[1]};
}

int node_in(const strata_snapshot *snapshot, int cell, int i) {
  const int p = strata_snapshot_degree(snapshot);
  return strata_snapshot_cells(snapshot)[cell * (p + 1) * (p + 2) / 2 + i];
}

affine_map cell_map(const strata_snapshot *snapshot, int cell) {
  return affine_of(point_at(snapshot, node_in(snapshot, cell, 0)),
                   point_at(snapshot, node_in(snapshot, cell, 1)),
                   point_at(snapshot, node_in(snapshot, cell, 2)));
}

vec2 centre_of(const strata_snapshot *snapshot, int cell) {
  const affine_map f = cell_map(snapshot, cell);
  return affine_point(&f, CENTROID);
}

int node_at(const strata_snapshot *snapshot, vec2 point) {
  for (int i = 0; i < strata_snapshot_point_count(snapshot); i++)
    if (distance(point_at(snapshot, i), point) < 1e-13) return i;
  return -1;
}

int cell_with_centre(const strata_snapshot *snapshot, vec2 centre) {
  for (int c = 0; c < strata_snapshot_cell_count(snapshot); c++)
    if (distance(centre_of(snapshot, c), centre) < 1e-13) return c;
  return -1;
}

angle_range angles_of(const strata_snapshot *snapshot) {
  angle_range range = {180, 0};
  for (int i = 0; i < 3 * strata_snapshot_cell_count(snapshot); i++) {
    const vec2 at = point_at(snapshot, node_in(snapshot, i / 3, i % 3)),
               a = minus(point_at(snapshot, node_in(snapshot, i / 3, next3(i % 3))), at),
               b = minus(point_at(snapshot, node_in(snapshot, i / 3, previous3(i % 3))), at);
    const double angle = atan2(cross(a, b), inner(a, b)) * 180 / M_PI;
    range = (angle_range){fmin(range.least, angle), fmax(range.most, angle)};
  }
  return range;
}
