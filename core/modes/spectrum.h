/* The wanted eigenpairs in the reference's space, and the pole from which they are sought. */
#pragma once

#include "linalg/eigen.h"
#include "modes/mass.h"
#include "system/jacobian.h"

/* The caller sets the first three; the rest starts as zeros. */
typedef struct {
  weak_form *form;
  jacobian *j; /* of the reference */
  int count;
  mass_matrix mass;
  double unit;         /* K/(m diameter^2), which is about the least eigenvalue above 0 */
  double pole, spread; /* the second is the distance from there to the first that is not wanted */
  bool from_below;     /* the lowest are wanted */
  bool definite;       /* the pole proved to be below all */
  double_list vectors; /* `count` of them */
  LIST(eigenvalue) values;
  double_list overlap; /* for each guess and then each vector: their product in M; or none */
} spectrum;

/* On the reference's present space. If `guessed`, the vectors are first guesses there. `found` gets false if
 * the space has too few modes. */
strata_status spectrum_update(spectrum *sp, bool guessed, double tolerance, bool *found, strata_error *error);
void spectrum_free(spectrum *sp);

static inline double eigenvalue_at(const spectrum *sp, int k) { return sp->pole + sp->values.at[k].distance; }

static inline double *eigenvector_at(const spectrum *sp, int k) {
  return sp->vectors.at + (ptrdiff_t)k * vector_size(&sp->j->problem->space);
}

/* Makes a Jacobian K + s M that is definite, for the first s that has one: from `*shift` on, by rising steps.
 */
strata_status factor_definite_shift(weak_form *form, jacobian *j, double step, double *shift,
                                    strata_error *error);
