#include "io/dxf/fill.h"

#include "base/sets.h"

enum { MAX_ROUNDS = 12 };

/* The mesher divides chords, and those points then move onto the curves. If a triangle keeps less than this
 * share of its area, the curves are cut there and meshed anew. */
static const double SQUEEZED = 0.7;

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

/* The first triangle that the moves have squeezed, or NULL. */
static const meshed_triangle *find_squeezed(const network *net, const meshing *mesh) {
  const ptrdiff_t given = net->points.count - mesh->added.count;
  EACH_ITEM (t, mesh->triangles) {
    vec2 now[3], before[3];
    for (int k = 0; k < 3; k++) {
      now[k] = net->points.at[t->v[k]];
      before[k] = t->v[k] < given ? now[k] : mesh->added.at[t->v[k] - given];
    }
    if (turn(now[0], now[1], now[2]) < SQUEEZED * turn(before[0], before[1], before[2])) return t;
  }
  return NULL;
}

static strata_status cut_curves(network *net, cut_list *cuts) {
  ptrdiff_t kept = 0;
  EACH_ITEM (c, *cuts)
    if (net->pieces.at[c->piece].shape.height > 0) cuts->at[kept++] = (cut){c->piece, -1, c->u};
  cuts->count = kept;
  TRY(make_cuts(net, cuts));
  return separate_chords(net);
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
  for (int round = 1;; round++) {
    TRY(list_chords(net, areas, &chords));
    TRY(mesher_run(&net->points, &chords, NULL, true, mesh, net->error));
    if (mesh->added.count) TRY(APPEND(net->points, mesh->added.at, mesh->added.count));
    TRY(find_cuts(net, &chords, mesh, &cuts));
    const meshed_triangle *squeezed = find_squeezed(net, mesh);
    if (!squeezed) break;
    if (round == MAX_ROUNDS)
      return REFUSE(net->error, "the curves are too close to mesh near %s",
                    describe_place(net->points.at[squeezed->v[0]]).text);
    net->points.count -= mesh->added.count;
    meshing_free(mesh);
    *mesh = (meshing){0};
    TRY(cut_curves(net, &cuts));
  }
  if (mesh->unfinished)
    TRY(warn(warnings, "the domain has gaps too narrow for good angles, so slivers remain"));
  TRY(make_cuts(net, &cuts));
  return assign_areas(net, mesh);
}
