#include "modes/spectrum.h"

/* The first pole is this share of the unit below 0 or the shift, which may be eigenvalues. */
static const double FIRST_OFFSET = 1.2345e-6;

/* Of the spread. An eigenvalue nearer to the pole than the first would cost the others their digits. */
static const double TOO_NEAR = 1e-4, CLEAR = 1e-3;

/* The pole keeps this share of the lowest eigenvalue's size away from it, since that falls with refinement.
 */
static const double ROOM_BELOW = 0.3;

/* From a pole that is so many times their extent away, the wanted eigenvalues look like one. */
static const double TOO_FAR = 10;

enum { MOST_SEARCHES = 8, MOST_SHIFTS = 40 };

void spectrum_free(spectrum *sp) {
  mass_free(&sp->mass);
  free(sp->vectors.at);
  free(sp->values.at);
  free(sp->overlap.at);
}

/* ---- Factors ---- */

static strata_status factor_at(weak_form *form, jacobian *j, double shift, strata_error *error) {
  SCOPED double *residual = NULL;
  TRY(ALLOCATE(residual, j->problem->x.count));
  form->shift = shift;
  j->indefinite = false;
  const strata_status status = jacobian_update(j, j->problem->x.at, residual, error);
  return j->general
             ? REFUSE(error,
                      "analysis = modes needs a symmetric problem, whose eigenvalues are real; this one %s",
                      form->system->equation.convected ? "has convection"
                                                       : "couples its fields, or its directions, unequally")
             : status;
}

strata_status factor_definite_shift(weak_form *form, jacobian *j, double step, double *shift,
                                    strata_error *error) {
  for (int attempt = 0; attempt < MOST_SHIFTS; attempt++) {
    const strata_status status = factor_at(form, j, *shift, error);
    if (status == STRATA_OK ? !j->lu : status != STRATA_SOLVE_FAILED) return status;
    *shift += step * pow(4, attempt);
  }
  return GIVE_UP(
      error, "there is no lowest eigenvalue: a part without mass is not held, or its energy can be negative");
}

/* The extent of the eigenvalues that were found last, which is not 0 if they are one multiple. */
static double extent_of(const spectrum *sp) {
  return larger(sp->spread - sp->values.at->distance, 3 * sp->unit);
}

static strata_status factor(spectrum *sp, strata_error *error) {
  const double step = sp->spread > 0 ? smaller(sp->spread / 8, extent_of(sp)) : sp->unit;
  double shift = -sp->pole;
  if (sp->from_below) TRY(factor_definite_shift(sp->form, sp->j, step, &shift, error));
  sp->pole = -shift;
  const strata_status status = sp->from_below ? STRATA_OK : factor_at(sp->form, sp->j, shift, error);
  sp->definite = !sp->j->lu;
  return status == STRATA_SOLVE_FAILED ? GIVE_UP(error, "there are no modes: a part without mass is not held")
                                       : status;
}

/* ---- The pole ---- */

static strata_status find_unit(spectrum *sp, strata_error *error) {
  const discrete_problem *d = sp->j->problem;
  const int m = d->space.fields;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  SCOPED double *ones = NULL;
  double stiffness = 0;
  TRY(workspace_create(&w));
  TRY(ALLOCATE(ones, 2 * d->x.count));
  for (int k = 0; k < d->space.degree.count; k++) {
    double local[MAX_RATED_LOCAL];
    leaf_character found;
    gather_solution(d, k, local);
    TRY(sample_integrand(&w->sample, d->space.mesh, k, sites_on(&d->space, k)->rule, local,
                         &sp->form->system->equation, true, error));
    find_character(&w->sample, 1, &found);
    for (int field = 0; field < m; field++) stiffness += found.volume * found.of_field[field].diffusion;
  }
  for (int i = 0; i < d->space.mesh->vertices * m; i++) ones[i] = 1;
  mass_times(&sp->mass, ones, ones + d->x.count);
  const double mass = long_dot((int)d->x.count, ones, ones + d->x.count);
  sp->unit = stiffness > 0 && mass > 0 ? stiffness / mass / square(sp->form->start->plane.diameter) : 1;
  return STRATA_OK;
}

static double first_pole(const spectrum *sp) {
  const double sought = sp->form->system->sought;
  return (isnan(sought) ? 0 : sought) - FIRST_OFFSET * sp->unit;
}

/* For the next search. Returns whether the last one has to be repeated. A shift that proves to be below all
 * eigenvalues asks for the lowest. */
static bool choose_pole(spectrum *sp, double *pole) {
  double nearest = INFINITY;
  EACH_ITEM (value, sp->values) nearest = fabs(value->distance) < fabs(nearest) ? value->distance : nearest;
  const double first = sp->values.at->distance, lowest = eigenvalue_at(sp, 0),
               sought = sp->form->system->sought;
  const bool too_near = fabs(nearest) < TOO_NEAR * sp->spread, was_below = sp->from_below;
  sp->from_below = isnan(sought) || (sp->definite && lowest > sought);
  if (sp->from_below) {
    *pole = lowest - larger(ROOM_BELOW * smaller(fabs(lowest), extent_of(sp)),
                            larger(CLEAR * (sp->spread - first), FIRST_OFFSET * sp->unit));
    return too_near || first < 0 || first > TOO_FAR * extent_of(sp);
  }
  *pole = was_below  ? first_pole(sp)
          : too_near ? sp->pole + nearest - copysign(CLEAR * sp->spread, nearest)
                     : sp->pole;
  return was_below || too_near;
}

/* ---- The search ---- */

static void weigh(void *context, const double *x, double *y) {
  mass_times(&((spectrum *)context)->mass, x, y);
}

static strata_status solve(void *context, double *x) {
  jacobian *j = ((spectrum *)context)->j;
  TRY(j->interrupt.ask(j->interrupt.context));
  return jacobian_solve(j, false, 0, x);
}

/* Returns whether the guesses, which are given times M, have most of each vector. */
static bool find_overlap(const spectrum *sp, const double *weighed, double *overlap) {
  const int n = vector_size(&sp->j->problem->space);
  bool all = true;
  for (int k = 0; k < sp->count; k++) {
    double sum = 0;
    for (int guess = 0; guess < sp->count; guess++)
      sum += square(overlap[guess * sp->count + k] =
                        long_dot(n, weighed + (ptrdiff_t)guess * n, eigenvector_at(sp, k)));
    all &= sum > 0.5;
  }
  return all;
}

/* A search has only a few random vectors, so it is repeated while it finds modes that its guesses lack. */
strata_status spectrum_update(spectrum *sp, bool guessed, double tolerance, bool *found,
                              strata_error *error) {
  const ptrdiff_t n = vector_size(&sp->j->problem->space);
  SCOPED double *weighed = NULL;
  TRY(mass_update(&sp->mass, sp->j->problem, sp->form, error));
  if (!guessed) TRY(find_unit(sp, error));
  if (!guessed) sp->from_below = isnan(sp->form->system->sought);
  double pole = first_pole(sp);
  if (guessed) choose_pole(sp, &pole);
  TRY(RESIZE(sp->values, sp->count));
  TRY(RESIZE(sp->vectors, sp->count * n));
  TRY(RESIZE(sp->overlap, guessed ? sp->count * sp->count : 0));
  TRY(ALLOCATE(weighed, guessed ? sp->count * n : 0));
  for (int k = 0; guessed && k < sp->count; k++)
    mass_times(&sp->mass, eigenvector_at(sp, k), weighed + k * n);
  eigen_search search = {sp->count, guessed ? sp->count : 0, tolerance, .vectors = sp->vectors.at,
                         sp->values.at};
  for (int searches = 0, moves = true, again = true; again && searches < MOST_SEARCHES; searches++) {
    if (moves) sp->pole = pole;
    if (moves) TRY(factor(sp, error));
    const double last = searches ? search.beyond : INFINITY;
    const strata_status status = find_eigenpairs(&(pencil){(int)n, sp, weigh, solve}, &search);
    TRY(status == STRATA_SOLVE_FAILED
            ? GIVE_UP(error,
                      "the search for the eigenvalues does not converge; ask for more modes, or give a shift")
            : status);
    if (!(*found = search.found)) return STRATA_OK;
    sp->spread = search.beyond;
    search.guessed = sp->count;
    const bool known = !guessed || find_overlap(sp, weighed, sp->overlap.at);
    moves = choose_pole(sp, &pole);
    again = moves || (!known && search.beyond < (1 - CLEAR) * last);
  }
  return STRATA_OK;
}
