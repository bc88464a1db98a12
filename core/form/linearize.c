#include "form/linearize.h"

#include "base/sets.h"
#include "form/dynamics.h"
#include "form/fields.h"
#include "formula/derive.h"
#include "formula/steps.h"

/* ---- Integrands ---- */

/* A term that only switches with the state has no derivative, and is nonlinear all the same. */
static bool switches_with_state(graph *g, int count, const term *terms) {
  return graph_depends(g, graph_steps(g, count, terms)) & ON_SOLUTION;
}

/* Not 0 where a part of the rows has an effect on them. */
static term effect_of(graph *g, int rows, const term *results, term part) {
  term effect = ZERO;
  for (int k = 0; k < rows; k++)
    effect = term_sum(g, effect, unary(g, OP_ABS, graph_partial(g, results[k], part)));
  return effect;
}

static bool is_of_state(const graph *g, term t) { return t != NO_TERM && graph_depends(g, t) & ON_SOLUTION; }

/* Sets the traits that the operations on the state show, and appends the denominators. */
static strata_status survey_operations(binder *b, weak_terms *q, int_list *results) {
  graph *g = &b->g;
  SCOPED int_list order = {0};
  graph_order(g, q->rows, results->at, &order);
  EACH_ITEM (t, order) {
    const graph_node node = g->nodes.at[*t];
    const bool divides = node.op == OP_DIVIDE && is_of_state(g, node.operand[1]);
    if (!is_of_state(g, *t) || (node.op == OP_SELECT && !is_of_state(g, node.operand[0]))) continue;
    q->kinked |=
        node.op == OP_ABS || node.op == OP_MIN || node.op == OP_MAX || node.op == OP_SELECT || q->nonlinear;
    q->rough |= divides || !(node.op <= OP_NEGATE || (node.op >= OP_ADD && node.op <= OP_DIVIDE) ||
                             node.op == OP_VECTOR || node.op == OP_DIVERGENCE);
    if (!divides || q->denominators == MAX_DENOMINATORS) continue;
    const term idle = binary(g, OP_EQUAL, effect_of(g, q->rows, results->at, *t), ZERO);
    TRY(PUSH(*results, graph_apply(g, OP_SELECT, idle, ZERO, unary(g, OP_SIGN, node.operand[1]))));
    q->denominators++;
  }
  return STRATA_OK;
}

static strata_status list_tables(binder *b, weak_terms *q, const int_list *results) {
  graph *g = &b->g;
  SCOPED int_list order = {0};
  SCOPED int_list arguments = {0};
  graph_order(g, q->rows, results->at, &order);
  EACH_ITEM (use, g->tables)
    if (g->nodes.at[use->value].visit == g->visits && graph_depends(g, use->argument) & ON_SOLUTION)
      TRY(PUSH(q->tables, *use));
  EACH_ITEM (use, q->tables) {
    const term effect = effect_of(g, q->rows, results->at, use->value);
    TRY(PUSH(arguments, graph_apply(g, OP_SELECT, effect, use->argument, graph_constant(g, use->first))));
  }
  return arguments.count ? program_compile(&q->table_reach, g, (int)arguments.count, arguments.at, b->error)
                         : STRATA_OK;
}

/* Of the factors `weak`, one for each row of the state. `results` gets the terms of the program. */
static strata_status compile_values(binder *b, weak_terms *q, const char *name, const term *weak,
                                    int_list *results) {
  TRY(RESERVE(*results, MAX_STATE));
  for (int row = 0; row < state_rows(b); row++)
    if (weak[row] != ZERO) {
      q->row[q->rows++] = (uint8_t)row;
      results->at[results->count++] = weak[row];
    }
  format(q->values.name[0], NAME_SIZE, "%s", name);
  if (!q->rows && !q->requirements.count) return STRATA_OK;
  q->nonlinear = switches_with_state(&b->g, q->rows, results->at);
  TRY(list_tables(b, q, results));
  EACH_ITEM (r, q->requirements) TRY(PUSH(*results, r->value));
  TRY(survey_operations(b, q, results));
  return compile_expressions(b, &q->values, AS_SCALAR, (int)results->count, results->at);
}

static strata_status add_slots(binder *b, weak_terms *q, int_list *results) {
  for (int k = 0; k < q->rows; k++)
    for (int column = 0; column < state_rows(b); column++) {
      const term slope = shifted_partial(b, results->at[k], column);
      if (slope == ZERO) continue;
      q->nonlinear |= (graph_depends(&b->g, slope) & ON_SOLUTION) != 0;
      b->form->system->in_time.jacobian_changes |=
          (graph_depends(&b->g, slope) & (ON_SOLUTION | ON_TIME)) != 0;
      TRY(PUSH(q->slots, (slot){q->row[k], (uint8_t)column, q->row[k] == column}));
      TRY(PUSH(*results, slope));
    }
  return STRATA_OK;
}

static strata_status compile_integrand(binder *b, weak_terms *q, const char *name, const term *weak) {
  SCOPED int_list results = {0};
  TRY(compile_values(b, q, name, weak, &results));
  TRY(add_slots(b, q, &results));
  return q->rows ? program_compile(&q->linearized, &b->g, (int)results.count, results.at, b->error)
                 : STRATA_OK;
}

/* ---- The equation ---- */

static bool is_diffusion(slot s) { return s.row % STATE_ROWS && s.column % STATE_ROWS; }

/* Fields share an energy if the gradient of each drives the flow of the other in the same way. */
static void find_groups(equation_system *system, bool one_energy, const term *derivatives) {
  const weak_terms *q = &system->equation;
  term of[MAX_STATE][MAX_STATE] = {{ZERO}};
  int links[MAX_FIELDS][MAX_FIELDS] = {{0}};
  for (int k = 0; k < q->slots.count; k++) of[q->slots.at[k].row][q->slots.at[k].column] = derivatives[k];
  EACH_ITEM (s, q->slots) {
    const int i = s->row / STATE_ROWS, j = s->column / STATE_ROWS;
    if (is_diffusion(*s) && links[i][j] >= 0)
      links[i][j] = links[j][i] = of[s->row][s->column] == of[s->column][s->row] ? 1 : -1;
  }
  for (int i = 0; i < system->fields; i++) system->group[i] = i;
  for (int i = 0; i < system->fields; i++)
    for (int j = 0; j < i; j++)
      if (links[i][j] > 0 || one_energy) sets_join(system->group, i, j);
  for (int i = 0; i < system->fields; i++) system->group[i] = sets_find(system->group, i);
  EACH_ITEM (s, q->slots)
    s->in_norm |= system->elastic || (is_diffusion(*s) && system->group[s->row / STATE_ROWS] ==
                                                              system->group[s->column / STATE_ROWS]);
}

/* b = dg/d(grad u) - dF/du. The second is taken without gradients, or K(u) grad u would count. */
static strata_status add_velocity(binder *b, weak_terms *q, int field, int_list *results) {
  graph *g = &b->g;
  const int own = STATE_ROWS * field;
  term slopes[3], velocity[3];
  for (int k = 0; k < 3; k++) slopes[k] = state_term(b, own + 1 + k);
  for (int k = 0; k < 3; k++)
    velocity[k] =
        term_difference(g, graph_partial(g, b->weak[own], slopes[k]),
                        graph_substitute(g, graph_partial(g, b->weak[own + 1 + k], state_term(b, own)), 3,
                                         slopes, (term[]){ZERO, ZERO, ZERO}));
  bool carried = false;
  for (int k = 0; k < 3; k++)
    carried |= g->nodes.at[velocity[k]].op != OP_CONSTANT || fabs(g->nodes.at[velocity[k]].value) > 0;
  if (!carried) return STRATA_OK;
  q->convected |= 1U << field;
  return APPEND(*results, velocity, 3);
}

static strata_status compile_equation(binder *b) {
  equation_system *system = b->form->system;
  weak_terms *q = &system->equation;
  SCOPED int_list results = {0};
  q->requirements = b->requirements;
  b->requirements = (requirement_list){0};
  TRY(compile_values(b, q, "the equation", b->weak, &results));
  TRY(add_slots(b, q, &results));
  find_groups(system, system->elastic || b->form->analysis == MODES,
              results.at + results.count - q->slots.count);
  for (int i = 0; i < b->fields && !system->elastic; i++) TRY(add_velocity(b, q, i, &results));
  system->nonlinear = q->nonlinear;
  return program_compile(&q->linearized, &b->g, (int)results.count, results.at, b->error);
}

/* ---- The rest ---- */

static strata_status compile_fluxes(binder *b) {
  const weak_form *form = b->form;
  equation_system *system = form->system;
  term weak[MAX_STATE] = {ZERO};
  TRY(EXTEND(system->rules, form->conditions.count));
  for (ptrdiff_t k = 0; k < b->inflows.count; k++) {
    const boundary_condition *c = &form->conditions.at[k];
    weak[STATE_ROWS * c->field] = c->place == ON_EDGES ? term_negative(&b->g, b->inflows.at[k]) : ZERO;
    TRY(compile_integrand(b, &system->rules.at[k], c->data.name[0], weak));
    weak[STATE_ROWS * c->field] = ZERO;
    system->nonlinear |= system->rules.at[k].nonlinear;
  }
  for (int i = 0; i < b->fields; i++) weak[STATE_ROWS * i] = normal_flux_of(b, i);
  return compile_integrand(b, &system->normal_flux, "the flux", weak);
}

static strata_status derive_flows(binder *b) {
  for (int i = 0; i < b->fields && !is_elastic(b); i++) {
    char name[sizeof((derived_array){0}).name];
    term flow[3];
    for (int k = 0; k < 3; k++) flow[k] = term_negative(&b->g, b->weak[STATE_ROWS * i + 1 + k]);
    format(name, sizeof name, b->fields == 1 ? "flux" : "flux_%s", b->form->system->name[i]);
    TRY(derive_array(b, name, 3, flow));
  }
  return STRATA_OK;
}

static strata_status bind_for_fields(binder *b, const char *option, const char *text, term *entries) {
  char name[NAME_SIZE];
  term value;
  TRY(bind_option(b, option, text, MAY_BE_VECTOR, name, &value));
  for (int i = 0; i < b->fields; i++)
    TRY(locate(entry_for_field(b, value, i, &entries[i]), b->error, "%s", name));
  return STRATA_OK;
}

strata_status bind_initial_value(binder *b, const form_text *text) {
  equation_system *system = b->form->system;
  term entries[2 * MAX_FIELDS], *rates = entries + b->fields;
  if (system->initial_value.results) return STRATA_OK;
  TRY(bind_for_fields(b, "initial_value", text->initial_value, entries));
  for (int i = 0; i < b->fields; i++) system->has_initial_value |= entries[i] != ZERO;
  TRY(program_compile(&system->initial_value, &b->g, b->fields, entries, b->error));
  if (b->form->analysis != TRANSIENT) return STRATA_OK;
  TRY(bind_for_fields(b, "initial_rate", text->initial_rate, rates));
  TRY(program_compile(&system->in_time.initial_rate, &b->g, b->fields, rates, b->error));
  return compile_expressions(b, &system->in_time.initial, AS_SCALAR, 2 * b->fields, entries);
}

static strata_status compile_exact_state(binder *b, term exact) {
  term state[MAX_STATE];
  const int rows = exact_state(b, exact, state);
  TRY(program_compile(&b->form->system->exact, &b->g, rows, state, b->error));
  b->form->has_exact = true;
  return b->form->system->exact.depends & ON_MISSING_DERIVATIVE
             ? REFUSE(b->error, "%s: it needs a derivative that a callback lacks", b->form->exact.name[0])
             : STRATA_OK;
}

static strata_status compile_error_density(binder *b, const char *text) {
  char name[NAME_SIZE];
  term density;
  if (is_blank(text)) return REFUSE(b->error, "indicator = formula needs an error_density");
  TRY(bind_option(b, "error_density", text, ON_SOLUTION, name, &density));
  return program_compile(&b->form->system->error_density, &b->g, 1, &density, b->error);
}

strata_status compile_system(binder *b, const form_text *text, term exact) {
  TRY(bind_initial_value(b, text));
  if (b->form->analysis != STEADY) TRY((b->form->analysis == MODES ? pose_modes : pose_transient)(b, text));
  TRY(compile_equation(b));
  TRY(compile_fluxes(b));
  TRY(derive_flows(b));
  if (exact != NO_TERM && b->form->analysis != MODES) TRY(compile_exact_state(b, exact));
  return text->error_density ? compile_error_density(b, text->error_density) : STRATA_OK;
}

strata_status linearize_measure(binder *b, const measure *m, term *formula) {
  graph *g = &b->g;
  equation_system *system = b->form->system;
  SCOPED int_list results = {0};
  term placeholders[MAX_FIELDS] = {ZERO}, fluxes[MAX_FIELDS], weights[MAX_FIELDS], slopes[MAX_STATE];
  TRY(PUSH(system->measures, (linear_measure){0}));
  linear_measure *added = &system->measures.at[system->measures.count - 1];
  if (m->reads_flux) {
    for (int i = 0; i < b->fields; i++) {
      placeholders[i] = flux_placeholder(b, i);
      fluxes[i] = normal_flux_of(b, i);
    }
    for (int i = 0; i < b->fields; i++)
      weights[i] =
          graph_substitute(g, graph_partial(g, *formula, placeholders[i]), b->fields, placeholders, fluxes);
    *formula = graph_substitute(g, *formula, b->fields, placeholders, fluxes);
    TRY(program_compile(&added->flux_weights, g, b->fields, weights, b->error));
  }
  for (int row = 0; row < state_rows(b); row++) slopes[row] = graph_partial(g, *formula, state_term(b, row));
  TRY(compile_values(b, &added->slope, m->formula.name[0], slopes, &results));
  added->slope.nonlinear = added->slope.values.code.depends & ON_SOLUTION;
  return STRATA_OK;
}
