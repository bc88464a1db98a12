#include "form/fields.h"

#include "formula/derive.h"
#include "formula/vectors.h"

/* Words of rules, coordinates, and the arrays of a snapshot. */
static const char *const TAKEN[] = {
    "x",       "y",        "z",        "nx",   "ny",    "nz",    "exact",  "flux",
    "contact", "floating", "periodic", "on",   "in",    "at",    "around", "and",
    "or",      "not",      "if",       "else", "error", "level", "dual",   "hierarchical_coefficient"};

static bool is_named(const token *t, const char *name) {
  return span_length(t->name) == strlen(name) && !memcmp(t->name.begin, name, strlen(name));
}

static strata_status add_field(binder *b, const token *name) {
  equation_system *system = b->form->system;
  if (name->kind != TOKEN_NAME) return REFUSE(b->error, "it is a list of names, such as V, T");
  if (system->fields == MAX_FIELDS) return REFUSE(b->error, "more than the limit of %d fields", MAX_FIELDS);
  if (span_length(name->name) > MAX_FIELD_NAME)
    return REFUSE(b->error, "a name is longer than the limit of %d bytes", MAX_FIELD_NAME);
  bool taken = span_length(name->name) > 5 && !memcmp(name->name.begin, "flux_", 5);
  for (int i = 0; i < COUNT_OF(TAKEN); i++) taken |= is_named(name, TAKEN[i]);
  taken |= b->form->analysis == TRANSIENT && is_named(name, "t");
  for (int i = 0; i < system->fields; i++) taken |= is_named(name, system->name[i]);
  if (taken) return REFUSE(b->error, "the name %.*s is taken", SPAN_ARGUMENTS(name->name));
  format(system->name[system->fields++], sizeof system->name[0], "%.*s", SPAN_ARGUMENTS(name->name));
  return STRATA_OK;
}

static strata_status read_fields(binder *b, span text) {
  const token first = next_token(text);
  if (first.kind == TOKEN_QUOTED && next_token((span){first.text.end, text.end}).kind == TOKEN_END)
    text = first.name;
  b->form->system->fields = 0;
  for (token t = next_token(text); t.kind != TOKEN_END; t = next_token((span){t.text.end, text.end}))
    if (!token_is(&t, ",")) TRY(add_field(b, &t));
  return b->form->system->fields ? STRATA_OK : REFUSE(b->error, "it names no field");
}

strata_status declare_fields(binder *b, const form_text *text) {
  b->fields = 1;
  if (!is_blank(text->interpolate)) return STRATA_OK;
  if (!text->elastic && is_blank(text->equations))
    return is_blank(text->fields)
               ? STRATA_OK
               : REFUSE(b->error, "fields = %.*s needs equations, with a line for each field",
                        SPAN_ARGUMENTS(span_trim(span_of(text->fields))));
  TRY(need_system(b));
  const span names = span_of(text->elastic ? "ux, uy" : is_blank(text->fields) ? "u" : text->fields);
  TRY(locate(read_fields(b, names), b->error, "fields = %.*s", SPAN_ARGUMENTS(span_trim(names))));
  b->form->system->elastic = text->elastic;
  b->fields = b->form->system->fields;
  return STRATA_OK;
}

strata_status bind_fields(binder *b) {
  for (int i = 0; b->form->system && i < b->fields; i++)
    TRY(scope_bind(&b->names, span_of(b->form->system->name[i]), state_term(b, STATE_ROWS * i), true));
  return STRATA_OK;
}

/* As in formulas, the case of a letter counts only where it tells two apart. */
int find_field(const binder *b, const token *name) {
  int found = -1;
  for (int i = 0; i < b->fields; i++) {
    const char *own = b->form->system ? b->form->system->name[i] : "u";
    if (name->kind == TOKEN_NAME && is_named(name, own)) return i;
    if (token_is(name, own) && (b->fields == 1 || !is_named(name, "u"))) found = i;
  }
  return found;
}

int exact_state(binder *b, term exact, term *state) {
  for (int i = 0; i < b->fields; i++) {
    term *own = state + STATE_ROWS * i;
    own[0] = is_vector(&b->g, exact) ? vector_entry(&b->g, exact, i) : exact;
    for (int k = 0; k < 3; k++)
      own[1 + k] = k < 2 + b->g.in_space ? graph_derive(&b->g, own[0], (direction)k) : ZERO;
  }
  return STATE_ROWS * b->fields;
}

strata_status manufacture_source(binder *b, const char *option, term exact, int field, term *source) {
  graph *g = &b->g;
  if (exact == NO_TERM) return REFUSE(b->error, "%s needs an exact_solution", option);
  if (g->in_space) return REFUSE(b->error, "%s needs a flat domain: on a surface, give the source", option);
  term variables[MAX_RATED_STATE], values[MAX_RATED_STATE] = {0}, own[3];
  const int rows = (1 + b->order) * exact_state(b, exact, values);
  for (int row = state_rows(b); row < rows; row++)
    values[row] = graph_partial(g, values[row - state_rows(b)], time_term(b));
  for (int row = 0; row < rows; row++) variables[row] = state_term(b, row);
  for (int k = 0; k < 3; k++)
    own[k] = graph_substitute(g, b->weak[STATE_ROWS * field + k], rows, variables, values);
  const term divergence = graph_divergence(g, vector_of(g, 2, own + 1));
  TRY(graph_status(g, b->error));
  *source = term_difference(g, own[0], g->nodes.at[divergence].operand[0]);
  return can_derive(b, *source) ? STRATA_OK
                                : REFUSE(b->error, "%s needs a derivative that a callback lacks", option);
}

term normal_flux_of(binder *b, int field) {
  term sum = ZERO;
  for (int k = 0; k < 3; k++)
    sum = term_sum(&b->g, sum, term_product(&b->g, own_normal(b, k), b->weak[STATE_ROWS * field + 1 + k]));
  return sum;
}

strata_status derive_array(binder *b, const char *name, int components, const term *terms) {
  equation_system *system = b->form->system;
  TRY(PUSH(system->arrays, (derived_array){0}));
  derived_array *added = &system->arrays.at[system->arrays.count - 1];
  format(added->name, sizeof added->name, "%s", name);
  return program_compile(&added->components, &b->g, components, terms, b->error);
}
