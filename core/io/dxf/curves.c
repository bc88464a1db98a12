#include "io/dxf/curves.h"

/* Angles that differ by less are the same: files round a whole turn to a few digits. */
static const double SAME_ANGLE = 1e-9, WHOLE_TURN = 1e-5;

/* A smaller bulge leaves the chord by less than rounding. */
static const double FLAT_BULGE = 1e-13;

/* Weights that differ by more crowd a whole corner into the last digits of the parameter. */
static const double MAX_WEIGHT = 1e4;

/* Each sweep at least halves the error in the slopes of a spline. */
enum { SWEEPS = 60 };

static vec3 turned(const placement *p, vec3 v) {
  return advanced3(advanced3(times3(v.x, p->axis[0]), v.y, p->axis[1]), v.z, p->axis[2]);
}

vec3 placed(const placement *p, vec3 point) { return plus3(p->origin, turned(p, point)); }

placement placed_within(const placement *outer, const placement *inner) {
  return (placement){
      placed(outer, inner->origin),
      {turned(outer, inner->axis[0]), turned(outer, inner->axis[1]), turned(outer, inner->axis[2])}};
}

/* The "arbitrary axis algorithm" of the DXF reference. */
placement plane_of_normal(vec3 normal) {
  const bool near_z = fabs(normal.x) < 1.0 / 64 && fabs(normal.y) < 1.0 / 64;
  const vec3 x = unit3(cross3(IN_PLACE.axis[near_z ? 1 : 2], normal));
  return (placement){.axis = {x, cross3(normal, x), normal}};
}

typedef struct {
  curve_table *table;
  placement where;
  int layer, line;
  strata_error *error;
} pen;

static strata_status draw(const pen *p, int degree, const control_point *points) {
  TRY(PUSH(p->table->curves, (bezier){(int)p->table->points.count, degree, p->layer, p->line}));
  for (int k = 0; k <= degree; k++)
    TRY(PUSH(p->table->points, (control_point){placed(&p->where, points[k].at), points[k].weight}));
  return STRATA_OK;
}

static strata_status draw_line(const pen *p, vec3 from, vec3 to) {
  return draw(p, 1, (control_point[]){{from, 1}, {to, 1}});
}

/* centre + u cos t + v sin t, in parts of at most a quarter turn. */
static strata_status draw_conic(const pen *p, const dxf_entity *e, vec3 u, vec3 v) {
  const double given = e->end_angle - e->angle;
  if (fabs(given) < SAME_ANGLE && e->kind == DXF_ARC) return STRATA_OK;
  const bool whole = fabs(given) < SAME_ANGLE || fabs(fabs(given) - 2 * M_PI) < WHOLE_TURN;
  const double rest = fmod(given, 2 * M_PI), sweep = whole ? 2 * M_PI : rest > 0 ? rest : rest + 2 * M_PI;
  const int parts = (int)ceil(sweep / M_PI_2 - SAME_ANGLE);
  for (int i = 0; i < parts; i++) {
    control_point points[3];
    for (int k = 0; k < 3; k++) {
      const double t = e->angle + sweep * (i + k / 2.0) / parts, weight = k == 1 ? cos(sweep / parts / 2) : 1;
      points[k] =
          (control_point){advanced3(advanced3(e->at, cos(t) / weight, u), sin(t) / weight, v), weight};
    }
    TRY(draw(p, 2, points));
  }
  return STRATA_OK;
}

/* The bulge is the tangent of a quarter of the arc's angle. Its centre may be far away, so is not used. */
static strata_status draw_bulge(const pen *p, vec3 from, vec3 to, double bulge) {
  if (fabs(bulge) < FLAT_BULGE) return draw_line(p, from, to);
  const vec3 middle = between3(from, to, 0.5), right = {(to.y - from.y) / 2, (from.x - to.x) / 2, 0};
  const double half_angle = 2 * atan(bulge);
  if (fabs(half_angle) <= M_PI_4 + SAME_ANGLE)
    return draw(
        p, 2,
        (control_point[]){{from, 1}, {advanced3(middle, tan(half_angle), right), cos(half_angle)}, {to, 1}});
  const vec3 top = advanced3(middle, bulge, right);
  TRY(draw_bulge(p, from, top, tan(half_angle / 4)));
  return draw_bulge(p, top, to, tan(half_angle / 4));
}

static strata_status draw_polyline(const pen *p, const dxf_entity *e) {
  const dxf_node *v = e->nodes.at;
  for (ptrdiff_t i = 0; i < e->nodes.count - !e->closed; i++)
    TRY(draw_bulge(p, v[i].at, v[(i + 1) % e->nodes.count].at, v[i].value));
  return STRATA_OK;
}

/* Bezier point k of the knot span from knot i: de Boor's algorithm with the span's end k times, and else its
 * start. */
static control_point blossom(const dxf_entity *e, ptrdiff_t i, int k) {
  const int n = e->degree;
  const double *knot = e->knots.at;
  control_point d[MAX_CURVE_DEGREE + 1] = {0};
  for (int j = 0; j <= n; j++)
    d[j] = (control_point){e->nodes.at[i - n + j].at, e->nodes.at[i - n + j].value};
  for (int r = 1; r <= n; r++)
    for (int j = n; j >= r; j--) {
      const double low = knot[i - n + j], t = (knot[i + (r <= k)] - low) / (knot[i + 1 + j - r] - low);
      const double weight = (1 - t) * d[j - 1].weight + t * d[j].weight;
      d[j] = (control_point){between3(d[j - 1].at, d[j].at, t * d[j].weight / weight), weight};
    }
  return d[n];
}

static strata_status check_spline(const pen *p, const dxf_entity *e) {
  if (e->degree < 1 || e->degree > MAX_CURVE_DEGREE)
    return REFUSE(p->error, "line %d: a spline has a degree from 1 to %d, not %d", p->line, MAX_CURVE_DEGREE,
                  e->degree);
  if (e->nodes.count <= e->degree || e->knots.count != e->nodes.count + e->degree + 1)
    return REFUSE(p->error, "line %d: %td control points and %td knots make no spline of degree %d", p->line,
                  e->nodes.count, e->knots.count, e->degree);
  for (ptrdiff_t i = 1; i < e->knots.count; i++)
    if (e->knots.at[i] < e->knots.at[i - 1])
      return REFUSE(p->error, "line %d: the knots of the spline are not in order", p->line);
  if (e->knots.at[e->degree] == e->knots.at[e->nodes.count])
    return REFUSE(p->error, "line %d: the knots of the spline are all the same", p->line);
  EACH_ITEM (node, e->nodes)
    if (!(node->value >= 1 / MAX_WEIGHT && node->value <= MAX_WEIGHT))
      return REFUSE(p->error, "line %d: a weight of a spline is from %g to %g, not %g", p->line,
                    1 / MAX_WEIGHT, MAX_WEIGHT, node->value);
  return STRATA_OK;
}

static strata_status draw_spline(const pen *p, const dxf_entity *e) {
  TRY(check_spline(p, e));
  for (ptrdiff_t i = e->degree; i < e->nodes.count; i++) {
    if (e->knots.at[i] == e->knots.at[i + 1]) continue;
    control_point points[MAX_CURVE_DEGREE + 1] = {0};
    for (int k = 0; k <= e->degree; k++) points[k] = blossom(e, i, k);
    TRY(draw(p, e->degree, points));
  }
  return STRATA_OK;
}

/* The slope at point i for which the second derivative is continuous there, or zero at a free end. */
static vec3 slope_at(const dxf_entity *e, const vec3_list *points, const vec3 *slopes, ptrdiff_t i) {
  const ptrdiff_t n = points->count;
  vec3 sum = {0, 0, 0};
  double weights = 0;
  for (int step = -1; step <= 1; step += 2) {
    const ptrdiff_t j = (i + step + n) % n;
    if (j != i + step && !e->closed) {
      if (norm3(e->tangent[step > 0]) > 0) return unit3(e->tangent[step > 0]);
      continue;
    }
    const vec3 chord = minus3(points->at[j], points->at[i]);
    sum = advanced3(sum, 1 / norm3(chord), minus3(times3(3 * step, unit3(chord)), slopes[j]));
    weights += 2 / norm3(chord);
  }
  return times3(1 / weights, sum);
}

/* The cubic spline whose parameter is the length of the chords. */
static strata_status draw_through_points(const pen *p, const dxf_entity *e) {
  SCOPED vec3_list points = {0};
  SCOPED vec3 *slopes = NULL;
  EACH_ITEM (point, e->fit_points)
    if (!points.count || distance3(*point, points.at[points.count - 1]) > 0) TRY(PUSH(points, *point));
  if (e->closed && points.count > 1 && distance3(points.at[0], points.at[points.count - 1]) == 0)
    points.count--;
  if (points.count < 2) return STRATA_OK;
  TRY(ALLOCATE(slopes, points.count));
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (ptrdiff_t i = 0; i < points.count; i++) slopes[i] = slope_at(e, &points, slopes, i);
  for (ptrdiff_t i = 0; i < points.count - !e->closed; i++) {
    const ptrdiff_t j = (i + 1) % points.count;
    const vec3 a = points.at[i], b = points.at[j];
    const double third = distance3(a, b) / 3;
    TRY(draw(p, 3,
             (control_point[]){
                 {a, 1}, {advanced3(a, third, slopes[i]), 1}, {advanced3(b, -third, slopes[j]), 1}, {b, 1}}));
  }
  return STRATA_OK;
}

strata_status add_curves(curve_table *table, const dxf_entity *e, const placement *where, int layer, int line,
                         strata_error *error) {
  const pen p = {table, *where, layer, line, error};
  if (e->kind == DXF_ARC && e->radius < 0) return REFUSE(error, "line %d: the radius is negative", line);
  switch (e->kind) {
    case DXF_LINE: return draw_line(&p, e->at, e->to);
    case DXF_ARC: return draw_conic(&p, e, (vec3){e->radius, 0, 0}, (vec3){0, e->radius, 0});
    case DXF_ELLIPSE: return draw_conic(&p, e, e->to, times3(e->radius, cross3(e->normal, e->to)));
    case DXF_POLYLINE: return draw_polyline(&p, e);
    case DXF_SPLINE: return e->nodes.count ? draw_spline(&p, e) : draw_through_points(&p, e);
    default: return STRATA_OK;
  }
}
