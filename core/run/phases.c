/* Full multigrid (thesis, chapter 4): solve, estimate, refine, until a limit is reached. */
#include <float.h>

#include "mesh/division.h"
#include "run/measure.h"
#include "run/record.h"

/* The algebraic error aimed for and the most that is accepted, as shares of the discretization error. On a
 * small mesh cycles cost nothing, so it is solved more closely: that also shows how fast they converge. */
static const double AIM = 0.15, ACCEPTED = 0.2, CLOSEST_AIM = 1e-3;
enum { LARGE_MESH = 200000 };

/* An estimate within this factor of the rounding of u measures only that. */
static const double NOISE_MARGIN = 20;

/* Of the sources of a floating piece: what may be left over by quadrature, and by a polygon for a curve. */
static const double SILENT_IMBALANCE = 1e-5, MOST_IMBALANCE = 1e-2;

typedef struct {
  strata_run *run;
  solver solver;
  refiner refiner;
  indicators found;
  totals totals;
  const marking_strategy *marking;
  int solved_nodes; /* of the last solve */
  double work;      /* the nodes of all solves */
  strata_monitor monitor;
  void *context;
  strata_progress progress;
} loop;

static void loop_free(loop *l) {
  solver_free(&l->solver);
  refiner_free(&l->refiner);
  indicators_free(&l->found);
}

static strata_status report(void *context) {
  const loop *l = context;
  return l->monitor && l->monitor(l->context, &l->progress) ? STRATA_CANCELLED : STRATA_OK;
}

static bool is_counted(const loop *l) { return l->run->option[OPTION_CYCLES] > 0 && !l->solver.exact; }
static bool is_solved(const loop *l) {
  return is_counted(l) || l->solver.algebraic_error <= larger(ACCEPTED * l->found.estimate, l->found.noise);
}

static strata_status solve_to(loop *l, double discretization_error, strata_error *error) {
  if (is_counted(l)) return solver_cycle(&l->solver, (int)l->run->option[OPTION_CYCLES]);
  const double aim = larger(CLOSEST_AIM, AIM * smaller(1, (double)node_count(&l->run->space) / LARGE_MESH));
  TRY(solver_converge(&l->solver, aim * discretization_error, l->totals.noise, error));
  solver_balance(&l->solver);
  return STRATA_OK;
}

/* A stage is a start mesh, which is solved directly. An interpolant leaves the solver only its energy to
 * find. */
static strata_status begin_solve(loop *l, strata_error *error) {
  space *s = &l->run->space;
  if (l->refiner.forest || !l->solved_nodes) {
    solver_free(&l->solver);
    solver_init(&l->solver, s, l->run->option[OPTION_SOLVER] == SOLVER_DIRECT || s->form->interpolates,
                (interruption){report, l});
  }
  if (s->form->interpolates) TRY(space_interpolate(s, error));
  return solver_begin(&l->solver, error);
}

/* The solver aims below the error that the optimal rate predicts, and goes on if the estimate is lower. */
static strata_status solve_and_estimate(loop *l, strata_error *error) {
  space *s = &l->run->space;
  const double expected =
      l->solved_nodes ? l->found.estimate * optimal_reduction(s, l->solved_nodes) : DBL_MAX;
  TRY(begin_solve(l, error));
  for (int attempt = 0; attempt < 4 && (attempt == 0 || !is_solved(l)); attempt++) {
    TRY(solve_to(l, attempt ? l->found.estimate : expected, error));
    if (attempt == 0) TRY(raise_floors(s, l->refiner.first_fresh, error));
    TRY(estimate_error(s, &l->found, error));
    l->totals = measure_totals(s);
    l->found.noise = NOISE_MARGIN * l->totals.noise;
  }
  l->solved_nodes = node_count(s);
  l->work += node_count(s);
  return measure_indicator(s, &l->found, error);
}

/* Sets the progress from the last phase, and returns the limit that it has reached, or NULL. */
static const char *judge(loop *l) {
  const double *option = l->run->option, *row = l->run->phases.at[l->run->phases.count - 1].row;
  const double estimate = l->found.estimate, wanted = option[OPTION_TOLERANCE] * row[COLUMN_ENERGY_NORM];
  const char *limit = NULL;
  if ((double)l->run->phases.count >= option[OPTION_MAX_PHASES]) limit = "max_phases";
  if (row[COLUMN_UNKNOWNS] >= option[OPTION_MAX_UNKNOWNS]) limit = "max_unknowns";
  if (estimate <= l->found.noise && !l->marking->ignores_indicators) limit = "precision";
  if (option[OPTION_TOLERANCE] > 0 && estimate <= wanted && is_solved(l)) limit = "tolerance";
  const double fraction = larger(wanted > 0 ? pow(wanted / estimate, 2 / option[OPTION_DEGREE]) : 0,
                                 row[COLUMN_UNKNOWNS] / option[OPTION_MAX_UNKNOWNS]);
  l->progress = (strata_progress){(int)l->run->phases.count, (int)row[COLUMN_UNKNOWNS], estimate,
                                  limit ? 1 : smaller(1, larger(fraction, l->progress.fraction))};
  return limit;
}

static bool has_constant_data(const weak_form *form) {
  bool varying = varies(&form->source) || varies(&form->coefficients);
  for (ptrdiff_t k = 0; k < form->conditions.count; k++) varying |= varies(&form->conditions.at[k].data);
  return !varying;
}

/* Data that vary are judged on the last mesh, which has seen most of them. */
static strata_status check_balance(const loop *l, bool final, strata_error *error) {
  const floating_pieces *f = &l->solver.pieces;
  if (f->imbalance <= SILENT_IMBALANCE || !(final || has_constant_data(&l->run->form))) return STRATA_OK;
  const start_mesh *start = l->run->space.form->start;
  const point_text where = plane_describe(&start->plane, start->points.at[f->pieces.at[f->worst].vertex]);
  if (f->imbalance > MOST_IMBALANCE)
    return GIVE_UP(error,
                   "there is no solution: the piece of the domain at %s has only flux rules, so its source "
                   "and the flux into it "
                   "must sum to zero, but %.3g%% of them is left over",
                   where.text, 100 * f->imbalance);
  if (!final) return STRATA_OK;
  return warn(&l->run->warnings,
              "on the piece of the domain at %s, %.2g%% of the source and the flux do not balance; a "
              "constant was taken off the source",
              where.text, 100 * f->imbalance);
}

static strata_status warn_of_last_phase(const loop *l, strata_error *error) {
  TRY(check_balance(l, true, error));
  if (is_solved(l)) return STRATA_OK;
  return warn(&l->run->warnings,
              "the linear system is too ill-conditioned to solve closely: its error, about %.2g, comes on "
              "top of the estimate",
              l->solver.algebraic_error);
}

static strata_status begin(loop *l, strata_error *error) {
  strata_run *run = l->run;
  const division_kind *division = division_at((int)run->option[OPTION_DIVISION]);
  TRY(space_init(&run->space, &run->form, (int)run->option[OPTION_DEGREE],
                 thread_count((int)run->option[OPTION_THREADS]), error));
  if (division->divide) TRY(forest_init(&run->forest, division, &run->start));
  TRY(refiner_init(&l->refiner, &run->space, division->divide ? &run->forest : NULL, &l->found,
                   &run->warnings, error));
  return solve_and_estimate(l, error);
}

/* Refines and solves, for most rules once. */
static strata_status advance(loop *l, strata_error *error) {
  const double *option = l->run->option, grown = ceil(option[OPTION_GROWTH] * l->solved_nodes);
  const marking_goal goal = {
      (int)(grown > 0.97 * option[OPTION_MAX_UNKNOWNS] ? option[OPTION_MAX_UNKNOWNS] : grown),
      option[OPTION_THRESHOLD], option[OPTION_BULK_FRACTION]};
  do {
    TRY(refine(l->marking, &l->refiner, &goal, error));
    if (node_count(&l->run->space) == l->solved_nodes) break;
    TRY(solve_and_estimate(l, error));
  } while (l->refiner.unfinished);
  return STRATA_OK;
}

static strata_status run_phases(loop *l, strata_error *error) {
  strata_run *run = l->run;
  double began = seconds_now();
  TRY(begin(l, error));
  while (node_count(&run->space) > l->progress.unknowns) {
    TRY(check_balance(l, false, error));
    TRY(keep_phase(run, &(solved_phase){&l->solver, &l->refiner, l->totals.integral, l->work, began}, error));
    run->stop_reason = judge(l);
    const strata_status wish = report(l);
    if (run->stop_reason) break;
    TRY(wish);
    began = seconds_now();
    TRY(advance(l, error));
  }
  if (!run->stop_reason) run->stop_reason = "precision";
  return warn_of_last_phase(l, error);
}

strata_status strata_run_solve(strata_run *run, strata_monitor monitor, void *context, strata_error *error) {
  if (run->stop_reason) return REFUSE(error, "this run has been solved already");
  SCOPED_BY(loop_free)
  loop l = {run, .found = {indicator_at((int)run->option[OPTION_INDICATOR]), .lp = run->option[OPTION_NORM]},
            .marking = marking_at((int)run->option[OPTION_MARKING]), .monitor = monitor, .context = context};
  const strata_status status = run_phases(&l, error);
  space_shed(&run->space);
  if (status != STRATA_OK)
    run->stop_reason = status == STRATA_CANCELLED   ? "cancelled"
                       : status == STRATA_NO_MEMORY ? "out_of_memory"
                                                    : "error";
  return conclude(status, error);
}
