#include "driver/solve.h"

#include <float.h>

#include "base/parallel.h"
#include "hp/hp.h"

/* The algebraic error aimed for and the most that is accepted, as shares of the discretization error: the
 * latter adds 2% to the total. Below LARGE_MESH nodes cycles cost little, so the aim is closer, down to
 * CLOSEST_AIM. That also shows how fast they converge, and serves the start mesh, which may be all that is
 * solved. Quantities are far more accurate than the energy norm, so for them the system is solved to
 * rounding. Under hp an algebraic error would pass for slow decay. */
static const double AIM = 0.15, HP_AIM = 0.05, ACCEPTED = 0.2, CLOSEST_AIM = 1e-3;
enum { LARGE_MESH = 200000 };

/* An estimate that includes algebraic error falls with it, so a second attempt is common and a third rare. */
enum { MAX_ATTEMPTS = 4 };

void solution_free(solution *s) {
  if (s->d) s->d->methods->destroy(s->d);
  solver_free(&s->solver);
  free(s->u.at);
  free(s->b.at);
}

strata_status set_up_system(solution *s, strata_error *error) {
  TRY(s->d->methods->update(s->d, &s->u, &s->a, error));
  return begin_solving(s, error);
}

strata_status begin_solving(solution *s, strata_error *error) {
  TRY(RESIZE(s->b, s->a.size));
  parallel_copy(s->d->threads, s->b.at, NULL, s->a.size);
  TRY(s->d->methods->add_load(s->d, s->b.at, error));
  return solver_begin(&s->solver, &s->a, s->b.at, s->u.at, error);
}

static int unknowns_of(const linear_operator *a) { return a->size + a->eliminated; }

int highest_degree(const solution *s) {
  return s->hp ? hp_solution(s->d)->highest : s->d->basis->layout.degree;
}

/* The factor on the error since the last solve, at the best rate of the degree. */
static double optimal_reduction(const solution *s) {
  return pow((double)s->unknowns / unknowns_of(&s->a), highest_degree(s) / 2.0);
}

static bool is_counted(const solution *s) { return s->cycles > 0 && !s->solver.exact; }

bool is_solved(const solution *s) {
  return is_counted(s) ||
         s->solver.algebraic_error <= larger(ACCEPTED * s->estimate.error, noise_of(&s->estimate));
}

static double aim_of(const solution *s) {
  if (s->d->form->measures.count) return 0;
  return s->solver.first ? CLOSEST_AIM
                         : larger(CLOSEST_AIM, smaller(s->hp ? HP_AIM : AIM,
                                                       AIM * ((double)unknowns_of(&s->a) / LARGE_MESH)));
}

static strata_status solve_to(solution *s, double discretization_error, strata_error *error) {
  return is_counted(s)
             ? solver_cycle(&s->solver, s->cycles)
             : solver_converge(&s->solver, aim_of(s) * discretization_error, s->estimate.rounding, error);
}

/* A first solve by cycles starts from that of a smooth solution at degree 1. */
static strata_status expect_error(solution *s, double *expected, strata_error *error) {
  *expected = !s->unknowns
                  ? DBL_MAX
                  : s->estimate.error * (s->hp && s->predicted > 0 ? s->predicted : optimal_reduction(s));
  if (s->unknowns || s->solver.exact || is_counted(s)) return STRATA_OK;
  TRY(solver_converge(&s->solver, DBL_MAX, 0, error));
  *expected = sqrt(cg_energy(&s->solver.cg) / s->a.size);
  s->estimate.rounding = DBL_EPSILON * s->a.size * *expected;
  return STRATA_OK;
}

/* The solver aims below the error that the optimal rate predicts, and goes on if the estimate is lower. */
strata_status solve_and_estimate(solution *s, strata_error *error) {
  double expected;
  TRY(expect_error(s, &expected, error));
  for (int attempt = 0; attempt < MAX_ATTEMPTS && (attempt == 0 || !is_solved(s)); attempt++) {
    TRY(solve_to(s, attempt ? s->estimate.error : expected, error));
    TRY(s->d->methods->estimate(s->d, s->u.at, &s->estimate, error));
  }
  s->unknowns = unknowns_of(&s->a);
  s->work += s->unknowns;
  return STRATA_OK;
}

/* With a negative term there may be no least, and the zero is then the equation's own. */
void measure_solution(solution *s) {
  const bool shifts = (s->d->form->has_reaction || s->d->form->has_robin) && !s->a.conditioning.negative;
  double least;
  s->energy = s->hp ? hp_energy(s->d, s->u.at, shifts ? &least : NULL) : cg_energy(&s->solver.cg);
  if (shifts && !s->hp) least = cg_least_energy(&s->solver.cg, s->energy);
  s->variation = larger(0, (shifts ? least : s->energy) - s->estimate.near_sources);
}

strata_status view_solution(solution *s, nodal_view *view, strata_error *error) {
  *view = (nodal_view){s->d, &s->a, s->u.at, .solver = &s->solver};
  return s->hp ? hp_view(s->d, &s->solver, view, error) : STRATA_OK;
}
