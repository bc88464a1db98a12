#include "form/scalar.h"

#include "base/kernel.h"
#include "form/dynamics.h"
#include "form/evaluate.h"
#include "form/fields.h"
#include "form/usage.h"

#include "formula/steps.h"

/* A reaction that varies is sampled at about this many points, and at least one in each start triangle. */
enum { WAVE_SAMPLES = 4096 };

static strata_status bind_coefficients(binder *b, const form_text *text, term k[COEFFICIENTS]) {
  expressions *q = &b->form->coefficients;
  const bool isotropic = is_blank(text->diffusion_y);
  TRY(bind_option(b, "diffusion", text->diffusion, ON_SOLUTION, q->name[K_XX], &k[K_XX]));
  TRY(bind_option(b, isotropic ? "diffusion" : "diffusion_y", isotropic ? text->diffusion : text->diffusion_y,
                  ON_SOLUTION, q->name[K_YY], &k[K_YY]));
  TRY(bind_option(b, "diffusion_xy", text->diffusion_xy, ON_SOLUTION, q->name[K_XY], &k[K_XY]));
  TRY(bind_option(b, "reaction", text->reaction, ON_SOLUTION, q->name[REACTION], &k[REACTION]));
  b->form->has_reaction = k[REACTION] != ZERO;
  b->form->diffusion_may_jump = graph_steps(&b->g, 2, &k[K_XX]) != ZERO;
  if (b->form->start->plane.surface && (k[K_YY] != k[K_XX] || k[K_XY] != ZERO))
    return REFUSE(
        b->error,
        "on a surface the diffusion is the same in all directions: leave out diffusion_y and diffusion_xy");
  for (int i = 0; i < COEFFICIENTS; i++) k[i] = for_facets(b, k[i]);
  return compile_expressions(b, q, AS_COEFFICIENTS, COEFFICIENTS, k);
}

static strata_status require_definite(binder *b, const term k[COEFFICIENTS]) {
  graph *g = &b->g;
  const expressions *q = &b->form->coefficients;
  TRY(require_between(b, q->name[K_XX], k[K_XX], 0, INFINITY));
  if (k[K_YY] != k[K_XX]) TRY(require_between(b, q->name[K_YY], k[K_YY], 0, INFINITY));
  if (k[K_XY] != ZERO)
    TRY(require_between(
        b, "diffusion * diffusion_y - diffusion_xy^2",
        term_difference(g, term_product(g, k[K_XX], k[K_YY]), term_product(g, k[K_XY], k[K_XY])), 0,
        INFINITY));
  return require_between(b, q->name[REACTION], k[REACTION], -INFINITY, INFINITY);
}

/* F = K grad u and g = b.grad u + c u */
static strata_status bind_operator(binder *b, const form_text *text, const term k[COEFFICIENTS]) {
  graph *g = &b->g;
  b->weak[0] = term_product(g, k[REACTION], solution_term(b));
  for (int i = 0; i < 2; i++) {
    char name[NAME_SIZE];
    term velocity;
    TRY(bind_option(b, i ? "convection_y" : "convection_x", text->convection[i], ON_SOLUTION, name,
                    &velocity));
    TRY(require_between(b, name, velocity, -INFINITY, INFINITY));
    if (velocity != ZERO) TRY(need_system(b));
    b->weak[0] = term_sum(g, b->weak[0], term_product(g, for_facets(b, velocity), state_term(b, 1 + i)));
    b->weak[1 + i] = term_sum(g, term_product(g, k[K_XX + i], state_term(b, 1 + i)),
                              term_product(g, k[K_XY], state_term(b, 2 - i)));
  }
  if (g->in_space) b->weak[3] = term_product(g, k[K_XX], state_term(b, 3));
  return STRATA_OK;
}

static strata_status bind_source(binder *b, const char *text, term exact) {
  expressions *q = &b->form->source;
  term f;
  if (is_word(b, text, "auto")) {
    format(q->name[0], sizeof q->name[0], "source_term = auto");
    TRY(manufacture_source(b, q->name[0], exact, 0, &f));
  } else {
    const ptrdiff_t first = b->g.asked.count;
    TRY(bind_option(b, "source_term", text, ON_SOLUTION, q->name[0], &f));
    TRY(locate(check_derivatives(b, first, 1, &f), b->error, "%s", q->name[0]));
  }
  f = for_facets(b, f);
  b->form->has_source = f != ZERO;
  b->weak[0] = term_difference(&b->g, b->weak[0], f);
  TRY(require_between(b, q->name[0], f, -INFINITY, INFINITY));
  return compile_expressions(b, q, AS_DENSITY, 1, &f);
}

/* As it is where the input is another solve. */
static strata_status warn_of_hidden_solution(binder *b, const form_text *text) {
  const char *const formulas[] = {text->diffusion, text->diffusion_y, text->reaction, text->convection[0],
                                  text->convection[1]};
  for (int i = 0; i < COUNT_OF(formulas) && is_users_name(b, "u"); i++)
    if (mentions(span_of(formulas[i]), "u"))
      return warn(
          b->warnings,
          "in a coefficient, u is the input's array or definition u, not the solution being sought; for a "
          "nonlinear problem, write it in equations");
  return STRATA_OK;
}

strata_status bind_scalar_equation(binder *b, const form_text *text, term exact) {
  term k[COEFFICIENTS];
  TRY(bind_coefficients(b, text, k));
  TRY(require_definite(b, k));
  TRY(bind_operator(b, text, k));
  if (b->form->analysis != STEADY) {
    TRY(need_system(b));
    TRY(add_mass(b, "capacity", text->capacity, 1));
    TRY(add_mass(b, "inertia", text->inertia, 2));
  }
  TRY(warn_of_hidden_solution(b, text));
  TRY(bind_source(b, text->source_term, exact));
  return (b->form->coefficients.code.depends | b->form->source.code.depends) & ON_SOLUTION ? need_system(b)
                                                                                           : STRATA_OK;
}

strata_status look_for_waves(binder *b) {
  const weak_form *form = b->form;
  if (!form->has_reaction || form->system) return STRATA_OK;
  const int roots = form->coefficients.code.depends ? (int)form->start->triangles.count : 1,
            each = varies(&form->coefficients) ? max_int(1, min_int(LARGEST_BATCH, WAVE_SAMPLES / roots)) : 1;
  for (int root = 0; root < roots; root++) {
    const affine_map map = start_map(form->start, root);
    double x[LARGEST_BATCH], y[LARGEST_BATCH], k[COEFFICIENTS * LARGEST_BATCH];
    for (int i = 0; i < each; i++) {
      const vec2 point = affine_point(&map, even_point(i));
      x[i] = point.x;
      y[i] = point.y;
    }
    TRY(form_evaluate(form, &form->coefficients.code, &(evaluation_points){1, each, x, y, &root, NULL}, k));
    for (int i = 0; i < each; i++)
      if (k[REACTION * each + i] < 0) return need_system(b);
  }
  return STRATA_OK;
}
