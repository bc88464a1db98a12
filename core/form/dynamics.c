#include "form/dynamics.h"

#include "base/kernel.h"
#include "form/signals.h"
#include "formula/derive.h"
#include "formula/steps.h"

/* ---- Names ---- */

/* By the chain rule. */
static term call_dt(const binding *self, term f) {
  binder *b = self->context;
  graph *g = &b->g;
  if (b->form->analysis == STEADY) {
    if (!g->status)
      g->status = warn(b->warnings, "dt is 0 with analysis = steady: this is the state at rest");
    return ZERO;
  }
  term rate = graph_partial(g, f, time_term(b));
  for (int order = b->order; order >= 0; order--)
    for (int row = 0; row < state_rows(b); row++) {
      const term slope = graph_partial(g, f, rate_term(b, order, row));
      if (slope == ZERO) continue;
      b->too_many_rates |= order == MAX_ORDER;
      b->order = max_int(b->order, min_int(order + 1, MAX_ORDER));
      rate = term_sum(g, rate, term_product(g, slope, rate_term(b, min_int(order + 1, MAX_ORDER), row)));
    }
  b->too_many_rates |= !can_derive(b, f);
  return rate;
}

strata_status bind_time(binder *b) {
  if (b->form->analysis == TRANSIENT) {
    if (is_users_name(b, "t"))
      TRY(warn(b->warnings, "in formulas, t is the time, not the input's array or the callback t"));
    TRY(scope_bind(&b->names, span_of("t"), time_term(b), true));
  }
  return scope_bind_call(&b->names, "dt", call_dt, b);
}

/* ---- Terms ---- */

strata_status add_mass(binder *b, const char *option, const char *text, int order) {
  char name[NAME_SIZE];
  term mass;
  TRY(bind_option(b, option, text, ON_SOLUTION, name, &mass));
  if (mass == ZERO) return STRATA_OK;
  b->order = max_int(b->order, order);
  for (int row = 0; row < state_rows(b); row += STATE_ROWS)
    b->weak[row] =
        term_sum(&b->g, b->weak[row], term_product(&b->g, for_facets(b, mass), rate_term(b, order, row)));
  return require_not_negative(b, name, mass);
}

static term mass_of(binder *b, int equation, int order, int field) {
  return graph_partial(&b->g, b->weak[STATE_ROWS * equation], rate_term(b, order, STATE_ROWS * field));
}

term leading_mass(binder *b, int field) {
  term mass = ZERO;
  for (int order = b->order; order > 0 && mass == ZERO; order--) mass = mass_of(b, field, order, field);
  return mass;
}

term shifted_partial(binder *b, term t, int row) {
  graph *g = &b->g;
  term slope = graph_partial(g, t, rate_term(b, b->order, row));
  for (int order = b->order - 1; order >= 0; order--)
    slope = term_sum(g, graph_partial(g, t, rate_term(b, order, row)),
                     term_product(g, graph_input(g, (input){.id = SHIFT, INPUT_FLAT}), slope));
  return slope;
}

/* The factors of the test functions: those of the equation, and then of the flux rules. */
static int count_factors(const binder *b) { return state_rows(b) + (int)b->inflows.count; }
static term *factor_at(binder *b, int k) {
  return k < state_rows(b) ? &b->weak[k] : &b->inflows.at[k - state_rows(b)];
}

static bool has_rate(binder *b, int order, int field) {
  for (int k = 0; k < STATE_ROWS * count_factors(b); k++)
    if (graph_partial(&b->g, *factor_at(b, k / STATE_ROWS),
                      rate_term(b, order, STATE_ROWS * field + k % STATE_ROWS)) != ZERO)
      return true;
  return false;
}

/* Returns the highest. */
static int find_orders(binder *b) {
  int *order_of = b->form->system->in_time.order_of, highest = 0;
  for (int field = 0; field < b->fields; field++) {
    for (order_of[field] = b->order; order_of[field] && !has_rate(b, order_of[field], field);)
      order_of[field]--;
    highest = max_int(highest, order_of[field]);
  }
  return highest;
}

static strata_status compile_masses(binder *b) {
  term masses[MAX_FIELDS][MAX_ORDER] = {{ZERO}};
  for (int field = 0; field < b->fields; field++)
    for (int k = 0; k < b->order * b->fields; k++) {
      term *sum = &masses[field][k / b->fields];
      *sum = term_sum(&b->g, *sum, unary(&b->g, OP_ABS, mass_of(b, k % b->fields, 1 + k / b->fields, field)));
    }
  return program_compile(&b->form->system->in_time.masses, &b->g, MAX_ORDER * b->fields, (term *)masses,
                         b->error);
}

/* ---- The two analyses ---- */

/* A rate that only the equations of other fields have makes a wave, as in Schroedinger's equation. */
strata_status pose_transient(binder *b, const form_text *text) {
  dynamics *d = &b->form->system->in_time;
  if (!find_orders(b) && !is_blank(text->equations) && !is_elastic(b))
    TRY(warn(b->warnings, "no equation has a term like dt(%s), so each frame is a steady solution",
             b->form->system->name[0]));
  for (int field = 0; field < b->fields; field++)
    d->smoothed[field] =
        d->order_of[field] == 0 || (d->order_of[field] == 1 && leading_mass(b, field) != ZERO);
  EACH_ITEM (c, b->form->conditions) {
    const bool changes = (c->data.code.depends | c->changing_inflow.depends) & ON_TIME;
    d->rules_change |= changes && (c->kind != FLUX || c->place == AT_POINTS);
    d->jacobian_changes |= changes && c->kind == CONTACT;
  }
  TRY(compile_masses(b));
  return compile_signals(b);
}

static strata_status make_homogeneous(binder *b, int order, term *factor) {
  graph *g = &b->g;
  term sum = ZERO;
  bool nonlinear = graph_depends(g, graph_steps(g, 1, factor)) & ON_SOLUTION;
  for (int row = 0; row < 2 * state_rows(b); row++) {
    const term slope =
        graph_partial(g, *factor, rate_term(b, row < state_rows(b) ? 0 : order, row % state_rows(b)));
    nonlinear |= (graph_depends(g, slope) & ON_SOLUTION) != 0;
    sum = term_sum(g, sum, term_product(g, slope, state_term(b, row)));
  }
  *factor = sum;
  return nonlinear ? REFUSE(b->error,
                            "analysis = modes needs a linear problem, but a coefficient, an equation or a "
                            "flux rule is nonlinear")
                   : STRATA_OK;
}

static strata_status bind_shift(binder *b, const char *text) {
  char name[NAME_SIZE];
  term shift;
  b->form->system->sought = NAN;
  if (is_blank(text) || is_word(b, text, "none")) return STRATA_OK;
  TRY(bind_option(b, "shift", text, 0, name, &shift));
  const graph_node *node = &b->g.nodes.at[shift];
  if (node->op != OP_CONSTANT || !isfinite(node->value))
    return REFUSE(b->error, "%s: it must be a finite number, or none", name);
  b->form->system->sought = node->value;
  return STRATA_OK;
}

strata_status pose_modes(binder *b, const form_text *text) {
  const int order = find_orders(b);
  TRY(graph_status(&b->g, b->error));
  if (!order)
    return REFUSE(b->error, "analysis = modes needs a mass: %s",
                  is_elastic(b) ? "a density"
                  : is_blank(text->equations)
                      ? "a capacity or an inertia"
                      : "write dt(u), or dt(dt(u)), where the eigenvalue is to multiply u");
  for (int field = 0; field < b->fields && order == 2 && !is_blank(text->equations); field++)
    if (has_rate(b, 1, field))
      TRY(warn(b->warnings,
               "these are the modes without damping: beside dt(dt(...)), terms with one dt are left out"));
  for (int k = 0; k < count_factors(b); k++) TRY(make_homogeneous(b, order, factor_at(b, k)));
  EACH_ITEM (r, b->requirements)
    if (r->of_state) r->value = ZERO;
  b->order = 1;
  TRY(compile_masses(b));
  for (int k = 0; k < order * text->modes; k++) {
    quantity q = {0};
    format(q.name, sizeof q.name, "%s_%d", k < text->modes ? "eigenvalue" : "frequency", 1 + k % text->modes);
    TRY(PUSH(b->form->quantities, q));
  }
  return bind_shift(b, text->shift);
}

static bool reads_rate_slope(const program *code) {
  EACH_ITEM (step, code->code)
    if (step->op == OP_INPUT && step->input.depends & ON_RATE && step->input.slope) return true;
  return false;
}

void survey_rates(binder *b) {
  equation_system *system = b->form->system;
  bool *reads = &system->in_time.reads_rate_slopes;
  system->in_time.order = max_int(1, b->order);
  *reads = reads_rate_slope(&system->equation.values.code);
  EACH_ITEM (rule, system->rules) *reads |= reads_rate_slope(&rule->values.code);
  EACH_ITEM (m, b->form->measures) *reads |= reads_rate_slope(&m->formula.code);
}
