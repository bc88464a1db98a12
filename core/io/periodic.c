/* A file need not list every pair of a link's nodes, nor the lines of its curves. So each side is taken for
 * the shortest stretch of the boundary that has all that is known of it, and the two are then compared. */
#include "io/periodic.h"

#include "io/rim.h"
#include "linalg/dense.h"

/* Relative to a side's length. Nodes may have been written with few digits. */
static const double SAME_SHAPE = 1e-4;

typedef enum { USABLE, OF_SURFACES, OFF_RIM, NO_ENDS, UNLIKE, MIRRORED, OVERLAPS, VERDICTS } verdict;

static const char *const REASONS[VERDICTS] = {
    [OF_SURFACES] = "only curves can be tied; its own curves are left out too",
    [OFF_RIM] = "its curves are not both on the boundary of the mesh",
    [NO_ENDS] = "its curves are closed, or the file does not tell their ends",
    [UNLIKE] = "its curves differ in size or shape, so no translation or rotation relates them",
    [MIRRORED] = "its curves are mirror images, or have the mesh on the same side",
    [OVERLAPS] = "one of its curves is tied already"};

typedef struct {
  const link_table *table;
  strata_domain *domain;
  rim_point *rim;
  LIST(membership) lines; /* with their curves */
  map line_on;            /* from an edge to a line cell */
  map model_points;       /* those of the links between points */
  map surface_motions;
  map tied;         /* the points at which the edges of the sides so far begin */
  int_list side[2]; /* of the link at hand: its points in turn, the master's against the boundary */
} linker;

static void linker_free(linker *l) {
  free(l->rim);
  free(l->lines.at);
  free(l->line_on.entries);
  free(l->model_points.entries);
  free(l->surface_motions.entries);
  free(l->tied.entries);
  for (int s = 0; s < 2; s++) free(l->side[s].at);
}

static bool has(const map *set, int point) { return map_get(set, (uint64_t)point) >= 0; }

static const int *ends_of(const linker *l, int line) {
  return l->domain->corners.at + l->domain->cells.at[line].first;
}

static strata_status prepare(linker *l, const group_table *groups) {
  TRY(find_rim(l->domain, &l->rim));
  for (ptrdiff_t i = 0; i < groups->elementary.count; i++)
    if (groups->elementary.at[i].dimension == 1) TRY(PUSH(l->lines, groups->elementary.at[i]));
  for (int cell = 0; cell < l->domain->cells.count; cell++)
    if (l->domain->cells.at[cell].kind == STRATA_POLYLINE)
      TRY(map_set(&l->line_on, edge_key(ends_of(l, cell)[0], ends_of(l, cell)[1]), cell));
  for (ptrdiff_t i = 0; i < l->table->links.count; i++) {
    const periodic_link *link = &l->table->links.at[i];
    if (link->dimension > 1) TRY(map_set(&l->surface_motions, link->motion, 0));
    for (ptrdiff_t k = 2 * link->first; !link->dimension && k < 2 * link->end; k++)
      TRY(map_set(&l->model_points, (uint64_t)l->table->pairs.at[k / 2].point[k % 2], 0));
  }
  return STRATA_OK;
}

/* The corners that the file puts on one side of a link. */
static strata_status list_known(const linker *l, const periodic_link *link, int s, int_list *known) {
  for (ptrdiff_t i = link->first; i < link->end; i++) {
    const int point = l->table->pairs.at[i].point[s];
    if (l->rim[point].next != NOT_A_CORNER) TRY(PUSH(*known, point));
  }
  for (ptrdiff_t i = 0; i < l->lines.count; i++)
    if (l->lines.at[i].tag == link->entity[s]) TRY(APPEND(*known, ends_of(l, l->lines.at[i].cell), 2));
  return STRATA_OK;
}

/* Goes round the loop of the known points, and sets the first and the last of them by the widest gap. */
static verdict find_ends(const linker *l, const map *known, int start, int ends[2]) {
  ptrdiff_t met = 0, gap = 0, widest = 1, left = l->domain->xyz.count / 3;
  int point = start, last = start;
  do {
    point = l->rim[point].next;
    if (point < 0 || !left--) return OFF_RIM;
    gap++;
    if (!has(known, point)) continue;
    if (gap > widest) ends[0] = point, ends[1] = last, widest = gap;
    met++, gap = 0, last = point;
  } while (point != start);
  return met < known->count ? OFF_RIM : widest == 1 ? NO_ENDS : USABLE;
}

/* Older files leave the ends of a curve to the links between points. */
static int outermost(const linker *l, int end, int beyond) {
  return !has(&l->model_points, end) && has(&l->model_points, beyond) ? beyond : end;
}

static strata_status find_side(linker *l, const periodic_link *link, int s, verdict *result) {
  SCOPED int_list points = {0};
  SCOPED map known = {0};
  int ends[2] = {0};
  TRY(list_known(l, link, s, &points));
  for (ptrdiff_t i = 0; i < points.count; i++) TRY(map_set(&known, (uint64_t)points.at[i], 0));
  *result = points.count              ? find_ends(l, &known, points.at[0], ends)
            : link->end > link->first ? OFF_RIM
                                      : NO_ENDS;
  if (*result != USABLE) return STRATA_OK;
  int_list *side = &l->side[s];
  const int before = outermost(l, ends[0], l->rim[ends[0]].previous),
            after = outermost(l, ends[1], l->rim[ends[1]].next);
  side->count = 0;
  if (before != ends[0]) TRY(PUSH(*side, before));
  for (int point = ends[0]; point != ends[1]; point = l->rim[point].next) TRY(PUSH(*side, point));
  TRY(PUSH(*side, ends[1]));
  if (after != ends[1]) TRY(PUSH(*side, after));
  for (ptrdiff_t i = 0, k = side->count - 1; s && i < k; i++, k--) {
    const int point = side->at[i];
    side->at[i] = side->at[k];
    side->at[k] = point;
  }
  if (side->count < 2) *result = NO_ENDS;
  return STRATA_OK;
}

static double span_between(const linker *l, int s, ptrdiff_t i, ptrdiff_t k) {
  const double *a = l->domain->xyz.at + 3 * l->side[s].at[i], *b = l->domain->xyz.at + 3 * l->side[s].at[k];
  return sqrt(square(a[0] - b[0]) + square(a[1] - b[1]) + square(a[2] - b[2]));
}

/* Where a side's point i lies from its chord: 1 to the left within the surface, -1 to the right, and 0 on it
 * or out of the surface. */
static int bulge(const linker *l, int s, ptrdiff_t i, double length) {
  const int *v = l->side[s].at;
  double area[3], normal[3];
  area_vector(l->domain, v[0], v[l->side[s].count - 1], v[i], area);
  rim_normal(l->domain, l->rim, v[i], normal);
  const double left = dot(3, area, normal), least = (1 - SAME_SHAPE) * sqrt(dot(3, area, area));
  return fabs(left) < larger(least, SAME_SHAPE * length * length) ? 0 : left > 0 ? 1 : -1;
}

static double length_of(const linker *l, int s) {
  double length = 0;
  for (ptrdiff_t i = 1; i < l->side[s].count; i++) length += span_between(l, s, i - 1, i);
  return length;
}

/* Only straight sides may have different numbers of edges. */
static verdict compare_shapes(const linker *l) {
  const ptrdiff_t last = l->side[0].count - 1, other = l->side[1].count - 1;
  const double length = length_of(l, 0);
  if (other != last) {
    const double longer = larger(length, length_of(l, 1)),
                 shorter = smaller(span_between(l, 0, 0, last), span_between(l, 1, 0, other));
    return longer - shorter <= SAME_SHAPE * length ? USABLE : UNLIKE;
  }
  for (ptrdiff_t i = 0; i <= last; i++)
    for (ptrdiff_t end = 0; end <= last; end += last)
      if (!(fabs(span_between(l, 0, i, end) - span_between(l, 1, i, end)) <= SAME_SHAPE * length))
        return UNLIKE;
  for (ptrdiff_t i = 1; i < last; i++)
    if (bulge(l, 0, i, length) * bulge(l, 1, i, length) < 0) return MIRRORED;
  return USABLE;
}

/* The file's pairs must be those of the sides. Where a link has too few to tell, those of its ends do. */
static strata_status compare_pairs(const linker *l, const periodic_link *link, verdict *result) {
  SCOPED map place = {0};
  const double slack = SAME_SHAPE * length_of(l, 0);
  for (int s = 0; s < 2; s++)
    for (int i = 0; i < l->side[s].count; i++) TRY(map_set(&place, key_of(s, l->side[s].at[i]), i));
  for (ptrdiff_t k = 0; k < l->table->links.count; k++) {
    const periodic_link *other = &l->table->links.at[k];
    if (other != link && (other->dimension || link->end - link->first > 1)) continue;
    for (ptrdiff_t i = other->first; i < other->end; i++) {
      const int *point = l->table->pairs.at[i].point;
      const int own = map_get(&place, key_of(0, point[0])), master = map_get(&place, key_of(1, point[1]));
      if (own >= 0 && master >= 0 && fabs(span_between(l, 0, 0, own) - span_between(l, 1, 0, master)) > slack)
        *result = MIRRORED;
    }
  }
  return STRATA_OK;
}

static strata_status claim_edges(linker *l, verdict *result) {
  SCOPED map own = {0};
  for (int pass = 0; pass < 2 && *result == USABLE; pass++)
    for (int s = 0; s < 2; s++)
      for (ptrdiff_t i = 1; i < l->side[s].count; i++) {
        const int start = l->side[s].at[i - 1 + s];
        if (!pass && (has(&l->tied, start) || has(&own, start))) *result = OVERLAPS;
        TRY(map_set(pass ? &l->tied : &own, (uint64_t)start, 0));
      }
  return STRATA_OK;
}

static strata_status judge(linker *l, const periodic_link *link, verdict *result) {
  *result = link->dimension == 1 ? USABLE : OF_SURFACES;
  for (int s = 0; s < 2 && *result == USABLE; s++) TRY(find_side(l, link, s, result));
  if (*result == USABLE) *result = compare_shapes(l);
  if (*result == USABLE) TRY(compare_pairs(l, link, result));
  return claim_edges(l, result);
}

static strata_status mark_side(linker *l, const int_list *side, int value, int_list *values,
                               strata_error *error) {
  for (const int *v = side->at; v + 1 < side->at + side->count; v++) {
    const int line = map_get(&l->line_on, edge_key(v[0], v[1]));
    if (line < 0) TRY(strata_domain_add_cells(l->domain, STRATA_POLYLINE, 1, 2, v, error));
    TRY(EXTEND(*values, l->domain->cells.count));
    values->at[line < 0 ? values->count - 1 : line] = value;
  }
  return STRATA_OK;
}

static strata_status warn_of_links(strata_domain *domain, const periodic_link *first, int count,
                                   verdict why) {
  char others[40] = "";
  if (count > 1) format(others, sizeof others, ", like %d more", count - 1);
  return warn(&domain->warnings, "the periodic link of %s %d to %d is ignored%s: %s",
              why == OF_SURFACES ? "surface" : "curve", first->entity[0], first->entity[1], others,
              REASONS[why]);
}

strata_status mark_periodic_lines(const link_table *table, const group_table *groups, strata_domain *domain,
                                  int_list *values, strata_error *error) {
  SCOPED_BY(linker_free) linker l = {table, domain, .rim = NULL};
  const periodic_link *example[VERDICTS] = {NULL};
  int count[VERDICTS] = {0};
  if (table->links.count) TRY(prepare(&l, groups));
  for (ptrdiff_t i = 0; i < table->links.count; i++) {
    const periodic_link *link = &table->links.at[i];
    /* A surface's link brings links of its curves with it, which only serve to copy the mesh. */
    if (!link->dimension || (link->dimension == 1 && map_get(&l.surface_motions, link->motion) >= 0))
      continue;
    verdict result;
    TRY(judge(&l, link, &result));
    if (!count[result]++) example[result] = link;
    for (int s = 0; s < 2 && result == USABLE; s++)
      TRY(mark_side(&l, &l.side[s], s ? -count[USABLE] : count[USABLE], values, error));
  }
  for (verdict why = USABLE + 1; why < VERDICTS; why++)
    if (example[why]) TRY(warn_of_links(domain, example[why], count[why], why));
  return STRATA_OK;
}
