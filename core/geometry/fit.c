#include "geometry/fit.h"

#include "base/kernel.h"
#include "domain/borders.h"

/* A smaller turn, in radians, is the rounding of a straight line to six digits. */
static const double NO_TURN = 1e-4;

/* A segment is straight if it is this many times as long as a neighbour: if it has vertices inside, and if
 * not. */
static const double LONG_IF_DIVIDED = 2.5, LONG = 4;

/* Chords within this ratio are of one length. */
static const double ALIKE = 1.5;

enum { STEADY_TURNS = 8 };

/* Each sweep at least halves the error in the spline's slopes. */
enum { SWEEPS = 52, MAX_BRANCHES = 32 };

/* ---- Chains: edge i of the borders has the ends 2i and 2i + 1 ---- */

typedef struct {
  const start_mesh *mesh;
  int_list sides;
  int *onward; /* for each end: that of the edge which goes on from it, or -1 at a corner */
} network;

static void network_free(network *net) {
  free(net->sides.at);
  free(net->onward);
}

static int vertex_at(const network *net, int end) {
  return side_vertex(net->mesh, net->sides.at[end / 2], end % 2);
}
static vec3 position_at(const network *net, int end) {
  return start_position(net->mesh, vertex_at(net, end));
}
static double turn_at(vec3 a, vec3 b, vec3 c) { return arc_through(a, b, c).half_angle; }

static double turn_between(const network *net, int end, int other) {
  return fabs(turn_at(position_at(net, end ^ 1), position_at(net, end), position_at(net, other ^ 1)));
}

static bool on_boundary(const network *net, int end) {
  return side_across(net->mesh, net->sides.at[end / 2]) < 0;
}

/* Two edges go on from each other if each is the other's straightest way on. The boundary keeps to itself. */
static strata_status link_ends(network *net, double most_turn) {
  const int ends = 2 * (int)net->sides.count;
  SCOPED map first_at = {0};
  SCOPED int *next = NULL;
  SCOPED int *best = NULL;
  TRY(ALLOCATE(next, ends));
  TRY(ALLOCATE(best, ends));
  TRY(ALLOCATE(net->onward, ends));
  for (int end = 0; end < ends; end++) {
    next[end] = map_get(&first_at, key_of(vertex_at(net, end), on_boundary(net, end)));
    TRY(map_set(&first_at, key_of(vertex_at(net, end), on_boundary(net, end)), end));
  }
  for (int end = 0; end < ends; end++) {
    double least = most_turn;
    best[end] = -1;
    for (int other = map_get(&first_at, key_of(vertex_at(net, end), on_boundary(net, end))), tried = 0;
         other >= 0 && tried < MAX_BRANCHES; other = next[other], tried++)
      if (other != end && turn_between(net, end, other) < least)
        least = turn_between(net, end, best[end] = other);
  }
  for (int end = 0; end < ends; end++)
    net->onward[end] = best[end] >= 0 && best[best[end]] == end ? best[end] : -1;
  return STRATA_OK;
}

static bool turns_at(const network *net, int end) {
  const double length = smaller(distance3(position_at(net, end), position_at(net, end ^ 1)),
                                distance3(position_at(net, end), position_at(net, net->onward[end] ^ 1)));
  return turn_between(net, end, net->onward[end]) > NO_TURN + 2 * rounding_margin(&net->mesh->plane) / length;
}

/* ---- The segments of one chain ---- */

typedef enum { SPLINE, ARC, LINE } segment_kind;

typedef struct {
  vec3 from, to;
  int first, edges; /* the end at which it starts, and how many edges it has */
  segment_kind kind;
  double curvature; /* of an arc */
  vec3 slope[2];    /* at its ends, by the length along the chord */
} segment;

typedef struct {
  LIST(segment) all; /* first, so that a chain can be SCOPED */
  bool closed;
  double rounding;
} chain;

/* NULL beyond a corner. */
static segment *segment_at(const chain *c, int i) {
  const int count = (int)c->all.count;
  return c->closed ? &c->all.at[(i % count + count) % count] : i >= 0 && i < count ? &c->all.at[i] : NULL;
}

static double length_of(const segment *s) { return distance3(s->from, s->to); }
static vec3 direction_of(const segment *s) { return unit3(minus3(s->to, s->from)); }

/* At the start of segment i; 0 at a corner. */
static double turn_before(const chain *c, int i) {
  const segment *before = segment_at(c, i - 1), *s = segment_at(c, i);
  return before && s ? turn_at(before->from, s->from, s->to) : 0;
}

static strata_status trace(const network *net, int first, bool *taken, chain *c) {
  c->all.count = 0;
  c->closed = net->onward[first] >= 0;
  for (int end = first; end >= 0 && !taken[end / 2]; end = net->onward[end ^ 1]) {
    if (end == first || turns_at(net, end)) TRY(PUSH(c->all, (segment){position_at(net, end), .first = end}));
    c->all.at[c->all.count - 1].to = position_at(net, end ^ 1);
    c->all.at[c->all.count - 1].edges++;
    taken[end / 2] = true;
  }
  return STRATA_OK;
}

/* These ask about the three segments around i. */
static bool on_one_circle(const chain *c, int i) {
  const segment *before = segment_at(c, i - 1), *after = segment_at(c, i + 1);
  return before && after &&
         are_concyclic(before->from, before->to, after->from, after->to, ON_CIRCLE, c->rounding);
}

static bool of_one_length(const chain *c, int i) {
  const segment *before = segment_at(c, i - 1), *after = segment_at(c, i + 1);
  if (!before || !after) return false;
  const double a = length_of(before), b = length_of(segment_at(c, i)), d = length_of(after);
  return larger(a, larger(b, d)) <= ALIKE * smaller(a, smaller(b, d));
}

/* Any four points that are symmetric lie on a circle, such as the ends of a straight side and their
 * neighbours. */
static bool make_an_arc(const chain *c, int i) {
  return on_one_circle(c, i) && (of_one_length(c, i) || on_one_circle(c, i - 1) || on_one_circle(c, i + 1));
}

static bool is_long(const chain *c, int i) {
  const segment *s = segment_at(c, i);
  for (int k = i - 1; k <= i + 1; k += 2)
    if (segment_at(c, k) &&
        length_of(s) > (s->edges > 1 ? LONG_IF_DIVIDED : LONG) * length_of(segment_at(c, k)))
      return true;
  return c->all.count == 1 || (s->edges > 1 && c->all.count <= 3);
}

static chord_curve arc_of(const segment *s) {
  return (chord_curve){s->from, s->to,
                       .half_angle = asin(larger(-1, smaller(s->curvature * length_of(s) / 2, 1)))};
}

static vec3 turned(vec3 v, double angle) {
  return advanced3(times3(cos(angle), v), sin(angle), (vec3){-v.y, v.x, 0});
}

static void classify(const chain *c, int i) {
  segment *s = segment_at(c, i);
  const int middle = make_an_arc(c, i) ? i : make_an_arc(c, i - 1) ? i - 1 : i + 1;
  s->kind = make_an_arc(c, middle)                    ? ARC
            : is_long(c, i)                           ? LINE
            : c->all.count == 2 && !is_long(c, 1 - i) ? ARC
                                                      : SPLINE;
  if (s->kind == ARC) {
    const bool backward = middle < i || !segment_at(c, i + 1);
    s->curvature = backward ? curvature_through(segment_at(c, i - 1)->from, s->from, s->to)
                            : curvature_through(s->from, s->to, segment_at(c, i + 1)->to);
  }
  for (int end = 0; end < 2; end++)
    s->slope[end] = turned(direction_of(s), (2 * end - 1) * arc_of(s).half_angle);
}

/* The second derivative is continuous between two pieces of a spline, and constant in a piece at a corner. */
static void relax_slope(const chain *c, int i, int end) {
  segment *s = segment_at(c, i);
  const segment *other = segment_at(c, i + 2 * end - 1);
  const vec3 own = minus3(times3(3, direction_of(s)), s->slope[1 - end]);
  if (!other)
    s->slope[end] = minus3(own, direction_of(s));
  else if (other->kind != SPLINE)
    s->slope[end] = other->slope[1 - end];
  else
    s->slope[end] = times3(0.5, between3(own, minus3(times3(3, direction_of(other)), other->slope[end]),
                                         length_of(s) / (length_of(s) + length_of(other))));
}

static chord_curve cubic_of(const segment *s) {
  chord_curve c = {s->from, s->to, .order = 3};
  const vec3 lean[2] = {minus3(s->slope[0], direction_of(s)), minus3(direction_of(s), s->slope[1])};
  for (int k = 1; k < 3; k++) c.node[k] = times3(2 * length_of(s) / 9, between3(lean[0], lean[1], k / 3.0));
  return c;
}

/* Whether STEADY_TURNS turns from there on go one way, but for the wiggles of a contour or a slice. */
static bool turns_steadily(const chain *c, int first) {
  double net = 0, all = 0, largest = 0;
  if (c->all.count < STEADY_TURNS || !segment_at(c, first - 1) || !segment_at(c, first + STEADY_TURNS - 1))
    return false;
  for (int k = first; k < first + STEADY_TURNS; k++) {
    net += turn_before(c, k);
    all += fabs(turn_before(c, k));
    largest = larger(largest, fabs(turn_before(c, k)));
  }
  return fabs(net) > 0.9 * all && largest < 0.5 * all;
}

static bool is_evident(const chain *c, int i) {
  for (int first = i + 1 - STEADY_TURNS; first <= i + 1; first++)
    if (turns_steadily(c, first)) return true;
  for (int first = i - 2; first <= i + 1; first++) {
    const double turns[3] = {turn_before(c, first), turn_before(c, first + 1), turn_before(c, first + 2)};
    if (turns[0] * turns[1] > 0 && turns[1] * turns[2] > 0 && of_one_length(c, first) &&
        of_one_length(c, first + 1))
      return true;
  }
  return false;
}

static strata_status fit_chain(const network *net, const chain *c, fit_visitor visit, void *context) {
  const int count = (int)c->all.count;
  for (int i = 0; i < count; i++) classify(c, i);
  for (int sweep = 0; sweep < 2 * SWEEPS; sweep++)
    for (int i = 0; i < 2 * count; i++)
      if (c->all.at[i / 2].kind == SPLINE) relax_slope(c, i / 2, i % 2);
  for (int i = 0; i < count; i++) {
    const segment *s = &c->all.at[i];
    const chord_curve curve = s->kind == ARC ? arc_of(s) : cubic_of(s);
    if (s->kind == LINE ||
        (s->kind == SPLINE && norm3(curve.node[1]) + norm3(curve.node[2]) <= NO_TURN / 4 * length_of(s)))
      continue;
    fitted_side fitted = {0, &curve,
                          larger(fabs(turn_before(c, i)), fabs(turn_before(c, i + 1))) * 180 / M_PI,
                          s->kind == ARC, is_evident(c, i)};
    for (int k = 0, end = s->first; k < s->edges; k++, end = net->onward[end ^ 1]) {
      fitted.side = net->sides.at[end / 2];
      TRY(visit(context, &fitted));
    }
  }
  return STRATA_OK;
}

/* A side of a curved triangle that has kept its chord is straight. */
static bool is_straight(const bending *b, int side) {
  const geometry *g = b->geometry;
  if (!is_curved(g, side / 3)) return !is_bent(b, side);
  const vec2 third = along_side(g->start, side, 1.0 / 3);
  return distance3(geometry_map(g, side / 3, third).at, lifted(third)) <=
         NO_TURN / 4 * start_edge_length(g->start, side / 3, side % 3);
}

strata_status fit_curves(const bending *b, double corner_angle, fit_visitor visit, void *context) {
  const start_mesh *mesh = b->geometry->start;
  SCOPED_BY(network_free) network net = {.mesh = mesh};
  SCOPED chain c = {.rounding = mesh->plane.rounding};
  SCOPED bool *taken = NULL;
  for (int side = 0; side < side_count(mesh); side++)
    if (side_across(mesh, side) < side && is_border(mesh, &b->regions, side) && is_straight(b, side))
      TRY(PUSH(net.sides, side));
  TRY(link_ends(&net, corner_angle * M_PI / 180 + NO_TURN));
  TRY(ALLOCATE(taken, net.sides.count));
  for (int closed = 0; closed < 2; closed++)
    for (int end = 0; end < 2 * net.sides.count; end++) {
      if (taken[end / 2] || (closed ? !turns_at(&net, end) : net.onward[end] >= 0)) continue;
      TRY(trace(&net, end, taken, &c));
      TRY(fit_chain(&net, &c, visit, context));
    }
  return STRATA_OK;
}
