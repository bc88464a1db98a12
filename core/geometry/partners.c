#include "geometry/partners.h"

#include "base/kernel.h"
#include "base/sets.h"
#include "domain/edit.h"

/* Vertices match within this much of the domain's size, for files with six digits, but no more than that of
 * an edge. */
static const double OF_DIAMETER = 1e-5, OF_EDGE = 0.01;

/* Lips whose direction is this near to that of x count as horizontal. */
static const double HORIZONTAL = 1e-3;

/* Each round halves the number of vertices that an edge lacks. */
enum { MAX_ROUNDS = 40 };

typedef struct {
  const start_mesh *mesh;
  int_list sides, near;
  search_tree search;
  bool lips;
  vec3 centre[2]; /* of the sides that lead, and of those that follow */
  vec2 turn;      /* the cosine and the sine of the angle from the second to the first */
  double tolerance;
} matching;

static void matching_free(matching *m) {
  free(m->sides.at);
  free(m->near.at);
  search_free(&m->search);
}

static bool follows(const matching *m, int side) { return label_of(m->mesh, side)->follows != LEADS; }
static vec3 vector_of(const start_mesh *mesh, int side) {
  return minus3(side_end(mesh, side, 1), side_end(mesh, side, 0));
}

/* The boundary runs one way along the first sides and the other way along the second. */
static void find_motion(matching *m) {
  vec3 sum[2] = {{0, 0, 0}, {0, 0, 0}}, moment[2] = {{0, 0, 0}, {0, 0, 0}};
  double length[2] = {0, 0}, shortest = INFINITY;
  EACH_ITEM (side, m->sides) {
    const int k = follows(m, *side);
    const vec3 along = vector_of(m->mesh, *side);
    sum[k] = plus3(sum[k], along);
    length[k] += norm3(along);
    moment[k] = advanced3(moment[k], norm3(along), advanced3(side_end(m->mesh, *side, 0), 0.5, along));
    shortest = smaller(shortest, norm3(along));
  }
  const plane *p = &m->mesh->plane;
  m->tolerance = smaller(OF_DIAMETER * p->diameter + rounding_margin(p), OF_EDGE * shortest);
  m->lips = length[0] == 0 || length[1] == 0;
  m->turn = (vec2){1, 0};
  for (int k = 0; k < 2 && !m->lips; k++) m->centre[k] = times3(1 / length[k], moment[k]);
  const vec2 from = flattened(sum[1]), to = times(-1, flattened(sum[0]));
  if (!m->lips && smaller(norm(from), norm(to)) > m->tolerance)
    m->turn = times(1 / (norm(from) * norm(to)), (vec2){inner(from, to), cross(from, to)});
}

/* Where an end of a side comes to lie among the others. */
static vec3 image_of(const matching *m, int side, int end) {
  const int k = follows(m, side);
  const vec3 d = minus3(side_end(m->mesh, side, end), m->centre[k]);
  const double sine = k ? m->turn.y : -m->turn.y;
  return plus3(m->centre[1 - k], (vec3){m->turn.x * d.x - sine * d.y, sine * d.x + m->turn.x * d.y, d.z});
}

static void corners_of_side(const void *context, int i, vec2 corners[3]) {
  const matching *m = context;
  for (int k = 0; k < 3; k++) corners[k] = flattened(side_end(m->mesh, m->sides.at[i], k > 0));
}

static strata_status list_sides(matching *m, int condition) {
  m->sides.count = 0;
  for (int side = 0; side < side_count(m->mesh); side++)
    if (label_of(m->mesh, side)->condition == condition) TRY(PUSH(m->sides, side));
  if (m->tolerance == 0) find_motion(m);
  return search_build(&m->search, (int)m->sides.count, corners_of_side, m);
}

/* Lists the other sides that lie along the line of its image. */
static strata_status find_facing(matching *m, int side, vec3 image[2]) {
  for (int end = 0; end < 2; end++) image[end] = image_of(m, side, end);
  TRY(search_near(&m->search, flattened(image[0]), flattened(image[1]), m->tolerance, &m->near));
  ptrdiff_t kept = 0;
  for (ptrdiff_t i = 0; i < m->near.count; i++) {
    const int other = m->sides.at[m->near.at[i]];
    if (other != side && (m->lips || follows(m, other) != follows(m, side))) m->near.at[kept++] = other;
  }
  m->near.count = kept;
  return STRATA_OK;
}

/* Of the facing vertices inside a side, the fraction of that nearest to its middle; or 0. */
static strata_status find_missing_vertex(matching *m, int side, double *best) {
  vec3 image[2];
  TRY(find_facing(m, side, image));
  double least = 0.5 - m->tolerance / distance3(image[0], image[1]);
  *best = 0;
  for (ptrdiff_t i = 0; i < 2 * m->near.count; i++) {
    const vec3 vertex = side_end(m->mesh, m->near.at[i / 2], (int)(i % 2));
    const double t = fraction_along(image[0], image[1], vertex);
    if (fabs(t - 0.5) >= least || distance_from_line(image[0], image[1], vertex) > m->tolerance) continue;
    least = fabs(t - 0.5);
    *best = t;
  }
  return STRATA_OK;
}

/* A division changes the other sides of its triangle, so a round makes at most one in each. */
strata_status match_vertices(start_mesh *mesh, int condition) {
  SCOPED_BY(matching_free) matching m = {.mesh = mesh};
  SCOPED double_list at = {0};
  for (ptrdiff_t round = 0, before = 0; round < MAX_ROUNDS && mesh->triangles.count > before; round++) {
    before = mesh->triangles.count;
    TRY(list_sides(&m, condition));
    TRY(RESIZE(at, m.sides.count));
    for (ptrdiff_t i = 0; i < at.count; i++) TRY(find_missing_vertex(&m, m.sides.at[i], &at.at[i]));
    for (int i = 0, last = -1; i < at.count; i++) {
      if (at.at[i] == 0 || m.sides.at[i] / 3 == last) continue;
      last = m.sides.at[i] / 3;
      TRY(split_side(mesh, m.sides.at[i], at.at[i]));
    }
  }
  return STRATA_OK;
}

/* ---- Linking ---- */

/* How far the middle of a side is from its chord, to the right. */
static double bulge_of(const geometry *g, int side) {
  const vec2 point = along_side(g->start, side, 0.5);
  return cross3(minus3(geometry_map(g, side / 3, point).at, from_chart(g->start, side / 3, point)),
                unit3(vector_of(g->start, side)))
      .z;
}

static strata_status link_side(matching *m, const geometry *g, int side, strata_error *error) {
  side_label *label = label_of(m->mesh, side);
  vec3 image[2];
  TRY(find_facing(m, side, image));
  double least = 2 * m->tolerance + OF_DIAMETER * m->mesh->plane.diameter;
  for (ptrdiff_t i = 0; i < 2 * m->near.count; i++) {
    const int other = m->near.at[i / 2], along = (int)(i % 2);
    const double gap = distance3(image[0], side_end(m->mesh, other, !along)) +
                       distance3(image[1], side_end(m->mesh, other, along));
    if (gap >= least) continue;
    least = gap;
    label->partner = other;
  }
  if (label->partner < 0 && m->lips)
    return REFUSE(error, "the edge at %s has no other side that the rule fits",
                  describe_side(m->mesh, side).text);
  if (label->partner < 0)
    return REFUSE(error,
                  "the edge at %s matches none of the others: one translation or rotation must take all of "
                  "them there, so write a rule for each pair of sides; curved sides need matching vertices",
                  describe_side(m->mesh, side).text);
  if (!m->mesh->plane.surface &&
      fabs(bulge_of(g, side) + bulge_of(g, label->partner)) > OF_EDGE * distance3(image[0], image[1]))
    return REFUSE(error, "the edge at %s is not curved like the one that it matches",
                  describe_side(m->mesh, side).text);
  return STRATA_OK;
}

/* A stretch of one lip that faces one other lip. */
typedef struct {
  vec2 sum;
  double length, enclosed;
} stretch;

/* Joins each side, by its place in the list, to the one that goes on from it, unless that turns back at a
 * tip. */
static strata_status find_lips(const matching *m, const map *place_of, int **lips) {
  SCOPED map starting_at = {0};
  TRY(sets_create(lips, m->sides.count));
  for (int i = 0; i < m->sides.count; i++)
    TRY(map_set(&starting_at, (uint64_t)side_vertex(m->mesh, m->sides.at[i], 0), i));
  for (int i = 0; i < m->sides.count; i++) {
    const int next = map_get(&starting_at, (uint64_t)side_vertex(m->mesh, m->sides.at[i], 1));
    if (next >= 0 && next != map_get(place_of, (uint64_t)label_of(m->mesh, m->sides.at[i])->partner))
      sets_join(*lips, i, next);
  }
  return STRATA_OK;
}

static bool faces_forward(const stretch *s) {
  if (norm(s->sum) <= HORIZONTAL * s->length) return s->enclosed > 0;
  return fabs(s->sum.y) > HORIZONTAL * fabs(s->sum.x) ? s->sum.y > 0 : s->sum.x < 0;
}

static strata_status choose_followers(const matching *m) {
  SCOPED map place_of = {0};
  SCOPED map first_of = {0};
  SCOPED int *lips = NULL;
  SCOPED stretch *all = NULL;
  for (int i = 0; i < m->sides.count; i++) TRY(map_set(&place_of, (uint64_t)m->sides.at[i], i));
  TRY(find_lips(m, &place_of, &lips));
  TRY(ALLOCATE(all, m->sides.count));
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < m->sides.count; i++) {
      const int side = m->sides.at[i], partner = label_of(m->mesh, side)->partner;
      const uint64_t key = key_of(sets_find(lips, i), sets_find(lips, map_get(&place_of, (uint64_t)partner)));
      if (map_get(&first_of, key) < 0) TRY(map_set(&first_of, key, i));
      stretch *s = &all[map_get(&first_of, key)];
      const vec2 along = flattened(vector_of(m->mesh, side)),
                 from = flattened(minus3(side_end(m->mesh, side, 0), side_end(m->mesh, m->sides.at[0], 0)));
      if (!pass)
        *s = (stretch){plus(s->sum, along), s->length + norm(along), s->enclosed + cross(from, along)};
      if (pass && side < partner) label_of(m->mesh, faces_forward(s) ? side : partner)->follows = FOLLOWS;
    }
  return STRATA_OK;
}

strata_status link_partners(const geometry *g, int condition, strata_error *error) {
  SCOPED_BY(matching_free) matching m = {.mesh = g->start};
  TRY(list_sides(&m, condition));
  for (ptrdiff_t i = 0; i < m.sides.count; i++) TRY(link_side(&m, g, m.sides.at[i], error));
  for (ptrdiff_t i = 0; i < m.sides.count; i++) {
    const int side = m.sides.at[i];
    if (label_of(m.mesh, label_of(m.mesh, side)->partner)->partner != side)
      return REFUSE(error, "the edge at %s matches more than one other", describe_side(m.mesh, side).text);
  }
  if (m.lips) TRY(choose_followers(&m));
  for (ptrdiff_t i = 0; i < m.sides.count; i++) {
    const int side = m.sides.at[i], partner = label_of(m.mesh, side)->partner;
    if (follows(&m, side) &&
        inner3(minus3(image_of(&m, side, 1), image_of(&m, side, 0)), vector_of(m.mesh, partner)) > 0)
      label_of(m.mesh, side)->follows = FOLLOWS_ALONG;
  }
  return STRATA_OK;
}
