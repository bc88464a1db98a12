#include "support/runs.h"

#include <stdio.h>
#include <string.h>

strata_domain *triangle_domain(int points, const double *xy, int triangles, const int *corners) {
  strata_error error;
  strata_domain *domain;
  assert_ok(strata_domain_create(&domain, &error));
  for (int i = 0; i < points; i++)
    assert_ok(strata_domain_add_points(domain, 1, (double[]){xy[2 * i], xy[2 * i + 1], 0}, &error));
  assert_ok(strata_domain_add_cells(domain, STRATA_POLYGON, triangles, 3, corners, &error));
  return domain;
}

strata_domain *square_domain(int n, uint64_t seed) {
  strata_error error;
  strata_domain *domain = triangle_domain(0, NULL, 0, NULL);
  const bool random = seed != 0;
  for (int j = 0; j <= n; j++)
    for (int i = 0; i <= n; i++) {
      const double shake = random && i % n && j % n ? 0.45 : 0;
      const double x = i + shake * (random_real(&seed) - 0.5), y = j + shake * (random_real(&seed) - 0.5);
      assert_ok(strata_domain_add_points(domain, 1, (double[]){x / n, y / n, 0}, &error));
    }
  for (int k = 0; k < n * n; k++) {
    const int a = k + k / n, b = a + 1, c = b + n + 1, d = c - 1;
    const int cuts[2][6] = {{a, b, c, a, c, d}, {a, b, d, b, c, d}};
    assert_ok(strata_domain_add_cells(domain, STRATA_POLYGON, 2, 3, cuts[random && random_below(&seed, 2)],
                                      &error));
  }
  return domain;
}

strata_domain *lshape_domain(double scale, double x, double y) {
  double xy[] = {0, 0, 1, 0, 1, 1, 0, 1, -1, 1, -1, 0, -1, -1, 0, -1};
  for (int i = 0; i < 16; i++) xy[i] = xy[i] * scale + (i % 2 ? y : x);
  return triangle_domain(8, xy, 6, (int[]){0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 5, 0, 5, 6, 0, 6, 7});
}

strata_problem *problem_with(const char *gallery, const char *const *options) {
  strata_error error;
  strata_problem *problem;
  assert_ok(strata_problem_create(&problem, &error));
  if (gallery) assert_ok(strata_problem_load_gallery(problem, gallery, &error));
  for (; *options; options++) {
    char name[40] = "";
    memcpy(name, *options, strcspn(*options, "="));
    assert_ok(strata_problem_set(problem, name, *options + strlen(name) + 1, &error));
  }
  return problem;
}

static strata_status try_run(strata_run **run, strata_problem *problem, strata_domain *domain,
                             strata_error *error) {
  const strata_status status = strata_run_create(run, problem, domain, error);
  strata_problem_destroy(problem);
  strata_domain_destroy(domain);
  return status ? status : strata_run_solve(*run, NULL, NULL, error);
}

strata_run *run_problem(strata_problem *problem, strata_domain *domain) {
  strata_error error;
  strata_run *run;
  if (!domain) assert_ok(strata_problem_read_domain(problem, &domain, &error));
  assert_ok(try_run(&run, problem, domain, &error));
  return run;
}

strata_run *run_on(strata_domain *domain, const char *const *options) {
  return run_problem(problem_with(NULL, options), domain);
}
strata_run *run_gallery(const char *name, const char *const *options) {
  return run_problem(problem_with(name, options), NULL);
}

strata_error failure_on(strata_domain *domain, const char *const *options) {
  strata_error error;
  strata_run *run;
  assert_int_not_equal(try_run(&run, problem_with(NULL, options), domain, &error), STRATA_OK);
  strata_run_destroy(run);
  return error;
}

double u_at(const strata_run *run, int phase, double x, double y) {
  strata_error error;
  double value;
  assert_ok(strata_run_evaluate(run, phase, 1, (double[]){x, y, 0}, &value, &error));
  return value;
}

const char *warning_with(const strata_run *run, const char *part) {
  const char *warning;
  for (int i = 0; (warning = strata_run_warning(run, i)) && !strstr(warning, part);) i++;
  return warning;
}

double fitted_rate(const strata_run *run, const char *column, int least_unknowns) {
  double n = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (int k = 0; k < strata_run_phase_count(run); k++) {
    const double unknowns = strata_run_history(run, k, "unknowns"), a = log(unknowns),
                 b = log(strata_run_history(run, k, column));
    if (unknowns < least_unknowns) continue;
    n++, x += a, y += b, xx += a * a, xy += a * b;
  }
  return (x * y - n * xy) / (n * xx - x * x);
}

const char *option(const char *pattern, ...) {
  static char buffers[8][400];
  static int next;
  char *text = buffers[next++ % 8];
  va_list arguments;
  va_start(arguments, pattern);
  assert_true(vsnprintf(text, sizeof *buffers, pattern, arguments) < (int)sizeof *buffers);
  va_end(arguments);
  return text;
}
