#include "form/scalar.h"

#include "form/evaluate.h"
#include "formula/derive.h"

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

static strata_status find_varying_roots(weak_form *form) {
  const size_t roots = (size_t)form->start->triangles.count;
  if (!varies(&form->coefficients)) return STRATA_OK;
  TRY(ALLOCATE(form->varying, (ptrdiff_t)roots));
  TRY(find_variation(form, &form->coefficients.code, form->varying));
  if (memchr(form->varying, true, roots)) return STRATA_OK;
  free(form->varying);
  form->varying = NULL;
  return STRATA_OK;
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
  TRY(program_compile(&q->code, &b->g, COEFFICIENTS, k, b->error));
  return find_varying_roots(b->form);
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

strata_status bind_scalar_equation(binder *b, const form_text *text, term exact) {
  term k[COEFFICIENTS];
  TRY(bind_coefficients(b, text, k));
  return bind_source(b, text->source_term, k, exact);
}
