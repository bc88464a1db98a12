/* Definitions, coefficients, source and exact solution. */
#include "form/binder.h"
#include "formula/derive.h"

static void binder_free(binder *b) {
  graph_free(&b->g);
  scope_free(&b->names);
}

static bool is_word(const binder *b, const char *text, const char *word) {
  return span_is(span_trim(unquoted(b, span_of(text))), word);
}

static strata_status bind_option(binder *b, const char *option, const char *text, char name[120],
                                 term *result) {
  format(name, 120, "%s = %.*s", option, SPAN_ARGUMENTS(span_trim(span_of(text))));
  return locate(bind_formula(b, text, span_of(text), 0, result), b->error, "%s", name);
}

static strata_status bind_exact(binder *b, const char *text, term *exact) {
  if (*exact != NO_TERM || is_blank(text) || is_word(b, text, "none")) return STRATA_OK;
  term value;
  TRY(bind_option(b, "exact_solution", text, b->form->exact.name[0], &value));
  *exact = value;
  return is_users_name(b, "exact") ? STRATA_OK : scope_bind(&b->names, span_of("exact"), value, true);
}

static bool mentions(span text, const char *word) {
  for (token t = next_token(text); t.kind != TOKEN_END; t = next_token((span){t.text.end, text.end}))
    if (token_is(&t, word)) return true;
  return false;
}

static strata_status define(binder *b, span line) {
  const token name = next_token(line), equals = next_token((span){name.text.end, line.end});
  if ((name.kind != TOKEN_NAME && name.kind != TOKEN_QUOTED) || !token_is(&equals, "="))
    return REFUSE(b->error, "a definition is written name = formula");
  term value;
  TRY(bind_formula(b, line.begin, (span){equals.text.end, line.end}, ON_NORMAL | ON_SOLUTION, &value));
  return scope_bind(&b->names, name.name, value, false);
}

/* The exact solution sees the definitions up to the first that uses it. */
static strata_status bind_definitions(binder *b, const form_text *text, term *exact) {
  for (span rest = span_of(text->definitions), line; next_statement(&rest, &line);) {
    if (mentions((span){next_token(line).text.end, line.end}, "exact"))
      TRY(bind_exact(b, text->exact_solution, exact));
    TRY(locate(define(b, line), b->error, "definition '%.*s'", SPAN_ARGUMENTS(line)));
  }
  return bind_exact(b, text->exact_solution, exact);
}

/* What changes where the term itself jumps, or ZERO. */
static term step_of(graph *g, term t) {
  const graph_node node = g->nodes.at[t];
  if (!(node.depends & ON_POSITION)) return ZERO;
  switch (node.op) {
    case OP_MODULO: return unary(g, OP_FLOOR, binary(g, OP_DIVIDE, node.operand[0], node.operand[1]));
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_LESS:
    case OP_LESS_EQUAL: return t;
    default: return ZERO;
  }
}

/* A sum of all the steps in the terms, with weights that do not cancel. */
static term steps_in(graph *g, int count, const term *terms) {
  SCOPED int_list order = {0};
  term sum = ZERO;
  graph_order(g, count, terms, &order);
  for (ptrdiff_t i = 0; i < order.count; i++) {
    const term step = step_of(g, order.at[i]);
    if (step != ZERO)
      sum = binary(g, OP_ADD, sum, binary(g, OP_MULTIPLY, graph_constant(g, cbrt((double)i + M_PI)), step));
  }
  return sum;
}

static strata_status bind_coefficients(binder *b, const form_text *text, term k[COEFFICIENTS]) {
  expressions *q = &b->form->coefficients;
  const bool isotropic = is_blank(text->diffusion_y);
  TRY(bind_option(b, "diffusion", text->diffusion, q->name[K_XX], &k[K_XX]));
  TRY(bind_option(b, isotropic ? "diffusion" : "diffusion_y", isotropic ? text->diffusion : text->diffusion_y,
                  q->name[K_YY], &k[K_YY]));
  TRY(bind_option(b, "diffusion_xy", text->diffusion_xy, q->name[K_XY], &k[K_XY]));
  TRY(bind_option(b, "reaction", text->reaction, q->name[REACTION], &k[REACTION]));
  b->form->has_reaction = k[REACTION] != ZERO;
  b->form->diffusion_may_jump = steps_in(&b->g, 2, &k[K_XX]) != ZERO;
  return program_compile(&q->code, &b->g, COEFFICIENTS, k, b->error);
}

/* -div(K grad u) + c u */
static term apply_operator(graph *g, const term k[COEFFICIENTS], term u) {
  const term slope[2] = {graph_derive(g, u, ALONG_X), graph_derive(g, u, ALONG_Y)};
  term result = binary(g, OP_MULTIPLY, k[REACTION], u);
  for (direction along = ALONG_X; along <= ALONG_Y; along++) {
    const term flow = binary(g, OP_ADD, binary(g, OP_MULTIPLY, k[K_XX + along], slope[along]),
                             binary(g, OP_MULTIPLY, k[K_XY], slope[1 - along]));
    result = binary(g, OP_SUBTRACT, result, graph_derive(g, flow, along));
  }
  return result;
}

static bool can_derive(binder *b, term t) { return !(graph_depends(&b->g, t) & ON_MISSING_DERIVATIVE); }

static strata_status bind_source(binder *b, const char *text, const term k[COEFFICIENTS], term exact) {
  expressions *q = &b->form->source;
  term f;
  if (is_word(b, text, "auto")) {
    if (exact == NO_TERM) return REFUSE(b->error, "source_term = auto needs an exact_solution");
    format(q->name[0], sizeof q->name[0], "source_term = auto");
    f = apply_operator(&b->g, k, exact);
    if (!can_derive(b, f))
      return REFUSE(b->error, "source_term = auto needs a derivative that a callback lacks");
  } else {
    TRY(bind_option(b, "source_term", text, q->name[0], &f));
  }
  b->form->has_source = f != ZERO;
  const term steps = steps_in(&b->g, 1, &f);
  if (steps != ZERO) TRY(program_compile(&b->form->source_steps, &b->g, 1, &steps, b->error));
  return program_compile(&q->code, &b->g, 1, &f, b->error);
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
static strata_status compile_exact(binder *b, term exact, bool with_curvature) {
  weak_form *form = b->form;
  const term all[EXACT_RESULTS] = {exact, graph_derive(&b->g, exact, ALONG_X),
                                   graph_derive(&b->g, exact, ALONG_Y)};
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
  return program_compile(&form->exact_with_slope.code, &b->g, EXACT_RESULTS, all, b->error);
}

strata_status form_build(weak_form *form, const start_mesh *start, const form_text *text,
                         warning_list *warnings, strata_error *error) {
  /* An interpolant's error is measured in the energy norm of Laplace's equation. */
  static const form_text LAPLACE = {"1", "", "0", "0", "0", .boundary_conditions = ""};
  SCOPED_BY(binder_free) binder b = {form, .warnings = warnings, .error = error};
  term exact = NO_TERM, k[COEFFICIENTS];
  *form = (weak_form){start, .interpolates = !is_blank(text->interpolate)};
  const form_text *posed = form->interpolates ? &LAPLACE : text;
  TRY(graph_init(&b.g));
  TRY(bind_names(&b, text->callbacks));
  TRY(bind_definitions(&b, text, &exact));
  if (form->interpolates) TRY(bind_option(&b, "interpolate", text->interpolate, form->exact.name[0], &exact));
  TRY(bind_coefficients(&b, posed, k));
  TRY(bind_source(&b, posed->source_term, k, exact));
  if (exact != NO_TERM) TRY(compile_exact(&b, exact, text->wants_curvature));
  return bind_rules(&b, posed->boundary_conditions);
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
  free(form->fields.at);
  free(form->data.at);
  free(form->condition_of_side);
}
