#include "geometry/lagrange.h"

#include "base/kernel.h"
#include "domain/borders.h"
#include "domain/merge.h"

/* An edge is straight unless a node is further from its chord than these shares of its length: one on a
 * border, and one that does not change the shape. */
static const double STRAIGHT = 1e-9, NEARLY_STRAIGHT = 1e-4;

typedef struct {
  const plane *plane;
  const double *xyz;
  const int *nodes;
  int corners, order;
  bool filled; /* it has its inner nodes */
} lagrange_cell;

/* Its order is 0 if it is straight by its kind. */
static lagrange_cell cell_at(const bending *b, const strata_domain *domain, int cell) {
  const domain_cell *c = &domain->cells.at[cell];
  const int order =
      c->given >= STRATA_LAGRANGE_CURVE && c->nodes > c->size ? lagrange_order(c->given, c->nodes) : 0;
  return (lagrange_cell){&b->geometry->start->plane,
                         domain->xyz.at,
                         domain->corners.at + c->first,
                         c->size,
                         order,
                         c->size > 2 && c->nodes > c->size * order};
}

static vec3 node_at(const lagrange_cell *c, int i) {
  return own_position(c->plane, c->xyz + 3 * (ptrdiff_t)c->nodes[i]);
}

/* From corner e to the next. VTK lists the nodes of a quadrilateral's last two edges the other way. */
static chord_curve edge_of_cell(const lagrange_cell *c, int e) {
  chord_curve edge = {node_at(c, e), node_at(c, (e + 1) % c->corners), .order = c->order};
  for (int k = 1; k < c->order; k++)
    edge.node[k] = minus3(
        node_at(c, c->corners + e * (c->order - 1) + (c->corners == 4 && e >= 2 ? c->order - k : k) - 1),
        between3(edge.from, edge.to, (double)k / c->order));
  return edge;
}

/* ---- Edges ---- */

typedef struct {
  chord_curve curve;
  int next[2]; /* another end at the same point, as 2 edge + end; or -1 */
} curved_edge;
typedef LIST(curved_edge) edge_list;

static double height_of(const chord_curve *c) {
  double height = 0;
  for (int k = 1; k < c->order; k++)
    height = larger(height, norm3(cross3(c->node[k], unit3(minus3(c->to, c->from)))));
  return height;
}

/* A line may lie on any cell's points, or on its own, so ends are known by their place. */
static uint64_t place_of(vec3 p) {
  return hash_with(hash_with(hash_with(0, bits_of(p.x)), bits_of(p.y)), bits_of(p.z));
}

static strata_status list_edges(const bending *b, const strata_domain *domain, edge_list *edges,
                                map *first_at) {
  const plane *p = &b->geometry->start->plane;
  SCOPED map seen = {0};
  for (int cell = 0; cell < domain->cells.count; cell++) {
    const lagrange_cell c = cell_at(b, domain, cell);
    for (int e = 0; c.order && e < (c.corners == 2 ? 1 : p->surface ? 0 : c.corners); e++) {
      curved_edge edge = {.curve = edge_of_cell(&c, e)};
      const uint64_t ends[2] = {place_of(edge.curve.from), place_of(edge.curve.to)},
                     key = hash_with(ends[0] + ends[1],
                                     (uint64_t)c.nodes[c.corners + e * (c.order - 1)] +
                                         (uint64_t)c.nodes[c.corners + (e + 1) * (c.order - 1) - 1]);
      if (!(height_of(&edge.curve) >
            STRAIGHT * distance3(edge.curve.from, edge.curve.to) + rounding_margin(p)) ||
          map_get(&seen, key) >= 0)
        continue;
      TRY(map_set(&seen, key, 0));
      for (int end = 0; end < 2; end++) {
        edge.next[end] = map_get(first_at, ends[end]);
        TRY(map_set(first_at, ends[end], 2 * (int)edges->count + end));
      }
      TRY(PUSH(*edges, edge));
    }
  }
  return STRATA_OK;
}

/* Node k from one of its ends. */
static vec3 node_from(const chord_curve *c, int end, int k) {
  return curve_point(c, (double)(end ? c->order - k : k) / c->order);
}

/* Whether the nodes of one curve, and then those of another that goes on from its end, lie on a circle. */
static bool lie_on_circle(const chord_curve *c, int end, const chord_curve *other, int other_end,
                          double rounding) {
  vec3 p[2 * MAX_CELL_ORDER + 1];
  int count = 0;
  for (int k = c->order; k >= 0; k--) p[count++] = node_from(c, end, k);
  for (int k = 1; other && k <= other->order; k++) p[count++] = node_from(other, other_end, k);
  /* A curve of the highest order is right to more digits than an arc that is merely close. */
  const double share = c->order == MAX_CELL_ORDER ? 1e-13 : ON_CIRCLE;
  for (int k = 0; k + 3 < count; k++)
    if (!are_concyclic(p[k], p[k + 1], p[k + 2], p[k + 3], share, rounding)) return false;
  return count >= 5; /* any four that are symmetric do */
}

/* At a point that more edges have, only so many are tried. */
enum { MAX_NEIGHBORS = 32 };

static bool is_arc(const edge_list *edges, const map *first_at, int i, double rounding) {
  const chord_curve *c = &edges->at[i].curve;
  for (int end = 0; end < 2; end++)
    for (int k = map_get(first_at, place_of(end ? c->to : c->from)), tried = 0;
         k >= 0 && tried < MAX_NEIGHBORS; k = edges->at[k / 2].next[k % 2], tried++)
      if (lie_on_circle(c, end, k / 2 == i ? NULL : &edges->at[k / 2].curve, k % 2, rounding)) return true;
  return false;
}

static bool lies_on_chord(const start_mesh *mesh, int side, const chord_curve *c, double tolerance) {
  for (int end = 0; end < 2; end++) {
    const vec3 point = side_end(mesh, side, end);
    const double t = smaller(1, larger(0, fraction_along(c->from, c->to, point)));
    if (!(distance3(point, between3(c->from, c->to, t)) <= tolerance)) return false;
  }
  return true;
}

static strata_status follow_edges(bending *b, const strata_domain *domain) {
  const start_mesh *mesh = b->geometry->start;
  SCOPED edge_list edges = {0};
  SCOPED map first_at = {0};
  SCOPED int_list near = {0};
  TRY(list_edges(b, domain, &edges, &first_at));
  const double tolerance = edges.count ? 2 * merge_tolerance(mesh) : 0;
  for (int i = 0; i < edges.count; i++) {
    const chord_curve *given = &edges.at[i].curve;
    const chord_curve curve = !mesh->plane.surface && is_arc(&edges, &first_at, i, mesh->plane.rounding)
                                  ? arc_through(given->from, node_from(given, 0, given->order / 2), given->to)
                                  : *given;
    const bool anywhere = height_of(given) > NEARLY_STRAIGHT * distance3(given->from, given->to);
    TRY(search_near(&mesh->search, flattened(curve.from), flattened(curve.to), tolerance, &near));
    for (ptrdiff_t k = 0; k < 3 * near.count; k++) {
      const int side = 3 * near.at[k / 3] + (int)(k % 3);
      if (lies_on_chord(mesh, side, &curve, tolerance) && !is_bent(b, side) &&
          (anywhere || is_border(mesh, &b->regions, side)))
        TRY(bend_onto(b, side, &curve));
    }
  }
  return STRATA_OK;
}

/* ---- The inside of cells ---- */

/* Ring by ring: the corners, then the edges. */
static vec3 point_of_triangle(const lagrange_cell *c, vec2 at) {
  const double l[3] = {1 - at.x - at.y, at.x, at.y};
  lagrange_factors f[3];
  for (int k = 0; k < 3; k++) factors_at(c->order, l[k], &f[k]);
  vec3 sum = {0, 0, 0};
  for (int low = 0, high = c->order, first = 0; low <= high && (c->filled || !low);
       first += 3 * (high - low), low++, high -= 2)
    for (int e = 0; e < (low < high ? 3 : 1); e++)
      for (int s = 0; s < max_int(1, high - low); s++)
        sum = advanced3(sum, f[e].value[high - s] * f[next3(e)].value[low + s] * f[previous3(e)].value[low],
                        node_at(c, first + (s ? 3 + e * (high - low - 1) + s - 1 : e)));
  return sum;
}

/* Coons's blend of the edges, and then what the inner nodes add to it. */
static vec3 point_of_quadrilateral(const lagrange_cell *c, vec2 at, bool filled) {
  const double along[4] = {at.x, at.y, 1 - at.x, 1 - at.y};
  vec3 sum = between3(between3(node_at(c, 0), node_at(c, 1), at.x),
                      between3(node_at(c, 3), node_at(c, 2), at.x), at.y);
  lagrange_factors f[4];
  for (int e = 0; e < 4; e++) {
    const chord_curve edge = edge_of_cell(c, e);
    sum = advanced3(sum, along[(e + 3) % 4], curve_offset(&edge, along[e]));
    factors_at(c->order, along[e], &f[e]);
  }
  for (int j = 1, n = c->order, node = 4 * n; filled && j < n; j++)
    for (int i = 1; i < n; i++)
      sum = advanced3(
          sum, f[0].value[i] * f[2].value[n - i] * f[1].value[j] * f[3].value[n - j],
          minus3(node_at(c, node++), point_of_quadrilateral(c, (vec2){(double)i / n, (double)j / n}, false)));
  return sum;
}

/* A start triangle in its cell. */
typedef struct {
  const start_mesh *mesh;
  lagrange_cell cell;
  affine_map part; /* of the cell's parameters */
} facet;

/* The parameters of the point on the cell's chords that is nearest to a vertex. */
static vec2 parameters_of(const lagrange_cell *c, vec3 vertex) {
  const vec2 corner[4] = {{0, 0}, {1, 0}, {c->corners == 4, 1}, {0, 1}};
  vec2 best = corner[0];
  double least = INFINITY;
  for (int e = 0; e < c->corners; e++) {
    const vec3 from = node_at(c, e), to = node_at(c, (e + 1) % c->corners);
    const double t = larger(0, smaller(fraction_along(from, to, vertex), 1)),
                 gap = distance3(vertex, between3(from, to, t));
    if (gap < least) best = between(corner[e], corner[(e + 1) % c->corners], t);
    least = smaller(gap, least);
  }
  return best;
}

/* A triangle without inner nodes is asked on its edges alone, where those have no weight. */
static vec3 offset_in_cell(const facet *f, int t, vec2 reference) {
  const affine_map map = start_map(f->mesh, t);
  const vec2 at = affine_point(&f->part, reference);
  return minus3(f->cell.corners == 3 ? point_of_triangle(&f->cell, at)
                                     : point_of_quadrilateral(&f->cell, at, f->cell.filled),
                from_chart(f->mesh, t, affine_point(&map, reference)));
}

static vec3 offset_on_facet(void *context, int side, double t) {
  return offset_in_cell(context, side / 3, along_edge(side % 3, t));
}

static strata_status fill_facet(bending *b, const facet *f, int t, int order) {
  vec3_list *coefficients = &b->geometry->patches.coefficients;
  const int first = (int)coefficients->count;
  double largest = 0;
  patch p;
  patch_of(b, t, &p);
  for (int j = 1; j < order; j++)
    for (int i = 1; i + j < order; i++) {
      const vec2 reference = {(double)i / order, (double)j / order};
      mapped_point blend = {0};
      add_displacement(&b->geometry->patches, &p, affine_point(&p.triangle, reference), &blend);
      const vec3 rest = minus3(offset_in_cell(f, t, reference), blend.at);
      largest = larger(largest, norm3(rest));
      TRY(PUSH(*coefficients, rest));
    }
  if (largest <= STRAIGHT * norm(p.triangle.e1) + rounding_margin(&f->mesh->plane)) return STRATA_OK;
  TRY(EXTEND(b->inner, f->mesh->triangles.count));
  b->inner.at[t] = (inner_nodes){order, first};
  return STRATA_OK;
}

static facet facet_of(const bending *b, const strata_domain *domain, int t) {
  const start_mesh *mesh = b->geometry->start;
  facet f = {.mesh = mesh};
  if (mesh->triangles.at[t].cell >= 0) f.cell = cell_at(b, domain, mesh->triangles.at[t].cell);
  if (!f.cell.order) return f;
  vec2 corner[3];
  for (int k = 0; k < 3; k++) corner[k] = parameters_of(&f.cell, side_end(mesh, 3 * t + k, 0));
  f.part = affine_of(corner[0], corner[1], corner[2]);
  return f;
}

static strata_status follow_facet(bending *b, facet f, int t) {
  const int order = f.cell.corners == 3 ? f.cell.order : 2 * f.cell.order;
  for (int side = 3 * t; side < 3 * t + 3; side++)
    if (!is_bent(b, side)) TRY(bend_side(b, side, offset_on_facet, &f, order - 1, false, NULL));
  return f.cell.filled || f.cell.corners == 4 ? fill_facet(b, &f, t, min_int(order, MAX_LAGRANGE_ORDER))
                                              : STRATA_OK;
}

static bool is_at_corner(const facet *f, int side, int end) {
  for (int k = 0; k < f->cell.corners; k++)
    if (distance3(node_at(&f->cell, k), side_end(f->mesh, side, end)) <=
        STRAIGHT * f->mesh->plane.diameter + rounding_margin(&f->mesh->plane))
      return true;
  return false;
}

/* In a flat domain the inside changes no shape. But a straight diagonal could leave a curved quadrilateral.
 */
static strata_status follow_diagonal(bending *b, facet f, int t) {
  for (int e = 0; f.cell.corners == 4 && e < 3; e++) {
    const int side = 3 * t + e;
    const vec2 along =
        minus(affine_point(&f.part, along_edge(e, 1)), affine_point(&f.part, along_edge(e, 0)));
    if (fabs(along.x * along.y) > 0.5 && is_at_corner(&f, side, 0) && is_at_corner(&f, side, 1) &&
        !is_bent(b, side) && (is_bent(b, 3 * t + next3(e)) || is_bent(b, 3 * t + previous3(e))))
      TRY(bend_side(b, side, offset_on_facet, &f, 2 * f.cell.order - 1, false, NULL));
  }
  return STRATA_OK;
}

strata_status follow_cells(bending *b, const strata_domain *domain) {
  const start_mesh *mesh = b->geometry->start;
  TRY(follow_edges(b, domain));
  for (int t = 0; mesh->has_inner_nodes && t < mesh->triangles.count; t++) {
    const facet f = facet_of(b, domain, t);
    if (f.cell.order) TRY(mesh->plane.surface ? follow_facet(b, f, t) : follow_diagonal(b, f, t));
  }
  return STRATA_OK;
}
