#include "driver/solve.h"

#include <float.h>

/* The algebraic error aimed for and the most that is accepted, as shares of the discretization error: the
 * latter adds 2% to the total. Below LARGE_MESH nodes cycles cost little, so the aim is closer, down to
 * CLOSEST_AIM. That also shows how fast they converge. Quantities are far more accurate than the energy norm,
 * so for them the system is solved to rounding. */
static const double AIM = 0.15, ACCEPTED = 0.2, CLOSEST_AIM = 1e-3;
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
  s->b.count = 0;
  TRY(EXTEND(s->b, s->a.size));
  TRY(s->d->methods->add_load(s->d, s->b.at, error));
  return solver_begin(&s->solver, &s->a, s->b.at, s->u.at, error);
}

static bool is_counted(const solution *s) { return s->cycles > 0 && !s->solver.exact; }

bool is_solved(const solution *s) {
  return is_counted(s) ||
         s->solver.algebraic_error <= larger(ACCEPTED * s->estimate.error, noise_of(&s->estimate));
}

static strata_status solve_to(solution *s, double discretization_error, strata_error *error) {
  if (is_counted(s)) return solver_cycle(&s->solver, s->cycles);
  const double aim =
      s->d->form->measures.count ? 0 : larger(CLOSEST_AIM, AIM * smaller(1, (double)s->a.size / LARGE_MESH));
  return solver_converge(&s->solver, aim * discretization_error, s->estimate.rounding, error);
}

/* The solver aims below the error that the optimal rate predicts, and goes on if the estimate is lower. */
strata_status solve_and_estimate(solution *s, strata_error *error) {
  const double expected = s->nodes ? s->estimate.error * optimal_reduction(s, s->nodes) : DBL_MAX;
  for (int attempt = 0; attempt < MAX_ATTEMPTS && (attempt == 0 || !is_solved(s)); attempt++) {
    TRY(solve_to(s, attempt ? s->estimate.error : expected, error));
    TRY(s->d->methods->estimate(s->d, s->u.at, &s->estimate, error));
  }
  s->nodes = s->a.size;
  s->work += s->nodes;
  return STRATA_OK;
}

/* With a negative term there may be no least, and the zero is then the equation's own. */
void measure_solution(solution *s) {
  s->energy = cg_energy(&s->solver.cg);
  const bool shifts = (s->d->form->has_reaction || s->d->form->has_robin) && !s->a.conditioning.negative;
  s->variation =
      larger(0, (shifts ? cg_least_energy(&s->solver.cg, s->energy) : s->energy) - s->estimate.near_sources);
}
