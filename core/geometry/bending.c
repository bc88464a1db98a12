#include "geometry/bending.h"

#include <float.h>

#include "base/kernel.h"
#include "domain/borders.h"
#include "domain/edit.h"
#include "domain/locate.h"

/* Terms are rounding below these shares of the edge's length and of its coordinates. */
static const double OF_LENGTH = 1e-13, OF_COORDINATES = 256 * DBL_EPSILON;

/* The Jacobian is sampled on a lattice of this order. Below SQUEEZED a repair is tried. Where curves touch it
 * is 0, so a corner may be at AT_CUSP. */
enum { LATTICE = 8 };
static const double SQUEEZED = 0.1, AT_CUSP = -1e-4;

/* A curve that needs room takes the mesh along up to this many times its own height. */
static const double ROOM = 4;

strata_status bending_init(bending *b, geometry *g) {
  *b = (bending){.geometry = g};
  return list_region_arrays(g->start, &b->regions);
}

void bending_free(bending *b) {
  free(b->regions.at);
  free(b->edge_of.entries);
  free(b->edges.at);
  free(b->shifts.at);
  free(b->inner.at);
}

static uint64_t key_of_side(const bending *b, int side) {
  return key_of(side_vertex(b->geometry->start, side, 0), side_vertex(b->geometry->start, side, 1));
}

bool is_bent(const bending *b, int side) { return map_get(&b->edge_of, key_of_side(b, side)) >= 0; }

static strata_status set_series(bending *b, int side, series q) {
  TRY(map_set(&b->edge_of, key_of_side(b, side), (int)b->edges.count));
  return PUSH(b->edges, q);
}

static strata_status move_vertex(bending *b, int vertex, vec3 shift) {
  const start_mesh *mesh = b->geometry->start;
  if (norm3(shift) <= rounding_margin(&mesh->plane) + OF_LENGTH * mesh->plane.diameter) return STRATA_OK;
  TRY(EXTEND(b->shifts, mesh->points.count));
  b->shifts.at[vertex] = shift;
  return STRATA_OK;
}

strata_status bend_side(bending *b, int side, side_offset offset, void *context, int terms, bool moves_ends,
                        double *miss) {
  const start_mesh *mesh = b->geometry->start;
  patch_table *table = &b->geometry->patches;
  const vec3 ends[2] = {offset(context, side, 0), offset(context, side, 1)};
  vec3 values[MAX_TERMS_OF_EDGE];
  for (int j = 0; j < terms; j++) {
    const double t = chebyshev_fraction(terms, j);
    values[j] = minus3(offset(context, side, t), between3(ends[0], ends[1], t));
  }
  series q;
  TRY(append_series(table, terms, values,
                    OF_LENGTH * start_edge_length(mesh, side / 3, side % 3) +
                        OF_COORDINATES * norm3(side_end(mesh, side, 0)),
                    &q));
  if (miss && q.count >= terms - 1)
    *miss = larger(*miss, norm3(table->coefficients.at[q.first + q.count - 1]));
  TRY(set_series(b, side, q));
  for (int end = 0; end < 2 && moves_ends; end++)
    TRY(move_vertex(b, side_vertex(mesh, side, end), ends[end]));
  if (side_across(mesh, side) < 0) return STRATA_OK;
  TRY(append_reversed(table, q, &q));
  return set_series(b, side_across(mesh, side), q);
}

typedef struct {
  const start_mesh *mesh;
  const chord_curve *curve;
} curve_on_mesh;

static vec3 offset_to_curve(void *context, int side, double t) {
  const curve_on_mesh *job = context;
  const chord_curve *c = job->curve;
  double along[2];
  vec3 off_chord[2];
  for (int end = 0; end < 2; end++) {
    along[end] = fraction_along(c->from, c->to, side_end(job->mesh, side, end));
    off_chord[end] = minus3(side_end(job->mesh, side, end), between3(c->from, c->to, along[end]));
  }
  return minus3(curve_offset(c, along[0] + t * (along[1] - along[0])),
                between3(off_chord[0], off_chord[1], t));
}

strata_status bend_onto(bending *b, int side, const chord_curve *curve) {
  return bend_side(b, side, offset_to_curve, &(curve_on_mesh){b->geometry->start, curve},
                   curve->order ? curve->order - 1 : MAX_TERMS_OF_EDGE, true, NULL);
}

bool patch_of(const bending *b, int t, patch *p) {
  const start_mesh *mesh = b->geometry->start;
  *p = (patch){.triangle = start_map(mesh, t)};
  if (t < b->inner.count) {
    p->order = b->inner.at[t].order;
    p->inner = b->inner.at[t].first;
  }
  bool curved = p->order;
  for (int k = 0; k < 3; k++) {
    const int vertex = mesh->triangles.at[t].v[k], edge = map_get(&b->edge_of, key_of_side(b, 3 * t + k));
    if (vertex < b->shifts.count) p->shift[k] = b->shifts.at[vertex];
    if (edge >= 0) p->edge[k] = b->edges.at[edge];
    curved |= p->edge[k].count || norm3(p->shift[k]) > 0;
  }
  return curved;
}

/* ---- Triangles that are turned inside out ---- */

/* The displacement, and the tangents of the whole map. */
static mapped_point displaced(const bending *b, int t, const patch *p, vec2 reference) {
  mapped_point m = geometry_map(b->geometry, t, (vec2){0, 0});
  m.at = (vec3){0, 0, 0};
  add_displacement(&b->geometry->patches, p, affine_point(&p->triangle, reference), &m);
  return m;
}

typedef struct {
  double at_corner[3], elsewhere; /* the least Jacobian */
  double reach;
} distortion;

static distortion distortion_of(const bending *b, int t, const patch *p) {
  const mapped_point flat = geometry_map(b->geometry, t, (vec2){0, 0});
  const vec3 normal = cross3(flat.tangent[0], flat.tangent[1]);
  distortion d = {.elsewhere = INFINITY};
  for (int j = 0; j <= LATTICE; j++)
    for (int i = 0; i + j <= LATTICE; i++) {
      const mapped_point m = displaced(b, t, p, (vec2){(double)i / LATTICE, (double)j / LATTICE});
      const double jacobian = inner3(cross3(m.tangent[0], m.tangent[1]), normal);
      if (i % LATTICE == 0 && j % LATTICE == 0)
        d.at_corner[(i + 2 * j) / LATTICE] = jacobian;
      else if (!(jacobian >= d.elsewhere))
        d.elsewhere = jacobian;
      d.reach = larger(d.reach, norm3(m.at));
    }
  return d;
}

static double least_at_corners(const distortion *d) {
  return smaller(d->at_corner[0], smaller(d->at_corner[1], d->at_corner[2]));
}

static bool is_free(const bending *b, int side) {
  return !is_border(b->geometry->start, &b->regions, side) && !is_bent(b, side);
}

/* The displacement of a side, carried into a strip along it and fading toward the strip's rim. */
typedef struct {
  const bending *b;
  patch own;
  int side;
  double height;
} strip;

static double along_strip(const strip *s, vec3 point) {
  const start_mesh *mesh = s->b->geometry->start;
  return fraction_along(side_end(mesh, s->side, 0), side_end(mesh, s->side, 1), point);
}

/* The place along the strip and the fading are linear between the ends, so that the curve is a polynomial. */
static vec3 offset_in_strip(void *context, int side, double t) {
  const strip *s = context;
  const start_mesh *mesh = s->b->geometry->start;
  double along = 0, share = 0;
  for (int end = 0; end < 2; end++) {
    const vec3 point = side_end(mesh, side, end);
    const double height = distance_from_line(side_end(mesh, s->side, 0), side_end(mesh, s->side, 1), point);
    along += (end ? t : 1 - t) * larger(0, smaller(along_strip(s, point), 1));
    share += (end ? t : 1 - t) * larger(0, 1 - height / s->height);
  }
  return times3(share, displaced(s->b, s->side / 3, &s->own, along_edge(s->side % 3, along)).at);
}

static strata_status make_room(bending *b, const patch *own, int side, double reach, const bool *pinned) {
  const start_mesh *mesh = b->geometry->start;
  strip s = {b, *own, side, ROOM * reach};
  SCOPED int_list near = {0};
  TRY(search_near(&mesh->search, along_side(mesh, side, 0), along_side(mesh, side, 1), s.height, &near));
  for (ptrdiff_t i = 0; i < 3 * near.count; i++) {
    const int other = 3 * near.at[i / 3] + (int)(i % 3), vertex = side_vertex(mesh, other, 0);
    const vec3 from = side_end(mesh, other, 0);
    if (!pinned[vertex] && fabs(along_strip(&s, from) - 0.5) <= 0.5)
      TRY(move_vertex(b, vertex, offset_in_strip(&s, other, 0)));
    if (is_free(b, other) &&
        fabs(along_strip(&s, between3(from, side_end(mesh, other, 1), 0.5)) - 0.5) <= 0.5 &&
        norm3(offset_in_strip(&s, other, 0.5)) > 0)
      TRY(bend_side(b, other, offset_in_strip, &s, min_int(own->edge[side % 3].count + 1, MAX_TERMS_OF_EDGE),
                    false, NULL));
  }
  return STRATA_OK;
}

/* Two edges on one smooth curve meet at half a turn, which no triangle can fill. A corner that is inside
 * out stays so however often it is divided, hence the limit. */
static strata_status divide_ears(bending *b) {
  start_mesh *mesh = b->geometry->start;
  const ptrdiff_t limit = 4 * mesh->triangles.count;
  patch p;
  for (int t = 0; t < mesh->triangles.count && t < limit; t++)
    for (int e = 0; e < 3 && patch_of(b, t, &p); e++) {
      const int side = 3 * t + e, a = side_vertex(mesh, side, 0), c = side_vertex(mesh, side, 1);
      const mapped_point m = displaced(b, t, &p, along_edge(previous3(e), 0));
      const vec2 peak = start_corner(mesh, t, previous3(e));
      const vec3 legs[2] = {unit3(tangent_along(&m, minus(mesh->points.at[a], peak))),
                            unit3(tangent_along(&m, minus(mesh->points.at[c], peak)))};
      if (p.edge[e].count || !(p.edge[next3(e)].count || p.edge[previous3(e)].count) ||
          inner3(legs[0], legs[1]) > 0 || cross3(legs[0], legs[1]).z > SQUEEZED)
        continue;
      TRY(split_side(mesh, side, 0.5));
      if (b->shifts.count)
        TRY(move_vertex(b, (int)mesh->points.count - 1, between3(p.shift[e], p.shift[next3(e)], 0.5)));
      break;
    }
  return build_search(mesh);
}

static strata_status repair(bending *b) {
  const start_mesh *mesh = b->geometry->start;
  SCOPED bool *pinned = NULL;
  SCOPED bool *given = NULL;
  TRY(divide_ears(b));
  TRY(ALLOCATE(pinned, mesh->points.count));
  TRY(ALLOCATE(given, side_count(mesh)));
  for (int side = 0; side < side_count(mesh); side++) {
    pinned[side_vertex(mesh, side, 0)] |= !is_free(b, side);
    given[side] = is_bent(b, side);
  }
  patch p;
  for (int t = 0; t < mesh->triangles.count; t++) {
    if (!patch_of(b, t, &p)) continue;
    const distortion d = distortion_of(b, t, &p);
    for (int e = 0; e < 3 && smaller(d.elsewhere, least_at_corners(&d)) < SQUEEZED; e++)
      if (given[3 * t + e] && p.edge[e].count) TRY(make_room(b, &p, 3 * t + e, d.reach, pinned));
  }
  return STRATA_OK;
}

strata_status bending_finish(bending *b, strata_error *error) {
  geometry *g = b->geometry;
  if (!b->edges.count) return STRATA_OK;
  if (!g->start->plane.surface) TRY(repair(b));
  patch p;
  for (int t = 0; t < g->start->triangles.count; t++) {
    if (!patch_of(b, t, &p)) continue;
    const distortion d = distortion_of(b, t, &p);
    if (!(d.elsewhere > 0 && least_at_corners(&d) > AT_CUSP))
      return REFUSE(error,
                    "a curved edge turns the triangle at %s inside out: make the mesh finer along the curve, "
                    "or set remesh = on or curved_edges = off",
                    describe_point(g, t, start_centroid(g->start, t)).text);
    g->reach = larger(g->reach, d.reach);
    TRY(PUSH(g->patches.all, p));
    g->start->triangles.at[t].patch = (int)g->patches.all.count - 1;
  }
  return STRATA_OK;
}
