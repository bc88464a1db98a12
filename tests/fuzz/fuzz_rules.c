/* Combinations of rules and shapes, solved on a small mesh. What flows in must balance the source.
 *
 * The input is five characters for the shape, its cells, the degree and a quantity, the way of solving and
 * the curves; then two for each rule, its value and its place. */
#include "fuzz/common.h"
#include "support/shapes.h"

enum { SETTINGS = 5, MOST_RULES = 6 };

#define PICK(choices, byte) ((choices)[(byte) % COUNT_OF(choices)])

static vec3 skewed(double s, double t) { return (vec3){2 * s, t + 0.1 * s * sin(M_PI * t), 0}; }
static vec3 folded(double s, double t) { return (vec3){fmin(2 * s, 1), t, fmax(2 * s - 1, 0)}; }
static vec3 wavy(double s, double t) { return (vec3){2 * s, t + 0.1 * sin(2 * M_PI * s), 0}; }

static const shape_map SHAPES[] = {slab, skewed, wavy, folded, ring, quarter_ring};
static const char *const WAYS[][2] = {
    {"solver", "multigrid"}, {"solver", "direct"},           {"discretization", "general"},
    {"division", "regular"}, {"division", "hybrid"},         {"marking", "bulk"},
    {"remesh", "on"},        {"coordinates", "axisymmetric"}};
static const char *const CURVES[][2] = {
    {"curved_edges", "auto"}, {"curved_edges", "fit"}, {"curved_edges", "off"}, {"curves", "r = 1\nr = 2"}};
static const char *const VALUES[] = {"u = 0",
                                     "u = x*y",
                                     "flux = 1",
                                     "flux = y - u",
                                     "flux = first*nx",
                                     "u = floating",
                                     "u = floating(2) + y",
                                     "contact = 0",
                                     "contact = 3 + y",
                                     "u = periodic(x == 0)",
                                     "u = periodic(y == 0) + x",
                                     "u = periodic(ny < -0.5)"};
static const char *const PLACES[] = {"",
                                     "on x == 0",
                                     "on x == 1",
                                     "on x == 2",
                                     "on y == 0",
                                     "on y == 1",
                                     "on ny > 0.5",
                                     "on y == 0.5",
                                     "on first",
                                     "on r == 1.5",
                                     "on r == 1",
                                     "in first",
                                     "in second",
                                     "in y < 0.5",
                                     "at (1, 0.5, 0)",
                                     "at (0, 1, 0)",
                                     "at (0.83, 0.71, 0)",
                                     "at x == 1",
                                     "around first",
                                     "around y < 0.5",
                                     "on x == 0 or x == 1",
                                     "in x == 1"};

static const char *const QUANTITIES[] = {"",
                                         "q = integral(flux) on x == 1",
                                         "q = integral(flux*y) around first",
                                         "q = mean(u^2) in first",
                                         "q = maximum(hypot(flux_X, flux_Y))",
                                         "q = u at (1, 0.5, 0)"};

static strata_problem *problem_of(const uint8_t *data, size_t size) {
  char rules[MOST_RULES * 64] = "";
  for (size_t i = SETTINGS; i + 1 < size && i < SETTINGS + 2 * MOST_RULES; i += 2)
    format(rules + strlen(rules), sizeof rules - strlen(rules), "%s %s\n", PICK(VALUES, data[i]),
           PICK(PLACES, data[i + 1]));
  strata_problem *problem = problem_with(
      NULL, OPTIONS("source_term=0", "max_unknowns=300", "threads=1", option("degree=%d", 1 + data[2] % 3)));
  require(!strata_problem_set(problem, "boundary_conditions", rules, NULL) &&
              !strata_problem_set(problem, PICK(WAYS, data[3])[0], PICK(WAYS, data[3])[1], NULL) &&
              !strata_problem_set(problem, PICK(CURVES, data[4])[0], PICK(CURVES, data[4])[1], NULL),
          "an option was refused");
  const int asked = data[2] / 3 % COUNT_OF(QUANTITIES);
  require(!strata_problem_set(problem, "quantities", QUANTITIES[asked], NULL) &&
              !strata_problem_set(problem, "goal", asked && data[2] & 64 ? "q" : "", NULL),
          "a quantity was refused");
  return problem;
}

/* What crosses a contact or a periodic edge stays in the domain. */
static void check_balance(const strata_run *run, const uint8_t *data, size_t size) {
  double sum = 0, all = 1;
  for (int k = 0; SETTINGS + 2 * (size_t)k + 1 < size && k < MOST_RULES; k++) {
    const char *value = PICK(VALUES, data[SETTINGS + 2 * k]);
    const double flux = last(run, option("flux_%d", k + 1));
    require(isfinite(flux), "a flux is not finite");
    all += fabs(flux);
    if (!strstr(value, "contact") && !strstr(value, "periodic")) sum += flux;
  }
  require(fabs(sum) <= 1e-6 * all || warning_with(run, "do not balance"), "the fluxes do not balance");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < SETTINGS) return 0;
  const shape_map shape = PICK(SHAPES, data[0]);
  const int cells = data[1];
  SCOPED_BY(domain_release)
  strata_domain *domain =
      grid_domain((grid){shape, 2 + 2 * (cells & 1), (shape == ring ? 12 : 2) + (cells >> 1 & 3),
                         1 + (cells >> 3) % 3, cells >> 5 & 1, false});
  strata_problem *problem = problem_of(data, size);
  strata_run *run = NULL;
  strata_snapshot *snapshot = NULL;
  strata_error error = {""};
  if (accepted(strata_run_create(&run, problem, domain, &error), &error) &&
      accepted(strata_run_solve(run, NULL, NULL, &error), &error)) {
    check_balance(run, data, size);
    require(!strata_snapshot_create(&snapshot, run, -1, NULL), "there is no snapshot");
  }
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
  strata_problem_destroy(problem);
  return 0;
}
