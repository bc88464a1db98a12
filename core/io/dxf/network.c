#include "io/dxf/network.h"

#include "base/kernel.h"

/* Of the drawing's size. Many programs write six decimals. */
static const double SAME_PLACE = 1e-6, DOUBLED_POINT = 1e-12;

/* No vertex may be in the space between a curve and its chord, widened by this factor. */
static const double CLEARANCE = 2;

enum { MAX_ROUNDS = 40 };

static strata_status check_count(const network *net) {
  if (net->pieces.count <= MAX_CURVES) return STRATA_OK;
  return REFUSE(net->error, "the drawing passes the limit of %d pieces of curves", MAX_CURVES);
}

strata_status network_init(network *net, const drawing *d, strata_error *error) {
  SCOPED stretch_list parts = {0};
  *net = (network){d, SAME_PLACE * d->size + 16 * d->rounding, .error = error};
  EACH_ITEM (curve, d->lines.curves) {
    parts.count = 0;
    TRY(flatten_curve(&d->lines, curve, d->size, d->rounding, &parts));
    TRY(PUSH(net->links, (layer_link){curve->layer, -1}));
    EACH_ITEM (part, parts) {
      const int v = (int)net->points.count;
      const double length = stretch_length(part);
      if (length > DOUBLED_POINT * d->size + d->rounding &&
          length < (curve->degree > 1 ? 4 : 1) * net->tolerance)
        net->detail = (spot){part->end[0], curve->layer, curve->line};
      TRY(APPEND(net->points, part->end, 2));
      TRY(PUSH(net->pieces, (piece){*part, {v, v + 1}, (int)net->links.count - 1, .line = curve->line}));
    }
    TRY(check_count(net));
  }
  return STRATA_OK;
}

void network_free(network *net) {
  free(net->points.at);
  free(net->pieces.at);
  free(net->links.at);
  search_free(&net->search);
}

strata_status count_ends(const network *net, int **ends) {
  TRY(ALLOCATE(*ends, net->points.count));
  EACH_ITEM (p, net->pieces)
    for (int end = 0; end < 2; end++) (*ends)[p->v[end]]++;
  return STRATA_OK;
}

void record_gap(network *net, vec2 from, vec2 to) {
  if (distance(from, to) <= net->widest_gap) return;
  net->widest_gap = distance(from, to);
  net->gap_place = to;
}

bool is_on_layer(const network *net, const piece *p, int layer) {
  for (int link = p->layers; link >= 0; link = net->links.at[link].next)
    if (net->links.at[link].layer == layer) return true;
  return false;
}

/* A triangle around the rectangle that reaches two heights to each side of the chord. */
static void piece_corners(const void *context, int item, vec2 corners[3]) {
  const stretch *s = &((const network *)context)->pieces.at[item].shape;
  const vec2 chord = minus(s->end[1], s->end[0]);
  const vec2 up = times(2 * s->height / norm(chord), (vec2){-chord.y, chord.x});
  const double beyond = s->height > 0 ? 0.5 : 0;
  corners[0] = minus(between(s->end[0], s->end[1], -beyond), up);
  corners[1] = minus(between(s->end[1], s->end[0], -beyond), up);
  corners[2] = plus(between(s->end[0], s->end[1], 0.5), times(3, up));
}

static strata_status index_pieces(network *net) {
  return search_build(&net->search, (int)net->pieces.count, piece_corners, net);
}

/* ---- Cutting ---- */

static int by_place(const void *a, const void *b) {
  const cut *p = a, *q = b;
  if (p->piece != q->piece) return p->piece - q->piece;
  return p->u != q->u ? (p->u > q->u) - (p->u < q->u) : p->vertex - q->vertex;
}

static piece part_of(const network *net, const piece *whole, cut from, cut to) {
  piece part = *whole;
  part.shape = stretch_part(&whole->shape, from.u, to.u);
  part.v[0] = from.vertex;
  part.v[1] = to.vertex;
  for (int end = 0; end < 2; end++) stretch_pin(&part.shape, end, net->points.at[part.v[end]]);
  return part;
}

strata_status make_cuts(network *net, cut_list *cuts) {
  if (!cuts->count) return STRATA_OK;
  qsort(cuts->at, (size_t)cuts->count, sizeof *cuts->at, by_place);
  for (ptrdiff_t i = 0; i < cuts->count;) {
    const int number = cuts->at[i].piece;
    const piece whole = net->pieces.at[number];
    cut last = {number, whole.v[0], 0};
    for (; i < cuts->count && cuts->at[i].piece == number; i++) {
      cut next = cuts->at[i];
      if (next.vertex < 0) {
        const vec2 at = stretch_at(&whole.shape, next.u);
        if (smaller(distance(at, net->points.at[last.vertex]), distance(at, whole.shape.end[1])) <
            net->tolerance)
          continue;
        next.vertex = (int)net->points.count;
        TRY(PUSH(net->points, at));
      }
      TRY(PUSH(net->pieces, part_of(net, &whole, last, next)));
      last = next;
    }
    net->pieces.at[number] = part_of(net, &whole, last, (cut){number, whole.v[1], 1});
  }
  cuts->count = 0;
  TRY(check_count(net));
  return index_pieces(net);
}

/* ---- Welding ---- */

static void point_corners(const void *context, int item, vec2 corners[3]) {
  corners[0] = corners[1] = corners[2] = ((const network *)context)->points.at[item];
}

/* A vertex takes those near it, but not their neighbours in turn, lest a fine polyline shrink to a point. */
static strata_status merge_vertices(network *net) {
  SCOPED_BY(search_free) search_tree tree = {0};
  SCOPED int_list near = {0};
  SCOPED int *number = NULL; /* the new one, plus 1 */
  TRY(search_build(&tree, (int)net->points.count, point_corners, net));
  TRY(ALLOCATE(number, net->points.count));
  int count = 0;
  for (int v = 0; v < net->points.count; v++) {
    if (number[v]) continue;
    const vec2 at = net->points.at[v];
    TRY(search_near(&tree, at, at, net->tolerance, &near));
    net->points.at[count] = at;
    number[v] = ++count;
    EACH_ITEM (other, near)
      if (!number[*other] && distance(at, net->points.at[*other]) <= net->tolerance) number[*other] = count;
  }
  net->points.count = count;
  ptrdiff_t kept = 0;
  EACH_ITEM (p, net->pieces) {
    if (number[p->v[0]] == number[p->v[1]]) continue;
    for (int end = 0; end < 2; end++) {
      p->v[end] = number[p->v[end]] - 1;
      record_gap(net, p->shape.end[end], net->points.at[p->v[end]]);
      stretch_pin(&p->shape, end, net->points.at[p->v[end]]);
    }
    net->pieces.at[kept++] = *p;
  }
  net->pieces.count = kept;
  return kept ? STRATA_OK : REFUSE(net->error, "the lines of the drawing have no length");
}

static bool coincide(const network *net, const piece *p, const piece *q) {
  if (edge_key(p->v[0], p->v[1]) != edge_key(q->v[0], q->v[1])) return false;
  for (int k = 1; k < 4; k++)
    if (stretch_foot(&p->shape, stretch_at(&q->shape, k / 4.0)).distance > 2 * net->tolerance) return false;
  return true;
}

static strata_status take_layers(network *net, piece *p, const piece *from) {
  for (int link = from->layers; link >= 0; link = net->links.at[link].next) {
    const layer_link added = {net->links.at[link].layer, p->layers};
    if (is_on_layer(net, p, added.layer)) continue;
    p->layers = (int)net->links.count;
    TRY(PUSH(net->links, added));
  }
  return STRATA_OK;
}

static strata_status drop_duplicates(network *net) {
  SCOPED map piece_at = {0};
  int kept = 0;
  EACH_ITEM (p, net->pieces) {
    uint64_t key = hash_with(1, edge_key(p->v[0], p->v[1]));
    int same;
    while ((same = map_get(&piece_at, key)) >= 0 && !coincide(net, &net->pieces.at[same], p)) key++;
    TRY(same >= 0 ? take_layers(net, &net->pieces.at[same], p) : map_set(&piece_at, key, kept));
    if (same < 0) net->pieces.at[kept++] = *p;
  }
  net->pieces.count = kept;
  return index_pieces(net);
}

static strata_status cut_at_vertices(network *net) {
  SCOPED cut_list cuts = {0};
  SCOPED int_list near = {0};
  for (int v = 0; v < net->points.count; v++) {
    TRY(search_near(&net->search, net->points.at[v], net->points.at[v], net->tolerance, &near));
    EACH_ITEM (i, near) {
      const piece *p = &net->pieces.at[*i];
      if (p->v[0] == v || p->v[1] == v) continue;
      const foot f = stretch_foot(&p->shape, net->points.at[v]);
      if (!(f.distance <= net->tolerance && f.u > 0 && f.u < 1)) continue;
      record_gap(net, f.at, net->points.at[v]);
      TRY(PUSH(cuts, (cut){*i, v, f.u}));
    }
    if (cuts.count > MAX_CURVES) break; /* make_cuts refuses them */
  }
  return make_cuts(net, &cuts);
}

strata_status weld(network *net) {
  TRY(merge_vertices(net));
  TRY(drop_duplicates(net));
  TRY(cut_at_vertices(net));
  return drop_duplicates(net);
}

/* ---- Chords ---- */

/* The cut is right beside the point: halving would never end where two curves touch. */
static strata_status uncover(const network *net, vec2 point, int_list *near, cut_list *cuts) {
  TRY(search_near(&net->search, point, point, 0, near));
  EACH_ITEM (i, *near) {
    const stretch *s = &net->pieces.at[*i].shape;
    if (distance(point, s->end[0]) > 0 && distance(point, s->end[1]) > 0 &&
        stretch_covers(s, point, CLEARANCE))
      TRY(PUSH(*cuts, (cut){*i, -1, stretch_foot(s, point).u}));
  }
  return STRATA_OK;
}

static strata_status part_shared_chords(const network *net, cut_list *cuts) {
  SCOPED map piece_at = {0};
  for (int i = 0; i < net->pieces.count; i++) {
    const piece *p = &net->pieces.at[i];
    const int other = map_get(&piece_at, edge_key(p->v[0], p->v[1]));
    TRY(map_set(&piece_at, edge_key(p->v[0], p->v[1]), i));
    if (other >= 0)
      TRY(PUSH(*cuts, (cut){p->shape.height > net->pieces.at[other].shape.height ? i : other, -1, 0.4}));
  }
  return STRATA_OK;
}

strata_status separate_chords(network *net) {
  SCOPED cut_list cuts = {0};
  SCOPED int_list near = {0};
  for (ptrdiff_t round = 0, before = -1; round < MAX_ROUNDS && before != net->pieces.count; round++) {
    before = net->pieces.count;
    EACH_ITEM (point, net->points) TRY(uncover(net, *point, &near, &cuts));
    EACH_ITEM (label, net->drawing->labels) TRY(uncover(net, label->at, &near, &cuts));
    TRY(part_shared_chords(net, &cuts));
    TRY(make_cuts(net, &cuts));
  }
  return STRATA_OK;
}
