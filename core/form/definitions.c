#include "form/definitions.h"

#include "form/elasticity.h"
#include "form/usage.h"
#include "formula/derive.h"
#include "formula/vectors.h"

static strata_status bind_exact(binder *b, const char *text, term *exact) {
  if (*exact != NO_TERM || is_blank(text) || is_word(b, text, "none")) return STRATA_OK;
  term value;
  TRY(bind_option(b, "exact_solution", text, b->fields > 1 ? MAY_BE_VECTOR : 0, b->form->exact.name[0],
                  &value));
  if (b->fields > 1 && vector_length(&b->g, value) != b->fields)
    return REFUSE(b->error, "%s: it must be a vector [a, b] with an entry for each field",
                  b->form->exact.name[0]);
  *exact = value;
  return is_users_name(b, "exact") ? STRATA_OK : scope_bind(&b->names, span_of("exact"), value, true);
}

static bool is_in_a_source(const binder *b, const form_text *text, const char *name) {
  if (b->form->interpolates) return false;
  if (is_elastic(b))
    return mentions(span_of(text->force[0]), name) || mentions(span_of(text->force[1]), name);
  return mentions(span_of(b->form->system ? text->equations : text->source_term), name);
}

/* A definition that a source uses is checked as a source. */
static strata_status define(binder *b, span line, const form_text *text) {
  const ptrdiff_t first = b->g.asked.count, first_use = b->g.uses.count;
  const token name = next_token(line), equals = next_token((span){name.text.end, line.end});
  if ((name.kind != TOKEN_NAME && name.kind != TOKEN_QUOTED) || !token_is(&equals, "="))
    return REFUSE(b->error, "a definition is written name = formula");
  for (int i = 0; b->form->system && i < b->fields; i++) {
    const char *field = b->form->system->name[i];
    if (name_matches(name.name, field, false))
      return REFUSE(b->error, "%s is a field, which the run solves for: give the definition another name",
                    field);
  }
  if (b->form->analysis == TRANSIENT && name_matches(name.name, "t", false))
    return REFUSE(b->error, "t is the time: give the definition another name");
  term value;
  TRY(bind_formula(
      b, line.begin, (span){equals.text.end, line.end},
      ON_NORMAL | ON_SOLUTION | ON_TIME | MAY_BE_VECTOR | (b->form->system ? ON_MISSING_DERIVATIVE : 0),
      &value));
  TRY(scope_bind(&b->names, name.name, value, false));
  for (ptrdiff_t i = first_use; i < b->g.uses.count; i++) b->g.uses.at[i].user = b->names.count - 1;
  return is_in_a_source(b, text, b->names.at[b->names.count - 1].name)
             ? check_derivatives(b, first, 0, &value)
             : STRATA_OK;
}

/* The exact solution sees the definitions up to the first that uses it, and a material those up to the first
 * that uses a stress. */
strata_status bind_definitions(binder *b, const form_text *text, term *exact) {
  for (span rest = span_of(text->definitions), line; next_statement(&rest, &line);) {
    if (mentions((span){next_token(line).text.end, line.end}, "exact"))
      TRY(bind_exact(b, text->exact_solution, exact));
    if (is_elastic(b) && mentions_stress(b, (span){next_token(line).text.end, line.end}))
      TRY(bind_material(b, text));
    TRY(locate(define(b, line, text), b->error, "definition '%.*s'", SPAN_ARGUMENTS(line)));
  }
  return bind_exact(b, text->exact_solution, exact);
}

/* A definition's own uses come before any use of it. */
strata_status list_used_names(const binder *b, warning_list *names) {
  if (!names || !b->g.uses.count) return STRATA_OK;
  SCOPED bool *used = NULL;
  TRY(ALLOCATE(used, b->names.count));
  for (ptrdiff_t i = b->g.uses.count - 1; i >= 0; i--) {
    const name_use use = b->g.uses.at[i];
    if (used[use.name] || (use.user >= 0 && !used[use.user])) continue;
    used[use.name] = true;
    TRY(warn(names, "%s", b->names.at[use.name].name));
  }
  return STRATA_OK;
}

static strata_status compile_curvature(binder *b, const term slope[2]) {
  expressions *q = &b->form->curvature;
  const term all[CURVATURES] = {graph_derive(&b->g, slope[0], ALONG_X),
                                graph_derive(&b->g, slope[0], ALONG_Y),
                                graph_derive(&b->g, slope[1], ALONG_Y)};
  for (int k = 0; k < CURVATURES; k++) {
    if (!can_derive(b, all[k])) return STRATA_OK;
    format(q->name[k], sizeof q->name[k], "a second derivative of %s", b->form->exact.name[0]);
  }
  return program_compile(&q->code, &b->g, CURVATURES, all, b->error);
}

/* A formula without derivatives can still be interpolated, though its true errors stay unknown. */
strata_status compile_exact(binder *b, term exact, bool with_curvature) {
  weak_form *form = b->form;
  const term all[EXACT_RESULTS] = {exact, graph_derive(&b->g, exact, ALONG_X),
                                   graph_derive(&b->g, exact, ALONG_Y),
                                   form->start->plane.surface ? graph_derive(&b->g, exact, ALONG_Z) : ZERO};
  TRY(program_compile(&form->exact.code, &b->g, 1, all, b->error));
  if (!can_derive(b, all[EXACT_DX]))
    return form->interpolates
               ? STRATA_OK
               : REFUSE(b->error, "%s: it needs a derivative that a callback lacks", form->exact.name[0]);
  for (int k = 0; k < EXACT_RESULTS; k++)
    format(form->exact_with_slope.name[k], sizeof form->exact.name[0], "%s%s", k ? "the gradient of " : "",
           form->exact.name[0]);
  form->has_exact = true;
  if (with_curvature) TRY(compile_curvature(b, all + EXACT_DX));
  form->exact_with_slope.law = AS_GRADIENT;
  return program_compile(&form->exact_with_slope.code, &b->g, EXACT_DZ + form->start->plane.surface, all,
                         b->error);
}
