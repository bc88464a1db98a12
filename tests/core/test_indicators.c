/* The indicators of the papers, on meshes where their values are known. */
#include <string.h>

#include "support/meshes.h"

enum { FIRST_LINEAR = 1 };

static strata_run *start_of(strata_domain *domain, const char *indicator, const char *const *options) {
  strata_error error;
  strata_problem *problem = problem_with(NULL, options);
  assert_ok(strata_problem_set(problem, "degree", "1", &error));
  assert_ok(strata_problem_set(problem, "max_phases", "1", &error));
  assert_ok(strata_problem_set(problem, "indicator", indicator, &error));
  return run_problem(problem, domain);
}

/* Undoes the scaling of error_indicator, at the cell that has that centre. `norm` is 0 for the maximum. */
static double indicator_at_centre(strata_run *run, double norm, double x, double y) {
  strata_snapshot *s = snapshot_of(run, 0);
  const double *shares = reals(s, "error_indicator");
  double size = 0;
  for (int c = 0; c < strata_snapshot_cell_count(s); c++)
    size = norm ? size + pow(shares[c], norm) : fmax(size, shares[c]);
  const int cell = cell_with_centre(s, (vec2){x, y});
  assert_true(cell >= 0);
  const double value = shares[cell] / (norm ? pow(size, 1 / norm) : size) * last(run, "indicator_estimate");
  strata_snapshot_destroy(s);
  strata_run_destroy(run);
  return value;
}

/* On this mesh of squares of size h = 1/8, the solution of a quadratic is its interpolant. */
static double of_quadratic(const char *indicator, double norm, const char *exact, const char *diffusion) {
  return indicator_at_centre(
      start_of(
          square_domain(8, 0), indicator,
          OPTIONS(option("exact_solution=%s", exact), option("diffusion=%s", diffusion), "source_term=auto",
                  "boundary_conditions=u = exact", option("norm=%g", norm ? norm : 2))),
      norm, (3 + 2.0 / 3) / 8, (3 + 1.0 / 3) / 8);
}

static const double H = 1.0 / 8;

TEST(sewells_is_the_largest_second_derivative_times_the_area) {
  assert_near(of_quadratic("sewell_exact", 0, "x^2 - 3*x*y", "1") / (3 * H * H / 2), 1, 1e-6);
  assert_near(of_quadratic("sewell_approximate", 0, "x^2 - 3*x*y", "1") / (3 * H * H / 2), 1, 1e-6);
  assert_near(of_quadratic("sewell_approximate", 0, "x^2 - 2*y^2", "1") / (4 * H * H / 2), 1, 1e-6);
}

/* The second derivatives sum to 2 + 3 + 3, and the longest edge squared is 2 h^2. */
TEST(stortis_is_equation_6_in_any_norm) {
  const double norms[] = {0.25, 1, 2, 10};
  for (int i = 0; i < 4; i++)
    assert_near(
        of_quadratic("storti", norms[i], "x^2 - 3*x*y", "1") / (8 * H * H / 2 * pow(H * H / 2, 1 / norms[i])),
        1, 1e-5);
}

/* The error of x^2 is s (h - s) across each square. */
TEST(the_true_errors_are_those_of_the_interpolant) {
  assert_near(of_quadratic("true_energy", 2, "x^2", "5") / sqrt(5 * pow(H, 4) / 6), 1, 1e-6);
  assert_near(of_quadratic("true_max", 0, "x^2", "5") / (H * H / 4), 1, 1e-3);
}

/* The residual is 2 K, and the flux jumps by 2 K h on the upright edge. */
TEST(bank_and_shermans_weighs_the_residual_and_the_jumps) {
  const double k = 5, h = sqrt(2) * H, inside = pow(2 * k, 2) * H * H / 2, jumps = pow(2 * k * H, 2) * H;
  assert_near(of_quadratic("bank_sherman", 2, "x^2", "5") / sqrt((h * h * inside + h * jumps) / (24 * k)), 1,
              1e-6);
}

/* The mean of the two fluxes at an edge's midpoint is exact for a quadratic, and so then is the local
 * problem. */
TEST(bank_and_weisers_is_exact_for_a_quadratic) {
  assert_near(of_quadratic("bank_weiser", 2, "x^2", "5") / sqrt(5 * pow(H, 4) / 6), 1, 1e-6);
  strata_run *run =
      start_of(triangle_domain(3, (double[]){0, 0, 2, 0, 0.5, 1}, 1, (int[]){0, 1, 2}), "bank_weiser",
               OPTIONS("exact_solution=x*y + y^2", "source_term=auto", "reaction=3",
                       "boundary_conditions=u = exact on y > 0\nflux = -x"));
  assert_near(last(run, "indicator_estimate") / last(run, "energy_error"), 1, 1e-9);
  strata_run_destroy(run);
}

/* The hat at the centre of the unit square has the energy 4, and the load 1/3. */
TEST(one_point_is_the_change_at_the_new_vertex) {
  assert_near(indicator_at_centre(start_of(square_domain(1, 0), "dirichlet_1_max", OPTIONS("source_term=1")),
                                  0, 2.0 / 3, 1.0 / 3),
              1.0 / 12, 1e-7);
  assert_near(
      indicator_at_centre(start_of(square_domain(1, 0), "dirichlet_1_energy", OPTIONS("source_term=1")), 2,
                          2.0 / 3, 1.0 / 3),
      1.0 / 6, 1e-7);
}

/* Where the five points are all that is free, the local problem is the next solve: on a mesh with the first
 * triangle divided, which is its own start mesh here. */
static void assert_is_next_solve(int points, const double *xy, int before, int after, const int *coarse,
                                 const int *fine) {
  const char *const *options = OPTIONS("source_term=1 + 3*x", "reaction=2", "diffusion_y=1.5");
  strata_run *old = start_of(triangle_domain(points, xy, before, coarse), "hierarchical", options),
             *new = start_of(triangle_domain(points, xy, after, fine), "hierarchical", options);
  vec2 centre = {0, 0};
  double change = 0;
  for (int i = 0; i < 3; i++) centre = plus(centre, (vec2){xy[2 * coarse[i]] / 3, xy[2 * coarse[i] + 1] / 3});
  for (int i = 0; i < points; i++)
    change =
        fmax(change, fabs(u_at(new, 0, xy[2 * i], xy[2 * i + 1]) - u_at(old, 0, xy[2 * i], xy[2 * i + 1])));
  const double energy = sqrt(pow(last(new, "energy_norm"), 2) - pow(last(old, "energy_norm"), 2));
  assert_near(
      indicator_at_centre(start_of(triangle_domain(points, xy, before, coarse), "dirichlet_5_max", options),
                          0, centre.x, centre.y) /
          change,
      1, 1e-6);
  assert_near(indicator_at_centre(
                  start_of(triangle_domain(points, xy, before, coarse), "dirichlet_5_energy", options), 2,
                  centre.x, centre.y) /
                  energy,
              1, 1e-6);
  strata_run_destroy(old);
  strata_run_destroy(new);
}

#define RING 0, 4, 5, 0, 5, 1, 1, 5, 6, 1, 6, 2, 2, 6, 7, 2, 7, 3, 3, 7, 4, 3, 4, 0
TEST(five_points_are_the_next_solve_on_a_pair) {
  const double xy[] = {-1, -1, 1, -1, 1.2, 1, -1, 0.8, -2, -2, 2, -2, 2, 2, -2, 2, 0.1, 0};
  assert_is_next_solve(9, xy, 10, 12, (int[]){0, 1, 2, 0, 2, 3, RING},
                       (int[]){0, 1, 8, 1, 2, 8, 2, 3, 8, 3, 0, 8, RING});
}

/* The neighbour's base is the long edge from point 1 to point 3, whose midpoint 7 is the fictitious one. */
#define FAN 0, 4, 2, 2, 4, 5, 2, 5, 1, 0, 3, 4
TEST(five_points_are_the_next_solve_without_a_mate) {
  const double xy[] = {0, 0, 2, 0, 1, 0.8, 0, -3, -2, 2, 4, 2, 4, -3, 1, -1.5, 1, 0};
  assert_is_next_solve(9, xy, 8, 12, (int[]){0, 1, 2, 0, 3, 1, 1, 3, 6, 1, 6, 5, FAN},
                       (int[]){0, 8, 2, 8, 1, 2, 0, 3, 7, 0, 7, 8, 8, 7, 1, 7, 3, 6, 1, 7, 6, 1, 6, 5, FAN});
}

/* Those of the papers end before `formula`. */
static const char *indicator_name(int index) {
  const strata_option *o;
  for (int i = 0; strcmp((o = strata_option_at(i))->name, "indicator") != 0;) i++;
  return strcmp(o->choice(index), "formula") != 0 ? o->choice(index) : NULL;
}

TEST(none_sees_an_error_in_a_plane_with_rules_of_every_kind) {
  for (int i = FIRST_LINEAR; indicator_name(i); i++) {
    strata_run *run = start_of(
        square_domain(4, 7), indicator_name(i),
        OPTIONS(
            "exact_solution=1 + x + 2*y", "diffusion=1 + x", "diffusion_xy=0.5", "source_term=auto",
            "boundary_conditions=u = exact on x == 0\nflux = nx*(2 + x) + ny*(2.5 + 2*x) + 3*(exact - u)"));
    assert_between(last(run, "indicator_estimate"), 0, 1e-5);
    strata_run_destroy(run);
  }
}

TEST(each_steers_to_the_optimal_rate_and_leaves_the_estimate_as_it_is) {
  for (int i = FIRST_LINEAR; indicator_name(i); i++) {
    strata_run *run = run_gallery(
        "lshape", OPTIONS("degree=1", option("indicator=%s", indicator_name(i)), "max_unknowns=2500"));
    strata_snapshot *s = snapshot_of(run, -1);
    double squares = 0;
    for (int c = 0; c < strata_snapshot_cell_count(s); c++) squares += pow(reals(s, "error_indicator")[c], 2);
    assert_near(sqrt(squares) / last(run, "error_estimate"), 1, 1e-6);
    assert_between(fitted_rate(run, "energy_error", 200), 0.44, 0.6);
    assert_between(last(run, "effectivity"), 0.7, 1.4);
    strata_snapshot_destroy(s);
    strata_run_destroy(run);
  }
}

/* The peak sits on a vertex of large triangles, most of which the true error never divides again. And on the
 * right isosceles mesh, x^2 - y^2 is straight along the bases of every other generation. */
TEST(the_estimate_holds_where_an_indicator_leaves_triangles_alone) {
  for (int k = 0; k < 4; k++) {
    const char *const *options =
        OPTIONS("degree=1", "indicator=true_energy", "max_unknowns=2000",
                k % 2 ? "marking=bulk" : "marking=growth", k / 2 ? "exact_solution=x^2 - y^2" : "threads=0");
    strata_run *run = run_gallery("peak", options);
    assert_between(last(run, "effectivity"), 0.7, 2);
    strata_run_destroy(run);
  }
}

/* On two triangles u is 0, which has no curvature. */
TEST(where_one_sees_nothing_the_hierarchical_stands_in) {
  strata_run *run = run_on(square_domain(1, 0), OPTIONS("degree=1", "indicator=storti", "max_unknowns=500"));
  assert_true(strata_run_history(run, 0, "indicator_estimate") == 0);
  assert_string_equal(strata_run_stop_reason(run), "max_unknowns");
  strata_run_destroy(run);
}

TEST(senseless_combinations_are_refused_by_name) {
  const char *const cases[][4] = {
      {"indicator=bank_weiser", "degree=2", "threads=0",
       "bank_weiser is for linear triangles: it needs degree = 1, not 2"},
      {"indicator=dirichlet_5_max", "degree=1", "division=regular",
       "dirichlet_5_max tries out a bisection, so it does not go with division = regular"},
      {"indicator=true_energy", "degree=3", "threads=0", "true_energy needs an exact_solution"},
      {"indicator=sewell_exact", "degree=1", "threads=0", "sewell_exact needs an exact_solution"},
      {"indicator=bank_sherman", "degree=1", "interpolate=x^2", "bank_sherman needs an equation"},
      {"indicator=storti", "degree=1", "marking=ace",
       "marking = ace predicts the error in the energy norm, which indicator = storti"},
      {"division=hybrid", "cycles=1", "threads=0", "division = hybrid is solved directly"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    const strata_error error =
        failure_on(square_domain(1, 0), OPTIONS(cases[i][0], cases[i][1], cases[i][2]));
    assert_contains(error.message, cases[i][3]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(sewells_is_the_largest_second_derivative_times_the_area),
      cmocka_unit_test(stortis_is_equation_6_in_any_norm),
      cmocka_unit_test(the_true_errors_are_those_of_the_interpolant),
      cmocka_unit_test(bank_and_shermans_weighs_the_residual_and_the_jumps),
      cmocka_unit_test(bank_and_weisers_is_exact_for_a_quadratic),
      cmocka_unit_test(one_point_is_the_change_at_the_new_vertex),
      cmocka_unit_test(five_points_are_the_next_solve_on_a_pair),
      cmocka_unit_test(five_points_are_the_next_solve_without_a_mate),
      cmocka_unit_test(none_sees_an_error_in_a_plane_with_rules_of_every_kind),
      cmocka_unit_test(each_steers_to_the_optimal_rate_and_leaves_the_estimate_as_it_is),
      cmocka_unit_test(the_estimate_holds_where_an_indicator_leaves_triangles_alone),
      cmocka_unit_test(where_one_sees_nothing_the_hierarchical_stands_in),
      cmocka_unit_test(senseless_combinations_are_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
