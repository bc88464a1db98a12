#include "driver/cautions.h"

#include "driver/polygons.h"
#include "fem/point_sources.h"

static bool has_constant_data(const weak_form *form) {
  bool varying = varies(&form->source) || form->varying || form->geometry->patches.all.count;
  for (ptrdiff_t k = 0; k < form->conditions.count; k++) varying |= varies(&form->conditions.at[k].data);
  return !varying;
}

strata_status check_balance(strata_run *run, const solution *s, bool final, strata_error *error) {
  const null_space *null = s->a.null_space;
  if (null->imbalance <= SILENT_IMBALANCE || !(final || has_constant_data(&run->form))) return STRATA_OK;
  const point_text where = describe_vertex(&run->start, null->components.at[null->worst].vertex);
  if (null->imbalance > MOST_IMBALANCE)
    return GIVE_UP(error,
                   "there is no solution: the piece of the domain at %s has only flux rules, so its source "
                   "and the flux into it must sum to zero, but %.3g%% of them is left over",
                   where.text, 100 * null->imbalance);
  if (!final) return STRATA_OK;
  return warn(&run->warnings,
              "on the piece of the domain at %s, %.2g%% of the source and the flux do not balance; a "
              "constant was taken off the source",
              where.text, 100 * null->imbalance);
}

strata_status warn_of_leak(strata_run *run, const point_condition *p, double flux) {
  const bool elastic = run->form.system && run->form.system->elastic;
  return warn(&run->warnings,
              "%s lets %s%.3g %s through the point %s. A point has no size to carry that, so the "
              "answer drifts as the mesh is refined; hold a small edge or region instead",
              run->form.conditions.at[p->condition].data.name[0], elastic ? "a force of " : "", flux,
              elastic ? "act" : "flow in", describe_point(&run->geometry, p->root, p->point).text);
}

/* Two points of one rule may pass a flux between them, so each is judged by its own residual; unless periodic
 * edges share that. Without any load, all that flows may be rounding. */
static strata_status warn_of_leaks(strata_run *run, const solution *s) {
  const weak_form *form = &run->form;
  const double *fluxes = run->phases.at[run->phases.count - 1].row + FIRST_FLUX_COLUMN;
  double all = 0;
  bool periodic = false;
  for (int i = 0; i < s->a.size; i++) all += fabs(s->b.at[i]);
  const double noise = all > 0 ? 0 : noise_of(&s->estimate) * sqrt(s->a.conditioning.most_diffusion);
  for (ptrdiff_t k = 0; k < form->conditions.count; k++) {
    all += fabs(fluxes[k]);
    periodic |= form->conditions.at[k].kind == PERIODIC;
  }
  EACH_ITEM (p, form->points) {
    const double flux = periodic ? fluxes[p->condition] : -s->solver.cg.r.at[p->vertex];
    if (form->conditions.at[p->condition].kind == DIRICHLET && fabs(flux) > SILENT_LEAK * all + noise)
      return warn_of_leak(run, p, flux);
  }
  return STRATA_OK;
}

strata_status warn_of_point_sources(strata_run *run) {
  EACH_ITEM (p, run->form.points)
    if (is_source(&run->form, p))
      return warn(
          &run->warnings,
          "%s is infinite at the point %s at %s, so its value there grows with each phase. The "
          "estimate and the tolerance hold from %.2g away, and fade out nearer",
          run->form.system ? run->form.system->name[run->form.conditions.at[p->condition].field] : "u",
          run->form.system && run->form.system->elastic ? "force" : "source",
          describe_point(run->form.geometry, p->root, p->point).text, source_radius(&run->form));
  return STRATA_OK;
}

static strata_status warn_of_quantity(strata_run *run, const char *name, const defect *d) {
  const point_text where =
      d->kind >= TWO_SIDED ? describe_point(&run->geometry, d->root, d->point) : (point_text){0};
  switch (d->kind) {
    case SINGULAR:
      return warn(
          &run->warnings,
          "%s is singular at %s: it grows without end as the mesh is refined there, so its value means "
          "nothing. Round the corner, or leave that place out",
          name, where.text);
    case UNDEFINED:
      return warn(&run->warnings, "%s has no value: its formula is not finite at %s", name, where.text);
    case TWO_SIDED:
      return warn(&run->warnings,
                  "%s has no value: its formula jumps at %s. Move the point a little to one side", name,
                  where.text);
    case NOWHERE:
      return warn(&run->warnings, "%s has no value: no point of the mesh lies in its region", name);
    case UNCOMBINED:
      return warn(&run->warnings, "%s has no value: its formula is not finite, as when it divides by zero",
                  name);
    default: return STRATA_OK;
  }
}

strata_status warn_of_quantities(strata_run *run, const reading *quantities) {
  for (ptrdiff_t i = 0; i < run->form.quantities.count; i++)
    TRY(warn_of_quantity(run, run->form.quantities.at[i].name, &quantities[i].defect));
  return STRATA_OK;
}

/* With a goal the tolerance does not rest on the bound. */
static strata_status warn_of_guarantee(strata_run *run, const solution *s, const assessment *as) {
  const bool seems_met = !run->form.goal && seems_accurate(run, s);
  if (as->obstacle && !run->form.interpolates && run->option[OPTION_ERROR_BOUND] != BOUND_OFF &&
      (seems_met || run->option[OPTION_ERROR_BOUND] == BOUND_ON))
    return warn(&run->warnings, "the error is only estimated. It has no guaranteed bound, because %s",
                as->obstacle);
  if (!seems_met || relative_error(as, s) <= run->option[OPTION_TOLERANCE]) return STRATA_OK;
  return warn(&run->warnings,
              "the estimate meets the tolerance, but the guaranteed bound does not: it is %.2g",
              relative_error(as, s));
}

strata_status warn_of_last_phase(strata_run *run, solution *s, const assessment *as, strata_error *error) {
  TRY(check_balance(run, s, true, error));
  if (run->form.points.count) TRY(warn_of_leaks(run, s));
  TRY(warn_of_point_sources(run));
  TRY(warn_of_polygons(run, s, error));
  TRY(warn_of_guarantee(run, s, as));
  if (as->loose && strcmp(run->stop_reason, "tolerance") != 0)
    TRY(warn(&run->warnings,
             "the diffusion jumps inside triangles, which makes the bound and the errors of quantities far "
             "too large. Give the mesh edges along the jump"));
  TRY(warn_of_quantities(run, as->found.quantities));
  if (is_solved(s)) return STRATA_OK;
  return warn(&run->warnings,
              "the linear system is too ill-conditioned to solve closely: its error, about %.2g, comes on "
              "top of the estimate",
              s->solver.algebraic_error);
}
