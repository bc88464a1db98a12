#include "form/form.h"

#include "form/conditions.h"
#include "form/definitions.h"
#include "form/dynamics.h"
#include "form/elasticity.h"
#include "form/equations.h"
#include "form/evaluate.h"
#include "form/fields.h"
#include "form/linearize.h"
#include "form/points.h"
#include "form/quantities.h"
#include "form/scalar.h"

static void name_negative_terms(weak_form *form) {
  const bool robin = form->has_robin;
  format(form->negative_terms, sizeof form->negative_terms, "%s%s%s%s",
         form->has_reaction ? form->coefficients.name[REACTION] : "",
         form->has_reaction ? " is too negative" : "", form->has_reaction && robin ? ", or " : "",
         robin ? "a flux rule grows with u (cooling is written h*(ambient - u))" : "");
}

static void set_traits(weak_form *form) {
  EACH_ITEM (c, form->conditions) {
    form->has_robin |= c->robin;
    form->has_ties |= is_tie(c);
    form->has_regions |= c->place == IN_REGION;
  }
  EACH_ITEM (p, form->points) form->has_point_source |= is_source(form, p);
  name_negative_terms(form);
}

static bool holds_a_varying_value(const weak_form *form, int root) {
  return condition_in(form, root) && varies(&condition_in(form, root)->data);
}

static strata_status find_varying_roots(weak_form *form) {
  const size_t roots = (size_t)form->start->triangles.count;
  if (!varies(&form->coefficients) && !form->has_regions) return STRATA_OK;
  TRY(ALLOCATE(form->varying, (ptrdiff_t)roots));
  if (varies(&form->coefficients)) TRY(find_variation(form, &form->coefficients.code, form->varying));
  for (int root = 0; root < (int)roots; root++) form->varying[root] |= holds_a_varying_value(form, root);
  if (memchr(form->varying, true, roots)) return STRATA_OK;
  free(form->varying);
  form->varying = NULL;
  return STRATA_OK;
}

static strata_status bind_equation(binder *b, const form_text *text, term exact) {
  if (is_elastic(b)) return bind_elasticity(b, text, exact);
  if (b->form->system) {
    TRY(bind_initial_value(b, text));
    return bind_equations(b, text, exact);
  }
  TRY(bind_scalar_equation(b, text, exact));
  return exact != NO_TERM && b->form->analysis != MODES ? compile_exact(b, exact, text->wants_curvature)
                                                        : STRATA_OK;
}

strata_status form_build(weak_form *form, geometry *g, const form_text *text, warning_list *warnings,
                         strata_error *error) {
  /* An interpolant's error is measured in the energy norm of Laplace's equation. */
  const form_text laplace = {"1",
                             "",
                             "0",
                             {"0", "0"},
                             "0",
                             "0",
                             .boundary_conditions = "",
                             .wants_curvature = text->wants_curvature};
  SCOPED_BY(binder_free) binder b = {form, .warnings = warnings, .error = error};
  term exact = NO_TERM;
  *form = (weak_form){g, g->start, .analysis = text->analysis, .interpolates = !is_blank(text->interpolate)};
  const form_text *posed = form->interpolates ? &laplace : text;
  TRY(declare_fields(&b, text));
  TRY(bind_names(&b, text->callbacks));
  TRY(bind_time(&b));
  TRY(bind_fields(&b));
  TRY(bind_definitions(&b, text, &exact));
  if (form->interpolates)
    TRY(bind_option(&b, "interpolate", text->interpolate, 0, form->exact.name[0], &exact));
  TRY(bind_equation(&b, posed, exact));
  if (posed->error_density) TRY(need_system(&b));
  TRY(bind_conditions(&b, g->start, posed->boundary_conditions));
  if (!text->stays_definite) TRY(look_for_waves(&b));
  set_traits(form);
  if (form->system) TRY(compile_system(&b, text, exact));
  TRY(bind_quantities(&b, text));
  if (form->analysis != STEADY) survey_rates(&b);
  TRY(list_used_names(&b, text->used_names));
  return form->system ? STRATA_OK : find_varying_roots(form);
}

strata_status form_set_time(weak_form *form, double time, strata_error *error) {
  form->time = time;
  EACH_ITEM (p, form->points) {
    const expressions *data = &form->conditions.at[p->condition].data;
    if (data->code.depends & ON_TIME)
      TRY(locate(find_point_value(form, p, error), error, "%s", data->name[0]));
    form->has_point_source |= is_source(form, p);
  }
  EACH_ITEM (c, form->conditions) {
    if (!c->changing_inflow.results) continue;
    TRY(evaluate_in_time(form, &c->changing_inflow, &c->inflow));
    if (!isfinite(c->inflow))
      return REFUSE(error, "%s: what flows in is not a finite number", c->data.name[0]);
  }
  return STRATA_OK;
}

void expressions_free(expressions *q) {
  program_free(&q->code);
  program_free(&q->steps);
}

void form_free(weak_form *form) {
  expressions *const all[] = {&form->coefficients, &form->source, &form->exact, &form->exact_with_slope,
                              &form->curvature};
  for (int i = 0; i < COUNT_OF(all); i++) expressions_free(all[i]);
  EACH_ITEM (c, form->conditions) {
    expressions_free(&c->data);
    program_free(&c->changing_inflow);
  }
  EACH_ITEM (m, form->measures) {
    expressions_free(&m->formula);
    free(m->outside);
    free(m->sides.entries);
  }
  EACH_ITEM (q, form->quantities) program_free(&q->formula);
  system_destroy(form->system);
  free(form->measures.at);
  free(form->quantities.at);
  free(form->conditions.at);
  free(form->points.at);
  free(form->varying);
  free(form->inputs.at);
  free(form->data.at);
}
