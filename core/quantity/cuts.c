#include "quantity/cuts.h"

enum { BISECTIONS = 48, PROBES = 16, MAX_RAYS = MAX_GAUSS + 2 };

/* Of the tile: corners are judged so far inside it, and points of less weight may lie on either side. */
static const double INSET = 1e-9, WEIGHTLESS = 1e-11;

/* The share of a tile that a rule may put on the wrong side of a jump that it does not follow. */
static const double MISPLACED = 0.05;

void lay_plain_rule(const broken_space *space, facet on, const affine_map *tile, tile_rule *rule) {
  const area_rule *plain = rule_on(space, on);
  rule->count = plain->count;
  rule->misplaced = 0;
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
    vec2 points[MAX_RAYS] = {0};
    double sides[MAX_RAYS] = {0};
    for (int r = 0; r < rays; r++) points[r] = between(apex, ends[r], crossing[r]);
    TRY(find_sides(s, on, rays, points, sides, error));
    for (int r = 0; r < rays; r++) crossing[r] += ldexp(sides[r] == own ? 1 : -1, -2 - i);
  }
  return STRATA_OK;
}

/* Gauss's rays do not follow a corner of the curve, and may all pass it by. Then the crossing at the end of
 * the base is not what the polynomial through theirs gives. Returns a generous share of the tile for that. */
static double kink_at(const area_rule *gauss, const double *crossing, double end, double found) {
  double expected = 0;
  for (int r = 0; r < gauss->count; r++) {
    double lagrange = 1;
    for (int j = 0; j < gauss->count; j++)
      if (j != r) lagrange *= (end - gauss->point[j].x) / (gauss->point[r].x - gauss->point[j].x);
    expected += lagrange * crossing[r];
  }
  return fabs(found - expected) / 4;
}

/* The first half of the points lie on the side of the apex. An edge is its only ray. */
static strata_status lay_rays(site *s, facet on, const affine_map *tile, int apex, double own,
                              tile_rule *rule, strata_error *error) {
  const area_rule *gauss = &s->sv->space->tables->edge.rule;
  const int rays = on.edge < 0 ? gauss->count : 1;
  const vec2 from = affine_point(tile, along_edge(apex, 0));
  vec2 ends[MAX_RAYS];
  double crossing[MAX_RAYS];
  for (int r = 0; r < rays; r++)
    ends[r] = affine_point(tile, on.edge < 0 ? along_edge(next3(apex), gauss->point[r].x) : (vec2){1, 0});
  for (int i = 0; i < 2; i++)
    ends[rays + i] = affine_point(tile, along_edge(next3(apex), i ? 1 - INSET : INSET));
  TRY(bisect(s, on, from, own, on.edge < 0 ? rays + 2 : rays, ends, crossing, error));
  for (int i = 0; i < 2 && on.edge < 0; i++)
    rule->misplaced += kink_at(gauss, crossing, i ? 1 - INSET : INSET, crossing[rays + i]);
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
      rule->misplaced = MISPLACED;
      rule->probe[3] = points[i];
    }
  return STRATA_OK;
}

strata_status lay_rule(site *s, facet on, const affine_map *tile, tile_rule *rule, strata_error *error) {
  hidden_part hidden;
  double of_corner[3] = {0}, of_point[MAX_TILE_POINTS] = {0};
  lay_plain_rule(s->sv->space, on, tile, rule);
  if (!s->m->formula.steps.results) return STRATA_OK;
  TRY(find_steps(s->sv, s->m, on, tile, &hidden));
  for (int c = 0; c < 3; c++) rule->probe[c] = affine_point(tile, between(along_edge(c, 0), CENTROID, INSET));
  TRY(find_sides(s, on, 3, rule->probe, of_corner, error));
  const int apex = find_apex(on, of_corner), near = max_int(apex, 0);
  if (apex >= 0) TRY(lay_rays(s, on, tile, apex, of_corner[apex], rule, error));
  TRY(find_sides(s, on, rule->count, rule->point, of_point, error));
  bool unresolved = apex < 0 && (of_corner[0] != of_corner[1] || hidden.share > 0);
  for (int q = 0; q < rule->count; q++)
    unresolved |= rule->weight[q] > WEIGHTLESS * share_of(on, tile) &&
                  of_point[q] != of_corner[2 * q < rule->count ? near : next3(near)];
  if (unresolved) rule->misplaced = MISPLACED;
  rule->probe[3] = hidden.share > 0 ? hidden.inside : rule->probe[0];
  return on.edge < 0 ? probe_edges(s, on, tile, of_corner, rule, error) : STRATA_OK;
}
