#include "form/conditions.h"

#include "form/select.h"
#include "formula/derive.h"

enum { MAX_CONDITIONS = 10000 };

/* The word `on`, or the end. Straight after an operator it would be a name. */
static token find_on(span text) {
  token t = next_token(text);
  for (bool after_value = false; t.kind != TOKEN_END && !(after_value && token_is(&t, "on"));) {
    after_value = t.kind != TOKEN_SIGN || token_is(&t, ")");
    t = next_token((span){t.text.end, text.end});
  }
  return t;
}

static bool keeps_linear(const graph *g, const graph_node *node) {
  bool with_u[3];
  for (int k = 0; k < 3; k++)
    with_u[k] = node->operand[k] != NO_TERM && graph_depends(g, node->operand[k]) & ON_SOLUTION;
  switch (node->op) {
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT: return true;
    case OP_MULTIPLY: return !with_u[0] || !with_u[1];
    case OP_DIVIDE: return !with_u[1];
    case OP_SELECT: return !with_u[0];
    default: return !with_u[0] && !with_u[1];
  }
}

static strata_status check_linear(binder *b, term flux) {
  SCOPED int_list order = {0};
  graph_order(&b->g, 1, &flux, &order);
  for (ptrdiff_t i = 0; i < order.count; i++)
    if (!keeps_linear(&b->g, &b->g.nodes.at[order.at[i]]))
      return REFUSE(b->error, "a flux must be linear in u, such as 750*(20 - u)");
  return STRATA_OK;
}

/* Here u is the unknown even if the input has an array of that name, as the output of an earlier solve does.
 */
static strata_status bind_flux(binder *b, const char *line, span text, term *flux) {
  const term unknown = graph_input(&b->g, (input){ALONG_U, INPUT_VARIABLE, .depends = ON_SOLUTION});
  TRY(scope_bind(&b->names, span_of("u"), unknown, true));
  const strata_status status = bind_formula(b, line, text, ON_NORMAL | ON_SOLUTION, flux);
  free(b->names.at[--b->names.count].name);
  TRY(status);
  if (graph_depends(&b->g, *flux) & ON_SOLUTION && is_users_name(b, "u"))
    TRY(warn(b->warnings,
             "in a flux, u is the solution being sought, not the input's array or definition u"));
  return check_linear(b, *flux);
}

static strata_status bind_condition(binder *b, span line, boundary_condition *condition, term *selector) {
  const token kind = next_token(line), equals = next_token((span){kind.text.end, line.end});
  condition->dirichlet = token_is(&kind, "u");
  if ((!condition->dirichlet && !token_is(&kind, "flux")) || !token_is(&equals, "="))
    return REFUSE(b->error, "a rule is written u = formula or flux = formula, then perhaps: on condition");
  const span rest = unquoted(b, (span){equals.text.end, line.end});
  const token on = find_on(rest);
  const span value = {rest.begin, on.text.begin};
  term data[BOUNDARY_RESULTS];
  TRY(condition->dirichlet ? bind_formula(b, line.begin, value, ON_NORMAL, &data[BOUNDARY_G])
                           : bind_flux(b, line.begin, value, &data[BOUNDARY_G]));
  data[BOUNDARY_ALPHA] = unary(&b->g, OP_NEGATE, graph_derive(&b->g, data[BOUNDARY_G], ALONG_U));
  condition->robin = data[BOUNDARY_ALPHA] != ZERO;
  TRY(program_compile(&condition->data.code, &b->g, BOUNDARY_RESULTS, data, b->error));
  *selector = NO_TERM;
  return on.kind == TOKEN_END
             ? STRATA_OK
             : bind_formula(b, line.begin, (span){on.text.end, rest.end}, ON_NORMAL, selector);
}

static strata_status add_condition(binder *b, span line) {
  const int index = (int)b->form->conditions.count;
  if (index == MAX_CONDITIONS)
    return REFUSE(b->error, "more than the limit of %d boundary rules", MAX_CONDITIONS);
  TRY(PUSH(b->form->conditions, (boundary_condition){0}));
  boundary_condition *condition = &b->form->conditions.at[index];
  for (int k = 0; k < BOUNDARY_RESULTS; k++)
    format(condition->data.name[k], sizeof condition->data.name[k], "boundary rule %d '%.*s'", index + 1,
           SPAN_ARGUMENTS(line));
  term selector = NO_TERM;
  TRY(locate(bind_condition(b, line, condition, &selector), b->error, "%s", condition->data.name[0]));
  return select_sides(b, index, selector);
}

strata_status bind_conditions(binder *b, const char *text) {
  const ptrdiff_t sides = 3 * b->form->start->triangles.count;
  TRY(ALLOCATE(b->form->condition_of_side, sides));
  for (ptrdiff_t i = 0; i < sides; i++) b->form->condition_of_side[i] = NO_CONDITION;
  for (span rest = span_of(text), line; next_statement(&rest, &line);) TRY(add_condition(b, line));
  return STRATA_OK;
}
