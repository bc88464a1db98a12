/* Functions on one mesh, interpolated at the nodes of another that has the same start mesh. They need not
 * obey the constraints afterwards. */
#pragma once

#include "system/space.h"

/* Where a function lives. */
typedef struct {
  const hierarchy *hierarchy;
  extent extent;
  const leaf_mesh *leaves; /* of that state, indexed */
} origin;

/* The leaf of the origin that has the centroid of a leaf of another mesh. */
int leaf_under(const origin *from, const leaf_mesh *leaves, int leaf);

/* Sets a vector from the local vectors of all leaves. Where leaves disagree, the last one wins. */
void join_locals(const modal_space *space, const double *locals, double *x);

/* Writes so many vectors that follow each other, from their fields. */
strata_status interpolate_fields(const modal_space *space, const origin *from, int count,
                                 const hp_function *fields, double *vectors);

/* The same from an earlier state of the space's own hierarchy. */
strata_status interpolate_earlier(const modal_space *space, extent earlier, int count,
                                  const hp_function *fields, double *vectors);
