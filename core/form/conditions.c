#include "form/conditions.h"

#include "form/joints.h"
#include "form/points.h"
#include "form/regions.h"
#include "form/select.h"
#include "formula/derive.h"

enum { MAX_CONDITIONS = 10000 };

static bool keeps_linear(const graph *g, const graph_node *node) {
  bool with_u[3];
  for (int k = 0; k < 3; k++)
    with_u[k] = node->operand[k] != NO_TERM && graph_depends(g, node->operand[k]) & ON_SOLUTION;
  switch (node->op) {
    case OP_INPUT: return node->input.id != ALONG_U || !node->input.slope;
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
      return REFUSE(b->error,
                    "a flux must be linear in u, such as 750*(20 - u), and free of its derivatives");
  return STRATA_OK;
}

/* Here u is the unknown even if the input has an array of that name, as the output of an earlier solve does.
 */
static strata_status bind_flux(binder *b, const char *line, span text, term *flux) {
  TRY(scope_bind(&b->names, span_of("u"), solution_term(b), true));
  const strata_status status = bind_formula(b, line, text, ON_NORMAL | ON_SOLUTION, flux);
  free(b->names.at[--b->names.count].name);
  TRY(status);
  if (graph_depends(&b->g, *flux) & ON_SOLUTION && is_users_name(b, "u"))
    TRY(warn(b->warnings,
             "in a flux, u is the solution being sought, not the input's array or definition u"));
  return check_linear(b, *flux);
}

/* A rule as it is parsed. */
typedef struct {
  span line;
  boundary_condition *condition;
  term data[BOUNDARY_RESULTS];
  term partners; /* the selector of a periodic rule's other edges */
} rule;

static bool hides(const binder *b, const char *word) {
  for (ptrdiff_t i = 0; i < b->names.count; i++)
    if (name_matches(span_of(word), b->names.at[i].name, true)) return true;
  return false;
}

static term keep_argument(const binding *self, term argument) {
  term *kept = self->context;
  if (*kept != NO_TERM) return NO_TERM;
  *kept = argument;
  return self->value;
}

/* Each stands for an unknown value of u, so the rule's g is the formula at 0 and its sign the derivative. */
static strata_status bind_unknown(binder *b, const char *name, unsigned depends, bool only_called,
                                  term *argument) {
  TRY(scope_bind(&b->names, span_of(name),
                 graph_input(&b->g, (input){ALONG_U, INPUT_VARIABLE, .depends = (uint8_t)depends}), true));
  binding *added = &b->names.at[b->names.count - 1];
  added->only_called = only_called;
  added->call = keep_argument;
  added->context = argument;
  return STRATA_OK;
}

static strata_status bind_with_unknowns(binder *b, rule *r, span text, term *inflow) {
  const ptrdiff_t known = b->names.count;
  strata_status status = bind_unknown(b, "floating", ON_FLOATING, hides(b, "floating"), inflow);
  if (status == STRATA_OK)
    status = bind_unknown(b, "periodic", ON_PERIODIC, hides(b, "periodic"), &r->partners);
  if (status == STRATA_OK) status = bind_formula(b, r->line.begin, text, ON_NORMAL, &r->data[BOUNDARY_G]);
  while (b->names.count > known) free(b->names.at[--b->names.count].name);
  return status;
}

static strata_status bind_value(binder *b, rule *r, span text) {
  graph *g = &b->g;
  term inflow = NO_TERM;
  TRY(bind_with_unknowns(b, r, text, &inflow));
  const unsigned unknown = graph_depends(g, r->data[BOUNDARY_G]) & (ON_FLOATING | ON_PERIODIC);
  if (!unknown && span_is(span_trim(text), "floating"))
    return warn(b->warnings,
                "in %s, floating is the input's array or definition of that name; for an unknown constant "
                "write floating(0)",
                r->condition->data.name[0]);
  if (!unknown) return STRATA_OK;
  const term factor = graph_derive(g, r->data[BOUNDARY_G], ALONG_U);
  r->condition->kind = unknown == ON_FLOATING ? FLOATING : PERIODIC;
  r->condition->sign = factor == ONE ? 1 : -1;
  if (unknown & ON_FLOATING && (factor != ONE || unknown != ON_FLOATING ||
                                (inflow != NO_TERM && g->nodes.at[inflow].op != OP_CONSTANT)))
    return REFUSE(
        b->error,
        "a floating rule is written u = floating, or u = floating(q) with a number q that flows in");
  if (unknown == ON_PERIODIC &&
      ((factor != ONE && factor != graph_constant(g, -1)) || r->partners == NO_TERM ||
       graph_depends(g, r->partners) & (ON_SOLUTION | ON_FLOATING | ON_PERIODIC)))
    return REFUSE(b->error,
                  "a periodic rule is written u = periodic(condition) or u = -periodic(condition), perhaps "
                  "plus a jump");
  if (inflow != NO_TERM) r->condition->inflow = g->nodes.at[inflow].value;
  return isfinite(r->condition->inflow) ? STRATA_OK
                                        : REFUSE(b->error, "what flows in is not a finite number");
}

static strata_status bind_data(binder *b, rule *r, span text) {
  boundary_condition *c = r->condition;
  if (c->kind == DIRICHLET) return bind_value(b, r, text);
  if (c->kind == CONTACT) {
    TRY(bind_formula(b, r->line.begin, text, ON_NORMAL, &r->data[BOUNDARY_G]));
    c->opens = true;
    if (r->data[BOUNDARY_G] == ZERO) c->kind = FLUX;
    return STRATA_OK;
  }
  TRY(bind_flux(b, r->line.begin, text, &r->data[BOUNDARY_G]));
  r->data[BOUNDARY_ALPHA] = unary(&b->g, OP_NEGATE, graph_derive(&b->g, r->data[BOUNDARY_G], ALONG_U));
  c->robin = r->data[BOUNDARY_ALPHA] != ZERO;
  return STRATA_OK;
}

static strata_status check_place(binder *b, const rule *r, const token *word) {
  const boundary_condition *c = r->condition;
  if ((c->opens || c->kind == PERIODIC) && !token_is(word, "on") && !(c->opens && token_is(word, "around")))
    return REFUSE(b->error, "a %s rule needs its edges: on condition", c->opens ? "contact" : "periodic");
  if (c->kind == FLUX && c->place == IN_REGION)
    return REFUSE(b->error, "what flows into a region is part of the source_term: if(region, value, 0)");
  if (c->place == AT_POINTS && (c->kind == FLOATING || c->robin))
    return REFUSE(
        b->error,
        "a point takes a given u or a given flux: it has no size through which one could follow the other");
  if (c->place != ON_EDGES && graph_depends(&b->g, r->data[BOUNDARY_G]) & ON_NORMAL)
    return REFUSE(b->error, "only edges have the normal nx, ny");
  return STRATA_OK;
}

static strata_status bind_rule(binder *b, start_mesh *start, rule *r) {
  boundary_condition *c = r->condition;
  const int index = (int)(c - b->form->conditions.at);
  const token kind = next_token(r->line), equals = next_token((span){kind.text.end, r->line.end});
  c->kind = token_is(&kind, "u") ? DIRICHLET : token_is(&kind, "flux") ? FLUX : CONTACT;
  if ((c->kind == CONTACT && !token_is(&kind, "contact")) || !token_is(&equals, "="))
    return REFUSE(b->error,
                  "a rule is written u = formula, flux = formula or contact = formula, then perhaps: on "
                  "condition, in region, around region, or at point");
  const span rest = unquoted(b, (span){equals.text.end, r->line.end});
  const token word = find_keyword(rest, (const char *[]){"on", "around", "in", "at", NULL});
  const span where = {word.text.end, rest.end};
  c->place = token_is(&word, "in") ? IN_REGION : token_is(&word, "at") ? AT_POINTS : ON_EDGES;
  TRY(bind_data(b, r, (span){rest.begin, word.text.begin}));
  TRY(check_place(b, r, &word));
  c->has_inflow = c->kind == FLUX && r->data[BOUNDARY_G] != ZERO;
  if (c->place == IN_REGION) r->data[BOUNDARY_G] = for_facets(b, r->data[BOUNDARY_G]);
  TRY(compile_expressions(b, &c->data, c->kind == FLUX || c->kind == CONTACT ? AS_EDGE_DENSITY : AS_SCALAR,
                          BOUNDARY_RESULTS, r->data));
  if (c->place == AT_POINTS) return select_points(b, index, r->line.begin, where);
  term selector = NO_TERM;
  if (word.kind != TOKEN_END) TRY(bind_formula(b, r->line.begin, where, ON_NORMAL, &selector));
  const token first = next_token(where);
  if (word.kind != TOKEN_END && first.kind == TOKEN_NUMBER && first.value != 0 &&
      next_token((span){first.text.end, where.end}).kind == TOKEN_END)
    TRY(warn(b->warnings, "in '%.*s', a number alone fits everywhere; for a tag, write %s == %.*s",
             SPAN_ARGUMENTS(r->line), token_is(&word, "on") ? "marker" : "region",
             SPAN_ARGUMENTS(first.text)));
  if (c->place == IN_REGION) return select_region(b, start, index, selector);
  if (token_is(&word, "around")) return select_border(b, index, selector);
  TRY(select_sides(b, index, selector, c->kind == PERIODIC ? FOLLOWS : LEADS));
  return c->kind == PERIODIC ? select_sides(b, index, r->partners, LEADS) : STRATA_OK;
}

static strata_status add_rule(binder *b, start_mesh *start, span line) {
  const int index = b->form->rules++;
  if (index == MAX_CONDITIONS)
    return REFUSE(b->error, "more than the limit of %d boundary rules", MAX_CONDITIONS);
  TRY(PUSH(b->form->conditions, (boundary_condition){0}));
  rule r = {line, &b->form->conditions.at[index], {ZERO, ZERO}, NO_TERM};
  for (int k = 0; k < BOUNDARY_RESULTS; k++)
    format(r.condition->data.name[k], NAME_SIZE, "boundary rule %d '%.*s'", index + 1, SPAN_ARGUMENTS(line));
  const strata_status status = bind_rule(b, start, &r);
  return locate(b->g.status ? graph_status(&b->g, b->error) : status, b->error, "%s",
                r.condition->data.name[0]);
}

strata_status bind_conditions(binder *b, start_mesh *start, const char *text) {
  for (span rest = span_of(text), line; next_statement(&rest, &line);) TRY(add_rule(b, start, line));
  TRY(add_implied_ties(b));
  TRY(mark_region_borders(b));
  return fit_to_conditions(b, start);
}
