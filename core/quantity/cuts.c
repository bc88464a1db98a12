#include "quantity/cuts.h"

enum { BISECTIONS = 48, PROBES = 16 };

/* Of the tile: corners are judged so far inside it, and points of less weight may lie on either side. */
static const double INSET = 1e-9, WEIGHTLESS = 1e-11;

void lay_plain_rule(const broken_space *space, facet on, const affine_map *tile, tile_rule *rule) {
  const area_rule *plain = rule_on(space, on);
  rule->count = plain->count;
  rule->unresolved = false;
  for (int q = 0; q < plain->count; q++) {
    rule->point[q] = affine_point(tile, plain->point[q]);
    rule->weight[q] = share_of(on, tile) * plain->weight[q];
  }
}

/* Writes for each point a number that differs where the formula's steps do. */
static strata_status find_sides(site *s, facet on, int count, const vec2 *points, double *sides,
                                strata_error *error) {
  for (int first = 0; first < count; first += MAX_RULE) {
    TRY(visit(s, on, min_int(count - first, MAX_RULE), points + first, error));
    TRY(site_evaluate(s, &s->m->formula.steps, sides + first));
  }
  return STRATA_OK;
}

/* Sets on each ray the fraction at which it leaves the side of its apex. */
static strata_status bisect(site *s, facet on, vec2 apex, double own, int rays, const vec2 *ends,
                            double *crossing, strata_error *error) {
  for (int r = 0; r < rays; r++) crossing[r] = 0.5;
  for (int i = 0; i < BISECTIONS; i++) {
    vec2 points[MAX_GAUSS] = {0};
    double sides[MAX_GAUSS] = {0};
    for (int r = 0; r < rays; r++) points[r] = between(apex, ends[r], crossing[r]);
    TRY(find_sides(s, on, rays, points, sides, error));
    for (int r = 0; r < rays; r++) crossing[r] += ldexp(sides[r] == own ? 1 : -1, -2 - i);
  }
  return STRATA_OK;
}

/* The first half of the points lie on the side of the apex. An edge is its only ray. */
static strata_status lay_rays(site *s, facet on, const affine_map *tile, int apex, double own,
                              tile_rule *rule, strata_error *error) {
  const area_rule *gauss = &s->sv->space->tables->edge.rule;
  const int rays = on.edge < 0 ? gauss->count : 1;
  const vec2 from = affine_point(tile, along_edge(apex, 0));
  vec2 ends[MAX_GAUSS];
  double crossing[MAX_GAUSS];
  for (int r = 0; r < rays; r++)
    ends[r] = affine_point(tile, on.edge < 0 ? along_edge(next3(apex), gauss->point[r].x) : (vec2){1, 0});
  TRY(bisect(s, on, from, own, rays, ends, crossing, error));
  rule->count = 0;
  for (int part = 0; part < 2; part++)
    for (int r = 0; r < rays; r++)
      for (int q = 0; q < gauss->count; q++) {
        const double length = part ? 1 - crossing[r] : crossing[r],
                     t = part * crossing[r] + length * gauss->point[q].x;
        rule->point[rule->count] = between(from, ends[r], t);
        rule->weight[rule->count++] =
            share_of(on, tile) * length * gauss->weight[q] * (on.edge < 0 ? 2 * t * gauss->weight[r] : 1);
      }
  return STRATA_OK;
}

/* The corner that is alone on its side, or -1. */
static int find_apex(facet on, const double side[3]) {
  if (on.edge >= 0) return side[0] != side[1] ? 0 : -1;
  for (int c = 0; c < 3; c++)
    if (side[c] != side[next3(c)] && side[next3(c)] == side[previous3(c)]) return c;
  return -1;
}

/* A curve can also enter through an edge and leave by the same. `side` has those of the corners. */
static strata_status probe_edges(site *s, facet on, const affine_map *tile, const double side[3],
                                 tile_rule *rule, strata_error *error) {
  vec2 points[3 * PROBES];
  double found[3 * PROBES];
  for (int i = 0; i < 3 * PROBES; i++)
    points[i] =
        affine_point(tile, between(along_edge(i / PROBES, (i % PROBES + 0.5) / PROBES), CENTROID, INSET));
  TRY(find_sides(s, on, 3 * PROBES, points, found, error));
  for (int i = 0; i < 3 * PROBES; i++)
    if (found[i] != side[i / PROBES] && found[i] != side[next3(i / PROBES)]) {
      rule->unresolved = true;
      rule->probe[3] = points[i];
    }
  return STRATA_OK;
}

strata_status lay_rule(site *s, facet on, const affine_map *tile, tile_rule *rule, strata_error *error) {
  double of_corner[3] = {0}, of_point[MAX_TILE_POINTS] = {0};
  lay_plain_rule(s->sv->space, on, tile, rule);
  if (!s->m->formula.steps.results) return STRATA_OK;
  for (int c = 0; c < 3; c++) rule->probe[c] = affine_point(tile, between(along_edge(c, 0), CENTROID, INSET));
  TRY(find_sides(s, on, 3, rule->probe, of_corner, error));
  const int apex = find_apex(on, of_corner), near = max_int(apex, 0);
  if (apex >= 0) TRY(lay_rays(s, on, tile, apex, of_corner[apex], rule, error));
  TRY(find_sides(s, on, rule->count, rule->point, of_point, error));
  rule->unresolved = apex < 0 && of_corner[0] != of_corner[1];
  for (int q = 0; q < rule->count; q++)
    rule->unresolved |= rule->weight[q] > WEIGHTLESS * share_of(on, tile) &&
                        of_point[q] != of_corner[2 * q < rule->count ? near : next3(near)];
  rule->probe[3] = rule->probe[0];
  return on.edge < 0 ? probe_edges(s, on, tile, of_corner, rule, error) : STRATA_OK;
}
