#include "system/solution.h"

#include "fem/dirichlet_jumps.h"
#include "system/balance.h"
#include "system/guess.h"
#include "system/transfer.h"

/* The reference has at least this degree on few leaves, and where a solid would lock below it. Some mode has
 * any symmetry, so for modes it there has two more than the solution. */
enum { SAFE_DEGREE = 4 };

/* It takes so many degrees to tell a layer from a curve. */
enum { DEGREE_FOR_LAYERS = 3 };

/* Newton's method fails after so many Jacobians; for the reference, which starts near its solution, after
 * fewer. */
enum { MOST_JACOBIANS = 80, MOST_FOR_REFERENCE = 25 };

/* Multigrid's, as a share of the change from the first guess. */
static const double FIRST_ACCURACY = 1e-8, ACCURACY = 1e-3, REFERENCE_ACCURACY = 0.02,
                    QUANTITY_ACCURACY = 1e-7;

strata_status system_solution_init(system_solution *s, const weak_form *form, hierarchy *mesh, int degree,
                                   int threads, bool direct, interruption interrupt) {
  const bool general = form->system->equation.convected && form->analysis != MODES;
  direct |= form->system->may_lock; /* point relaxation cannot smooth a divergence */
  *s = (system_solution){{form, mesh, .most_threads = threads},
                         .jacobians = {{&s->solved, interrupt, direct, .general = general},
                                       {&s->reference, interrupt, direct, .general = general}},
                         .estimate = {&s->solved, .reference = &s->reference}};
  TRY(RESIZE(s->degree, hierarchy_extent(mesh).cells));
  memset(s->degree.at, degree, (size_t)s->degree.count);
  return STRATA_OK;
}

void system_solution_free(system_solution *s) {
  system_mesh_free(&s->mesh);
  free(s->degree.at);
  discrete_free(&s->solved);
  discrete_free(&s->reference);
  for (int k = 0; k < 2; k++) jacobian_release(&s->jacobians[k]);
  bodies_free(&s->bodies);
  estimate_free(&s->estimate);
  corners_free(&s->corners);
  fields_free(&s->last);
}

static bool is_first(const system_solution *s) { return !s->estimate.of_leaf.count; }

/* ---- Setting up ---- */

static int side_across_seams(const void *mesh, int side) { return other_side(mesh, side); }

static strata_status choose_degrees(system_solution *s) {
  const leaf_mesh *leaves = &s->mesh.leaves;
  byte_list *own = &s->solved.space.degree, *raised = &s->reference.space.degree;
  const int least = leaves->count <= FEW_LEAVES || s->mesh.form->system->may_lock ? SAFE_DEGREE
                    : s->mesh.form->system->equation.convected                    ? DEGREE_FOR_LAYERS
                                                                                  : 0;
  TRY(inherit_degrees(s->mesh.hierarchy, leaves, side_across_seams, &s->mesh, &s->degree, own));
  TRY(RESIZE(*raised, own->count));
  const int more = leaves->count <= FEW_LEAVES && s->mesh.form->analysis == MODES ? 2 : 1;
  for (ptrdiff_t k = 0; k < own->count; k++)
    raised->at[k] = (uint8_t)min_int(MAX_DEGREE, max_int(own->at[k] + more, least));
  return STRATA_OK;
}

/* Each field is shown to it as if it were alone. */
strata_status limit_at_jumps(system_solution *s, warning_list *warnings, strata_error *error) {
  const weak_form *form = s->mesh.form;
  const int roots = (int)form->start->triangles.count, m = form->system->fields;
  start_mesh start = *form->start;
  weak_form alone = *form;
  SCOPED start_triangle *triangles = NULL;
  SCOPED double *u = NULL;
  SCOPED double *finest = NULL;
  TRY(ALLOCATE(triangles, roots));
  TRY(ALLOCATE(u, start.points.count));
  TRY(ALLOCATE(finest, roots));
  start.triangles.at = memcpy(triangles, start.triangles.at, (size_t)roots * sizeof *triangles);
  alone.start = &start;
  for (int field = 0; field < m; field++) {
    bool jumps;
    for (int side = 0; side < 3 * roots; side++) {
      const boundary_condition *region = field_condition_in(form, field, side / 3);
      *label_of(&start, side) = field_label(form, field, side);
      triangles[side / 3].condition = region ? (int)(region - form->conditions.at) : NO_CONDITION;
    }
    for (int v = 0; v < start.points.count; v++) u[v] = s->solved.given.given.at[v * m + field];
    TRY(limit_refinement_at_jumps(&alone, u, finest, &jumps, warnings, error));
    s->data_jump |= jumps;
    for (int root = 0; root < roots; root++)
      s->mesh.hierarchy->finest[root] = larger(s->mesh.hierarchy->finest[root], finest[root]);
  }
  return STRATA_OK;
}

static strata_status set_up(system_solution *s, discrete_problem *d, strata_error *error) {
  TRY(modal_space_update(&d->space, &s->mesh));
  TRY(discrete_prepare(d));
  TRY(pin_bodies(&s->bodies, d));
  TRY(constraints_update(&d->given, &d->space, &d->pins, error));
  return s->bodies.free ? balance_bodies(&s->bodies, d, error) : STRATA_OK;
}

static strata_status take_mesh(system_solution *s, strata_error *error) {
  for (int k = 0; k < 2; k++) jacobian_release(&s->jacobians[k]);
  TRY(system_mesh_update(&s->mesh));
  TRY(choose_degrees(s));
  return set_up(s, &s->solved, error);
}

strata_status follow_mesh(system_solution *s, strata_error *error) {
  TRY(take_mesh(s, error));
  return set_up(s, &s->reference, error);
}

static strata_status survey_start_mesh(system_solution *s, warning_list *warnings, strata_error *error) {
  TRY(limit_at_jumps(s, warnings, error));
  TRY(find_bodies(&s->bodies, &s->solved, error));
  return s->bodies.free ? set_up(s, &s->solved, error) : STRATA_OK;
}

/* ---- Solving ---- */

static strata_status refuse_singular(const system_solution *s, const discrete_problem *d,
                                     strata_error *error) {
  const equation_system *system = s->mesh.form->system;
  int field;
  const body *loose = system->elastic ? NULL : find_unheld(&s->bodies, d, &field);
  if (loose)
    return GIVE_UP(error,
                   "there is no unique solution: nothing fixes the level of %s on the piece of the domain at "
                   "%s. Add a rule "
                   "such as %s = 0 on an edge, or at a point if its sources balance%s",
                   system->name[field], describe_vertex(s->mesh.form->start, loose->vertex).text,
                   system->name[field],
                   system->nonlinear ? "; or give an initial_value at which its terms have a slope" : "");
  return GIVE_UP(
      error, "there is no unique solution, or none in double precision: %s",
      system->elastic
          ? "a part of the solid can move without strain, as about a point at which it is joined; or "
            "the materials or the cells differ too much"
          : "the rules leave a combination of the fields free, an equation repeats another, the problem "
            "is at a resonance, or the coefficients or the cells differ too much in size");
}

/* A step's error is about its square, and a quantity's about that of the estimate. */
static newton_control control_for(const system_solution *s, bool of_reference) {
  const system_estimate *e = &s->estimate;
  const double squared = is_first(s) || !(e->variation > 0) ? 1e-4 : square(e->error) / e->variation,
               accuracy = s->mesh.form->measures.count ? QUANTITY_ACCURACY
                          : of_reference               ? REFERENCE_ACCURACY
                                                       : ACCURACY;
  const double enough = smaller(1e-4, larger(1e-13, 0.01 * squared));
  return (newton_control){of_reference ? enough : smaller(1e-7, enough), enough,
                          is_first(s) && !of_reference ? FIRST_ACCURACY : accuracy,
                          of_reference ? MOST_FOR_REFERENCE : MOST_JACOBIANS,
                          .checks_uniqueness = is_first(s)};
}

static bool has_lagging_flows(const weak_terms *q) {
  EACH_ITEM (own, q->slots)
    if (own->row % STATE_ROWS && own->column % STATE_ROWS == 0) return q->nonlinear;
  return false;
}

/* Where Newton's method fails, it is tried again after Picard's. */
static strata_status iterate(jacobian *j, newton_control *control, strata_error *error) {
  double_list *x = &j->problem->x;
  SCOPED double *first = NULL;
  if (!has_lagging_flows(&j->problem->space.mesh->form->system->equation))
    return solve_by_newton(j, control, error);
  TRY(ALLOCATE(first, x->count));
  memcpy(first, x->at, (size_t)x->count * sizeof *x->at);
  const strata_status status = solve_by_newton(j, control, error);
  if (status != STRATA_SOLVE_FAILED || control->singular) return status;
  memcpy(x->at, first, (size_t)x->count * sizeof *x->at);
  const strata_status lagged = iterate_lagged(j, control, NULL);
  if (lagged == STRATA_OK) return solve_by_newton(j, control, error);
  memcpy(x->at, first, (size_t)x->count * sizeof *x->at);
  return is_failure(lagged) ? status : lagged;
}

/* A free body is solved twice: its pins then move to where its mean is zero. */
static strata_status solve_problem(const system_solution *s, jacobian *j, newton_control *control,
                                   strata_error *error) {
  discrete_problem *d = j->problem;
  conform(&d->given, d->x.at);
  TRY(iterate(j, control, error));
  if (crosses_pole(s->signs, all_signs(d))) return GIVE_UP(error, THROUGH_POLE);
  if (!s->bodies.free) return STRATA_OK;
  TRY(centre_bodies(&s->bodies, d));
  TRY(constraints_update(&d->given, &d->space, &d->pins, error));
  conform(&d->given, d->x.at);
  control->accuracy = FIRST_ACCURACY;
  return correct_solution(j, control, error);
}

/* Without an initial value, 0 is followed by the guesses of guess_level. The first
 * failure is the one to tell of, unless 0 was only a bad place to start. */
static strata_status solve_from_start(system_solution *s, newton_control *control, strata_error *error) {
  const equation_system *system = s->mesh.form->system;
  const int attempts = system->nonlinear && !system->has_initial_value ? 1 + GUESSES : 1;
  strata_status status = STRATA_OK;
  if (system->nonlinear)
    TRY(interpolate_initial(&s->solved.space, &system->initial_value, s->solved.x.at, error));
  if (is_first(s)) TRY(find_signs(&s->solved, &s->signs));
  for (int attempt = 0; attempt < attempts && (!attempt || is_failure(status)); attempt++) {
    strata_error cause = {""};
    newton_control own = *control;
    if (attempt) guess_level(&s->solved, attempt - 1);
    strata_status outcome = system->nonlinear ? lift_given_values(&s->jacobians[0], &cause) : STRATA_OK;
    if (outcome == STRATA_OK || outcome == STRATA_SOLVE_FAILED)
      outcome = solve_problem(s, &s->jacobians[0], &own, &cause);
    if (attempt && is_failure(outcome) && !(control->singular && !own.singular)) continue;
    status = outcome;
    control->singular = own.singular;
    if (is_failure(status)) explain(error, "%s", cause.message);
  }
  return status;
}

static strata_status blame_guess(strata_error *error) {
  const strata_error cause = error ? *error : (strata_error){""};
  return REFUSE(error, "%s. That is at the first guess of Newton's method, which initial_value gives",
                cause.message);
}

static strata_status solve_primal(system_solution *s, strata_error *error) {
  newton_control control = control_for(s, false);
  const bool nonlinear = s->mesh.form->system->nonlinear;
  if (s->last.count)
    TRY(interpolate_earlier(&s->solved.space, s->last_extent, 1, s->last.at, s->solved.x.at));
  if (!s->last.count) control.accuracy = FIRST_ACCURACY;
  s->jacobians[0].cycles = 0;
  strata_status status = is_first(s) ? solve_from_start(s, &control, error)
                                     : solve_problem(s, &s->jacobians[0], &control, error);
  if (nonlinear && !is_first(s) && is_failure(status)) status = solve_from_start(s, &control, error);
  s->cycles = s->jacobians[0].cycles;
  if (control.singular && (is_first(s) || !nonlinear)) return refuse_singular(s, &s->solved, error);
  if (status != STRATA_SOLVE_FAILED)
    return status == STRATA_BAD_INPUT && nonlinear && is_first(s) ? blame_guess(error) : status;
  locate(status, error, "Newton's method found no solution with %d unknowns", vector_size(&s->solved.space));
  const strata_error cause = error ? *error : (strata_error){""};
  return GIVE_UP(
      error, "%s. There may be none, as past a fold; else try an initial_value nearer to it, or weaker data",
      cause.message);
}

static strata_status solve_reference(system_solution *s, strata_error *error) {
  discrete_problem *d = &s->reference;
  newton_control control = control_for(s, true);
  s->jacobians[1].direct |= s->jacobians[0].direct;
  s->jacobians[1].general |= s->jacobians[0].general;
  copy_between(&s->solved.space, s->solved.x.at, &d->space, d->x.at);
  for (ptrdiff_t k = 0; k < d->pins.count; k++) d->pins.at[k].value = s->solved.pins.at[k].value;
  if (d->pins.count) TRY(constraints_update(&d->given, &d->space, &d->pins, error));
  const strata_status status = solve_problem(s, &s->jacobians[1], &control, error);
  s->lacks_reference = status == STRATA_SOLVE_FAILED;
  if (control.singular && !s->mesh.form->system->nonlinear) return refuse_singular(s, d, error);
  return s->lacks_reference ? STRATA_OK : status;
}

/* A reference that failed is no better a guess than the solution. */
static strata_status keep_guess(system_solution *s) {
  const discrete_problem *d = s->lacks_reference ? &s->solved : &s->reference;
  const bool cycles = !s->jacobians[0].direct && !s->jacobians[0].general && !s->jacobians[0].indefinite &&
                      4 * s->solved.given.rows > MOST_DIRECT_ROWS;
  s->last_extent = s->mesh.extent;
  if (s->mesh.form->system->nonlinear || cycles) return export_vectors(&d->space, 1, d->x.at, &s->last);
  fields_free(&s->last);
  return STRATA_OK;
}

strata_status solve_system(system_solution *s, warning_list *warnings, strata_error *error) {
  const bool keeps_jacobians = s->mesh.form->measures.count;
  TRY(take_mesh(s, error));
  if (!s->bodies.of_vertex) TRY(survey_start_mesh(s, warnings, error));
  TRY(solve_primal(s, error));
  if (!keeps_jacobians) jacobian_release(&s->jacobians[0]);
  TRY(set_up(s, &s->reference, error));
  TRY(solve_reference(s, error));
  if (!keeps_jacobians) jacobian_release(&s->jacobians[1]);
  TRY(estimate_system(&s->estimate, error));
  TRY(corners_update(&s->corners, &s->estimate));
  return keep_guess(s);
}
