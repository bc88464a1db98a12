#include "domain/plane.h"

#include <float.h>

#include "linalg/dense.h"

/* A surface that strays further from its plane, relative to its size, is curved. */
static const double FLATNESS = 1e-5;

/* One that is this thin along a coordinate axis, relative to its width, is taken as square to that axis, so
 * that its other coordinates are used as they are. */
static const double AXIS_ALIGNED = 1e-6;

/* Where the normal's x is larger, the projection of x is too short for a first axis, and that of y serves. */
static const double NORMAL_ALONG_X = 0.9;

/* The most rounding that is assumed, relative to the size. Coordinates far from the origin may fit single
 * precision by chance. */
static const double MAX_ROUNDING = 1e-4;

/* A point that helps to fix the plane, and a cell that uses it. */
typedef struct {
  const double *xyz;
  int point, cell;
} used_point;
typedef LIST(used_point) point_list;

/* The points of the surfaces, or of the lines if there are no surfaces. */
static strata_status list_used_points(const strata_domain *domain, point_list *points) {
  SCOPED bool *listed = NULL;
  TRY(ALLOCATE(listed, domain->xyz.count / 3));
  const bool outline = !has_surface(domain);
  for (int i = 0; i < domain->cells.count; i++) {
    const domain_cell cell = domain->cells.at[i];
    const bool counts = outline ? cell.kind == STRATA_POLYLINE && cell.size > 1 : is_surface(cell);
    for (int k = 0; counts && k < cell.nodes; k++) {
      const int point = domain->corners.at[cell.first + k];
      if (!listed[point]) TRY(PUSH(*points, (used_point){domain->xyz.at + 3 * (ptrdiff_t)point, point, i}));
      listed[point] = true;
    }
  }
  return STRATA_OK;
}

static double thickness(const plane *p) { return FLATNESS * p->diameter + 2 * rounding_margin(p); }

static void remove_along(const double direction[3], double v[3]) {
  const double along = dot(3, v, direction);
  for (int k = 0; k < 3; k++) v[k] -= along * direction[k];
}

static double normalise(double v[3]) {
  const double length = sqrt(dot(3, v, v));
  for (int k = 0; k < 3 && length > 0; k++) v[k] /= length;
  return length;
}

static void cross_product(const double a[3], const double b[3], double out[3]) {
  for (int k = 0; k < 3; k++) out[k] = component_of(cross3(vec3_of(a), vec3_of(b)), k);
}

/* Sets basis[known] to point from the first point to the one farthest from the span of those before it. */
static ptrdiff_t farthest(const point_list *points, double basis[3][3], int known, double *reach) {
  ptrdiff_t best = 0;
  *reach = 0;
  for (ptrdiff_t i = 0; i < points->count; i++) {
    double v[3];
    for (int k = 0; k < 3; k++) v[k] = points->at[i].xyz[k] - points->at[0].xyz[k];
    for (int j = 0; j < known; j++) remove_along(basis[j], v);
    if (dot(3, v, v) <= *reach) continue;
    *reach = dot(3, v, v);
    memcpy(basis[known], v, sizeof v);
    best = i;
  }
  *reach = normalise(basis[known]);
  return best;
}

static strata_status find_normal(plane *fit, const point_list *points, bool outline, double normal[3],
                                 strata_error *error) {
  double basis[3][3] = {{0}}, reach = 0;
  ptrdiff_t worst = 0;
  for (int known = 0; known < 3; known++) worst = farthest(points, basis, known, &reach);
  fit->surface = reach > thickness(fit);
  if (fit->surface && outline)
    return REFUSE(error, "the outline is not flat: cell %d is %.3g away from the plane of the others",
                  points->at[worst].cell, reach);
  cross_product(basis[0], basis[1], normal);
  return normalise(normal) > 0 ? STRATA_OK
                               : REFUSE(error, "the input has no area: its points lie on one line");
}

static void choose_axes(plane *fit, const double normal[3], const double point[3]) {
  const int first = fabs(normal[0]) > NORMAL_ALONG_X;
  fit->axis[0][first] = 1;
  remove_along(normal, fit->axis[0]);
  normalise(fit->axis[0]);
  cross_product(normal, fit->axis[0], fit->axis[1]);
  const double lead = fit->axis[1][first || fabs(fit->axis[1][2]) > fabs(fit->axis[1][1]) ? 2 : 1];
  for (int k = 0; k < 3; k++) {
    if (lead < 0) fit->axis[1][k] = -fit->axis[1][k];
    fit->origin[k] = dot(3, point, normal) * normal[k];
  }
}

static strata_status measure(plane *fit, const point_list *points, double extent[3], strata_error *error) {
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY}, largest = 0;
  bool single = true, quarters = true;
  for (ptrdiff_t i = 0; i < points->count; i++)
    for (int k = 0; k < 3; k++) {
      const double c = points->at[i].xyz[k];
      if (!(fabs(c) <= MAX_COORDINATE))
        return REFUSE(error, "point %d of cell %d has the coordinate %g", points->at[i].point,
                      points->at[i].cell, c);
      low[k] = smaller(low[k], c);
      high[k] = larger(high[k], c);
      single = single && (double)(float)c == c;
      quarters = quarters && 4 * c == floor(4 * c);
    }
  for (int k = 0; k < 3; k++) {
    extent[k] = high[k] - low[k];
    if (extent[k] > 0) largest = larger(largest, larger(-low[k], high[k]));
  }
  fit->diameter = sqrt(dot(3, extent, extent));
  /* Multiples of 1/4, such as whole metres on a map, fit single precision without having been rounded to it.
   */
  fit->noise = 4 * (single && !quarters ? FLT_EPSILON : DBL_EPSILON);
  fit->rounding = smaller((single ? FLT_EPSILON : DBL_EPSILON) * largest, MAX_ROUNDING * fit->diameter);
  return fit->diameter >= 1 / MAX_COORDINATE
             ? STRATA_OK
             : REFUSE(error, "the input has no area: it measures %g across", fit->diameter);
}

strata_status plane_fit(plane *fit, const strata_domain *domain, strata_error *error) {
  *fit = (plane){0};
  double extent[3], normal[3] = {0};
  SCOPED point_list points = {0};
  TRY(list_used_points(domain, &points));
  if (!points.count)
    return REFUSE(error, "the input has no cells: it needs polygons, or lines that enclose an area");
  TRY(measure(fit, &points, extent, error));
  int thinnest = 2;
  for (int k = 1; k >= 0; k--)
    if (extent[k] < extent[thinnest]) thinnest = k;
  if (extent[thinnest] <= AXIS_ALIGNED * smaller(extent[next3(thinnest)], extent[previous3(thinnest)]))
    normal[thinnest] = 1;
  else
    TRY(find_normal(fit, &points, !has_surface(domain), normal, error));
  if (fit->surface)
    fit->axis[0][0] = fit->axis[1][1] = 1;
  else
    choose_axes(fit, normal, points.at[0].xyz);
  fit->level = extent[2] == 0;
  return STRATA_OK;
}

vec2 plane_project(const plane *p, const double xyz[3]) {
  return (vec2){dot(3, xyz, p->axis[0]), dot(3, xyz, p->axis[1])};
}

bool plane_holds(const plane *p, const double xyz[3]) {
  double away[3];
  plane_embed(p, plane_project(p, xyz), away);
  for (int k = 0; k < 3; k++) away[k] -= xyz[k];
  return dot(3, xyz, xyz) <= 3 * square(MAX_COORDINATE) &&
         (p->surface || dot(3, away, away) <= square(2 * thickness(p)));
}

void plane_embed(const plane *p, vec2 point, double xyz[3]) {
  for (int k = 0; k < 3; k++) xyz[k] = p->origin[k] + point.x * p->axis[0][k] + point.y * p->axis[1][k];
}

vec3 own_position(const plane *p, const double xyz[3]) {
  return p->surface ? vec3_of(xyz) : lifted(plane_project(p, xyz));
}

void users_vector(const plane *p, vec3 vector, double xyz[3]) {
  for (int k = 0; k < 3; k++) xyz[k] = vector.x * p->axis[0][k] + vector.y * p->axis[1][k];
  if (p->surface) xyz[2] = vector.z;
}

point_text describe_position(const plane *p, vec3 position) {
  point_text out;
  double c[3];
  plane_embed(p, flattened(position), c);
  c[2] += position.z;
  for (int k = 0; k < 3; k++) c[k] = fabs(c[k]) < 1e-13 * p->diameter ? 0 : c[k];
  /* Six digits of the domain's size, however far it is from the origin. */
  const int digits = 6 + (int)log10(1 + smaller(norm3(position) / p->diameter, 1e9));
  if (p->level)
    format(out.text, sizeof out.text, "(%.*g, %.*g)", digits, c[0], digits, c[1]);
  else
    format(out.text, sizeof out.text, "(%.*g, %.*g, %.*g)", digits, c[0], digits, c[1], digits, c[2]);
  return out;
}
