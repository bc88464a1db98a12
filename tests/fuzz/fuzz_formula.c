/* Formulas: parsed, differentiated twice, given a tolerance, compiled and run. */
#include "formula/derive.h"
#include "formula/parse.h"
#include "formula/program.h"
#include "formula/tolerance.h"
#include "fuzz/common.h"

enum { POINTS = 11, RESULTS = 4 };

/* The first point and the last are the same, so their results must be. */
static void supply(const void *context, input source, int first, int count, double *values) {
  (void)context;
  for (int i = 0; i < count; i++) values[i] = 0.25 * ((first + i) % (POINTS - 1)) - source.id + source.end;
}

static void bind_names(graph *g, scope *names) {
  static const struct {
    const char *name;
    input source;
  } inputs[] = {{"x", {0, INPUT_VARIABLE, .depends = ON_POSITION}},
                {"y", {1, INPUT_VARIABLE, .depends = ON_POSITION}},
                {"u", {2, INPUT_VARIABLE, .depends = ON_SOLUTION}},
                {"nx", {3, INPUT_FLAT, .depends = ON_NORMAL}},
                {"outer wall", {4, INPUT_FLAT, .depends = ON_CELL}},
                {"outer-wall", {5, INPUT_LINEAR, .depends = ON_POSITION}},
                {"Kühlung", {6, INPUT_WITH_SLOPE, .depends = ON_POSITION}}};
  for (int i = 0; i < COUNT_OF(inputs); i++)
    require(!scope_bind(names, span_of(inputs[i].name), graph_input(g, inputs[i].source), i < 4),
            "out of memory");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SCOPED char_list text = file_of(data, size);
  SCOPED_BY(graph_free) graph g = {0};
  SCOPED_BY(scope_free) scope names = {0};
  SCOPED_BY(program_free) program code = {0};
  strata_error error = {""};
  term t[RESULTS];
  require(!graph_init(&g), "out of memory");
  bind_names(&g, &names);
  if (!accepted(parse_formula(&g, &names, text.at, span_of(text.at), &t[0], &error), &error)) return 0;
  t[1] = graph_derive(&g, graph_derive(&g, t[0], ALONG_X), ALONG_Y);
  t[2] = graph_derive(&g, t[0], ALONG_U);
  t[3] = graph_compare_with_tolerance(&g, t[0], graph_constant(&g, 1e-9), graph_constant(&g, 0.1));
  if (!accepted(program_compile(&code, &g, RESULTS, t, &error), &error)) return 0;
  double values[RESULTS][POINTS];
  require(!program_run(&code, POINTS, supply, NULL, *values), "out of memory");
  for (int k = 0; k < RESULTS; k++)
    require(values[k][0] == values[k][POINTS - 1] || (isnan(values[k][0]) && isnan(values[k][POINTS - 1])),
            "a value depends on its place in the batch");
  return 0;
}
