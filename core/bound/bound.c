#include "bound/bound.h"

#include "bound/lifting.h"
#include "bound/patches.h"
#include "bound/sharpen.h"

/* Surpluses are drained as they are if that takes less than this share of the estimate. Else the system is
 * solved once more for the residual, each time CLOSER than before. */
static const double CHEAP = 0.15, CLOSER = 0.1;
enum { MAX_CORRECTIONS = 3 };

/* What the system's quadrature got wrong shows in the corrections, as far as the residual's is better. With
 * rough data that is taken to have no more than half its error; or three quarters under hp, whose large
 * leaves both sample densely. */
static const double ROUGH_MARGIN = 2, HP_ROUGH_MARGIN = 4;

/* Fluxes of more than so many times the expected energy norm are sharpened. */
static const double LOOSE = 2;

strata_status equilibrator_init(equilibrator *eq, const double *u, double scale, strata_error *error) {
  TRY(space_init(&eq->space, scale));
  TRY(residual_init(&eq->r, &eq->space));
  TRY(add_residual(&eq->space, u, &eq->r, &eq->least, error));
  TRY(hybridize(&eq->elements, &eq->space, u, &eq->least, error));
  eq->drains = (drainage){&eq->space, &eq->least, .elements = &eq->elements};
  return drainage_init(&eq->drains);
}

void equilibrator_free(equilibrator *eq) {
  space_free(&eq->space);
  floors_free(&eq->least);
  hybrid_free(&eq->elements);
  drainage_free(&eq->drains);
  residual_free(&eq->r);
  free(eq->indicators);
  free(eq->lifted);
}

strata_status equilibrate(equilibrator *eq, residual *r, double expected, double *indicators, double *bound) {
  const broken_space *space = &eq->space;
  const int count = space->leaves.count;
  SCOPED double *lambdas = NULL;
  drain_cost cost;
  TRY(ALLOCATE(lambdas, (ptrdiff_t)count * rim_unknowns(space->degree)));
  TRY(drain_residual(&eq->drains, r, true, &cost));
  TRY(solve_patches(space, &eq->elements, r, eq->drains.flow, lambdas));
  measure_fluxes(space, &eq->elements, r, lambdas, indicators);
  const double first = sqrt(dot(count, indicators, indicators));
  if (isnan(expected))
    expected = first / eq->looseness;
  else
    eq->looseness = first / expected;
  if (first > LOOSE * expected) {
    TRY(sharpen(space, &eq->elements, indicators, expected, lambdas));
    measure_fluxes(space, &eq->elements, r, lambdas, indicators);
  }
  for (int k = 0; k < count; k++) indicators[k] += r->oscillation[k];
  *bound = sqrt(dot(count, indicators, indicators) + cost.contacts) + sqrt(cost.absorbed);
  return STRATA_OK;
}

/* A can be far from the form where its quadrature has missed a jump of K. So delta is scaled to the length
 * that is best for the form itself. */
static strata_status shorten(const broken_space *space, const double *b, double *delta, strata_error *error) {
  SCOPED double *work = NULL;
  SCOPED_BY(residual_free) residual action = {0};
  TRY(ALLOCATE(work, space->a->size));
  TRY(residual_init(&action, space));
  TRY(subtract_action(space, delta, NULL, &action, error));
  residual_at_nodes(space, &action, work);
  const double energy = -dot(space->a->size, work, delta), slope = dot(space->a->size, b, delta);
  for (int i = 0; i < space->a->size; i++) delta[i] *= energy > 0 ? slope / energy : 0;
  return STRATA_OK;
}

/* Turns the residual into that of u + delta, where A delta = R nearly. The squared error of u is larger than
 * that of u + delta by R(delta) before and R(delta) after, which are added to `gain`. */
static strata_status correct(equilibrator *eq, const nodal_view *view, double target, double rounding,
                             double *gain, strata_error *error) {
  const int size = eq->space.a->size;
  SCOPED double *b = NULL;
  SCOPED double *delta = NULL;
  TRY(ALLOCATE(b, size));
  TRY(ALLOCATE(delta, size));
  residual_at_nodes(&eq->space, &eq->r, b);
  TRY(solve_aside(view, b, delta, target, rounding, error));
  if (eq->space.d->form->varying) TRY(shorten(&eq->space, b, delta, error));
  *gain += dot(size, b, delta);
  TRY(subtract_action(&eq->space, delta, NULL, &eq->r, error));
  residual_at_nodes(&eq->space, &eq->r, b);
  *gain += dot(size, b, delta);
  return STRATA_OK;
}

/* A smooth residual gathers on its way through the forest, and takes about N^(1/4) times its own norm. */
static strata_status reduce_surpluses(equilibrator *eq, const nodal_view *view,
                                      const error_estimate *estimate, double *gain, strata_error *error) {
  const double allowed = CHEAP * estimate->error + noise_of(estimate);
  double target = allowed / sqrt(sqrt(eq->space.leaves.count));
  for (int i = 0; i < MAX_CORRECTIONS; i++) {
    drain_cost cost;
    TRY(drain_residual(&eq->drains, &eq->r, false, &cost));
    if (sqrt(cost.effort + cost.contacts) + sqrt(cost.absorbed) / CHEAP <= allowed) break;
    TRY(correct(eq, view, target, estimate->rounding, gain, error));
    target *= CLOSER;
  }
  return STRATA_OK;
}

strata_status bound_error(equilibrator *eq, const nodal_view *view, const error_estimate *estimate,
                          double *bound, strata_error *error) {
  const int count = eq->space.leaves.count;
  double gain = 0, balanced;
  TRY(ALLOCATE(eq->indicators, count));
  TRY(ALLOCATE(eq->lifted, count));
  double *indicators = eq->indicators, *lifted = eq->lifted;
  TRY(reduce_surpluses(eq, view, estimate, &gain, error));
  if (eq->least.obstacles & ROUGH_DATA)
    gain *= square(has_smaller_space(view) ? HP_ROUGH_MARGIN : ROUGH_MARGIN);
  TRY(equilibrate(eq, &eq->r, error_scale(estimate), indicators, &balanced));
  TRY(lift_data(&eq->space, view->u, lifted, error));
  for (int k = 0; k < count; k++)
    if (lifted[k] > 0) indicators[k] = hypot(indicators[k], lifted[k]);
  *bound = sqrt(square(balanced) + larger(gain, 0) + dot(count, lifted, lifted)) +
           eq->space.degree * noise_of(estimate);
  return STRATA_OK;
}
