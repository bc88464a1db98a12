/* At a point source u and its energy are infinite. So within a distance R of one, the squared error and the
 * energy are weighed by (r/R)^2. The weighted error converges at the optimal rate, and is the plain one
 * further away (Agnelli, Garau and Morin, ESAIM M2AN 48, 2014). */
#pragma once

#include "base/kernel.h"
#include "form/form.h"
#include "mesh/triangle.h"

/* R */
static inline double source_radius(const weak_form *form) { return form->start->plane.diameter / 100; }

/* At the triangle's centroid. */
static inline double weight_near_sources(const weak_form *form, const triangle *t) {
  const affine_map map = triangle_map(t);
  const vec3 centre = from_chart(form->start, t->root, affine_point(&map, CENTROID));
  double nearest = square(source_radius(form));
  EACH_ITEM (p, form->points) {
    const vec3 apart = minus3(centre, start_position(form->start, p->vertex));
    if (is_source(form, p)) nearest = smaller(nearest, inner3(apart, apart));
  }
  return nearest / square(source_radius(form));
}
