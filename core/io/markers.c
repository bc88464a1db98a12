#include "io/markers.h"

/* One end of an edge is clearly the corner if the boundary bends this much more there, in about radians. */
static const double CLEAR_BEND = 0.3;

/* Node k of the triangle of a side, counted from where the side begins. Node 3 is the side's middle. */
static int node_of(const strata_domain *domain, ptrdiff_t side, int k) {
  return domain->corners.at[domain->cells.at[side / 3].first + k / 3 * 3 + (side + k) % 3];
}

static uint64_t key_of_side(const strata_domain *domain, ptrdiff_t side) {
  return edge_key(node_of(domain, side, 0), node_of(domain, side, 1));
}

/* Leads from an edge to the number of its triangles, less one. */
static strata_status count_uses(const strata_domain *domain, map *uses) {
  for (ptrdiff_t side = 0; side < 3 * domain->cells.count; side++)
    TRY(map_set(uses, key_of_side(domain, side), map_get(uses, key_of_side(domain, side)) + 1));
  return STRATA_OK;
}

strata_status find_stray_segment(const strata_domain *domain, const line_list *segments, ptrdiff_t *stray) {
  SCOPED map uses = {0};
  if (segments->count) TRY(count_uses(domain, &uses));
  for (*stray = 0; *stray < segments->count; ++*stray)
    if (map_get(&uses, edge_key(segments->at[*stray].v[0], segments->at[*stray].v[1])) < 0) return STRATA_OK;
  *stray = -1;
  return STRATA_OK;
}

/* Each has the marker of its middle node, if it has one. */
static strata_status list_boundary(const strata_domain *domain, const int_list *of_points,
                                   line_list *segments) {
  SCOPED map uses = {0};
  TRY(count_uses(domain, &uses));
  for (ptrdiff_t side = 0; side < 3 * domain->cells.count; side++) {
    if (map_get(&uses, key_of_side(domain, side))) continue;
    const bool known = of_points->count && domain->cells.at[side / 3].nodes > 3;
    TRY(PUSH(*segments, line_between(node_of(domain, side, 0), node_of(domain, side, 1),
                                     known ? of_points->at[node_of(domain, side, 3)] : 0)));
  }
  return STRATA_OK;
}

/* An edge takes the marker of the end where the boundary bends less, because a corner carries the marker of
 * only one of its sides. */
strata_status mark_from_vertices(strata_domain *domain, const int_list *of_points, line_list *segments) {
  SCOPED vec2 *bend = NULL;
  const start_line *guessed = NULL;
  TRY(list_boundary(domain, of_points, segments));
  TRY(ALLOCATE(bend, domain->xyz.count / 3));
  for (ptrdiff_t i = 0; i < 2 * segments->count; i++) {
    const int *v = segments->at[i / 2].v;
    const vec2 away = minus(point_in(domain, v[1 - i % 2]), point_in(domain, v[i % 2]));
    bend[v[i % 2]] = plus(bend[v[i % 2]], times(1 / norm(away), away));
  }
  for (ptrdiff_t i = 0; i < segments->count; i++) {
    start_line *s = &segments->at[i];
    if (!s->cell && of_points->count) {
      const double lead = norm(bend[s->v[0]]) - norm(bend[s->v[1]]);
      s->cell = of_points->at[s->v[lead > 0]];
      if (fabs(lead) < CLEAR_BEND && of_points->at[s->v[0]] != of_points->at[s->v[1]]) guessed = s;
    }
    if (!s->cell) s->cell = 1;
  }
  if (!guessed) return STRATA_OK;
  const vec2 at = between(point_in(domain, guessed->v[0]), point_in(domain, guessed->v[1]), 0.5);
  return warn(
      &domain->warnings,
      "the boundary edge at (%.9g, %.9g) joins vertices with different markers, so its marker %d is a "
      "guess; triangle -e writes an .edge file that settles it",
      at.x, at.y, guessed->cell);
}

strata_status list_marked_vertices(const strata_domain *domain, const int_list *of_points,
                                   const line_list *segments, int_list *vertices) {
  SCOPED bool *stands_out = NULL;
  if (!of_points->count) return STRATA_OK;
  TRY(ALLOCATE(stands_out, of_points->count));
  for (ptrdiff_t side = 0; side < 3 * domain->cells.count; side++)
    stands_out[node_of(domain, side, 0)] = true;
  for (ptrdiff_t i = 0; i < 2 * segments->count; i++) {
    const int point = segments->at[i / 2].v[i % 2];
    if (of_points->at[point] == segments->at[i / 2].cell) stands_out[point] = false;
  }
  for (int p = 0; p < of_points->count; p++)
    if (stands_out[p] && of_points->at[p]) TRY(PUSH(*vertices, p));
  return STRATA_OK;
}
