#include "form/quantities.h"

#include "form/fields.h"
#include "form/linearize.h"
#include "form/places.h"
#include "form/usage.h"
#include "formula/vectors.h"

/* Each costs a solve in every phase. */
enum { MAX_MEASURES = 1000 };

typedef struct {
  int kind;
  term formula;
} request;

/* A line as it is parsed. */
typedef struct {
  LIST(request) requests; /* first, so that it can be SCOPED; for the measures that it adds */
  binder *b;
  span text;
  char name[NAME_SIZE];
  measured_place place;
  bool lacks_field; /* in flux(...) */
} statement;

/* ---- Names ---- */

static term ask_for(statement *s, int kind, term formula) {
  graph *g = &s->b->g;
  const int index = (int)(s->b->form->measures.count + s->requests.count);
  if (!g->status) g->status = PUSH(s->requests, (request){kind, formula});
  return graph_input(g, (input){-1 - index, INPUT_FLAT, .depends = ON_MEASURE});
}

static term call_integral(const binding *self, term f) { return ask_for(self->context, INTEGRAL, f); }
static term call_maximum(const binding *self, term f) { return ask_for(self->context, MAXIMUM, f); }

static term call_minimum(const binding *self, term f) {
  graph *g = &((statement *)self->context)->b->g;
  return unary(g, OP_NEGATE, call_maximum(self, unary(g, OP_NEGATE, f)));
}

static term call_mean(const binding *self, term f) {
  const term total = call_integral(self, f);
  return binary(&((statement *)self->context)->b->g, OP_DIVIDE, total, call_integral(self, ONE));
}

static strata_status bind_calls(binder *b, statement *s) {
  TRY(scope_bind_call(&b->names, "integral", call_integral, s));
  TRY(scope_bind_call(&b->names, "maximum", call_maximum, s));
  TRY(scope_bind_call(&b->names, "minimum", call_minimum, s));
  return scope_bind_call(&b->names, "mean", call_mean, s);
}

/* These are the solution's even if the input has arrays of such names, as the output of an earlier solve
 * does.
 */
static strata_status bind_own(binder *b, span text, const char *name, term value) {
  if (is_users_name(b, name) && mentions(text, name))
    TRY(warn(b->warnings, "in quantities, %s is the solution's, not the input's array or definition", name));
  return scope_bind(&b->names, span_of(name), value, true);
}

static term field_row(binder *b, int row) {
  return graph_input(&b->g, (input){-1 - row, INPUT_OPAQUE, .depends = ON_SOLUTION});
}

static strata_status bind_scalar_names(binder *b, span text) {
  static const char *const COMPONENTS[] = {"flux_X", "flux_Y", "flux_Z", "flux_0", "flux_1", "flux_2"};
  term flow[3];
  for (int k = 0; k < 3; k++)
    flow[k] = b->form->system ? term_negative(&b->g, b->weak[1 + k]) : field_row(b, FIELD_FLOW + k);
  for (int i = 0; i < COUNT_OF(COMPONENTS); i++)
    TRY(bind_own(b, text, COMPONENTS[i], users_component(b, flow, i % 3)));
  TRY(bind_own(b, text, "flux", b->form->system ? flux_placeholder(b, 0) : field_row(b, FIELD_FLUX)));
  return bind_own(b, text, b->form->system ? b->form->system->name[0] : "u", solution_term(b));
}

static term call_flux(const binding *self, term field) {
  statement *s = self->context;
  for (int i = 0; i < s->b->fields; i++)
    if (field == state_term(s->b, STATE_ROWS * i))
      return s->b->form->system ? flux_placeholder(s->b, i) : field_row(s->b, FIELD_FLUX);
  s->lacks_field = true;
  return ZERO;
}

static strata_status bind_solution_names(binder *b, statement *s, span text) {
  if (b->fields == 1) TRY(bind_scalar_names(b, text));
  for (int i = 0; i < 2 && is_elastic(b); i++)
    TRY(bind_own(b, text, i ? "traction_y" : "traction_x", flux_placeholder(b, i)));
  return scope_bind_call(&b->names, "flux", call_flux, s);
}

/* ---- Measures ---- */

static strata_status find_readings(binder *b, term formula, measure *m) {
  SCOPED int_list order = {0};
  graph_order(&b->g, 1, &formula, &order);
  EACH_ITEM (t, order) {
    const graph_node *node = &b->g.nodes.at[*t];
    if (node->op != OP_INPUT || !(node->depends & ON_SOLUTION)) continue;
    m->reads_flux |= node->input.id == -1 - FIELD_FLUX || node->input.id < -MAX_RATED_STATE;
    m->reads_flow |= node->input.id < 0;
    m->reads_slope |= node->input.kind == INPUT_OPAQUE;
  }
  return graph_status(&b->g, b->error);
}

static strata_status check_measure(statement *s, const measure *m, term formula) {
  binder *b = s->b;
  const unsigned depends = graph_depends(&b->g, formula);
  if (depends & ON_MEASURE)
    return REFUSE(b->error,
                  "what is integrated, searched or taken at a point cannot itself hold a quantity; combine "
                  "them on a line without a place");
  if (!can_derive(b, formula)) return refuse_derivative(b, formula);
  if (m->place != ON_EDGES && m->reads_flux)
    return REFUSE(b->error,
                  "flux is what flows in through an edge, so it needs on or around; elsewhere the flow has "
                  "the components flux_X, flux_Y and flux_Z");
  if (m->place != ON_EDGES && depends & ON_NORMAL)
    return REFUSE(b->error, "only edges have the normal nx, ny");
  return check_usage(b, s->text, formula, m->place != ON_EDGES);
}

static strata_status add_measure(statement *s, request wanted) {
  binder *b = s->b;
  if (b->form->measures.count == MAX_MEASURES)
    return REFUSE(b->error, "more than the limit of %d integrals, maxima and values", MAX_MEASURES);
  TRY(PUSH(b->form->measures, (measure){wanted.kind, .place = s->place.kind}));
  measure *m = &b->form->measures.at[b->form->measures.count - 1];
  format(m->formula.name[0], NAME_SIZE, "%s", s->name);
  TRY(find_readings(b, wanted.formula, m));
  TRY(check_measure(s, m, wanted.formula));
  TRY(place_measure(b, &s->place, m, &wanted.formula));
  TRY(find_readings(b, wanted.formula, m));
  wanted.formula = for_facets(b, wanted.formula);
  if (b->form->system) TRY(linearize_measure(b, m, &wanted.formula));
  return compile_expressions(b, &m->formula, AS_SCALAR, 1, &wanted.formula);
}

/* ---- Lines ---- */

static strata_status name_quantity(binder *b, span name, quantity *q) {
  if (span_length(name) > MAX_QUANTITY_NAME)
    return REFUSE(b->error, "its name is longer than the limit of %d bytes", MAX_QUANTITY_NAME);
  format(q->name, sizeof q->name, "%.*s", (int)span_length(name), name.begin);
  return STRATA_OK;
}

/* Adds the forms of a line to a message about its syntax. */
static strata_status with_examples(statement *s, strata_status status) {
  strata_error *error = s->b->error;
  if (status != STRATA_BAD_INPUT || !error) return status;
  const strata_error cause = *error;
  return REFUSE(error,
                "%s (a line has one place, at its end, as in u at (0, 0), maximum(u) in steel, or mean(u) on "
                "lid; lines can be combined by their names)",
                cause.message);
}

static strata_status parse_value(statement *s, span formula, term *value) {
  binder *b = s->b;
  TRY(with_examples(s, parse_formula(&b->g, &b->names, s->text.begin, formula, value, b->error)));
  TRY(check_rates(b));
  if (s->lacks_field) return REFUSE(b->error, "flux(...) takes the name of a field");
  if (is_vector(&b->g, *value)) return REFUSE(b->error, "this is a vector: give each component a line");
  if (s->place.kind == AT_POINTS) {
    if (s->requests.count) return REFUSE(b->error, "an integral or a maximum takes in, on or around, not at");
    *value = ask_for(s, POINT_VALUE, *value);
  }
  if (graph_depends(&b->g, *value) & ~(unsigned)(ON_MEASURE | ON_TIME))
    return REFUSE(b->error,
                  "this differs from place to place: write formula at (x, y), or put it in integral(...), "
                  "mean(...), maximum(...) or minimum(...)");
  if (!s->requests.count && s->place.word.kind != TOKEN_END)
    return REFUSE(b->error, "it has a place, but no integral(...), mean(...), maximum(...) or minimum(...)");
  return STRATA_OK;
}

static strata_status add_quantity(statement *s) {
  binder *b = s->b;
  const token name = next_token(s->text), equals = next_token((span){name.text.end, s->text.end});
  if (name.kind != TOKEN_NAME || !token_is(&equals, "="))
    return REFUSE(b->error,
                  "a quantity is written name = formula, then perhaps: at point, in region, on edges, or "
                  "around region");
  const span rest = unquoted(b, (span){equals.text.end, s->text.end});
  term value;
  TRY(PUSH(b->form->quantities, (quantity){0}));
  quantity *q = &b->form->quantities.at[b->form->quantities.count - 1];
  TRY(name_quantity(b, name.name, q));
  TRY(with_examples(s, parse_place(b, s->text.begin, rest, &s->place)));
  s->requests.count = 0;
  TRY(parse_value(s, (span){rest.begin, s->place.word.text.begin}, &value));
  EACH_ITEM (wanted, s->requests) TRY(add_measure(s, *wanted));
  TRY(program_compile(&q->formula, &b->g, 1, &value, b->error));

  /* In `outside = integral(flux) on outside`, the name stays that of the edges. */
  for (ptrdiff_t i = 0; i < b->names.count; i++)
    if (!b->names.at[i].only_called && !strcmp(b->names.at[i].name, q->name)) return STRATA_OK;
  return scope_bind(&b->names, name.name, value, false);
}

static strata_status find_goal(binder *b, const char *text) {
  weak_form *form = b->form;
  char offer[400] = "";
  const token first = next_token(span_of(text));
  const span all = span_trim(span_of(text)),
             typed = first.text.end == all.end && first.kind == TOKEN_QUOTED ? first.name : all;
  EACH_ITEM (q, form->quantities) {
    if (span_length(typed) == strlen(q->name) && !memcmp(typed.begin, q->name, span_length(typed)))
      form->goal = q;
    list_word(offer, sizeof offer, q->name);
  }
  if (form->goal || is_blank(text) || is_word(b, text, "none")) return STRATA_OK;
  return REFUSE(b->error, "goal = %.*s is not the name of a line of quantities%s%s", SPAN_ARGUMENTS(all),
                *offer ? "; those are " : "", offer);
}

strata_status bind_quantities(binder *b, const form_text *text) {
  SCOPED statement s = {.b = b};
  span rest = span_of(is_word(b, text->quantities, "none") ? "" : text->quantities);
  if (!is_blank(rest.begin)) {
    if (b->form->interpolates)
      return REFUSE(b->error, "quantities need an equation, and interpolate has none");
    TRY(bind_solution_names(b, &s, rest));
    TRY(bind_calls(b, &s));
  }
  while (next_statement(&rest, &s.text)) {
    format(s.name, sizeof s.name, "quantity '%.*s'", SPAN_ARGUMENTS(s.text));
    const strata_status status = add_quantity(&s);
    TRY(locate(b->g.status ? graph_status(&b->g, b->error) : status, b->error, "%s", s.name));
  }
  return find_goal(b, text->goal);
}
