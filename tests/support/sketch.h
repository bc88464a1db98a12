/* Small domains written as text, and the start meshes made from them. */
#pragma once

#include "support/check.h"
#include "support/soundness.h"

/* Points as "0 0, 1 0, 0 1 5", with z if it is not 0. Cells as "P 0 1 2 L 0 1 S 0 1 2 3": polygons, polylines
 * and strips. */
strata_domain *sketch(const char *points, const char *cells);

/* These add an array of doubles, or move the points by a 3 by 4 matrix, and return the domain. */
strata_domain *with_array(strata_domain *domain, const char *name, strata_place place, const double *values);
strata_domain *moved(strata_domain *domain, const double matrix[3][4], bool single_precision);

strata_domain *read_domain(const char *path);

typedef struct {
  start_mesh mesh;
  char warnings[2048]; /* all, a line each */
} built;

/* These destroy the domain. The first asserts a sound mesh; the second a refusal, whose message it returns.
 */
built build_mesh(strata_domain *domain, merge_policy merge, bool remesh);
strata_error refusal_of(strata_domain *domain);
strata_error refusal_of_file(const char *path);

static inline void built_free(built *b) { start_free(&b->mesh); }
#define BUILT SCOPED_BY(built_free) built

#define assert_shape(b, area, perimeter)                                       \
  do {                                                                         \
    assert_near(start_area(&(b).mesh), (area), 1e-12 * (area));                \
    assert_near(start_perimeter(&(b).mesh), (perimeter), 1e-12 * (perimeter)); \
  } while (0)

/* The area, and the length of the edges with lines, on which a cell array has the value. */
double area_where(const start_mesh *mesh, const char *name, double value);
double length_where(const start_mesh *mesh, const char *name, double value);

/* The one point array, at a point of the plane. */
double point_array_at(const start_mesh *mesh, double x, double y);

double least_degrees(const start_mesh *mesh);
