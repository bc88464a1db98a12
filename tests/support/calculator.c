#include "support/calculator.h"

#include <math.h>

#include "formula/derive.h"
#include "support/check.h"

strata_status calculator_init(calculator *c) {
  static const char *const users[] = {"outer wall", "Kühlung", "a-b", "a b", "T", "t", "2nd", "or"};
  graph *g = &c->g;
  TRY(graph_init(g));
  for (int k = 0; k < 2; k++) {
    TRY(scope_bind(&c->names, span_of(k ? "y" : "x"),
                   graph_input(g, (input){k, INPUT_VARIABLE, .depends = ON_POSITION}), true));
    TRY(scope_bind(&c->names, span_of(k ? "π" : "pi"), graph_constant(g, M_PI), true));
  }
  for (int i = 0; i < COUNT_OF(users); i++)
    TRY(scope_bind(&c->names, span_of(users[i]), graph_constant(g, i + 2), false));
  return g->status;
}

void calculator_free(calculator *c) {
  graph_free(&c->g);
  scope_free(&c->names);
}

strata_status calculator_parse(calculator *c, const char *text, term *result, strata_error *error) {
  return parse_formula(&c->g, &c->names, text, span_of(text), result, error);
}

static void supply(const void *point, input source, int first, int count, double *values) {
  (void)first, (void)count;
  *values = ((const double *)point)[source.id];
}

strata_status calculate(const char *text, const char *along, double x, double y, double *value,
                        strata_error *error) {
  SCOPED_BY(calculator_free) calculator c = {0};
  SCOPED_BY(program_free) program code = {0};
  term t;
  TRY(calculator_init(&c));
  TRY(calculator_parse(&c, text, &t, error));
  for (; *along; along++) t = graph_derive(&c.g, t, *along == 'x' ? ALONG_X : ALONG_Y);
  TRY(program_compile(&code, &c.g, 1, &t, error));
  return program_run(&code, 1, supply, (double[]){x, y}, value);
}

double value_of(const char *text, const char *along, double x, double y) {
  strata_error error;
  double value = NAN;
  assert_ok(locate(calculate(text, along, x, y, &value, &error), &error, "%s", text));
  return value;
}

strata_error fault_of(const char *text) {
  strata_error error = {""};
  double value;
  if (calculate(text, "", 0, 0, &value, &error) != STRATA_BAD_INPUT)
    fail_msg("'%.80s' was not refused", text);
  return error;
}
