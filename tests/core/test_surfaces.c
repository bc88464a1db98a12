/* Surfaces, against spherical harmonics and against flat problems that they unfold to. */
#include "base/kernel.h"
#include "support/meshes.h"
#include "support/shapes.h"

/* The square (0, 2) x (0, 1), folded by a right angle at x = 1. On it the unfolded x is x + z. */
static vec3 folded(double s, double t) { return (vec3){smaller(2 * s, 1), t, larger(2 * s - 1, 0)}; }
static vec3 tube(double s, double t) { return (vec3){cos(2 * M_PI * t), sin(2 * M_PI * t), 2 * s}; }
static vec3 saddle(double s, double t) { return (vec3){s, t, s * t * (s - t)}; }

static vec3 moebius(double s, double t) {
  const double radius = 2 + (s - 0.5) * cos(M_PI * t);
  return (vec3){radius * cos(2 * M_PI * t), radius * sin(2 * M_PI * t), (s - 0.5) * sin(M_PI * t)};
}

static double value_at_position(const strata_run *run, vec3 at) {
  strata_error error;
  double value;
  assert_ok(strata_run_evaluate(run, -1, 1, (double[]){at.x, at.y, at.z}, &value, &error));
  return value;
}

TEST(a_fold_changes_nothing) {
  static const char *const WAYS[] = {"discretization=nested", "discretization=general", "division=regular",
                                     "division=hybrid"};
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run = run_on(grid_domain((grid){folded, 2, 1, .quadrilaterals = i % 2}),
                             OPTIONS("exact_solution=exp(x + z)*sin(y)", "source_term=0",
                                     "boundary_conditions=flux = exp(2)*sin(y)*nz on z == 1\nu = exact",
                                     "degree=3", "tolerance=1e-5", WAYS[i]));
    assert_between(last(run, "effectivity"), 0.5, 1.5);
    assert_near(last(run, "integral"), (exp(2) - 1) * (1 - cos(1)), 1e-6);
    assert_near(value_at_position(run, (vec3){1, 0.4, 0.3}), exp(1.3) * sin(0.4), 1e-5);
    assert_true(isnan(value_at_position(run, (vec3){0.5, 0.4, 0.5})));
    assert_true(isnan(value_at_position(run, (vec3){0.5, 1.01, 0})));
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

/* A roof in single precision. Its second half is a square of side 0.7 sqrt(2) in the plane x + z = 1.4. */
static vec3 roof(double s, double t) {
  return (vec3){(float)(1.4 * s), (float)(0.7 * M_SQRT2 * t), (float)(0.7 - fabs(1.4 * s - 0.7))};
}

TEST(an_equation_of_coordinates_holds_all_over_a_face) {
  static const char *const FACES[] = {"x + z == 1.4", "x + z >= 1.4", "not x + z < 1.4"};
  for (int i = 0; i < COUNT_OF(FACES); i++) {
    strata_run *run = run_on(grid_domain((grid){roof, 6, .along = 5}),
                             OPTIONS(option("source_term=if(%s, 1, 0)", FACES[i]), "max_phases=2"));
    assert_near(last(run, "flux_1"), -0.98, 1e-6);
    strata_run_destroy(run);
    run = run_on(
        grid_domain((grid){roof, 6, .along = 5}),
        OPTIONS("source_term=0", option("boundary_conditions=u = 1 in %s\nu = 0 on x == 0", FACES[i])));
    assert_near(last(run, "flux_1"), 1, 1e-6);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(the_flux_is_tangent_on_both_sides_of_a_fold) {
  strata_run *run = run_on(grid_domain((grid){folded, 4, .along = 2}),
                           OPTIONS("source_term=0", "boundary_conditions=u = 2 on x == 0\nu = 0 on z == 1"));
  strata_snapshot *snapshot = snapshot_of(run, -1);
  for (int cell = 0; cell < strata_snapshot_cell_count(snapshot); cell++)
    for (int i = 0; i < 6; i++) {
      const bool first = ((const unsigned char *)values_of(snapshot, "first"))[cell];
      assert_near(distance3(vec3_of(reals(snapshot, "flux") + 3 * node_in(snapshot, cell, i)),
                            (vec3){first, 0, !first}),
                  0, 1e-12);
    }
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
}

/* x y z is a harmonic of degree 3, whose eigenvalue is 12. */
#define HARMONIC "exact_solution=x*y*z", "source_term=12*x*y*z", "boundary_conditions="

TEST(a_sphere_of_higher_order_has_the_optimal_rate) {
  for (int p = 1; p <= 3; p++) {
    strata_run *run =
        run_on(sphere_domain(4, 8), OPTIONS(HARMONIC, option("degree=%d", p), "max_unknowns=20000"));
    assert_between(fitted_rate(run, "energy_error", 2000), 0.88 * p / 2, 1.2 * p / 2);
    assert_between(last(run, "effectivity"), 0.5, 1.5);
    assert_between(last(run, "cycles"), 1, 10);
    assert_near(square(last(run, "energy_norm")) + square(last(run, "energy_error")), 12 * 4 * M_PI / 105,
                1e-7 + square(last(run, "energy_error")) / 10);
    assert_near(value_at_position(run, unit3((vec3){1, -2, 3})), -6 / pow(14, 1.5), p == 1 ? 1e-3 : 1e-5);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(facets_converge_to_the_sphere) {
  double errors[2];
  for (int k = 0; k < 2; k++) {
    strata_run *run = run_on(sphere_domain(10 << k, 1), OPTIONS("source_term=3*z", "reaction=1",
                                                                "boundary_conditions=", "max_phases=1"));
    errors[k] = fabs(square(last(run, "energy_norm")) - 4 * M_PI);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
  assert_between(errors[0] / errors[1], 3.5, 4.5);
}

TEST(the_flux_is_tangent_to_curved_cells) {
  strata_run *run = run_on(sphere_domain(3, 8),
                           OPTIONS("source_term=2*z", "boundary_conditions=", "degree=4", "tolerance=1e-5"));
  strata_snapshot *snapshot = snapshot_of(run, -1);
  for (int i = 0; i < strata_snapshot_point_count(snapshot); i++) {
    const vec3 at = vec3_of(strata_snapshot_points(snapshot) + 3 * i);
    assert_near(norm3(at), 1, 1e-6);
    assert_near(distance3(vec3_of(reals(snapshot, "flux") + 3 * i), advanced3((vec3){0, 0, -1}, at.z, at)), 0,
                1e-3);
  }
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
}

TEST(the_inside_of_a_cell_is_followed) {
  for (int kind = 0; kind < 3; kind++) {
    strata_run *run = run_on(grid_domain((grid){saddle, 1, 1, kind ? 2 : 3, kind > 0, kind == 2}),
                             OPTIONS("degree=4", "max_phases=3"));
    strata_snapshot *snapshot = snapshot_of(run, -1);
    for (int i = 0; i < strata_snapshot_point_count(snapshot); i++) {
      const vec3 at = vec3_of(strata_snapshot_points(snapshot) + 3 * i);
      assert_near(at.z, saddle(at.x, at.y).z, 1e-13);
    }
    strata_snapshot_destroy(snapshot);
    strata_run_destroy(run);
  }
}

TEST(the_rules_hold_on_a_tube) {
  const grid g = {tube, 2, 8, 8, .quadrilaterals = true};
  strata_run *run = run_on(
      grid_domain(g),
      OPTIONS(
          "source_term=0",
          "boundary_conditions=u = periodic(z == 0) + 1 on z == 2\ncontact = 1 on z == 1\nu = 0 at (1, 0, 0)",
          "tolerance=1e-3"));
  assert_near(last(run, "flux_1"), 2 * M_PI / 3, 1e-5);
  assert_near(fabs(last(run, "flux_2")), 2 * M_PI / 3, 1e-5);
  assert_near(value_at_position(run, tube(0.25, 0.3)), 1.0 / 6, 1e-4);
  assert_no_warnings(run);
  strata_run_destroy(run);
}

/* u is continuous wherever the cut was made, and the cut has no column. */
TEST(a_moebius_strip_has_no_cut) {
  strata_run *run = run_on(
      grid_domain((grid){moebius, 2, 24, .order = 4}),
      OPTIONS("source_term=0", "reaction=1", "boundary_conditions=flux = 1 + x + y*z", "tolerance=1e-3"));
  for (int k = 0; k < 48; k++)
    assert_near(value_at_position(run, moebius(0.1, k / 48.0 + 1e-7)),
                value_at_position(run, moebius(0.1, k / 48.0 - 1e-7)), 1e-4);
  assert_near(last(run, "flux_1"), last(run, "integral"), 1e-8);
  assert_null(strata_run_column(run, 19));
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(a_hanging_node_on_a_fold_is_joined) {
  strata_error error;
  strata_domain *domain = triangle_domain(0, NULL, 0, NULL);
  assert_ok(strata_domain_add_points(
      domain, 7, (double[]){0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 0.3, 0, 1, 0, 1, 1, 1, 1}, &error));
  assert_ok(strata_domain_add_cells(domain, STRATA_POLYGON, 5, 3,
                                    (int[]){0, 1, 2, 0, 2, 3, 1, 4, 5, 4, 5, 6, 4, 2, 6}, &error));
  strata_run *run =
      run_on(domain, OPTIONS("source_term=0", "boundary_conditions=u = 2 on x == 0\nu = 0 on z == 1"));
  assert_near(last(run, "flux_1"), 1, 1e-12);
  assert_non_null(warning_with(run, "hanging"));
  strata_run_destroy(run);
}

TEST(what_needs_a_plane_is_refused_by_name) {
  static const char *const CASES[][2] = {{"diffusion_y=2", "same in all directions"},
                                         {"remesh=on", "not flat"},
                                         {"curved_edges=fit", "needs a flat domain"},
                                         {"curves=r = 1", "needs a flat domain"},
                                         {"coordinates=axisymmetric", "flat section"},
                                         {"source_term=auto", "give the source"},
                                         {"indicator=storti", "not flat"},
                                         {"boundary_conditions=u = 0 at (1, 0)", "(x, y, z)"}};
  for (int i = 0; i < COUNT_OF(CASES); i++)
    assert_contains(
        failure_on(sphere_domain(1, 1), OPTIONS("exact_solution=z", "degree=1", CASES[i][0])).message,
        CASES[i][1]);
  assert_contains(failure_on(sphere_domain(1, 1), OPTIONS("boundary_conditions=")).message,
                  "must sum to zero");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_fold_changes_nothing),
                                     cmocka_unit_test(an_equation_of_coordinates_holds_all_over_a_face),
                                     cmocka_unit_test(the_flux_is_tangent_on_both_sides_of_a_fold),
                                     cmocka_unit_test(a_sphere_of_higher_order_has_the_optimal_rate),
                                     cmocka_unit_test(facets_converge_to_the_sphere),
                                     cmocka_unit_test(the_flux_is_tangent_to_curved_cells),
                                     cmocka_unit_test(the_inside_of_a_cell_is_followed),
                                     cmocka_unit_test(the_rules_hold_on_a_tube),
                                     cmocka_unit_test(a_moebius_strip_has_no_cut),
                                     cmocka_unit_test(a_hanging_node_on_a_fold_is_joined),
                                     cmocka_unit_test(what_needs_a_plane_is_refused_by_name)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
