/* A program written against release 0.1, which calls every function of its header. It runs in this folder. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "strata.h"

#define CHECK(condition) check((condition), #condition, __LINE__)
#define OK(call) CHECK((call) == STRATA_OK)
#define NEAR(value, expected) CHECK(fabs((value) - (expected)) < 1e-9)
#define SAME(text, expected) CHECK(is((text), (expected)))
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* The bytes after the message show if the library takes the structure to be larger. */
static struct {
  strata_error error;
  char beyond[64];
} guarded;
static strata_error *const error = &guarded.error;

static void check(int holds, const char *condition, int line) {
  if (holds) return;
  (void)fprintf(stderr, "program.c:%d: not so: %s\nthe last message: %s\n", line, condition, error->message);
  exit(1);
}

static int is(const char *text, const char *expected) { return text && !strcmp(text, expected); }

static void set(strata_problem *problem, const char *name, const char *value) {
  OK(strata_problem_set(problem, name, value, error));
}

static strata_run *create_run(const strata_problem *problem) {
  strata_domain *domain;
  strata_run *run;
  OK(strata_problem_read_domain(problem, &domain, error));
  OK(strata_run_create(&run, problem, domain, error));
  strata_domain_destroy(domain);
  return run;
}

/* ---- The unit square from cells, with K = 2 and u = x^2 + 3 y from a callback ---- */

static const double CORNERS[] = {0, 0, 0, 0.5, 0, 0, 1, 0, 0, 0, 1, 0, 0.5, 1, 0, 1, 1, 0};

static strata_domain *make_square(void) {
  const strata_array arrays[] = {
      {"k", STRATA_ON_CELLS, STRATA_INT, 1, (int[]){2, 2, 2}},
      {"lid", STRATA_ON_CELLS, STRATA_BYTE, 1, (unsigned char[]){0, 0, 1}},
      {"v", STRATA_ON_POINTS, STRATA_DOUBLE, 3, CORNERS},
  };
  strata_domain *domain;
  OK(strata_domain_create(&domain, error));
  OK(strata_domain_add_points(domain, 6, CORNERS, error));
  OK(strata_domain_add_cells(domain, STRATA_POLYGON, 1, 4, (int[]){0, 1, 4, 3}, error));
  OK(strata_domain_add_cells(domain, STRATA_STRIP, 1, 4, (int[]){1, 2, 4, 5}, error));
  OK(strata_domain_add_cells(domain, STRATA_POLYLINE, 1, 3, (int[]){3, 4, 5}, error));
  for (int i = 0; i < COUNT(arrays); i++) OK(strata_domain_add_array(domain, &arrays[i], error));

  strata_cell_kind kind;
  int size;
  CHECK(strata_domain_point_count(domain) == 6 && strata_domain_points(domain)[3] == 0.5);
  CHECK(strata_domain_cell_count(domain) == 3 && !strata_domain_cell(domain, 3, &kind, &size));
  CHECK(strata_domain_cell(domain, 2, &kind, &size)[1] == 4 && kind == STRATA_POLYLINE && size == 3);
  SAME(strata_domain_array(domain, 1)->name, "lid");
  CHECK(!strata_domain_array(domain, 3));
  return domain;
}

static double solution(double x, double y) { return x * x + 3 * y; }

static void value(void *slope, int count, const double *x, const double *y, double *values) {
  for (int i = 0; i < count; i++) values[i] = x[i] * x[i] + *(double *)slope * y[i];
}

static void along_x(void *slope, int count, const double *x, const double *y, double *values) {
  (void)slope, (void)y;
  for (int i = 0; i < count; i++) values[i] = 2 * x[i];
}

static void along_y(void *slope, int count, const double *x, const double *y, double *values) {
  (void)x, (void)y;
  for (int i = 0; i < count; i++) values[i] = *(double *)slope;
}

static int remember(void *last, const strata_progress *progress) {
  *(strata_progress *)last = *progress;
  return 0;
}

static void check_history(const strata_run *run, const strata_progress *progress) {
  CHECK(strata_run_phase_count(run) == 3 && progress->phases == 3);
  CHECK(progress->unknowns == strata_run_history(run, -1, "unknowns"));
  CHECK(progress->error_estimate == strata_run_history(run, 2, "error_estimate"));
  CHECK(progress->fraction > 0.5 && progress->fraction <= 1);
  SAME(strata_run_column(run, 10), "integral");
  SAME(strata_run_column(run, 11), "flux_1");
  CHECK(!strata_run_column(run, 1000) && isnan(strata_run_history(run, 3, "phase")));
  NEAR(strata_run_history(run, 0, "triangles"), 4);
  NEAR(strata_run_history(run, 0, "unknowns"), 15);
  NEAR(strata_run_history(run, -1, "integral"), 1. / 3 + 1.5);
  NEAR(strata_run_history(run, -1, "energy_norm"), sqrt(2 * (4. / 3 + 9)));
  NEAR(strata_run_history(run, -1, "energy_error"), 0);
  NEAR(strata_run_history(run, -1, "flux_1"), 6);
  NEAR(strata_run_history(run, -1, "flux_2"), -2);

  double u[2];
  OK(strata_run_evaluate(run, -1, 2, (double[]){0.3, 0.6, 0, 2, 2, 0}, u, error));
  NEAR(u[0], solution(0.3, 0.6));
  CHECK(isnan(u[1]));
}

static void check_arrays(const strata_snapshot *snapshot) {
  static const strata_array RELEASED[] = {
      {"u", STRATA_ON_POINTS, STRATA_DOUBLE, 1, NULL},
      {"flux", STRATA_ON_POINTS, STRATA_DOUBLE, 3, NULL},
      {"error", STRATA_ON_POINTS, STRATA_DOUBLE, 1, NULL},
      {"hierarchical_coefficient", STRATA_ON_POINTS, STRATA_DOUBLE, 1, NULL},
      {"level", STRATA_ON_POINTS, STRATA_INT, 1, NULL},
      {"error_indicator", STRATA_ON_CELLS, STRATA_DOUBLE, 1, NULL},
      {"generation", STRATA_ON_CELLS, STRATA_INT, 1, NULL},
      {"birth_phase", STRATA_ON_CELLS, STRATA_INT, 1, NULL},
      {"k", STRATA_ON_CELLS, STRATA_INT, 1, NULL},
      {"lid", STRATA_ON_CELLS, STRATA_BYTE, 1, NULL},
      {"v", STRATA_ON_POINTS, STRATA_DOUBLE, 3, NULL},
  };
  for (const strata_array *old = RELEASED; old < RELEASED + COUNT(RELEASED); old++) {
    const strata_array *now;
    for (int i = 0; (now = strata_snapshot_array(snapshot, i)) && !is(now->name, old->name);) i++;
    check(now && now == strata_snapshot_find(snapshot, old->name) && now->place == old->place &&
              now->type == old->type && now->components == old->components,
          old->name, __LINE__);
  }
}

static void check_mesh(const strata_snapshot *snapshot) {
  const double *xyz = strata_snapshot_points(snapshot), *u = strata_snapshot_find(snapshot, "u")->values;
  const double *flux = strata_snapshot_find(snapshot, "flux")->values;
  for (int i = 0; i < strata_snapshot_point_count(snapshot); i++) {
    NEAR(u[i], solution(xyz[3 * i], xyz[3 * i + 1]));
    NEAR(flux[3 * i], -4 * xyz[3 * i]);
    NEAR(flux[3 * i + 1], -6);
  }
  CHECK(strata_snapshot_degree(snapshot) == 2);
  double area = 0;
  for (int t = 0; t < strata_snapshot_cell_count(snapshot); t++) {
    const int *nodes = strata_snapshot_cells(snapshot) + 6 * t;
    const double *a = xyz + 3 * nodes[0], *b = xyz + 3 * nodes[1], *c = xyz + 3 * nodes[2];
    area += ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    NEAR(xyz[3 * nodes[3]], (a[0] + b[0]) / 2);
    NEAR(xyz[3 * nodes[4] + 1], (b[1] + c[1]) / 2);
    CHECK(strata_snapshot_source_cells(snapshot)[t] == (a[0] + b[0] + c[0] > 1.5));
  }
  NEAR(area, 1);
}

static void solve_square(void) {
  double slope = 3;
  strata_domain *domain = make_square();
  strata_problem *problem;
  OK(strata_problem_create(&problem, error));
  const strata_callback known = {.value = value, .dx = along_x, .dy = along_y, .context = &slope};
  OK(strata_problem_define(problem, "known", &known, error));
  set(problem, "diffusion", "k");
  set(problem, "source_term", "-4");
  set(problem, "exact_solution", "known");
  set(problem, "boundary_conditions", "flux = 6*v_Y on lid\nu = known + v_0 - x");
  set(problem, "marking", "uniform");
  set(problem, "solver", "direct");
  set(problem, "MaxPhases", "3");

  strata_run *run;
  strata_progress progress = {0};
  OK(strata_run_create(&run, problem, domain, error));
  strata_problem_destroy(problem);
  strata_domain_destroy(domain);
  SAME(strata_run_stop_reason(run), "");
  OK(strata_run_solve(run, remember, &progress, error));
  check_history(run, &progress);

  strata_snapshot *snapshot;
  OK(strata_snapshot_create(&snapshot, run, -1, error));
  CHECK(strata_snapshot_point_count(snapshot) == progress.unknowns);
  strata_run_destroy(run);
  check_arrays(snapshot);
  check_mesh(snapshot);
  strata_snapshot_destroy(snapshot);
}

/* ---- Options and files ---- */

static void read_options(void) {
  const strata_option *degree = strata_option_at(11), *solver = strata_option_at(18);
  SAME(degree->name, "degree");
  SAME(degree->default_value, "2");
  CHECK(degree->type == STRATA_OPTION_INTEGER && degree->minimum == 1 && degree->maximum >= 8);
  CHECK(strstr(degree->help, "degree") != NULL);
  CHECK(solver->type == STRATA_OPTION_CHOICE && !solver->choice(1000) && !strata_option_at(1000));
  SAME(solver->choice(1), "direct");

  char long_name[3000] = "";
  memset(long_name, 'q', sizeof long_name - 1);
  strata_problem *problem;
  OK(strata_problem_create(&problem, error));
  CHECK(strata_problem_load(problem, long_name, error) == STRATA_BAD_INPUT);
  CHECK(strstr(error->message, "qqq") && memchr(error->message, 0, sizeof error->message));
  CHECK(!memcmp(guarded.beyond, (char[sizeof guarded.beyond]){0}, sizeof guarded.beyond));
  set(problem, "max-unknowns", "7");
  SAME(strata_problem_get(problem, "max_unknowns"), "7");
  set(problem, "max_unknowns", NULL);
  SAME(strata_problem_get(problem, "max_unknowns"), "20000");
  strata_problem_destroy(problem);
}

static void solve_problem_file(void) {
  strata_domain *domain;
  CHECK(strata_domain_can_read("a.msh") && strata_domain_can_read("a.poly") && !strata_domain_can_read("a"));
  CHECK(strata_domain_can_read("a.node") && strata_domain_can_read("a.ele"));
  OK(strata_domain_read(&domain, "square.msh", error));
  CHECK(strata_domain_point_count(domain) == 4 && strata_domain_cell_count(domain) == 4);
  strata_domain_destroy(domain);

  strata_problem *problem;
  OK(strata_problem_create(&problem, error));
  OK(strata_problem_load(problem, "problem.ini", error));
  strata_run *run = create_run(problem);
  OK(strata_run_solve(run, NULL, NULL, error));
  CHECK(strata_run_phase_count(run) == 3 && !strata_run_warning(run, 0));
  NEAR(strata_run_history(run, -1, "integral"), 0.5);
  NEAR(strata_run_history(run, -1, "flux_2"), 3);
  NEAR(strata_run_history(run, -1, "max_error"), 0);
  strata_run_destroy(run);

  set(problem, "boundary_conditions", "u = 0 on x < 0.25");
  run = create_run(problem);
  CHECK(strata_run_warning(run, 0) != NULL); /* the condition changes along an edge */
  strata_run_destroy(run);
  strata_problem_destroy(problem);
}

/* ---- Every way to end, on the L-shape ---- */

static int cancel(void *context, const strata_progress *progress) {
  (void)context;
  return progress->phases > 0;
}

static int limit_memory(void *context, const strata_progress *progress) {
  const struct rlimit none = {1, ((const struct rlimit *)context)->rlim_max};
  return progress->phases > 0 && setrlimit(RLIMIT_DATA, &none);
}

static void end_with(const char *reason, strata_status status, const char *option, const char *text,
                     strata_monitor monitor) {
  strata_problem *problem;
  OK(strata_problem_create(&problem, error));
  OK(strata_problem_load_gallery(problem, "lshape", error));
  set(problem, "threads", "1");
  set(problem, option, text);
  strata_run *run = create_run(problem);
  struct rlimit memory;
  CHECK(!getrlimit(RLIMIT_DATA, &memory));
  const strata_status outcome = strata_run_solve(run, monitor, &memory, error);
  CHECK(!setrlimit(RLIMIT_DATA, &memory));
  check(outcome == status && is(strata_run_stop_reason(run), reason), reason, __LINE__);
  strata_run_destroy(run);
  strata_problem_destroy(problem);
}

static void end_in_every_way(void) {
  end_with("max_unknowns", STRATA_OK, "max_unknowns", "100", NULL);
  end_with("tolerance", STRATA_OK, "tolerance", "0.05", NULL);
  end_with("max_phases", STRATA_OK, "max_phases", "2", NULL);
  end_with("precision", STRATA_OK, "exact_solution", "x + y", NULL);
  end_with("cancelled", STRATA_CANCELLED, "degree", "1", cancel);
  end_with("error", STRATA_SOLVE_FAILED, "source_term", "1e300", NULL);
  if (!SANITIZED) end_with("out_of_memory", STRATA_NO_MEMORY, "max_unknowns", "1e6", limit_memory);
}

int main(void) {
  CHECK(strverscmp(strata_version(), "0.1.0") >= 0);
  int lshape = 0;
  while (strata_gallery_name(lshape) && !is(strata_gallery_name(lshape), "lshape")) lshape++;
  CHECK(strata_gallery_name(lshape) && strstr(strata_gallery_description(lshape), "L-shape"));
  solve_square();
  read_options();
  solve_problem_file();
  end_in_every_way();
  return 0;
}
