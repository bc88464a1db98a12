/* The discretization interface: all that a loop over phases knows of how the weak form becomes a linear
 * system.
 *
 * There are nested/, general/ and hp/. Each method is called once a solve, or a few times, and never for one
 * element. The vectors are the caller's, with an entry for each node of the hierarchy's present mesh; hp/
 * adds its modes. */
#pragma once

#include "adapt/marking.h"
#include "fem/basis.h"
#include "fem/singular.h"
#include "form/form.h"
#include "linalg/operator.h"

typedef struct {
  double error;           /* the hierarchical estimate, in the energy norm */
  double indicator_error; /* the estimate of the indicator that steers, in its own norm */
  double rounding;        /* the energy norm of rounding u to double precision */
  double near_sources;    /* the part of a(u, u) that the weight of fem/point_sources.h takes off */
} error_estimate;

/* An estimate within this factor of the rounding of u measures only that. */
#define NOISE_MARGIN 30
static inline double noise_of(const error_estimate *estimate) { return NOISE_MARGIN * estimate->rounding; }

/* The size of an error that the quadrature of true errors must resolve. It stays well clear of the noise, or
 * the quadrature would chase that. */
#define CLEAR_OF_NOISE 1e3
static inline double error_scale(const error_estimate *estimate) {
  return estimate->error + CLEAR_OF_NOISE * noise_of(estimate);
}

typedef struct discretization discretization;

typedef struct {
  void (*destroy)(discretization *d);

  /* Follows the hierarchy, and describes the matrix A of its present mesh. u, which is empty at the first
   * call, is carried over to that mesh and gets its Dirichlet values. */
  strata_status (*update)(discretization *d, double_list *u, linear_operator *a, strata_error *error);

  /* b += the load, so that the residual is b - A u. */
  strata_status (*add_load)(const discretization *d, double *b, strata_error *error);

  /* Measures the indicators of a solution. On entry `estimate` holds the last one, or zeros. */
  strata_status (*estimate)(discretization *d, const double *u, error_estimate *estimate,
                            strata_error *error);

  /* Writes those that steer, squared and in the order of the leaves. Times the factor that it returns they
   * sum to the square of the estimate. */
  double (*copy_indicators)(const discretization *d, float *squared);

  /* Sets the integral of u, and adds to `fluxes` what flows in under each boundary condition. */
  strata_status (*integrate)(const discretization *d, const double *u, const double *residual,
                             double *integral, double *fluxes, strata_error *error);

  /* One step of the marker's strategy, by those indicators. It may carry u along already. */
  strata_status (*refine)(discretization *d, marker *m, double_list *u, strata_error *error);
} discretization_methods;

/* Each implementation begins with this. What it points to must outlive it. */
struct discretization {
  const discretization_methods *methods;
  const weak_form *form;
  const basis *basis;
  hierarchy *mesh;
  int threads;                   /* at most */
  const singular_list *singular; /* it is filled in before the first estimate */
};
