/* Solids in plane stress, plane strain and about an axis. */
#include "support/equations.h"

#define SOLID "physics=elasticity", "young_modulus=200", "poisson_ratio=0.25"
#define MANUFACTURED SOLID, "force_x=auto", "force_y=auto", "boundary_conditions=displacement = exact"

/* (0, 2) x (0, 1), with `first` where x < 1. */
static strata_run *on_slab(const char *const *options) {
  return run_with(grid_domain((grid){slab, 4, 2, .order = 1}), OPTIONS(SOLID, "max_phases=2"), options);
}

/* The components are xx, yy, zz and xy. Arrays are sampled just inside each triangle, which shows in ux/x. */
static void assert_uniform_stress(const strata_run *run, const double expected[4]) {
  SCOPED_BY(release_snapshot) strata_snapshot *s = snapshot_of(run, -1);
  const double *stress = point_values(s, "stress", 6), *equivalent = point_values(s, "von_mises", 1);
  double squared = 3 * pow(expected[3], 2);
  for (int k = 0; k < 3; k++) squared += pow(expected[k] - expected[(k + 1) % 3], 2) / 2;
  for (int i = 0; i < strata_snapshot_point_count(s); i++) {
    for (int k = 0; k < 6; k++) assert_near(stress[6 * i + k], k < 4 ? expected[k] : 0, 1e-6);
    assert_near(equivalent[i], sqrt(squared), 1e-6);
  }
}

TEST(plane_stress_converges_at_the_optimal_rate) {
  assert_optimal(OPTIONS(MANUFACTURED, "exact_solution=[sin(2*x + y), exp(x - y)]"));
}

TEST(so_does_plane_strain_with_a_modulus_that_varies) {
  assert_optimal(OPTIONS(MANUFACTURED, "plane=strain", "young_modulus=1 + x*y", "thermal_strain=x^2",
                         "exact_solution=[sin(2*x + y), exp(x - y)]"));
}

TEST(and_a_body_of_revolution) {
  assert_optimal(OPTIONS(MANUFACTURED, "coordinates=axisymmetric",
                         "exact_solution=[sin(2*x)*exp(y), cos(2*x)*sin(1 + y)]"));
}

/* mu = 80, and lambda is 80 in plane strain and 160/3 in plane stress. */
TEST(a_patch_of_any_triangles_takes_a_uniform_strain) {
  for (int k = 0; k < 6; k++) {
    const double lambda = k % 2 ? 80 : 160.0 / 3, bulk = 0.05 * lambda,
                 stress[4] = {bulk + 1.6, bulk + 6.4, k % 2 ? bulk : 0, 4};
    RUN run = run_on(square_domain(3, 11),
                     OPTIONS(SOLID, k % 2 ? "plane=strain" : "plane=stress", option("degree=%d", 1 + k / 2),
                             "max_phases=1", "boundary_conditions=displacement = [x + 2*y, 3*x + 4*y]/100"));
    assert_uniform_stress(run, stress);
    assert_near(pow(last(run, "energy_norm"), 2), 0.01 * stress[0] + 0.04 * stress[1] + 0.05 * stress[3],
                1e-10);
    SCOPED_BY(release_snapshot) strata_snapshot *s = snapshot_of(run, -1);
    const double *moved = point_values(s, "displacement", 3), *at = strata_snapshot_points(s);
    for (int i = 0; i < 3 * strata_snapshot_point_count(s); i += 3) {
      assert_near(moved[i], (at[i] + 2 * at[i + 1]) / 100, 1e-12);
      assert_near(moved[i + 1], (3 * at[i] + 4 * at[i + 1]) / 100, 1e-12);
      assert_near(moved[i + 2], 0, 0);
    }
  }
}

static strata_run *under_inner_pressure(const char *const *options) {
  static const char QUANTITIES[] =
      "quantities=bore = ux at (1, 0)\nhoop = syy at (1, 0)\npole = sxx at (0, 1)\n"
      "across = szz at (1.5, 0)\nheld = integral(traction_y) on y == 0";
  return run_with(
      grid_domain((grid){quarter_ring, 2, 4, .order = 1}),
      OPTIONS(SOLID, "curves=r = 1\nr = 1.5\nr = 2", "degree=4", "max_unknowns=900",
              "boundary_conditions=ux = 0 on x == 0\nuy = 0 on y == 0\npressure = 1 on r == 1", QUANTITIES),
      options);
}

TEST(lames_tube) {
  static const char *const WAYS[] = {"adaptivity=h", "adaptivity=hp", "goal=hoop", "division=regular"};
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    RUN run = under_inner_pressure(OPTIONS("plane=strain", WAYS[i]));
    assert_honest(run, "bore", 1.25 / 200 / 3 * 4.5, 1e-6);
    assert_honest(run, "hoop", 5.0 / 3, 1e-2);
    assert_honest(run, "across", 0.25 * 2 / 3, 1e-2);
    assert_honest(run, "held", -1, 1e-6);
    assert_near(last(run, "flux_1"), -1, 1e-7);
    assert_near(last(run, "flux_3_uy"), 1, 1e-7);
    assert_no_warnings(run);
  }
}

TEST(lames_sphere) {
  RUN run = under_inner_pressure(OPTIONS("coordinates=axisymmetric"));
  assert_honest(run, "bore", (0.5 + 1.25 * 4) / 200 / 7, 1e-6);
  assert_honest(run, "hoop", 5.0 / 7, 1e-2);
  assert_honest(run, "pole", 5.0 / 7, 2e-2);
  assert_honest(run, "across", (1 + 4 / pow(1.5, 3)) / 7, 1e-2);
  assert_near(last(run, "flux_2"), -M_PI, 1e-7);
}

TEST(the_axis_needs_no_rule) {
  RUN run = on_slab(
      OPTIONS("coordinates=axisymmetric", "boundary_conditions=uy = 0 on y == 0\npressure = 2 on y == 1"));
  assert_uniform_stress(run, (double[]){0, -2, 0, 0});
  assert_near(field_at(run, "ux", 2, 0.5), 0.005, 1e-12);
  assert_near(last(run, "flux_1"), 8 * M_PI, 1e-9);
}

TEST(a_free_body_expands_without_stress_in_its_plane) {
  for (int strain = 0; strain < 2; strain++) {
    RUN run = on_slab(OPTIONS("thermal_strain=0.01", strain ? "plane=strain" : "plane=stress",
                              "boundary_conditions=traction = 0"));
    assert_uniform_stress(run, (double[]){0, 0, -2 * strain, 0});
    assert_near(field_at(run, "ux", 2, 1), strain ? 0.0125 : 0.01, 1e-12);
    assert_near(field_at(run, "uy", 2, 1), strain ? 0.00625 : 0.005, 1e-12);
    assert_no_warnings(run);
  }
  RUN run =
      on_slab(OPTIONS("thermal_strain=0.01", "coordinates=axisymmetric", "boundary_conditions=traction = 0"));
  assert_uniform_stress(run, (double[]){0, 0, 0, 0});
  assert_near(field_at(run, "ux", 2, 1), 0.02, 1e-12);
  assert_near(field_at(run, "uy", 2, 1), 0.005, 1e-12);
}

TEST(a_held_body_is_compressed_instead) {
  RUN sheet = on_slab(OPTIONS("thermal_strain=0.01"));
  assert_uniform_stress(sheet, (double[]){-2 / 0.75, -2 / 0.75, 0, 0});
  RUN section = on_slab(OPTIONS("thermal_strain=0.01", "plane=strain"));
  assert_uniform_stress(section, (double[]){-4, -4, -4, 0});
}

/* Between walls, sxx (1/100 + 1/300) + 0.01 + 0.03 = 0. */
TEST(two_materials_in_series_share_their_stress) {
  RUN run = on_slab(OPTIONS("young_modulus=if(first, 100, 300)", "poisson_ratio=0",
                            "thermal_strain=if(first, 0.01, 0.03)",
                            "boundary_conditions=ux = 0 on x == 0 or x == 2\nuy = 0 on y == 0 or y == 1"));
  assert_near(field_at(run, "ux", 1, 0.3), -0.02, 1e-12);
  RUN walls = on_slab(
      OPTIONS("young_modulus=if(first, 100, 300)", "poisson_ratio=0", "thermal_strain=if(first, 0.01, 0.03)",
              "boundary_conditions=ux = 0 on x == 0\nux = 0 on x == 2\nuy = 0 on y == 0 or y == 1"));
  assert_near(last(walls, "flux_1"), 3, 1e-10);
  assert_near(last(walls, "flux_2"), -3, 1e-10);
}

TEST(side_by_side_the_stress_jumps_at_their_interface) {
  RUN run = on_slab(OPTIONS("young_modulus=if(first, 100, 300)",
                            "quantities=edge = syy at (1, 0.3)\nlow = maximum(syy) in first",
                            "boundary_conditions=uy = y/100 on y == 0 or y == 1\nux = 0 on x == 0"));
  SCOPED_BY(release_snapshot) strata_snapshot *s = snapshot_of(run, -1);
  const double *stress = point_values(s, "stress", 6), *at = strata_snapshot_points(s);
  for (int cell = 0; cell < strata_snapshot_cell_count(s); cell++) {
    const int *n = strata_snapshot_cells(s) + 6 * cell;
    for (int k = 0; k < 6; k++)
      assert_near(stress[6 * n[k] + 1], at[3 * n[0]] + at[3 * n[1]] + at[3 * n[2]] < 3 ? 1 : 3, 1e-9);
  }
  assert_near(last(run, "low"), 1, 1e-9);
  assert_non_null(warning_with(run, "its formula jumps"));
}

TEST(a_free_body_whose_loads_balance_has_no_mean_motion) {
  RUN pulled = on_slab(OPTIONS("boundary_conditions=traction_x = 2*nx"));
  assert_uniform_stress(pulled, (double[]){2, 0, 0, 0});
  assert_near(field_at(pulled, "ux", 2, 1), 0.01, 1e-12);
  assert_near(field_at(pulled, "uy", 2, 1), -0.00125, 1e-12);
  RUN bent = on_slab(OPTIONS("boundary_conditions=traction_x = (y - 0.5)*nx",
                             "quantities=a = mean(ux)\nb = mean(uy)\nturn = mean((x - 1)*uy - (y - "
                             "0.5)*ux)\ns = sxx at (0.7, 0.9)"));
  assert_near(fabs(last(bent, "a")) + fabs(last(bent, "b")) + fabs(last(bent, "turn")), 0, 1e-12);
  assert_near(last(bent, "s"), 0.4, 1e-9);
  assert_no_warnings(bent);
  RUN sliding = on_slab(OPTIONS("boundary_conditions=uy = 0 on y == 0\npressure = 2 on y == 1"));
  assert_near(field_at(sliding, "ux", 2, 1), 0.0025, 1e-12);
}

TEST(one_whose_loads_do_not_is_refused) {
  static const complaint CASES[] = {
      {"they sum to 1 along x", {"boundary_conditions=traction_x = 1 on x == 1"}},
      {"free to move", {"boundary_conditions=traction_y = nx"}},
      {"free to move", {"boundary_conditions=ux = 0 on x == 0", "force_y=-1"}},
      {"free to move", {"boundary_conditions=displacement = 0 at (0, 0)", "force_y=-1"}},
      {"free to move", {"boundary_conditions=traction = 0", "force_y=-exp(x)", "coordinates=axisymmetric"}}};
  assert_refusals(OPTIONS(SOLID, "max_phases=2"), COUNT_OF(CASES), CASES);
}

TEST(a_pressure_acts_on_the_component_that_earlier_rules_leave) {
  RUN run = on_slab(OPTIONS("poisson_ratio=0",
                            "boundary_conditions=u = 0 on x == 0\nuy = 0 on x == 2\npressure = 2 on x == 2"));
  assert_uniform_stress(run, (double[]){-2, 0, 0, 0});
  assert_no_warnings(run);
}

TEST(springs_hold_a_body) {
  RUN run = on_slab(OPTIONS("boundary_conditions=traction_x = -50*ux on x == 0\ntraction_x = 2 on x == 2"));
  assert_near(field_at(run, "ux", 2, 0.5), 0.04 + 0.02, 1e-12);
  assert_near(last(run, "flux_1"), -2, 1e-10);
  RUN stiffening =
      on_slab(OPTIONS("boundary_conditions=traction_x = -ux - ux^3 on x == 0\ntraction_x = 10 on x == 2"));
  assert_near(field_at(stiffening, "ux", 0, 0.5), 2, 1e-8);
}

TEST(supports_share_a_point_force_by_the_law_of_the_lever) {
  RUN run =
      on_slab(OPTIONS("boundary_conditions=uy = 0 at (0, 0)\nuy = 0 at (2, 0)\ntraction_y = -4 at (0.5, 1)"));
  assert_near(last(run, "flux_1"), 3, 1e-9);
  assert_near(last(run, "flux_2"), 1, 1e-9);
  assert_near(last(run, "flux_3"), -4, 1e-12);
  assert_non_null(warning_with(run, "through the point"));
}

TEST(a_clamp_carries_the_weight_and_its_moment) {
  RUN run = on_slab(OPTIONS("density=3", "force_y=-10*density", "boundary_conditions=u = 0 on x == 0",
                            "quantities=moment = integral(y*traction_x) on x == 0"));
  assert_near(last(run, "flux_1_ux"), 0, 1e-9);
  assert_near(last(run, "flux_1_uy"), 60, 1e-9);
  assert_near(last(run, "moment"), -60, 1e-8);
}

TEST(a_layer_repeats_and_a_joint_gives) {
  RUN sheared = on_slab(OPTIONS(
      "boundary_conditions=u = periodic(x == 0) on x == 2\nu = 0 on y == 0\ntraction_x = 4 on y == 1"));
  assert_uniform_stress(sheared, (double[]){0, 0, 0, 4});
  RUN glued = on_slab(
      OPTIONS("boundary_conditions=contact = 50 on x == 1\nux = 0 on x == 0\ntraction_x = 2 on x == 2"));
  assert_near(field_at(glued, "ux", 2, 0.5), 0.06, 1e-11);
  RUN punched = on_slab(OPTIONS("boundary_conditions=ux = floating(2) on x == 2\nux = 0 on x == 0"));
  assert_uniform_stress(punched, (double[]){2, 0, 0, 0});
}

TEST(the_stress_in_a_reentrant_corner_is_singular) {
  RUN run =
      run_on(lshape_domain(1, 0, 0),
             OPTIONS(SOLID, "max_unknowns=2500", "quantities=peak = maximum(von_mises)",
                     "boundary_conditions=uy = 0 on y == -1\nux = 0 on x == -1\ntraction_y = 1 on x == 1"));
  assert_true(isinf(last(run, "peak_error")));
  assert_non_null(warning_with(run, "is singular at (0, 0)"));
}

TEST(bad_materials_and_rules_are_refused) {
  static const complaint CASES[] = {
      {"young_modulus = 0", {"young_modulus=0"}},
      {"young_modulus = x - 0.5", {"young_modulus=x - 0.5"}},
      {"poisson_ratio = 0.5", {"poisson_ratio=0.5", "plane=strain"}},
      {"poisson_ratio = 0.6", {"poisson_ratio=0.6"}},
      {"poisson_ratio = -1", {"poisson_ratio=-1"}},
      {"force_x = auto needs an exact_solution", {"force_x=auto"}},
      {"exact_solution", {"exact_solution=x"}},
      {"exact_solution", {"exact_solution=[x, y, 1, 2]"}},
      {"a rule of a solid gives ux, uy", {"boundary_conditions=uz = 0"}},
      {"a pressure is a scalar", {"boundary_conditions=pressure = [1, 0]"}},
      {"write traction_x, traction_y or pressure", {"boundary_conditions=traction = 1"}},
      {"part of force_x or force_y", {"boundary_conditions=traction_x = 1 in x < 0.5"}},
      {"only edges have the normal", {"boundary_conditions=pressure = 1 at (1, 1)"}},
      {"a solid can only repeat by a shift", {"boundary_conditions=u = periodic(x == 0) on y == 0"}},
      {"it needs physics = elasticity", {"boundary_conditions=pressure = 1", "physics=scalar"}},
      {"the problem is one of elasticity", {"discretization=nested"}}};
  assert_refusals(OPTIONS(SOLID, "max_phases=1"), COUNT_OF(CASES), CASES);
  assert_contains(failure_on(sphere_domain(1, 2), OPTIONS(SOLID)).message, "needs a flat domain");
}

TEST(options_without_effect_are_told) {
  static const complaint CASES[] = {
      {"diffusion has no effect with physics = elasticity", {"diffusion=2"}},
      {"equations has no effect with physics = elasticity", {"equations=div(grad(u)) = 0"}},
      {"young_modulus has no effect without physics = elasticity", {"physics=scalar"}},
      {"plane has no effect with coordinates = axisymmetric", {"plane=strain", "coordinates=axisymmetric"}},
      {"density has no effect unless a force uses it", {"density=7850"}}};
  assert_warnings(OPTIONS(SOLID, "max_phases=1"), COUNT_OF(CASES), CASES);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(plane_stress_converges_at_the_optimal_rate),
      cmocka_unit_test(so_does_plane_strain_with_a_modulus_that_varies),
      cmocka_unit_test(and_a_body_of_revolution),
      cmocka_unit_test(a_patch_of_any_triangles_takes_a_uniform_strain),
      cmocka_unit_test(lames_tube),
      cmocka_unit_test(lames_sphere),
      cmocka_unit_test(the_axis_needs_no_rule),
      cmocka_unit_test(a_free_body_expands_without_stress_in_its_plane),
      cmocka_unit_test(a_held_body_is_compressed_instead),
      cmocka_unit_test(two_materials_in_series_share_their_stress),
      cmocka_unit_test(side_by_side_the_stress_jumps_at_their_interface),
      cmocka_unit_test(a_free_body_whose_loads_balance_has_no_mean_motion),
      cmocka_unit_test(one_whose_loads_do_not_is_refused),
      cmocka_unit_test(a_pressure_acts_on_the_component_that_earlier_rules_leave),
      cmocka_unit_test(springs_hold_a_body),
      cmocka_unit_test(supports_share_a_point_force_by_the_law_of_the_lever),
      cmocka_unit_test(a_clamp_carries_the_weight_and_its_moment),
      cmocka_unit_test(a_layer_repeats_and_a_joint_gives),
      cmocka_unit_test(the_stress_in_a_reentrant_corner_is_singular),
      cmocka_unit_test(bad_materials_and_rules_are_refused),
      cmocka_unit_test(options_without_effect_are_told),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
