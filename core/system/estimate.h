/* The error of a system's solution, from a reference solution of the next degree on the same mesh.
 *
 * Their difference e has all that a local problem cannot see: what convection carries along, the phase that a
 * wave loses, and locking. On each leaf and for each group of fields,
 *
 *     indicator^2 = |e|^2 (1 + rho/(1 - rho)) + what quadrature misses
 *
 * where rho is the factor by which the reference's energy falls with each degree. Groups are weighed so that
 * each has the variation of the largest. */
#pragma once

#include "system/norm.h"

typedef struct {
  double squared; /* the indicator, over all groups with their weights */
  double energy;  /* the same of the solution's variation */
  float decay;    /* the slowest rho */
  float peclet;   /* the largest */
} leaf_estimate;

/* Vectors of the reference's space that follow each other, with a weight for each. */
typedef struct {
  int count;
  const double *vectors, *weights;
} vector_family;

/* The caller sets the first two; the rest starts as zeros. */
typedef struct {
  const discrete_problem *solved, *reference;
  double least_variation[MAX_FIELDS]; /* for each group; the caller may set it */
  reference_tables *tables;
  double_list coarse; /* the solution, as a vector of the reference's space */
  LIST(leaf_estimate) of_leaf;
  double_list of_group;  /* for each leaf and field: the squared indicator of its group, without the weight */
  double_list stiffness; /* for each leaf and field: the energy of a unit of its spectrum */
  double_list missed; /* for each leaf, field and corner: what quadrature misses of its residual; or none */
  double weight[MAX_FIELDS];
  double error, energy, variation, rounding; /* the second and third are squared */
  vector_family family;                      /* unless it is empty, the indicators are the sum of theirs */
  int coarse_for_waves;                      /* a leaf that is, or -1 */
} system_estimate;

strata_status estimate_system(system_estimate *e, strata_error *error);
void estimate_free(system_estimate *e);

/* The share of a squared indicator that the reference still has, with a margin. */
static inline double share_of_reference(double decay) { return smaller(1, 2 * decay); }

/* That part of the same indicators, for two other functions in the reference's space and without weights. */
strata_status compare_functions(const system_estimate *e, const double *fine, const double *coarse,
                                double *of_group, strata_error *error);

/* The spectrum of a vector of the reference's space on a leaf, summed over the fields with those weights. */
void find_spectrum(const system_estimate *e, int leaf, const double *x, const double *weight,
                   double *spectrum);

/* The same for the reference itself, or for the family. */
void find_own_spectrum(const system_estimate *e, int leaf, double *spectrum);

/* What quadrature has missed on a leaf acts by the values of a vector of the reference's space. */
double missed_share(const system_estimate *e, int leaf, const double *z);
