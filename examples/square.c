/* Solves -div grad u = 1 on the unit square with u = 0 on its boundary, and prints u at the centre.
 *
 *     cc square.c $(pkg-config --cflags --libs strata) */
#include <stdio.h>
#include <strata.h>

int main(void) {
  const double corners[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0}, centre[] = {0.5, 0.5, 0};
  const int square[] = {0, 1, 2, 3};
  strata_domain *domain = NULL;
  strata_problem *problem = NULL;
  strata_run *run = NULL;
  strata_error error;
  double u = 0;

  const int failed =
      strata_domain_create(&domain, &error) || strata_domain_add_points(domain, 4, corners, &error) ||
      strata_domain_add_cells(domain, STRATA_POLYGON, 1, 4, square, &error) ||
      strata_problem_create(&problem, &error) || strata_problem_set(problem, "degree", "4", &error) ||
      strata_run_create(&run, problem, domain, &error) || strata_run_solve(run, NULL, NULL, &error) ||
      strata_run_evaluate(run, -1, 1, centre, &u, &error);
  if (failed)
    (void)fprintf(stderr, "%s\n", error.message);
  else
    printf("u(0.5, 0.5) = %.10f with %.0f unknowns\n", u, strata_run_history(run, -1, "unknowns"));

  strata_run_destroy(run);
  strata_problem_destroy(problem);
  strata_domain_destroy(domain);
  return failed;
}
