#include "io/dxf/fill.h"

#include "base/kernel.h"
#include "base/sets.h"

enum { MAX_ROUNDS = 24 };

/* The mesher divides chords, and those points then move onto the curves. If a triangle keeps less than the
 * first share of its area, the curves are cut there and meshed anew. One that spans a gap may keep less:
 * where two curves touch it keeps half, however often they are cut. */
static const double SQUEEZED = 0.6, SQUEEZED_IN_GAP = 0.3;

/* The cosine of the widest angle between chords that makes a tip, and the share of the shorter side that an
 * uneven tip is cut to. */
static const double SHARP = 0.9, TIP = 0.45, EVEN = 1.001;

/* The chord of a piece, from its end at vertex v. */
static vec2 chord_from(const piece *p, int v) {
  return minus(p->shape.end[p->v[0] == v], p->shape.end[p->v[0] != v]);
}

/* Finds the ends of pieces, as 2 piece + end, that make a tip with a curve. */
static strata_status find_tips(const network *net, const area_table *areas, bool *in_tip) {
  SCOPED int_list near = {0};
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const piece *p = &net->pieces.at[i / 2];
    const int v = p->v[i % 2];
    if (p->shape.height == 0 || !borders_material(areas, p)) continue;
    TRY(search_near(&net->search, net->points.at[v], net->points.at[v], net->tolerance, &near));
    EACH_ITEM (j, near) {
      const piece *q = &net->pieces.at[*j];
      const vec2 a = chord_from(p, v), b = chord_from(q, v);
      if (q != p && (q->v[0] == v || q->v[1] == v) && inner(a, b) > SHARP * norm(a) * norm(b))
        in_tip[i] = in_tip[2 * *j + (q->v[1] == v)] = true;
    }
  }
  return STRATA_OK;
}

/* The mesher leaves a tip alone only if its sides are equally long. */
static strata_status even_tips(network *net, const area_table *areas) {
  SCOPED bool *in_tip = NULL;
  SCOPED struct { double least, most; } *sides = NULL;
  SCOPED cut_list cuts = {0};
  TRY(ALLOCATE(in_tip, 2 * net->pieces.count));
  TRY(ALLOCATE(sides, net->points.count));
  TRY(find_tips(net, areas, in_tip));
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const int v = net->pieces.at[i / 2].v[i % 2];
    const double length = stretch_length(&net->pieces.at[i / 2].shape);
    if (!in_tip[i]) continue;
    sides[v].least = sides[v].most > 0 ? smaller(sides[v].least, length) : length;
    sides[v].most = larger(sides[v].most, length);
  }
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const stretch *s = &net->pieces.at[i / 2].shape;
    const int v = net->pieces.at[i / 2].v[i % 2];
    if (in_tip[i] && sides[v].most > EVEN * sides[v].least)
      TRY(PUSH(cuts, (cut){i / 2, -1, stretch_reach(s, i % 2, TIP * sides[v].least)}));
  }
  TRY(make_cuts(net, &cuts));
  return separate_chords(net);
}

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
  for (int side = 0; side < 3 * mesh->triangles.count; side++) {
    const int *v = mesh->triangles.at[side / 3].v, a = v[side % 3], b = v[next3(side % 3)];
    if (map_get(&left_of, key_of(a, b)) >= 0) continue;
    const int across = map_get(&triangle_at, edge_key(a, b));
    if (across >= 0) sets_join(sets, side / 3, across);
    TRY(map_set(&triangle_at, edge_key(a, b), side / 3));
  }
  for (int side = 0; side < 3 * mesh->triangles.count; side++) {
    const int *v = mesh->triangles.at[side / 3].v;
    const int area = map_get(&left_of, key_of(v[side % 3], v[next3(side % 3)]));
    if (area >= 0) mesh->triangles.at[sets_find(sets, side / 3)].piece = area;
  }
  for (int t = 0; t < mesh->triangles.count; t++)
    mesh->triangles.at[t].piece = mesh->triangles.at[sets_find(sets, t)].piece;
  return STRATA_OK;
}

strata_status fill_materials(network *net, const area_table *areas, meshing *mesh, warning_list *warnings) {
  SCOPED line_list chords = {0};
  SCOPED cut_list cuts = {0};
  SCOPED cut_list needed = {0};
  for (int round = 1;; round++) {
    TRY(even_tips(net, areas));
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
