#include "grid/rounding.h"

#include <float.h>
#include <math.h>

/* The input should measure at least so many steps of its coordinates. */
enum { ENOUGH_STEPS = 10000 };

strata_status warn_of_rounding(const joined_mesh *mesh, strata_domain *domain) {
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY};
  double largest[3] = {0}, size = 0, step = 0;
  bool whole = true;
  const double *c = mesh->xyz;
  for (const strata_grid *part = mesh->parts; part < mesh->parts + mesh->part_count; part++) {
    for (int i = 0; i < 3 * part->point_count; i++, c++) {
      if (!isfinite(*c)) continue;
      low[i % 3] = fmin(low[i % 3], *c);
      high[i % 3] = fmax(high[i % 3], *c);
      if (part->single_precision) largest[i % 3] = fmax(largest[i % 3], fabs(*c));
      whole = whole && *c == floor(*c);
    }
  }
  for (int k = 0; k < 3; k++) {
    if (!(high[k] > low[k]) || largest[k] == 0) continue;
    size = hypot(size, high[k] - low[k]);
    step = fmax(step, ldexp(FLT_EPSILON, ilogb(largest[k])));
  }
  /* Whole numbers where there is room for fractions have not been rounded. */
  if (size >= ENOUGH_STEPS * step || (whole && step < 1)) return STRATA_OK;
  return warn(&domain->warnings,
              "the coordinates have single precision, which this far from the origin rounds them to steps of "
              "1/%d of the input's size; save them in double precision, or nearer to the origin",
              (int)ceil(size / step));
}
