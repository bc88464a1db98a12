#include "domain/plane.h"

#include <float.h>

#include "base/dense.h"

/* A surface that strays further from its plane, relative to its size, is curved. */
static const double FLATNESS = 1e-5;

static const double *corner_xyz(const strata_domain *domain, ptrdiff_t corner) {
  return domain->xyz.at + 3 * (ptrdiff_t)domain->corners.at[corner];
}

static int cell_of_corner(const strata_domain *domain, ptrdiff_t corner) {
  int cell = 0;
  while (domain->cells.at[cell].first + domain->cells.at[cell].size <= corner) cell++;
  return cell;
}

static void remove_along(const double direction[3], double v[3]) {
  const double along = dot(3, v, direction);
  for (int k = 0; k < 3; k++) v[k] -= along * direction[k];
}

static double normalise(double v[3]) {
  const double length = sqrt(dot(3, v, v));
  for (int k = 0; k < 3 && length > 0; k++) v[k] /= length;
  return length;
}

static void cross3(const double a[3], const double b[3], double out[3]) {
  for (int k = 0; k < 3; k++) out[k] = a[next3(k)] * b[previous3(k)] - a[previous3(k)] * b[next3(k)];
}

/* Sets basis[known] to point from the first corner to the one farthest from the span of those before it. */
static ptrdiff_t farthest(const strata_domain *domain, double basis[3][3], int known, double *reach) {
  ptrdiff_t best = 0;
  *reach = 0;
  for (ptrdiff_t i = 0; i < domain->corners.count; i++) {
    double v[3];
    for (int k = 0; k < 3; k++) v[k] = corner_xyz(domain, i)[k] - corner_xyz(domain, 0)[k];
    for (int j = 0; j < known; j++) remove_along(basis[j], v);
    if (dot(3, v, v) <= *reach) continue;
    *reach = dot(3, v, v);
    memcpy(basis[known], v, sizeof v);
    best = i;
  }
  *reach = normalise(basis[known]);
  return best;
}

static strata_status find_normal(const plane *fit, const strata_domain *domain, double normal[3],
                                 strata_error *error) {
  double basis[3][3] = {{0}}, reach = 0;
  ptrdiff_t worst = 0;
  for (int known = 0; known < 3; known++) worst = farthest(domain, basis, known, &reach);
  if (reach > FLATNESS * fit->diameter + 8 * fit->rounding)
    return REFUSE(
        error,
        "the input is not flat: cell %d is %.3g away from the plane of the others; slice or flatten it first",
        cell_of_corner(domain, worst), reach);
  cross3(basis[0], basis[1], normal);
  return normalise(normal) > 0 ? STRATA_OK
                               : REFUSE(error, "the input has no area: its points lie on one line");
}

static void choose_axes(plane *fit, const double normal[3], const double point[3]) {
  const int first = fabs(normal[0]) > 0.9;
  fit->axis[0][first] = 1;
  remove_along(normal, fit->axis[0]);
  normalise(fit->axis[0]);
  cross3(normal, fit->axis[0], fit->axis[1]);
  const double lead = fit->axis[1][first || fabs(fit->axis[1][2]) > fabs(fit->axis[1][1]) ? 2 : 1];
  for (int k = 0; k < 3; k++) {
    if (lead < 0) fit->axis[1][k] = -fit->axis[1][k];
    fit->origin[k] = dot(3, point, normal) * normal[k];
  }
}

static strata_status measure(plane *fit, const strata_domain *domain, double extent[3], strata_error *error) {
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY}, largest = 0;
  bool single = true;
  for (ptrdiff_t i = 0; i < domain->corners.count; i++)
    for (int k = 0; k < 3; k++) {
      const double c = corner_xyz(domain, i)[k];
      if (!(fabs(c) <= 1e30))
        return REFUSE(error, "point %d of cell %d has the coordinate %g", domain->corners.at[i],
                      cell_of_corner(domain, i), c);
      low[k] = smaller(low[k], c);
      high[k] = larger(high[k], c);
      single = single && (double)(float)c == c;
    }
  for (int k = 0; k < 3; k++) {
    extent[k] = high[k] - low[k];
    if (extent[k] > 0) largest = larger(largest, larger(-low[k], high[k]));
  }
  fit->diameter = sqrt(dot(3, extent, extent));
  fit->rounding = smaller((single ? FLT_EPSILON : DBL_EPSILON) * largest, 1e-4 * fit->diameter);
  return fit->diameter >= 1e-30
             ? STRATA_OK
             : REFUSE(error, "the input has no area: it measures %g across", fit->diameter);
}

strata_status plane_fit(plane *fit, const strata_domain *domain, strata_error *error) {
  *fit = (plane){0};
  double extent[3], normal[3] = {0};
  TRY(measure(fit, domain, extent, error));
  int thinnest = 2;
  for (int k = 1; k >= 0; k--)
    if (extent[k] < extent[thinnest]) thinnest = k;
  if (extent[thinnest] <= 1e-6 * smaller(extent[next3(thinnest)], extent[previous3(thinnest)]))
    normal[thinnest] = 1;
  else
    TRY(find_normal(fit, domain, normal, error));
  choose_axes(fit, normal, corner_xyz(domain, 0));
  fit->level = extent[2] == 0;
  return STRATA_OK;
}

vec2 plane_project(const plane *p, const double xyz[3]) {
  return (vec2){dot(3, xyz, p->axis[0]), dot(3, xyz, p->axis[1])};
}

void plane_embed(const plane *p, vec2 point, double xyz[3]) {
  for (int k = 0; k < 3; k++) xyz[k] = p->origin[k] + point.x * p->axis[0][k] + point.y * p->axis[1][k];
}

point_text plane_describe(const plane *p, vec2 point) {
  point_text out;
  double c[3];
  plane_embed(p, point, c);
  const int digits = 6 + (int)log10(1 + smaller(norm(point) / p->diameter, 1e9));
  if (p->level)
    format(out.text, sizeof out.text, "(%.*g, %.*g)", digits, c[0], digits, c[1]);
  else
    format(out.text, sizeof out.text, "(%.*g, %.*g, %.*g)", digits, c[0], digits, c[1], digits, c[2]);
  return out;
}
