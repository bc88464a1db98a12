#include "form/form.h"

#include "form/conditions.h"
#include "form/definitions.h"
#include "form/scalar.h"

static void name_negative_terms(weak_form *form) {
  bool robin = false;
  for (ptrdiff_t k = 0; k < form->conditions.count; k++) robin |= form->conditions.at[k].robin;
  format(form->negative_terms, sizeof form->negative_terms, "%s%s%s%s",
         form->has_reaction ? form->coefficients.name[REACTION] : "",
         form->has_reaction ? " is too negative" : "", form->has_reaction && robin ? ", or " : "",
         robin ? "a flux rule grows with u (cooling is written h*(ambient - u))" : "");
}

strata_status form_build(weak_form *form, const geometry *g, const form_text *text, warning_list *warnings,
                         strata_error *error) {
  /* An interpolant's error is measured in the energy norm of Laplace's equation. */
  static const form_text LAPLACE = {"1", "", "0", "0", "0", .boundary_conditions = ""};
  SCOPED_BY(binder_free) binder b = {form, .warnings = warnings, .error = error};
  term exact = NO_TERM;
  *form = (weak_form){g, g->start, .interpolates = !is_blank(text->interpolate)};
  const form_text *posed = form->interpolates ? &LAPLACE : text;
  TRY(graph_init(&b.g));
  TRY(bind_names(&b, text->callbacks));
  TRY(bind_definitions(&b, text, &exact));
  if (form->interpolates) TRY(bind_option(&b, "interpolate", text->interpolate, form->exact.name[0], &exact));
  TRY(bind_scalar_equation(&b, posed, exact));
  if (exact != NO_TERM) TRY(compile_exact(&b, exact, text->wants_curvature));
  TRY(bind_conditions(&b, posed->boundary_conditions));
  name_negative_terms(form);
  return STRATA_OK;
}

void form_free(weak_form *form) {
  program_free(&form->coefficients.code);
  program_free(&form->source.code);
  program_free(&form->source_steps);
  program_free(&form->exact.code);
  program_free(&form->exact_with_slope.code);
  program_free(&form->curvature.code);
  for (ptrdiff_t i = 0; i < form->conditions.count; i++) program_free(&form->conditions.at[i].data.code);
  free(form->conditions.at);
  free(form->varying);
  free(form->inputs.at);
  free(form->data.at);
  free(form->condition_of_side);
}
