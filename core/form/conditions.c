/* The lines of boundary_conditions: `u = formula` or `flux = formula`, then perhaps `on condition`. */
#include "form/binder.h"
#include "formula/derive.h"

enum { MAX_BOUNDARY_RULES = 10000 };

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

static strata_status bind_rule(binder *b, span line, boundary_condition *rule, term *condition) {
  const token kind = next_token(line), equals = next_token((span){kind.text.end, line.end});
  rule->dirichlet = token_is(&kind, "u");
  if ((!rule->dirichlet && !token_is(&kind, "flux")) || !token_is(&equals, "="))
    return REFUSE(b->error, "a rule is written u = formula or flux = formula, then perhaps: on condition");
  const span rest = unquoted(b, (span){equals.text.end, line.end});
  const token on = find_on(rest);
  const span value = {rest.begin, on.text.begin};
  term data[BOUNDARY_RESULTS];
  TRY(rule->dirichlet ? bind_formula(b, line.begin, value, ON_NORMAL, &data[BOUNDARY_G])
                      : bind_flux(b, line.begin, value, &data[BOUNDARY_G]));
  data[BOUNDARY_ALPHA] = unary(&b->g, OP_NEGATE, graph_derive(&b->g, data[BOUNDARY_G], ALONG_U));
  rule->robin = data[BOUNDARY_ALPHA] != ZERO;
  TRY(program_compile(&rule->data.code, &b->g, BOUNDARY_RESULTS, data, b->error));
  *condition = NO_TERM;
  return on.kind == TOKEN_END
             ? STRATA_OK
             : bind_formula(b, line.begin, (span){on.text.end, rest.end}, ON_NORMAL, condition);
}

static strata_status add_rule(binder *b, span line) {
  const int index = (int)b->form->conditions.count;
  if (index == MAX_BOUNDARY_RULES)
    return REFUSE(b->error, "more than the limit of %d boundary rules", MAX_BOUNDARY_RULES);
  TRY(PUSH(b->form->conditions, (boundary_condition){0}));
  boundary_condition *rule = &b->form->conditions.at[index];
  for (int k = 0; k < BOUNDARY_RESULTS; k++)
    format(rule->data.name[k], sizeof rule->data.name[k], "boundary rule %d '%.*s'", index + 1,
           SPAN_ARGUMENTS(line));
  term condition = NO_TERM;
  TRY(locate(bind_rule(b, line, rule, &condition), b->error, "%s", rule->data.name[0]));
  return select_sides(b, index, condition);
}

strata_status bind_rules(binder *b, const char *text) {
  const ptrdiff_t sides = 3 * b->form->start->triangles.count;
  TRY(ALLOCATE(b->form->condition_of_side, sides));
  for (ptrdiff_t i = 0; i < sides; i++) b->form->condition_of_side[i] = NO_CONDITION;
  for (span rest = span_of(text), line; next_statement(&rest, &line);) TRY(add_rule(b, line));
  return STRATA_OK;
}
