/* The energy norm of a system, and how a function's share of it falls with the degree.
 *
 * The norm is the part of the Jacobian at the solution that is definite: the diffusion within each group of
 * fields, and the magnitudes of each field's own reaction and Robin term. For a solid it is the whole energy.
 * Groups have different units, so each has its own sum. */
#pragma once

#include "fem/coefficient_scale.h"
#include "hp/reference.h"
#include "system/discrete.h"

/* By the first field of each group. */
typedef struct {
  double of_group[MAX_FIELDS];
} group_sums;

/* After a sample of a linearized integrand: writes the density of a state's squared norm at each point, over
 * all fields with those weights. */
void find_norm_density(const sample *s, const weak_terms *q, const double *state, const double *weight,
                       double *density);

/* Adds the norms of so many local vectors on a leaf, at the problem's solution; `variation`, which may be
 * NULL, gets the first one's without what a constant changes. Unless it is NULL, `found` gets the character
 * for that degree. */
strata_status add_leaf_norms(const discrete_problem *d, workspace *w, int leaf, int count,
                             double (*locals)[MAX_LOCAL], group_sums *all, group_sums *variation, int degree,
                             leaf_character *found, strata_error *error);

/* Adds, for each degree, the energy that one field's coefficients have in an orthonormal basis. */
void add_spectrum(const reference_tables *tables, int degree, const double *local, double factor,
                  double *spectrum);

/* The energy of a unit of that spectrum, for the error of degree p on a leaf that has that area in its chart.
 */
static inline double stiffness_of(const leaf_character *found, int field, double area, int p) {
  const field_character *own = &found->of_field[field];
  return found->volume * (own->diffusion / area + fabs(own->reaction) * poincare(p));
}

/* The energy beyond degree p of a function whose spectrum is known up to `top`. */
double tail_of(const double *spectrum, int p, int top);

/* The factor on the energy of each further degree after `degree`, as the last two show it. */
double decay_of(const double *spectrum, int degree);
