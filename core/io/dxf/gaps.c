#include "io/dxf/gaps.h"

#include "base/kernel.h"
#include "base/sets.h"

/* Of the drawing's size: the widest gap that is closed, and the narrowest that is worth a word. */
static const double TINY_GAP = 1e-4, NO_GAP = 1e-9;

/* Of the length of an open line. It was meant to close if it ends so near to its own other end, or to
 * anything else. */
static const double NEAR_OWN_END = 0.5, NEAR_OTHER = 0.04;

double tiny_gap(const network *net) { return TINY_GAP * net->drawing->size + net->tolerance; }

typedef struct {
  double distance;
  vec2 at;
  int piece, vertex; /* -1 if there is none */
} neighbor;

/* The nearest loose end but v within `reach`. */
static neighbor nearest_end(const network *net, const int_list *near, const int *ends, int v, double reach) {
  neighbor best = {reach, .piece = -1, -1};
  EACH_ITEM (i, *near)
    for (int end = 0; end < 2; end++) {
      const int *w = net->pieces.at[*i].v;
      const double gap = distance(net->points.at[v], net->points.at[w[end]]);
      if (ends[w[end]] == 1 && w[0] != v && w[1] != v && gap < best.distance)
        best = (neighbor){gap, net->points.at[w[end]], *i, w[end]};
    }
  return best;
}

/* The nearest point within `reach` on the pieces that do not end at v, and are not in the set `own`. */
static neighbor nearest_line(const network *net, const int_list *near, int v, double reach, int *sets,
                             int own) {
  neighbor best = {reach, .piece = -1, -1};
  EACH_ITEM (i, *near) {
    const piece *p = &net->pieces.at[*i];
    if (p->v[0] == v || p->v[1] == v || (sets && sets_find(sets, *i) == own)) continue;
    const foot f = stretch_foot(&p->shape, net->points.at[v]);
    if (f.distance < best.distance) best = (neighbor){f.distance, f.at, *i, -1};
  }
  return best;
}

strata_status close_gaps(network *net) {
  SCOPED int *ends = NULL;
  SCOPED int_list near = {0};
  const double reach = tiny_gap(net);
  bool moved = false;
  TRY(count_ends(net, &ends));
  for (int v = (int)net->points.count - 1; v >= 0; v--) {
    if (ends[v] != 1) continue;
    vec2 *at = &net->points.at[v];
    TRY(search_near(&net->search, *at, *at, reach, &near));
    neighbor to = nearest_end(net, &near, ends, v, reach);
    if (to.piece < 0) to = nearest_line(net, &near, v, reach, NULL, -1);
    if (to.piece < 0) continue;
    for (int end = 0; end < 2 && to.vertex < 0; end++) {
      const int w = net->pieces.at[to.piece].v[end];
      if (distance(*at, net->points.at[w]) < reach) to = (neighbor){0, net->points.at[w], to.piece, w};
    }
    if (to.vertex >= 0) ends[to.vertex]++;
    record_gap(net, *at, to.at);
    *at = to.at;
    moved = true;
  }
  return moved ? weld(net) : STRATA_OK;
}

static bool is_open(const piece *p) { return p->area[0] == p->area[1]; }

/* Joins the pieces that share a vertex: all, or those that have one area on both sides. */
static strata_status join_pieces(const network *net, bool only_open, int **sets) {
  SCOPED int *piece_at = NULL; /* plus 1 */
  TRY(ALLOCATE(piece_at, net->points.count));
  TRY(sets_create(sets, net->pieces.count));
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const piece *p = &net->pieces.at[i / 2];
    if (only_open && !is_open(p)) continue;
    if (piece_at[p->v[i % 2]]) sets_join(*sets, i / 2, piece_at[p->v[i % 2]] - 1);
    piece_at[p->v[i % 2]] = i / 2 + 1;
  }
  return STRATA_OK;
}

/* What a loose end of the open line `own` seems meant to meet. */
static strata_status find_other_side(const network *net, const int *ends, int *lines, int own, int v,
                                     double length, neighbor *other) {
  SCOPED int_list near = {0};
  TRY(search_near(&net->search, net->points.at[v], net->points.at[v], NEAR_OWN_END * length, &near));
  *other = nearest_end(net, &near, ends, v, NEAR_OWN_END * length);
  if (other->piece >= 0 && (sets_find(lines, other->piece) == own || other->distance < NEAR_OTHER * length))
    return STRATA_OK;
  *other = nearest_line(net, &near, v, NEAR_OTHER * length, lines, own);
  return STRATA_OK;
}

static strata_status judge_loose_ends(const network *net, const bool *filled, warning_list *warnings) {
  SCOPED int *ends = NULL;
  SCOPED int *lines = NULL;
  SCOPED double *length = NULL;
  TRY(count_ends(net, &ends));
  TRY(join_pieces(net, true, &lines));
  TRY(ALLOCATE(length, net->pieces.count));
  for (int i = 0; i < net->pieces.count; i++)
    length[sets_find(lines, i)] += stretch_length(&net->pieces.at[i].shape);
  spot_text inside = {""}, outside = {""};
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const piece *p = &net->pieces.at[i / 2];
    const int v = p->v[i % 2], own = sets_find(lines, i / 2);
    if (ends[v] != 1) continue;
    const spot_text here = describe_on(net, p, net->points.at[v]);
    neighbor other;
    TRY(find_other_side(net, ends, lines, own, v, length[own], &other));
    if (other.piece >= 0)
      return REFUSE(net->error, "there is a gap of %.3g from %s to %s; only gaps up to %.3g are closed",
                    other.distance, here.text, describe_on(net, &net->pieces.at[other.piece], other.at).text,
                    tiny_gap(net));
    *(filled[p->area[0]] ? &inside : &outside) = here;
  }
  if (*outside.text)
    return REFUSE(
        net->error,
        "the outline is not closed: a line ends at %s; join or trim it, or freeze its layer if it is "
        "no part of the shape",
        outside.text);
  if (!*inside.text) return STRATA_OK;
  return warn(warnings,
              "a line ends at %s without closing: it is kept inside the mesh, and is not a boundary unless a "
              "rule makes it one, as contact = 0 does",
              inside.text);
}

/* Closed outlines have no loose end to show a gap, and a thin layer between them may be meant. */
static strata_status warn_of_near_miss(const network *net, const bool *filled, warning_list *warnings) {
  SCOPED int *outlines = NULL;
  SCOPED int_list near = {0};
  TRY(join_pieces(net, false, &outlines));
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const piece *p = &net->pieces.at[i / 2];
    const vec2 at = p->shape.end[i % 2];
    if (!filled[p->area[0]] && !filled[p->area[1]]) continue;
    TRY(search_near(&net->search, at, at, tiny_gap(net), &near));
    const neighbor other =
        nearest_line(net, &near, p->v[i % 2], tiny_gap(net), outlines, sets_find(outlines, i / 2));
    if (other.piece >= 0)
      return warn(warnings, "two outlines come within %.3g of each other at %s, and are kept apart",
                  other.distance, describe_on(net, p, at).text);
  }
  return STRATA_OK;
}

strata_status judge_gaps(const network *net, const bool *filled, warning_list *warnings) {
  TRY(judge_loose_ends(net, filled, warnings));
  return warn_of_near_miss(net, filled, warnings);
}

strata_status warn_of_repairs(const network *net, warning_list *warnings) {
  if (net->widest_gap > NO_GAP * net->drawing->size + net->drawing->rounding)
    TRY(warn(warnings, "tiny gaps are closed; the widest is %.3g, at %s", net->widest_gap,
             describe_place(net->gap_place).text));
  if (net->detail.line)
    TRY(warn(warnings, "details of about %.2g or less are lost or simplified, such as that at %s",
             net->tolerance, describe_spot(net->drawing, net->detail).text));
  return STRATA_OK;
}
