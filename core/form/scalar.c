#include "form/scalar.h"

#include "form/usage.h"
#include "formula/derive.h"
#include "formula/steps.h"

static strata_status bind_coefficients(binder *b, const form_text *text, term k[COEFFICIENTS]) {
  expressions *q = &b->form->coefficients;
  const bool isotropic = is_blank(text->diffusion_y);
  TRY(bind_option(b, "diffusion", text->diffusion, q->name[K_XX], &k[K_XX]));
  TRY(bind_option(b, isotropic ? "diffusion" : "diffusion_y", isotropic ? text->diffusion : text->diffusion_y,
                  q->name[K_YY], &k[K_YY]));
  TRY(bind_option(b, "diffusion_xy", text->diffusion_xy, q->name[K_XY], &k[K_XY]));
  TRY(bind_option(b, "reaction", text->reaction, q->name[REACTION], &k[REACTION]));
  b->form->has_reaction = k[REACTION] != ZERO;
  b->form->diffusion_may_jump = graph_steps(&b->g, 2, &k[K_XX]) != ZERO;
  if (b->form->start->plane.surface && (k[K_YY] != k[K_XX] || k[K_XY] != ZERO))
    return REFUSE(
        b->error,
        "on a surface the diffusion is the same in all directions: leave out diffusion_y and diffusion_xy");
  for (int i = 0; i < COEFFICIENTS; i++) k[i] = for_facets(b, k[i]);
  return compile_expressions(b, q, AS_COEFFICIENTS, COEFFICIENTS, k);
}

/* -div F + c u with F = K grad u. About an axis, div F has F_x / x more. */
static term apply_operator(graph *g, const term k[COEFFICIENTS], term u, bool axisymmetric) {
  const term slope[2] = {graph_derive(g, u, ALONG_X), graph_derive(g, u, ALONG_Y)},
             radius = graph_input(g, (input){ALONG_X, INPUT_VARIABLE, .depends = ON_POSITION});
  term result = binary(g, OP_MULTIPLY, k[REACTION], u);
  for (direction along = ALONG_X; along <= ALONG_Y; along++) {
    const term flow = binary(g, OP_ADD, binary(g, OP_MULTIPLY, k[K_XX + along], slope[along]),
                             binary(g, OP_MULTIPLY, k[K_XY], slope[1 - along]));
    result = binary(g, OP_SUBTRACT, result, graph_derive(g, flow, along));
    if (axisymmetric && along == ALONG_X && flow != ZERO)
      result = binary(g, OP_SUBTRACT, result, binary(g, OP_DIVIDE, flow, radius));
  }
  return result;
}

static strata_status bind_source(binder *b, const char *text, const term k[COEFFICIENTS], term exact) {
  expressions *q = &b->form->source;
  term f;
  if (is_word(b, text, "auto")) {
    if (exact == NO_TERM) return REFUSE(b->error, "source_term = auto needs an exact_solution");
    if (b->form->start->plane.surface)
      return REFUSE(b->error, "source_term = auto needs a flat domain: on a surface, give the source");
    format(q->name[0], sizeof q->name[0], "source_term = auto");
    f = apply_operator(&b->g, k, exact, b->form->geometry->axisymmetric);
    if (!can_derive(b, f))
      return REFUSE(b->error, "source_term = auto needs a derivative that a callback lacks");
  } else {
    const ptrdiff_t first = b->g.asked.count;
    TRY(bind_option(b, "source_term", text, q->name[0], &f));
    TRY(locate(check_derivatives(b, first), b->error, "%s", q->name[0]));
  }
  b->form->has_source = f != ZERO;
  return compile_expressions(b, q, AS_DENSITY, 1, (term[]){for_facets(b, f)});
}

strata_status bind_scalar_equation(binder *b, const form_text *text, term exact) {
  term k[COEFFICIENTS];
  TRY(bind_coefficients(b, text, k));
  return bind_source(b, text->source_term, k, exact);
}
