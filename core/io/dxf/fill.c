#include "io/dxf/fill.h"

#include "base/sets.h"
#include "io/dxf/tips.h"

enum { MAX_ROUNDS = 24 };

/* The mesher divides chords, and those points then move onto the curves. If a triangle keeps less than the
 * first share of its area, the curves are cut there and meshed anew. One that spans a gap may keep less:
 * where two curves touch it keeps half, however often they are cut. */
static const double SQUEEZED = 0.6, SQUEEZED_IN_GAP = 0.3;

/* Each with a material to its left. `cell` is 2 piece + side. */
static strata_status list_chords(const network *net, const area_table *areas, line_list *chords) {
  chords->count = 0;
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const piece *p = &net->pieces.at[i / 2];
    if (areas->filled[p->area[i % 2]]) TRY(PUSH(*chords, line_between(p->v[i % 2], p->v[1 - i % 2], i)));
  }
  return chords->count ? STRATA_OK : REFUSE(net->error, "the drawing encloses no area, or only holes");
}

/* Lists the mesher's points on the pieces, and moves them onto the curves. */
static strata_status find_cuts(network *net, const line_list *chords, const meshing *mesh, cut_list *cuts) {
  EACH_ITEM (edge, mesh->edges) {
    const start_line *chord = &chords->at[edge->cell];
    const bool repeats = edge->cell > 0 && chord[-1].cell / 2 == chord->cell / 2;
    if (repeats || edge->v[1] == chord->v[1]) continue;
    const stretch *s = &net->pieces.at[chord->cell / 2].shape;
    vec2 *at = &net->points.at[edge->v[1]];
    const double u = stretch_over(s, distance(s->end[0], *at) / stretch_length(s));
    if (s->height > 0) *at = stretch_at(s, u);
    TRY(PUSH(*cuts, (cut){chord->cell / 2, edge->v[1], u}));
  }
  return STRATA_OK;
}

/* Lists the cuts of curves at the corners of the triangles that the moves have squeezed. */
static strata_status find_squeezed(const network *net, const meshing *mesh, const cut_list *cuts,
                                   cut_list *needed) {
  const ptrdiff_t given = net->points.count - mesh->added.count;
  SCOPED const cut **cut_at = NULL;
  TRY(ALLOCATE(cut_at, net->points.count));
  EACH_ITEM (c, *cuts) cut_at[c->vertex] = c;
  EACH_ITEM (t, mesh->triangles) {
    vec2 now[3], before[3];
    double least = SQUEEZED_IN_GAP;
    for (int k = 0; k < 3; k++) {
      now[k] = net->points.at[t->v[k]];
      before[k] = t->v[k] < given ? now[k] : mesh->added.at[t->v[k] - given];
      if (t->v[k] >= given && !cut_at[t->v[k]]) least = SQUEEZED;
    }
    if (turn(now[0], now[1], now[2]) >= least * turn(before[0], before[1], before[2])) continue;
    for (int k = 0; k < 3; k++) {
      const cut *c = cut_at[t->v[k]];
      if (c && net->pieces.at[c->piece].shape.height > 0) TRY(PUSH(*needed, (cut){c->piece, -1, c->u}));
    }
  }
  return STRATA_OK;
}

static strata_status assign_areas(const network *net, meshing *mesh) {
  SCOPED map left_of = {0};
  SCOPED map triangle_at = {0};
  SCOPED int *sets = NULL;
  EACH_ITEM (p, net->pieces)
    for (int side = 0; side < 2; side++)
      TRY(map_set(&left_of, key_of(p->v[side], p->v[!side]), p->area[side]));
  TRY(sets_create(&sets, mesh->triangles.count));
  EACH_ITEM (t, mesh->triangles)
    for (int e = 0, number = (int)(t - mesh->triangles.at); e < 3; e++) {
      const int a = t->v[e], b = t->v[next3(e)], across = map_get(&triangle_at, edge_key(a, b));
      if (across >= 0 && map_get(&left_of, key_of(a, b)) < 0) sets_join(sets, number, across);
      TRY(map_set(&triangle_at, edge_key(a, b), number));
    }
  EACH_ITEM (t, mesh->triangles)
    for (int e = 0; e < 3; e++) {
      const int area = map_get(&left_of, key_of(t->v[e], t->v[next3(e)]));
      if (area >= 0) mesh->triangles.at[sets_find(sets, (int)(t - mesh->triangles.at))].piece = area;
    }
  EACH_ITEM (t, mesh->triangles)
    t->piece = mesh->triangles.at[sets_find(sets, (int)(t - mesh->triangles.at))].piece;
  return STRATA_OK;
}

strata_status fill_materials(network *net, const area_table *areas, meshing *mesh, warning_list *warnings) {
  SCOPED line_list chords = {0};
  SCOPED cut_list cuts = {0};
  SCOPED cut_list needed = {0};
  for (int round = 1;; round++) {
    TRY(shape_tips(net));
    TRY(list_chords(net, areas, &chords));
    TRY(mesher_run(&net->points, &chords, NULL, true, mesh, net->error));
    if (mesh->added.count) TRY(APPEND(net->points, mesh->added.at, mesh->added.count));
    TRY(find_cuts(net, &chords, mesh, &cuts));
    TRY(find_squeezed(net, mesh, &cuts, &needed));
    if (!needed.count) break;
    const piece *p = &net->pieces.at[needed.at->piece];
    if (round == MAX_ROUNDS)
      return REFUSE(net->error, "the curves are too close to mesh near %s",
                    describe_on(net, p, p->shape.end[0]).text);
    net->points.count -= mesh->added.count;
    meshing_free(mesh);
    *mesh = (meshing){0};
    cuts.count = 0;
    TRY(make_cuts(net, &needed));
    TRY(separate_chords(net));
  }
  if (mesh->unfinished)
    TRY(warn(warnings, "the domain has gaps too narrow for good angles, so slivers remain"));
  TRY(make_cuts(net, &cuts));
  return assign_areas(net, mesh);
}
