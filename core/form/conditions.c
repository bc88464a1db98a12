#include "form/conditions.h"

#include "form/fields.h"
#include "form/heads.h"
#include "form/joints.h"
#include "form/layers.h"
#include "form/points.h"
#include "form/regions.h"
#include "form/select.h"
#include "formula/derive.h"
#include "formula/vectors.h"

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

/* Whether it is g - alpha u. */
static bool is_robin(binder *b, term flux) {
  SCOPED int_list order = {0};
  graph_order(&b->g, 1, &flux, &order);
  for (ptrdiff_t i = 0; i < order.count; i++)
    if (!keeps_linear(&b->g, &b->g.nodes.at[order.at[i]])) return false;
  return true;
}

/* In the scalar equation, u here is the unknown even if the input has an array of that name, as the output of
 * an earlier solve does. */
static strata_status bind_flux(binder *b, const char *line, span text, term *flux) {
  const bool names_u = find_field(b, (token[]){next_token(span_of("u"))}) == 0;
  if (names_u) TRY(scope_bind(&b->names, span_of("u"), solution_term(b), true));
  const strata_status status =
      bind_formula(b, line, text, ON_NORMAL | ON_SOLUTION | ON_TIME | MAY_BE_VECTOR, flux);
  if (names_u) free(b->names.at[--b->names.count].name);
  TRY(status);
  if (names_u && graph_depends(&b->g, *flux) & ON_SOLUTION && is_users_name(b, "u"))
    TRY(warn(b->warnings,
             "in a flux, u is the solution being sought, not the input's array or definition u"));
  return STRATA_OK;
}

/* A rule as it is parsed. */
typedef struct {
  span line;
  rule_head head;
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
                 graph_input(&b->g, (input){ALONG_U, INPUT_VARIABLE, .depends = depends}), true));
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
  if (status == STRATA_OK)
    status = bind_formula(b, r->line.begin, text, ON_NORMAL | ON_TIME | MAY_BE_VECTOR, &r->data[BOUNDARY_G]);
  while (b->names.count > known) free(b->names.at[--b->names.count].name);
  TRY(status);
  return entry_for_field(b, r->data[BOUNDARY_G], b->field, &r->data[BOUNDARY_G]);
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
                                (inflow != NO_TERM && graph_depends(g, inflow) & ~(unsigned)ON_TIME)))
    return REFUSE(
        b->error,
        "a floating rule is written u = floating, or u = floating(q) with a number q that flows in");
  if (unknown == ON_PERIODIC &&
      ((factor != ONE && factor != graph_constant(g, -1)) || r->partners == NO_TERM ||
       graph_depends(g, r->partners) & (ON_SOLUTION | ON_FLOATING | ON_PERIODIC)))
    return REFUSE(b->error,
                  "a periodic rule is written u = periodic(condition) or u = -periodic(condition), perhaps "
                  "plus a jump");
  if (unknown == ON_PERIODIC && graph_depends(g, r->partners) & ON_TIME)
    return REFUSE(b->error, "the edges of a periodic rule cannot depend on the time t");
  if (inflow != NO_TERM && graph_depends(g, inflow)) {
    TRY(PUSH(b->timed, inflow));
    return program_compile(&r->condition->changing_inflow, g, 1, &inflow, b->error);
  }
  if (inflow != NO_TERM) r->condition->inflow = g->nodes.at[inflow].value;
  return isfinite(r->condition->inflow) ? STRATA_OK
                                        : REFUSE(b->error, "what flows in is not a finite number");
}

/* The part of a rule's value that is the present field's. */
static strata_status take_own_flux(binder *b, const rule *r, term *flux) {
  if (r->head.is_pressure) {
    if (is_vector(&b->g, *flux)) return REFUSE(b->error, "a pressure is a scalar; a vector is a traction");
    *flux = term_negative(&b->g, term_product(&b->g, *flux, own_normal(b, b->field)));
  } else if (r->condition->shared && *flux != ZERO && !is_vector(&b->g, *flux)) {
    return REFUSE(b->error, "it does not say for which field: write %s, or give a vector [a, b]",
                  is_elastic(b) ? "traction_x, traction_y or pressure" : "flux(field)");
  }
  return entry_for_field(b, *flux, b->field, flux);
}

static strata_status bind_data(binder *b, rule *r, span text) {
  boundary_condition *c = r->condition;
  if (c->kind == DIRICHLET) return bind_value(b, r, text);
  if (c->kind == CONTACT) {
    TRY(bind_formula(b, r->line.begin, text, ON_NORMAL | ON_TIME, &r->data[BOUNDARY_G]));
    c->opens = true;
    if (r->data[BOUNDARY_G] == ZERO && (b->fields == 1 || c->shared)) c->kind = FLUX;
    return STRATA_OK;
  }
  TRY(bind_flux(b, r->line.begin, text, &r->data[BOUNDARY_G]));
  TRY(take_own_flux(b, r, &r->data[BOUNDARY_G]));
  if (!is_robin(b, r->data[BOUNDARY_G])) TRY(need_system(b));
  r->data[BOUNDARY_ALPHA] = unary(&b->g, OP_NEGATE, graph_derive(&b->g, r->data[BOUNDARY_G], ALONG_U));
  c->robin = b->form->system ? graph_depends(&b->g, r->data[BOUNDARY_G]) & ON_SOLUTION
                             : r->data[BOUNDARY_ALPHA] != ZERO;
  TRY(EXTEND(b->inflows, b->form->conditions.count));
  b->inflows.at[b->inflows.count - 1] = r->data[BOUNDARY_G];
  return STRATA_OK;
}

static strata_status check_place(binder *b, const rule *r, const token *word) {
  const boundary_condition *c = r->condition;
  if ((c->opens || c->kind == PERIODIC) && !token_is(word, "on") && !(c->opens && token_is(word, "around")))
    return REFUSE(b->error, "a %s rule needs its edges: on condition", c->opens ? "contact" : "periodic");
  if (c->kind == FLUX && c->place == IN_REGION)
    return REFUSE(b->error, "%s: if(region, value, 0)",
                  is_elastic(b) ? "a load on a region is part of force_x or force_y"
                                : "what flows into a region is part of the source_term");
  if (c->place == AT_POINTS && (c->kind == FLOATING || c->robin))
    return REFUSE(
        b->error,
        "a point takes a given u or a given flux: it has no size through which one could follow the other");
  if (c->place != ON_EDGES && graph_depends(&b->g, r->data[BOUNDARY_G]) & ON_NORMAL)
    return REFUSE(b->error, "only edges have the normal nx, ny");
  return STRATA_OK;
}

/* A flux rule keeps what it has of the solution, in `inflows`. */
static strata_status drop_data(binder *b, rule *r) {
  boundary_condition *c = r->condition;
  const bool loads = c->kind == FLUX && !c->robin ? r->data[BOUNDARY_G] != ZERO : c->inflow != 0;
  r->data[BOUNDARY_G] = ZERO;
  c->inflow = 0;
  return loads ? warn(b->warnings, "%s has no effect with analysis = modes, which takes all loads as 0",
                      c->data.name[0])
               : STRATA_OK;
}

static strata_status bind_rule(binder *b, start_mesh *start, rule *r) {
  boundary_condition *c = r->condition;
  const int index = (int)(c - b->form->conditions.at);
  const span rest = unquoted(b, r->head.rest);
  const token word = find_keyword(rest, (const char *[]){"on", "around", "in", "at", NULL});
  const span where = {word.text.end, rest.end};
  c->place = token_is(&word, "in") ? IN_REGION : token_is(&word, "at") ? AT_POINTS : ON_EDGES;
  TRY(bind_data(b, r, (span){rest.begin, word.text.begin}));
  TRY(check_place(b, r, &word));
  if (b->form->analysis == MODES && c->kind != CONTACT) TRY(drop_data(b, r));
  if (graph_depends(&b->g, r->data[BOUNDARY_G]) & ON_TIME) TRY(PUSH(b->timed, r->data[BOUNDARY_G]));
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

static strata_status add_rule(binder *b, start_mesh *start, span line, int number) {
  if (number > MAX_CONDITIONS)
    return REFUSE(b->error, "more than the limit of %d boundary rules", MAX_CONDITIONS);
  char name[NAME_SIZE];
  rule r = {line, .data = {ZERO, ZERO}, NO_TERM};
  format(name, sizeof name, "boundary rule %d '%.*s'", number, SPAN_ARGUMENTS(line));
  TRY(locate(parse_head(b, line, &r.head), b->error, "%s", name));
  if (r.head.field != ALL_FIELDS && r.head.field != b->field) return STRATA_OK;
  TRY(PUSH(b->form->conditions, (boundary_condition){r.head.kind, .field = b->field, number,
                                                     .shared = r.head.field == ALL_FIELDS && b->fields > 1}));
  r.condition = &b->form->conditions.at[b->form->conditions.count - 1];
  for (int k = 0; k < BOUNDARY_RESULTS; k++) format(r.condition->data.name[k], NAME_SIZE, "%s", name);
  const strata_status status = bind_rule(b, start, &r);
  return locate(b->g.status ? graph_status(&b->g, b->error) : status, b->error, "%s", name);
}

strata_status bind_conditions(binder *b, start_mesh *start, const char *text) {
  for (b->field = 0; b->field < b->fields; b->field++) {
    int number = 0;
    for (span rest = span_of(text), line; next_statement(&rest, &line);)
      TRY(add_rule(b, start, line, ++number));
    TRY(add_implied_conditions(b));
    TRY(mark_region_borders(b));
    if (b->fields > 1) TRY(set_layer_aside(b, start));
  }
  if (b->fields > 1) TRY(merge_layers(b, start));
  TRY(fit_to_conditions(b, start));
  return b->fields > 1 ? check_layers(b) : STRATA_OK;
}
