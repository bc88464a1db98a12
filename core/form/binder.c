#include "form/binder.h"

#include "form/usage.h"
#include "formula/derive.h"
#include "formula/steps.h"
#include "formula/tolerance.h"
#include "formula/vectors.h"

/* Of the domain's size. It allows for coordinates that are written with seven digits. */
static const double FACET_TOLERANCE = 1e-6;

void binder_free(binder *b) {
  graph_free(&b->g);
  scope_free(&b->names);
  free(b->requirements.at);
  free(b->inflows.at);
  free(b->hidden_for.at);
  free(b->timed.at);
}

term state_term(binder *b, int row) {
  const int k = row % STATE_ROWS;
  const term value =
      row < STATE_ROWS
          ? solution_term(b)
          : graph_input(&b->g, (input){-1 - (row - k), INPUT_WITH_SLOPE,
                                       .depends = ON_SOLUTION | (row < state_rows(b) ? 0 : ON_RATE)});
  return k ? graph_derive(&b->g, value, (direction)(k - 1)) : value;
}

strata_status need_system(binder *b) {
  if (b->form->system) return STRATA_OK;
  TRY(ALLOCATE(b->form->system, 1));
  *b->form->system = (equation_system){1, .name = {"u"}};
  return STRATA_OK;
}

strata_status require_between(binder *b, const char *name, term value, double above, double below) {
  requirement r = {value, above, below, .of_state = graph_depends(&b->g, value) & ON_SOLUTION};
  format(r.name, sizeof r.name, "%s", name);
  const graph_node *node = &b->g.nodes.at[value];
  return node->op == OP_CONSTANT && node->value > above && node->value < below ? STRATA_OK
                                                                               : PUSH(b->requirements, r);
}

static strata_status built_in(binder *b, const char *name, term value) {
  return scope_bind(&b->names, span_of(name), value, true);
}

term users_component(binder *b, const term own[3], int k) {
  graph *g = &b->g;
  const plane *p = &b->form->start->plane;
  return p->surface ? own[k]
                    : binary(g, OP_ADD, binary(g, OP_MULTIPLY, graph_constant(g, p->axis[0][k]), own[0]),
                             binary(g, OP_MULTIPLY, graph_constant(g, p->axis[1][k]), own[1]));
}

static strata_status bind_coordinates(binder *b) {
  graph *g = &b->g;
  term own[3];
  for (int k = 0; k < 3; k++)
    own[k] = graph_input(g, (input){ALONG_X + k, INPUT_VARIABLE, .depends = ON_POSITION});
  for (int k = 0; k < 3; k++) {
    const term offset = users_component(b, own, k);
    TRY(built_in(b, (const char *[]){"x", "y", "z"}[k],
                 binary(g, OP_ADD, graph_constant(g, b->form->start->plane.origin[k]), offset)));
  }
  g->in_space = b->form->start->plane.surface;
  g->radius = b->form->geometry->axisymmetric ? own[0] : ZERO;
  const term s = own[0], t = own[1];
  const term r =
      unary(g, OP_SQRT, binary(g, OP_ADD, binary(g, OP_MULTIPLY, s, s), binary(g, OP_MULTIPLY, t, t)));
  const term below = graph_input(g, (input){FROM_BELOW, INPUT_FLAT, .depends = ON_CELL});
  const term theta = binary(g, OP_ANGLE, binary(g, OP_ATAN2, t, s), below);
  TRY(built_in(b, "r", r));
  TRY(built_in(b, "θ", theta));
  return built_in(b, "theta", theta);
}

static strata_status bind_built_ins(binder *b) {
  graph *g = &b->g;
  TRY(bind_coordinates(b));
  TRY(built_in(b, "π", graph_constant(g, M_PI)));
  TRY(built_in(b, "pi", graph_constant(g, M_PI)));
  TRY(built_in(b, "e", graph_constant(g, M_E)));
  TRY(built_in(b, "true", ONE));
  TRY(built_in(b, "false", ZERO));
  term normal[3];
  for (int k = 0; k < 3; k++)
    normal[k] = graph_input(g, (input){NORMAL_X + k, INPUT_FLAT, .depends = ON_NORMAL});
  for (int k = 0; k < 3; k++)
    TRY(built_in(b, (const char *[]){"nx", "ny", "nz"}[k], users_component(b, normal, k)));
  return b->form->system ? STRATA_OK : built_in(b, "u", solution_term(b));
}

static strata_status add_input(binder *b, user_input source, input_kind kind, unsigned depends, term *value) {
  const int id = FIRST_USER_INPUT + (int)b->form->inputs.count;
  *value = graph_input(&b->g, (input){id, kind, .depends = depends});
  return PUSH(b->form->inputs, source);
}

/* The components of `v` are v_0, v_1, ..., and up to three of them v_X, v_Y, v_Z as in the Calculator. */
static strata_status bind_component(binder *b, const strata_array *array, int component, term value) {
  if (array->components == 1) return scope_bind(&b->names, span_of(array->name), value, false);
  char name[300];
  format(name, sizeof name, "%s_%d", array->name, component);
  TRY(scope_bind(&b->names, span_of(name), value, false));
  if (array->components > 3) return STRATA_OK;
  format(name, sizeof name, "%s_%c", array->name, "XYZ"[component]);
  return scope_bind(&b->names, span_of(name), value, false);
}

static strata_status bind_arrays(binder *b) {
  const array_list *arrays = &b->form->start->arrays;
  int column = 3;
  for (ptrdiff_t i = 0; i < arrays->count; i++)
    for (int component = 0; component < arrays->at[i].components; component++) {
      const strata_array *array = &arrays->at[i];
      term value;
      if (array->place == STRATA_ON_CELLS)
        TRY(add_input(b, (user_input){array, .index = component, .name = array->name}, INPUT_FLAT, ON_CELL,
                      &value));
      else
        TRY(add_input(b, (user_input){.index = column++, .name = array->name}, INPUT_LINEAR,
                      ON_CELL | ON_POSITION, &value));
      TRY(bind_component(b, array, component, value));
    }
  return STRATA_OK;
}

strata_status bind_names(binder *b, const callback_list *callbacks) {
  TRY(graph_init(&b->g));
  TRY(bind_built_ins(b));
  TRY(bind_arrays(b));
  for (ptrdiff_t i = 0; callbacks && i < callbacks->count; i++) {
    const strata_callback callback = callbacks->at[i].callback;
    term value;
    TRY(add_input(b, (user_input){.callback = callback},
                  callback.dx && callback.dy ? INPUT_WITH_SLOPE : INPUT_OPAQUE, ON_POSITION, &value));
    TRY(scope_bind(&b->names, span_of(callbacks->at[i].name), value, false));
  }
  return STRATA_OK;
}

bool is_users_name(const binder *b, const char *name) {
  for (ptrdiff_t i = 0; i < b->names.count; i++)
    if (!b->names.at[i].built_in && !strcmp(b->names.at[i].name, name)) return true;
  return false;
}

span unquoted(const binder *b, span text) {
  const token first = next_token(text);
  if (first.kind != TOKEN_QUOTED || next_token((span){first.text.end, text.end}).kind != TOKEN_END)
    return text;
  for (ptrdiff_t i = 0; i < b->names.count; i++)
    if (name_matches(first.name, b->names.at[i].name, true)) return text;
  return first.name;
}

strata_status refuse_derivative(binder *b, term t) {
  return REFUSE(b->error, "it needs a derivative that a callback lacks%s",
                graph_depends(&b->g, t) & ON_SOLUTION ? ", or a second one of u" : "");
}

strata_status check_rates(binder *b) {
  return b->too_many_rates ? REFUSE(b->error,
                                    "dt can be taken twice at most, and not of a second derivative in space: "
                                    "write div(grad(dt(u))) for dt(div(grad(u)))")
                           : STRATA_OK;
}

strata_status bind_formula(binder *b, const char *line, span text, unsigned allowed, term *result) {
  TRY(parse_formula(&b->g, &b->names, line, unquoted(b, text), result, b->error));
  TRY(check_rates(b));
  const unsigned forbidden = graph_depends(&b->g, *result) & ~allowed;
  if (is_vector(&b->g, *result) && !(allowed & MAY_BE_VECTOR))
    return REFUSE(b->error, "this is a vector, where a scalar is needed");
  if (forbidden & ON_SOLUTION)
    return REFUSE(b->error, "only the equation, the value of a flux rule and quantities can depend on %s",
                  b->fields > 1 ? "the fields" : "u");
  if (forbidden & ON_NORMAL) return REFUSE(b->error, "only boundary rules can use the normal nx, ny");
  if (forbidden & ON_TIME)
    return REFUSE(b->error, "a place cannot depend on the time t; its value can, as in if(t < 1, 100, 0)");
  if (forbidden & ON_MEASURE) return REFUSE(b->error, "a place cannot depend on a quantity");
  if (forbidden & ON_MISSING_DERIVATIVE) return refuse_derivative(b, *result);
  return check_usage(b, text, *result, !(allowed & ON_NORMAL));
}

term for_facets(binder *b, term formula) {
  const plane *p = &b->form->start->plane;
  if (!p->surface) return formula;
  return graph_compare_on_facets(&b->g, formula,
                                 graph_constant(&b->g, FACET_TOLERANCE * p->diameter + rounding_margin(p)));
}

strata_status compile_expressions(binder *b, expressions *q, transformation law, int count,
                                  const term *terms) {
  const term steps = graph_steps(&b->g, count, terms);
  q->law = law;
  if (steps != ZERO) TRY(program_compile(&q->steps, &b->g, 1, &steps, b->error));
  return program_compile(&q->code, &b->g, count, terms, b->error);
}

bool is_word(const binder *b, const char *text, const char *word) {
  return span_is(span_trim(unquoted(b, span_of(text))), word);
}

strata_status bind_option(binder *b, const char *option, const char *text, unsigned allowed,
                          char name[NAME_SIZE], term *result) {
  format(name, NAME_SIZE, "%s = %.*s", option, SPAN_ARGUMENTS(span_trim(span_of(text))));
  return locate(bind_formula(b, text, span_of(text), allowed | ON_TIME, result), b->error, "%s", name);
}

strata_status entry_for_field(binder *b, term value, int field, term *entry) {
  const int length = vector_length(&b->g, value);
  *entry = length ? vector_entry(&b->g, value, field) : value;
  if (!length || (length == b->fields && !is_vector(&b->g, *entry))) return STRATA_OK;
  return REFUSE(b->error, "it needs a scalar for each field, and the problem has %d", b->fields);
}

bool next_statement(span *rest, span *line) {
  while (span_next_line(rest, line)) {
    *line = span_trim(*line);
    if (next_token(*line).kind != TOKEN_END) return true;
  }
  return false;
}

bool mentions(span text, const char *word) {
  for (token t = next_token(text); t.kind != TOKEN_END; t = next_token((span){t.text.end, text.end}))
    if (token_is(&t, word)) return true;
  return false;
}

token find_keyword(span text, const char *const *words) {
  static const char *const OPERATORS[] = {"and", "or", "not", "if", "else"};
  token t = next_token(text);
  for (bool after_value = false; t.kind != TOKEN_END; t = next_token((span){t.text.end, text.end})) {
    for (const char *const *word = words; after_value && *word; word++)
      if (token_is(&t, *word)) return t;
    after_value = t.kind != TOKEN_SIGN || token_is(&t, ")") || token_is(&t, "]");
    for (int i = 0; i < COUNT_OF(OPERATORS); i++) after_value &= !token_is(&t, OPERATORS[i]);
  }
  return t;
}
