/* One mesh of a forest, dressed as a start mesh with its equation. A space, the direct solver, the indicators
 * and the snapshots can then work on it as on any other. */
#pragma once

#include "form/form.h"
#include "mesh/forest.h"

typedef struct {
  int triangle; /* a leaf of the forest */
  int hanging;  /* NO_VERTEX, unless this is a green half of it */
} origin;

/* It borrows the lines, the arrays and the formulas. It points into itself, so it must not be copied. */
typedef struct {
  start_mesh mesh; /* vertices have the forest's numbers, and edge 0 is a triangle's longest */
  weak_form form;
  LIST(origin) origins; /* for each triangle; they follow the forest depth first */
} stage;

/* `st` must be all zeros. */
strata_status stage_build(stage *st, const forest *f, extent within, const weak_form *form);
void stage_free(stage *st);

static inline int stage_generation(const stage *st, const forest *f, int t) {
  return f->triangles.at[st->origins.at[t].triangle].generation + (st->origins.at[t].hanging != NO_VERTEX);
}

/* Whether an earlier mesh had that triangle already. */
static inline bool is_within(origin o, extent earlier) {
  return o.triangle < earlier.triangles && o.hanging < earlier.vertices;
}
