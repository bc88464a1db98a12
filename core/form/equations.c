#include "form/equations.h"

#include "form/dynamics.h"
#include "form/evaluate.h"
#include "form/fields.h"
#include "form/usage.h"
#include "formula/derive.h"
#include "formula/vectors.h"

/* ---- From a term to F and g ---- */

/* Hands a node's factor down to its operands, if it is their sum or a multiple of one. */
static bool hand_down(const graph *g, term t, double *factor) {
  const graph_node *node = &g->nodes.at[t];
  const term a = node->operand[0], b = node->operand[1];
  if (node->op == OP_ADD || node->op == OP_SUBTRACT || node->op == OP_NEGATE) {
    factor[a] += node->op == OP_NEGATE ? -factor[t] : factor[t];
    if (b != NO_TERM) factor[b] += node->op == OP_ADD ? factor[t] : -factor[t];
  } else if (node->op == OP_MULTIPLY && g->nodes.at[a].op == OP_CONSTANT) {
    factor[b] += factor[t] * g->nodes.at[a].value;
  } else if ((node->op == OP_MULTIPLY || node->op == OP_DIVIDE) && g->nodes.at[b].op == OP_CONSTANT) {
    factor[a] += node->op == OP_DIVIDE ? factor[t] / g->nodes.at[b].value : factor[t] * g->nodes.at[b].value;
  } else {
    return false;
  }
  return true;
}

/* Writes g and F, for which the term is -div F + g. */
static strata_status split(binder *b, term whole, term weak[STATE_ROWS]) {
  graph *g = &b->g;
  SCOPED int_list order = {0};
  SCOPED double *factor = NULL;
  TRY(ALLOCATE(factor, g->nodes.count));
  graph_order(g, 1, &whole, &order);
  factor[whole] = 1;
  for (int k = 0; k < STATE_ROWS; k++) weak[k] = ZERO;
  for (ptrdiff_t i = order.count - 1; i >= 0; i--) {
    const term t = order.at[i];
    if (factor[t] == 0 || (graph_depends(g, t) & ON_DIVERGENCE && hand_down(g, t, factor))) continue;
    if (g->nodes.at[t].op != OP_DIVERGENCE) weak[0] = term_sum(g, weak[0], term_multiple(g, factor[t], t));
    for (int k = 0; k < 3 && g->nodes.at[t].op == OP_DIVERGENCE; k++)
      weak[1 + k] = term_sum(g, weak[1 + k],
                             term_multiple(g, -factor[t], vector_entry(g, g->nodes.at[t].operand[1], k)));
  }
  return graph_status(g, b->error);
}

static bool is_weak(const binder *b, const term weak[STATE_ROWS], int first) {
  for (int k = first; k < STATE_ROWS; k++)
    if (!can_derive(b, weak[k])) return false;
  return true;
}

/* ---- Text ---- */

/* The first token outside all brackets that follows a value and is one of the signs, or the end. */
static token find_sign(span text, const char *one, const char *other) {
  int depth = 0;
  token t = next_token(text);
  for (bool after_value = false; t.kind != TOKEN_END; t = next_token((span){t.text.end, text.end})) {
    if (!depth && after_value && (token_is(&t, one) || token_is(&t, other))) break;
    const bool closes = token_is(&t, ")") || token_is(&t, "]");
    depth += token_is(&t, "(") + token_is(&t, "[") - closes;
    after_value = t.kind != TOKEN_SIGN || closes;
  }
  return t;
}

static strata_status refuse_term(binder *b, span text, const term weak[STATE_ROWS]) {
  if (!is_weak(b, weak, 1))
    return REFUSE(b->error,
                  "the term %.*s is of an order above two: give what is inside a field of its own, such as w "
                  "with the equation -div(grad(u)) = w",
                  SPAN_ARGUMENTS(span_trim(text)));
  if (!(graph_depends(&b->g, weak[0]) & ON_SOLUTION)) return refuse_derivative(b, weak[0]);
  return REFUSE(
      b->error,
      "the term %.*s is not in divergence form: only a number can multiply a second derivative. Move "
      "the factor inside, as in div(k*grad(u)), or divide the equation by it",
      SPAN_ARGUMENTS(span_trim(text)));
}

/* Refuses the first of a side's terms that has no weak form. */
static strata_status check_terms(binder *b, span line, span side) {
  for (span rest = side; next_token(rest).kind != TOKEN_END;) {
    const token sign = find_sign(rest, "+", "-");
    const span own = {rest.begin, sign.text.begin};
    term value, weak[STATE_ROWS];
    if (parse_formula(&b->g, &b->names, line.begin, own, &value, NULL) == STRATA_OK) {
      TRY(split(b, value, weak));
      if (!is_weak(b, weak, 0)) return refuse_term(b, own, weak);
    }
    rest.begin = sign.text.end;
  }
  return STRATA_OK;
}

static strata_status read_equation(binder *b, span line, term weak[STATE_ROWS]) {
  const token equals = find_sign(line, "=", "=");
  if (equals.kind == TOKEN_END)
    return REFUSE(b->error, "an equation has two sides, as in -div(k*grad(u)) = f");
  const span sides[2] = {{line.begin, equals.text.begin}, {equals.text.end, line.end}};
  const ptrdiff_t first = b->g.asked.count;
  term value[2];
  for (int k = 0; k < 2; k++) {
    TRY(bind_formula(b, line.begin, sides[k], ON_SOLUTION | ON_TIME | ON_MISSING_DERIVATIVE | MAY_BE_VECTOR,
                     &value[k]));
    if (is_vector(&b->g, value[k]))
      return REFUSE(
          b->error,
          "a side is a vector: write a line for each component, and dot(b, grad(u)) for convection");
  }
  TRY(split(b, term_difference(&b->g, value[0], value[1]), weak));
  if (is_weak(b, weak, 0)) {
    for (int k = 0; k < STATE_ROWS; k++) weak[k] = for_facets(b, weak[k]);
    return check_derivatives(b, first, STATE_ROWS, weak);
  }
  for (int k = 0; k < 2; k++) TRY(check_terms(b, line, sides[k]));
  return refuse_term(b, line, weak);
}

/* ---- The field's own terms ---- */

/* Entry (i, j) of the diffusion of `field` in the equation `weak`. */
static term diffusion_of(binder *b, const term *weak, int field, int i, int j) {
  return graph_partial(&b->g, weak[1 + i], state_term(b, STATE_ROWS * field + 1 + j));
}

static term diffusion_trace(binder *b, const term *weak, int field) {
  return term_sum(&b->g, diffusion_of(b, weak, field, 0, 0), diffusion_of(b, weak, field, 1, 1));
}

static bool diffuses(binder *b, const term *weak, int field) {
  for (int k = 0; k < 4; k++)
    if (diffusion_of(b, weak, field, k / 2, k % 2) != ZERO) return true;
  return false;
}

/* The first sign that a term has at the initial value; or else at a state that has no zeros. */
static strata_status find_sign_of(binder *b, term t, double *sign) {
  const weak_form *form = b->form;
  const int roots = (int)form->start->triangles.count;
  SCOPED program code = {0};
  TRY(program_compile(&code, &b->g, 1, &t, b->error));
  *sign = 0;
  for (int i = 0; i < 2 * roots && !(fabs(*sign) > 0); i++) {
    const int root = i % roots;
    const vec2 centre = start_centroid(form->start, root);
    const evaluation_points where = {1, 1, &centre.x, &centre.y, &root, NULL};
    double initial[MAX_FIELDS], state[MAX_RATED_STATE] = {0};
    TRY(form_evaluate(form, &form->system->initial_value, &where, initial));
    for (int row = 0; row < STATE_ROWS * b->fields; row++)
      state[row] = (row % STATE_ROWS ? 0 : initial[row / STATE_ROWS]) + (i < roots ? 0 : M_1_PI);
    TRY(form_measure(form, &code, &where, state, sign));
  }
  return STRATA_OK;
}

static strata_status require_elliptic(binder *b, const term *weak, int field) {
  graph *g = &b->g;
  const term xx = diffusion_of(b, weak, field, 0, 0), yy = diffusion_of(b, weak, field, 1, 1),
             xy = term_multiple(
                 g, 0.5, term_sum(g, diffusion_of(b, weak, field, 0, 1), diffusion_of(b, weak, field, 1, 0)));
  char name[NAME_SIZE + 40];
  for (int k = 0; k < (xy == ZERO ? 2 : 3); k++) {
    format(name, sizeof name, "equation %d is not elliptic: the %s of %s%s", field + 1,
           k < 2 ? "diffusion" : "determinant of the diffusion", b->form->system->name[field],
           (const char *[]){" along x", " along y", ""}[k]);
    TRY(require_between(b, name,
                        k == 0   ? xx
                        : k == 1 ? yy
                                 : term_difference(g, term_product(g, xx, yy), term_product(g, xy, xy)),
                        0, INFINITY));
  }
  return STRATA_OK;
}

/* A field without diffusion must be given outright, as by w = dx(u), or by its rate. */
static strata_status refuse_without_diffusion(binder *b, const term *weak, int field) {
  const equation_system *system = b->form->system;
  const char *name = system->name[field];
  for (int other = 0; other < b->fields; other++)
    if (diffuses(b, weak, other))
      return REFUSE(
          b->error,
          "as line %d it is the equation of %s, but it has div(grad(%s)) and no such term in %s: put "
          "the lines in the order of the fields",
          field + 1, name, system->name[other], name);
  return REFUSE(
      b->error,
      "as line %d it is the equation of %s, but it has no term div(k*grad(%s)), so its discrete solution "
      "would be unstable or not unique: add one, with a small k if need be",
      field + 1, name, name);
}

static strata_status orient(binder *b, int field) {
  term *weak = b->weak + STATE_ROWS * field;
  const bool elliptic = diffuses(b, weak, field);
  const term mass = leading_mass(b, field);
  term leading = elliptic       ? diffusion_trace(b, weak, field)
                 : mass != ZERO ? mass
                                : graph_partial(&b->g, weak[0], state_term(b, STATE_ROWS * field));
  for (int k = 1; k < STATE_ROWS && !elliptic; k++)
    if (weak[k] != ZERO || graph_partial(&b->g, weak[0], state_term(b, STATE_ROWS * field + k)) != ZERO)
      leading = ZERO;
  if (!elliptic && leading == ZERO) return refuse_without_diffusion(b, weak, field);
  double sign;
  TRY(find_sign_of(b, leading, &sign));
  for (int k = 0; k < STATE_ROWS && sign < 0; k++) weak[k] = term_negative(&b->g, weak[k]);
  char name[NAME_SIZE + 40];
  format(name, sizeof name, "equation %d cannot be solved forward in time: the factor of the rate of %s",
         field + 1, b->form->system->name[field]);
  TRY(require_not_negative(b, name, leading_mass(b, field)));
  return elliptic ? require_elliptic(b, weak, field) : STRATA_OK;
}

static strata_status add_equation(binder *b, span line, int field, const char *name) {
  TRY(read_equation(b, line, b->weak + STATE_ROWS * field));
  TRY(orient(b, field));
  return require_between(b, name, b->weak[STATE_ROWS * field], -INFINITY, INFINITY);
}

strata_status bind_equations(binder *b, const form_text *text, term exact) {
  int count = 0;
  for (span rest = span_of(text->equations), line; next_statement(&rest, &line);) count++;
  if (count != b->fields)
    return REFUSE(b->error,
                  "equations has %d line%s, and there must be one for each name in fields, which has %d",
                  count, count == 1 ? "" : "s", b->fields);
  count = 0;
  for (span rest = span_of(text->equations), line; next_statement(&rest, &line); count++) {
    char name[NAME_SIZE];
    format(name, sizeof name, "equation '%.*s'", SPAN_ARGUMENTS(line));
    const strata_status status = add_equation(b, line, count, name);
    TRY(locate(b->g.status ? graph_status(&b->g, b->error) : status, b->error, "%s", name));
  }
  for (int i = 0; i < b->fields && is_word(b, text->source_term, "auto"); i++) {
    term source;
    TRY(manufacture_source(b, "source_term = auto", exact, i, &source));
    b->weak[STATE_ROWS * i] = term_difference(&b->g, b->weak[STATE_ROWS * i], source);
  }
  return STRATA_OK;
}
