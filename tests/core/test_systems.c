/* Equations in the user's own words, for one field or several. */
#include <string.h>

#include "support/equations.h"

#define COUPLED                                                                                        \
  "fields=a, b", "equations=-div((1 + b^2)*grad(a)) + a*b = 0\n-div(grad(b)) + a*dx(b) + b^3 = dy(a)", \
      "exact_solution=[sin(2*x + y), exp(x - y)/2]", "source_term=auto", "boundary_conditions=u = exact"

TEST(a_coupled_nonlinear_system_converges_at_the_optimal_rate) { assert_optimal(OPTIONS(COUPLED)); }

/* ---- Against the coefficients ---- */

static const char *const RULES[] = {"u = x*y",
                                    "u = 1 + x on x == 0 or y == 0\nflux = 2*(x - u) on y == 1\nflux = y",
                                    "u = periodic(x == 0) + 1 on x == 2\nu = x/2 on y == 0 and 0.5 < x < 1.5",
                                    "u = -periodic(x == 0) on x == 2",
                                    "u = floating(2) on x == 2\nu = 0 on x == 0",
                                    "u = floating in x > 1 and y > 0.5\nu = 0 on x == 0",
                                    "contact = 3 + y on x == 1\nu = 0 on x == 0",
                                    "contact = 0 on x == 1 and y < 0.5\nu = 0 on x == 0",
                                    "u = y in first\nflux = -u on x == 2",
                                    "flux = 2 on x == 1\nu = 0 on x == 0\nu = 1 on y == 0.5 and x > 1.5",
                                    "flux = 1 around second\nu = 0 on x == 0",
                                    "flux = 3 at (0.8, 0.3)\nu = 1 at (2, 1)\nu = 0 on x == 0"};

static bool agree(const strata_run *a, const strata_run *b, const char *column, double tolerance) {
  if (fabs(last(a, column) - last(b, column)) <= tolerance * (1 + fabs(last(a, column)))) return true;
  print_error("%s is %.12g and %.12g\n", column, last(a, column), last(b, column));
  return false;
}

static bool have_one_solution(const strata_run *a, const strata_run *b, double tolerance) {
  bool same = agree(a, b, "unknowns", 0) && agree(a, b, "integral", tolerance);
  const char *column;
  for (int k = 0; (column = strata_run_column(a, k)); k++)
    if (!strncmp(column, "flux_", 5)) same &= agree(a, b, column, tolerance);
  return same;
}

/* About an axis the radius raises the degree of the integrands, and the two differ by their quadrature. */
TEST(every_kind_of_rule_means_what_it_does_with_coefficients) {
  int wrong = 0;
  for (int i = 0; i < 2 * COUNT_OF(RULES); i++) {
    const bool turned = i % 2 && !strstr(RULES[i / 2], "periodic");
    const char *const *shared = OPTIONS(
        option("boundary_conditions=%s", RULES[i / 2]), option("degree=%d", 2 + i % 2), "marking=uniform",
        "max_phases=2", "solver=direct", turned ? "coordinates=axisymmetric" : "coordinates=planar");
    RUN given = run_with(grid_domain((grid){slab, 4, 2, .order = 1}), shared,
                         OPTIONS("diffusion=if(first, 1, 5)", "reaction=2", "source_term=x"));
    RUN typed = run_with(grid_domain((grid){slab, 4, 2, .order = 1}), shared,
                         OPTIONS("equations=-div(if(first, 1, 5)*grad(u)) + 2*u = x"));
    if (have_one_solution(given, typed, turned ? 1e-5 : 1e-9)) continue;
    print_error("... in case %d: %s\n", i, RULES[i / 2]);
    wrong++;
  }
  assert_int_equal(wrong, 0);
}

TEST(rules_that_share_a_corner_each_get_their_own_flux) {
  RUN run = run_on(
      square_domain(3, 5),
      OPTIONS(
          "equations=div(grad(u)) = 2", "exact_solution=x*y + y^2 + 3*x", "max_phases=1",
          "boundary_conditions=u = exact on x == 0\nu = exact on y == 0\nu = exact on x == 1\nu = exact"));
  static const double FLUXES[] = {-3.5, -0.5, 3.5, 2.5};
  for (int k = 0; k < 4; k++) assert_near(last(run, option("flux_%d", k + 1)), FLUXES[k], 1e-11);
}

/* u - x/2 is odd about x = 1/2, so nothing flows through the held edge in all. */
TEST(the_fluxes_balance_where_a_periodic_edge_meets_a_held_one) {
  RUN run = run_on(grid_domain((grid){slab, 4, 2, .order = 1}),
                   OPTIONS("equations=-div(if(first, 1, 5)*grad(u)) + 2*u = x", "max_phases=2",
                           "boundary_conditions=u = periodic(x == 0) + 1 on x == 2\nu = x/2 on y == 0"));
  assert_near(last(run, "flux_2"), 2 * last(run, "integral") - 2, 1e-10);
  assert_near(last(run, "flux_2"), 0, 1e-2);
}

TEST(each_field_follows_its_own_rules) {
  static const char *const OWN[][2] = {
      {"u = x*y", "b = x*y"},
      {"u = 0 on x == 0\nflux = 2*(x - u) on y == 1", "b = 0 on x == 0\nflux(b) = 2*(x - b) on y == 1"},
      {"u = periodic(x == 0) + 1 on x == 2", "b = periodic(x == 0) + 1 on x == 2"},
      {"u = floating(2) on x == 2", "b = floating(2) on x == 2"},
      {"contact = 3 on x == 1", "contact(b) = 3 on x == 1"},
      {"contact = 0 on x == 1", "contact(b) = 0 on x == 1"},
      {"u = y in first", "b = y in first"},
      {"flux = 3 at (0.5, 0.5)", "flux(b) = 3 at (0.5, 0.5)"}};
  const char *const *shared = OPTIONS("max_phases=2", "marking=uniform", "solver=direct");
  for (int i = 0; i < COUNT_OF(OWN); i++) {
    print_message("%s\n", OWN[i][1]);
    RUN alone = run_with(grid_domain((grid){slab, 4, 2, .order = 1}), shared,
                         OPTIONS("reaction=1", "source_term=x", option("boundary_conditions=%s", OWN[i][0])));
    RUN both = run_with(grid_domain((grid){slab, 4, 2, .order = 1}), shared,
                        OPTIONS("fields=a, b", "equations=-div(grad(a)) = 2\n-div(grad(b)) + b = x",
                                option("boundary_conditions=%s\na = 0 on x == 0", OWN[i][1])));
    for (int k = 0; k < 4; k++) {
      const double x = 0.1 + 0.6 * k;
      assert_near(field_at(both, "a", x, 0.3), x * (4 - x), 1e-9);
      assert_near(field_at(both, "b", x, 0.3), u_at(alone, -1, x, 0.3), 1e-9);
    }
    assert_true(agree(alone, both, "flux_1", 1e-9));
  }
}

TEST(an_equation_may_be_arranged_in_any_way) {
  static const char *const SPELLINGS[] = {"div(grad(u)) = -2",
                                          "0 = 2 + div(grad(u))",
                                          "-3*div(grad(u))/2 = 3",
                                          "div([dx(u), 0]) + 1 = -div([0, dy(u)]) - 1",
                                          "div(grad(u) + [2*x - 2, 0]) = 0",
                                          "-(div([[1, 0], [0, 7]]*grad(u)) + 2) = 0"};
  for (int i = 0; i < COUNT_OF(SPELLINGS); i++) {
    RUN run = run_on(square_domain(2, 0), OPTIONS(option("equations=%s", SPELLINGS[i]), "max_phases=1",
                                                  "boundary_conditions=u = 0 on x == 0\nflux = 0"));
    assert_near(u_at(run, -1, 0.6, 0.3), 0.84, 1e-12);
    assert_near(last(run, "flux_1"), i == 2 ? -3 : i == 4 ? 0 : -2, 1e-11);
  }
}

/* u' = (x > 1/2) - 1/2 */
TEST(a_divergence_keeps_the_source_that_a_jump_makes) {
  RUN run = run_on(square_domain(2, 0), OPTIONS("equations=div(grad(u)) = div([x > 0.5, 0])", "max_phases=1",
                                                "boundary_conditions=u = 0 on x == 0 or x == 1"));
  assert_near(u_at(run, -1, 0.5, 0.3), -0.25, 1e-12);
  assert_no_warnings(run);
}

TEST(about_an_axis_div_has_the_term_of_the_radius_and_dx_does_not) {
  for (int k = 0; k < 2; k++) {
    RUN run = run_on(lshape_domain(1, 2, 0),
                     OPTIONS("coordinates=axisymmetric",
                             k ? "equations=div(grad(u)) = 6" : "equations=dx(dx(u)) + dy(dy(u)) = 4",
                             "boundary_conditions=u = x^2 + y^2", "max_phases=2"));
    assert_near(u_at(run, -1, 1.5, 0.3), 2.34, 1e-9);
  }
}

/* On the unit sphere, z and xy are eigenfunctions for 2 and 6. */
TEST(on_a_surface) {
  RUN run = run_on(
      sphere_domain(4, 5),
      OPTIONS(
          "fields=a, b", "degree=4", "max_phases=1", "boundary_conditions=",
          "equations=-div(grad(a)) + a = 3*z\n-div(grad(b)) + b + dot([-y, x, 0], grad(b)) = 3*x - y + a - z",
          "quantities=p = integral(a*z)\nq = integral(b*x)\ns = integral(b*y)"));
  assert_near(last(run, "p"), 4 * M_PI / 3, 1e-3);
  assert_near(last(run, "q"), 4 * M_PI / 3, 1e-3);
  assert_near(last(run, "s"), 0, 1e-3);
}

/* A simply supported plate, and a field that is given outright. */
TEST(a_fourth_order_equation_is_two_fields) {
  RUN run = run_on(
      square_domain(3, 0),
      OPTIONS("fields=w, m, slope", "degree=5", "max_phases=1", "boundary_conditions=w = 0\nm = 0",
              "equations=-div(grad(w)) = m\n-div(grad(m)) = 4*pi^4*sin(pi*x)*sin(pi*y)\nslope = dx(w)"));
  assert_near(field_at(run, "w", 0.5, 0.5), 1, 1e-4);
  assert_near(field_at(run, "slope", 0.25, 0.5), M_PI * M_SQRT1_2, 2e-3);
  assert_string_equal(strata_run_field(run, 2), "slope");
  assert_null(strata_run_field(run, 3));
  strata_error error;
  assert_int_equal(strata_run_evaluate_field(run, -1, "v", 1, (double[]){0, 0, 0}, &(double){0}, &error),
                   STRATA_BAD_INPUT);
}

TEST(each_field_is_an_array_with_its_flow) {
  RUN run =
      run_on(square_domain(2, 0), OPTIONS("fields=V, T", "equations=div(3*grad(V)) = 0\ndiv(grad(T)) = 2",
                                          "max_phases=2", "boundary_conditions=V = x\nT = y^2"));
  SCOPED_BY(release_snapshot) strata_snapshot *s = snapshot_of(run, -1);
  const double *at = strata_snapshot_points(s);
  for (int i = 0; i < strata_snapshot_point_count(s); i++) {
    assert_near(point_values(s, "V", 1)[i], at[3 * i], 1e-11);
    assert_near(point_values(s, "T", 1)[i], pow(at[3 * i + 1], 2), 1e-11);
    assert_near(point_values(s, "flux_V", 3)[3 * i], -3, 1e-10);
    assert_near(point_values(s, "flux_T", 3)[3 * i + 1], -2 * at[3 * i + 1], 1e-10);
  }
}

TEST(the_unit_of_a_field_does_not_steer_the_mesh) {
  for (int power = -8; power <= 8; power += 8) {
    RUN run = run_on(
        square_domain(2, 0),
        OPTIONS("fields=a, b", option("definitions=s = 1e%d", power), "degree=3", "tolerance=1e-3",
                "equations=div(grad(a)) = 0\ndiv(grad(b)) = 0", "source_term=auto", "measure_errors=off",
                "exact_solution=[sin(x + y), s*exp(-30*r^2)]", "boundary_conditions=u = exact"));
    assert_string_equal(strata_run_stop_reason(run), "tolerance");
    assert_near(field_at(run, "b", 0.1, 0.2) / pow(10, power), exp(-1.5), 1e-3);
  }
}

TEST(the_indicator_formula_is_the_integral_of_the_density) {
  RUN run =
      run_on(square_domain(2, 0), OPTIONS("indicator=formula", "error_density=(x < 0.5)*u^2", "source_term=0",
                                          "boundary_conditions=u = y", "max_phases=1"));
  assert_near(last(run, "indicator_estimate"), sqrt(1.0 / 6), 1e-12);
}

TEST(it_steers_the_mesh) {
  RUN run =
      run_on(square_domain(2, 0), OPTIONS("indicator=formula", "error_density=x < 0.5", "max_unknowns=400"));
  SCOPED_BY(release_snapshot) strata_snapshot *s = snapshot_of(run, -1);
  int left = 0;
  for (int i = 0; i < strata_snapshot_point_count(s); i++) left += strata_snapshot_points(s)[3 * i] <= 0.5;
  assert_between((double)left / strata_snapshot_point_count(s), 0.8, 1);
}

/* ---- Solvers ---- */

TEST(multigrid_agrees_with_the_direct_solver_on_large_systems) {
  static const char *const CASES[][3] = {
      {"physics=elasticity", "force_y=-1", "boundary_conditions=u = 0 on x == 0"},
      {"reaction=30*u^2", "diffusion=if(x < 0.5, 1, 100)",
       "boundary_conditions=u = 0 on x == 0\nu = 1 on y == 1"}};
  for (int i = 0; i < COUNT_OF(CASES); i++) {
    const char *const *shared =
        OPTIONS(CASES[i][0], CASES[i][1], CASES[i][2], "marking=uniform", "max_phases=3");
    RUN direct = run_with(square_domain(i ? 36 : 26, 0), shared, OPTIONS("solver=direct"));
    RUN multigrid = run_with(square_domain(i ? 36 : 26, 0), shared, OPTIONS("solver=multigrid"));
    assert_true(last(multigrid, "cycles") > 0);
    assert_true(have_one_solution(direct, multigrid, 1e-5));
    assert_near(last(multigrid, "error_estimate") / last(direct, "error_estimate"), 1, 0.05);
  }
}

TEST(threads_change_no_bit) {
  const char *const *shared =
      OPTIONS(COUPLED, "max_phases=2", "quantities=q = integral(a*b)\nm = maximum(dx(a))");
  RUN one = run_with(square_domain(14, 3), shared, OPTIONS("threads=1"));
  RUN two = run_with(square_domain(14, 3), shared, OPTIONS("threads=2"));
  const char *column;
  for (int k = 0; (column = strata_run_column(one, k)); k++)
    if (strcmp(column, "seconds") != 0)
      assert_memory_equal(&(double){last(one, column)}, &(double){last(two, column)}, sizeof(double));
}

typedef struct {
  int calls_left, phases;
} countdown;

static int count_down(void *context, const strata_progress *progress) {
  countdown *c = context;
  c->phases = progress->phases;
  return c->calls_left-- <= 0;
}

TEST(a_run_can_be_cancelled_at_any_call_and_keeps_its_phases) {
  strata_status status = STRATA_CANCELLED;
  int calls = 0;
  for (; status == STRATA_CANCELLED; calls++) {
    strata_error error;
    strata_problem *problem =
        problem_with(NULL, OPTIONS(COUPLED, "max_phases=3", "degree=1", "quantities=q = mean(a)"));
    strata_domain *domain = square_domain(2, 0);
    RUN run = NULL;
    assert_ok(strata_run_create(&run, problem, domain, &error));
    strata_problem_destroy(problem);
    strata_domain_destroy(domain);
    countdown c = {calls, 0};
    status = strata_run_solve(run, count_down, &c, &error);
    assert_int_equal(strata_run_phase_count(run), c.phases);
    assert_string_equal(strata_run_stop_reason(run), status ? "cancelled" : "max_phases");
    if (c.phases) assert_near(field_at(run, "a", 1, 1), sin(3), 1e-12);
  }
  assert_int_equal(status, STRATA_OK);
  assert_true(calls >= 3);
}

/* ---- Refusals ---- */

TEST(what_is_not_in_divergence_form_is_refused_with_its_term) {
  static const complaint CASES[] = {
      {"the term x*div(grad(u)) is not in divergence form", {"equations=u - x*div(grad(u)) = 1"}},
      {"the term u*dx(dx(u)) is not in divergence form", {"equations=div(grad(u)) = u*dx(dx(u))"}},
      {"not in divergence form", {"equations=div(grad(u))^2 = 1"}},
      {"is of an order above two", {"equations=div(grad(div(grad(u)))) = 1"}},
      {"misses the jump", {"equations=-div(grad(u)) + dx((1 + (x > 0.5))*u) = 1"}},
      {"misses the jump", {"equations=-div(grad(u)) + x*div([(x > 0.5)*u, 0]) = 1"}},
      {"misses the jump", {"equations=-div(grad(u)) + carried = 1", "definitions=carried = dx((x > 0.5)*u)"}},
      {"misses the jump", {"source_term=dx((x > 0.5)*u)"}},
      {"what only jumps", {"equations=-div(grad(u)) = x*div([x > 0.5, 0])"}},
      {"what only jumps", {"source_term=div([x > 0.5, 0])"}},
      {"what only jumps", {"source_term=dot([1, 0], grad(x > 0.5))"}},
      {"an equation has two sides", {"equations=div(grad(u))"}},
      {"a side is a vector", {"equations=grad(u) = 1"}},
      {"no term div(k*grad(u))", {"equations=dx(u) = 1"}},
      {"is not elliptic", {"equations=div([dx(u), -dy(u)]) = 1"}},
      {"is not elliptic", {"equations=div([dx(u), 0]) = 1"}},
      {"is not elliptic", {"equations=div((x - 0.5)*grad(u)) = 1"}},
      {"determinant of the diffusion", {"equations=div([[1, 2], [2, 1]]*grad(u)) = 1"}},
      {"unknown name 'v'", {"equations=div(grad(u)) = v"}},
      {"indicator = formula needs an error_density", {"indicator=formula"}},
      {"must be finite and not negative", {"indicator=formula", "error_density=-1"}}};
  assert_refusals(OPTIONS("max_phases=2"), COUNT_OF(CASES), CASES);
}

#define PAIR "fields=a, b", "equations=-div(grad(a)) = b\n-div(grad(b)) = 1", "max_phases=2"

TEST(so_are_fields_lines_and_rules_that_do_not_fit) {
  static const complaint CASES[] = {
      {"needs equations", {"equations="}},
      {"equations has 1 line, and there must be one for each", {"equations=div(grad(a)) = 0"}},
      {"put the lines in the order of the fields", {"equations=div(grad(b)) = 1\ndiv(grad(a)) = 1"}},
      {"the name a is taken", {"fields=a, a"}},
      {"the name x is taken", {"fields=a, x"}},
      {"b is a field", {"definitions=b = 3"}},
      {"it is a list of names", {"fields=a, 2"}},
      {"limit of 8 fields", {"fields=a, b, c, d, e, f, g, h, i"}},
      {"The fields are a, b", {"boundary_conditions=c = 0"}},
      {"The fields are a, b", {"boundary_conditions=flux(c) = 0"}},
      {"it does not say for which field", {"boundary_conditions=flux = 1"}},
      {"initial_value", {"initial_value=[1, 2, 3]"}},
      {"nothing fixes the level of b", {"boundary_conditions=a = 0"}},
      {"no unique solution",
       {"equations=-div(grad(a)) = b - a\n-div(grad(b)) = a - b", "boundary_conditions=flux = 0"}},
      {"no unique solution", {"equations=div(grad(a + b)) = 1\ndiv(grad(a + b)) = 1"}},
      {"which cannot have both",
       {"boundary_conditions=u = 0\ncontact(a) = 1 on x == 0.5\nflux(b) = 1 on x == 0.5"}},
      {"boundary rule 2",
       {"boundary_conditions=a = periodic(x == 0) on x == 1\nb = periodic(y == 0) on x == 1\nu = 0"}},
      {"the problem has several fields", {"cycles=1"}},
      {"quantity", {"quantities=q = integral(flux(x)) on x == 0"}}};
  assert_refusals(OPTIONS(PAIR), COUNT_OF(CASES), CASES);
}

TEST(options_without_effect_are_told) {
  static const complaint CASES[] = {
      {"diffusion has no effect beside equations", {"diffusion=2"}},
      {"source_term has no effect beside equations", {"source_term=x"}},
      {"error_density has no effect without indicator = formula", {"error_density=a^2"}},
      {"has no effect: earlier rules", {"boundary_conditions=a = 0\nb = 0\nu = 1 on x == 0"}},
      {"has no effect: earlier rules", {"boundary_conditions=u = 0\nb = 1 on x == 0"}}};
  assert_warnings(OPTIONS(PAIR), COUNT_OF(CASES), CASES);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_coupled_nonlinear_system_converges_at_the_optimal_rate),
      cmocka_unit_test(every_kind_of_rule_means_what_it_does_with_coefficients),
      cmocka_unit_test(rules_that_share_a_corner_each_get_their_own_flux),
      cmocka_unit_test(the_fluxes_balance_where_a_periodic_edge_meets_a_held_one),
      cmocka_unit_test(each_field_follows_its_own_rules),
      cmocka_unit_test(an_equation_may_be_arranged_in_any_way),
      cmocka_unit_test(a_divergence_keeps_the_source_that_a_jump_makes),
      cmocka_unit_test(about_an_axis_div_has_the_term_of_the_radius_and_dx_does_not),
      cmocka_unit_test(on_a_surface),
      cmocka_unit_test(a_fourth_order_equation_is_two_fields),
      cmocka_unit_test(each_field_is_an_array_with_its_flow),
      cmocka_unit_test(the_unit_of_a_field_does_not_steer_the_mesh),
      cmocka_unit_test(the_indicator_formula_is_the_integral_of_the_density),
      cmocka_unit_test(it_steers_the_mesh),
      cmocka_unit_test(multigrid_agrees_with_the_direct_solver_on_large_systems),
      cmocka_unit_test(threads_change_no_bit),
      cmocka_unit_test(a_run_can_be_cancelled_at_any_call_and_keeps_its_phases),
      cmocka_unit_test(what_is_not_in_divergence_form_is_refused_with_its_term),
      cmocka_unit_test(so_are_fields_lines_and_rules_that_do_not_fit),
      cmocka_unit_test(options_without_effect_are_told),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
