#include "io/dxf/tips.h"

#include "base/kernel.h"
#include "io/dxf/gaps.h"

/* The cosine of the widest angle between chords that makes a tip, and the share of the shorter side that an
 * uneven tip is cut to. */
static const double SHARP = 0.9, TIP = 0.45, EVEN = 1.001;

/* Tangents that cross by this share of the angle between the chords still make a curved triangle. */
static const double HARDLY_CROSSED = 3e-5;

/* The chord of a piece, from its end at vertex v. */
static vec2 chord_from(const piece *p, int v) {
  return minus(p->shape.end[p->v[0] == v], p->shape.end[p->v[0] != v]);
}

static double sine_between(vec2 a, vec2 b) { return cross(a, b) / (norm(a) * norm(b)); }

/* Rounding can turn two curves that touch at v into two that cross right beside it. Bows p until they part.
 */
static void uncross(network *net, piece *p, const piece *q, int v) {
  const vec2 own = stretch_start(&p->shape, p->v[1] == v), other = stretch_start(&q->shape, q->v[1] == v);
  if (!(sine_between(own, other) / sine_between(chord_from(p, v), chord_from(q, v)) < -HARDLY_CROSSED))
    return;
  const vec2 bow = times(1.25, minus(times(norm(own) / norm(other), other), own));
  if (norm(bow) / 4 > tiny_gap(net)) return;
  record_gap(net, plus(net->points.at[v], times(0.25, bow)), net->points.at[v]);
  stretch_bow(&p->shape, bow);
}

/* Lists the tips as pairs of ends, each 2 piece + end. The first of a pair is that of a curve. */
static strata_status find_tips(const network *net, int_list *ends) {
  SCOPED int_list near = {0};
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    const piece *p = &net->pieces.at[i / 2];
    const int v = p->v[i % 2];
    if (p->shape.height == 0) continue;
    TRY(search_near(&net->search, net->points.at[v], net->points.at[v], net->tolerance, &near));
    EACH_ITEM (j, near) {
      const piece *q = &net->pieces.at[*j];
      const vec2 a = chord_from(p, v), b = chord_from(q, v);
      if (q == p || (q->v[0] != v && q->v[1] != v) || !(inner(a, b) > SHARP * norm(a) * norm(b))) continue;
      TRY(PUSH(*ends, i));
      TRY(PUSH(*ends, 2 * *j + (q->v[1] == v)));
    }
  }
  return STRATA_OK;
}

static strata_status even_sides(network *net, const int_list *ends) {
  SCOPED struct { double least, most; } *sides = NULL;
  SCOPED cut_list cuts = {0};
  TRY(ALLOCATE(sides, net->points.count));
  EACH_ITEM (i, *ends) {
    const int v = net->pieces.at[*i / 2].v[*i % 2];
    const double length = stretch_length(&net->pieces.at[*i / 2].shape);
    sides[v].least = sides[v].most > 0 ? smaller(sides[v].least, length) : length;
    sides[v].most = larger(sides[v].most, length);
  }
  EACH_ITEM (i, *ends) {
    const stretch *s = &net->pieces.at[*i / 2].shape;
    const int v = net->pieces.at[*i / 2].v[*i % 2];
    if (sides[v].most > EVEN * sides[v].least)
      TRY(PUSH(cuts, (cut){*i / 2, -1, stretch_reach(s, *i % 2, TIP * sides[v].least)}));
  }
  return make_cuts(net, &cuts);
}

/* A shorter side moves less when it is bowed. */
strata_status shape_tips(network *net) {
  SCOPED int_list ends = {0};
  TRY(find_tips(net, &ends));
  if (!ends.count) return STRATA_OK;
  TRY(even_sides(net, &ends));
  ends.count = 0;
  TRY(find_tips(net, &ends));
  for (ptrdiff_t k = 0; k < ends.count; k += 2) {
    piece *p = &net->pieces.at[ends.at[k] / 2];
    uncross(net, p, &net->pieces.at[ends.at[k + 1] / 2], p->v[ends.at[k] % 2]);
  }
  return separate_chords(net);
}
