/* The divisions of Mitchell's comparison (1989, section 2). */
#include "base/map.h"
#include "support/meshes.h"

static const char *const DIVISIONS[] = {"division=newest_vertex", "division=longest_edge", "division=hybrid",
                                        "division=regular"};
enum { NEWEST_VERTEX, LONGEST_EDGE, HYBRID, REGULAR, KINDS };

static const char PEAK[] = "source_term=1/(1e-4 + (x - 0.31)^2 + (y - 0.58)^2)";

static angle_range angles_in_all_phases(const strata_run *run) {
  angle_range all = {180, 0};
  for (int k = 0; k < strata_run_phase_count(run); k++) {
    strata_snapshot *s = snapshot_of(run, k);
    all = (angle_range){fmin(all.least, angles_of(s).least), fmax(all.most, angles_of(s).most)};
    strata_snapshot_destroy(s);
  }
  return all;
}

/* The appendix's bounds. They are reached, because every shape comes up. The peaks of toms5 are not the
 * paper's. */
TEST(the_angles_are_those_of_the_appendix) {
  const struct {
    const char *problem;
    int division;
    angle_range bounds;
  } cases[] = {{"toms1a", REGULAR, {18.43, 116.57}},
               {"toms1a", NEWEST_VERTEX, {45, 90}},
               {"toms1a", LONGEST_EDGE, {45, 90}},
               {"toms1a", HYBRID, {45, 90}},
               {"toms1b", REGULAR, {30, 90}},
               {"toms1b", NEWEST_VERTEX, {30, 120}},
               {"toms1b", LONGEST_EDGE, {30, 120}},
               {"toms1b", HYBRID, {30, 120}},
               {"toms4", REGULAR, {14.04, 129.09}},
               {"toms4", NEWEST_VERTEX, {22.83, 129.09}},
               {"toms5", REGULAR, {9.46, 143.97}},
               {"toms7", REGULAR, {12.43, 135.29}},
               {"toms7", NEWEST_VERTEX, {26.34, 127.33}}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    strata_run *run = run_gallery(cases[i].problem, OPTIONS(DIVISIONS[cases[i].division], "degree=1",
                                                            "max_unknowns=800", "measure_errors=off"));
    const angle_range seen = angles_in_all_phases(run);
    assert_near(seen.least, cases[i].bounds.least, 0.011);
    assert_near(seen.most, cases[i].bounds.most, 0.011);
    strata_run_destroy(run);
  }
}

TEST(rivaras_bisections_keep_half_the_smallest_angle) {
  for (uint64_t seed = 1; seed <= 6; seed++)
    for (int d = LONGEST_EDGE; d <= HYBRID; d++) {
      strata_run *run = run_on(square_domain(3, seed),
                               OPTIONS(DIVISIONS[d], PEAK, "degree=1", "marking=bulk", "max_unknowns=600"));
      strata_snapshot *start = snapshot_of(run, 0);
      const double alpha = angles_of(start).least;
      const angle_range seen = angles_in_all_phases(run);
      assert_between(seen.least, alpha / 2 - 1e-9, alpha);
      assert_between(seen.most, 60, 180 - alpha);
      strata_snapshot_destroy(start);
      strata_run_destroy(run);
    }
}

/* The triangles fill the unit square, and the edges that have one triangle make up its boundary alone. */
static void assert_conforming(const strata_snapshot *s) {
  SCOPED map edges = {0};
  double area = 0, boundary = 0;
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < 3 * strata_snapshot_cell_count(s); i++) {
      const int a = node_in(s, i / 3, i % 3), b = node_in(s, i / 3, next3(i % 3));
      const affine_map f = cell_map(s, i / 3);
      area += affine_area(&f) / 6;
      if (!pass) assert_false(map_set(&edges, key_of(a, b), 0));
      if (pass && map_get(&edges, key_of(b, a)) < 0) boundary += distance(point_at(s, a), point_at(s, b));
    }
  assert_near(area, 1, 1e-12);
  assert_near(boundary, 4, 1e-12);
}

static void assert_lineage(const strata_run *run, int k, const strata_snapshot *s,
                           const strata_snapshot *before, const strata_snapshot *start) {
  double squares = 0, kept = 0;
  for (int c = 0; c < strata_snapshot_cell_count(s); c++) {
    const affine_map f = cell_map(s, c), root = cell_map(start, strata_snapshot_source_cells(s)[c]);
    int old = cell_with_centre(before, centre_of(s, c));
    if (old >= 0 && integers(before, "generation")[old] != integers(s, "generation")[c]) old = -1;
    assert_near(ldexp(affine_area(&f), integers(s, "generation")[c]) / affine_area(&root), 1, 1e-9);
    assert_int_equal(integers(s, "birth_phase")[c], old < 0 ? k : integers(before, "birth_phase")[old]);
    squares += pow(reals(s, "error_indicator")[c], 2);
    kept += old >= 0;
  }
  assert_near(sqrt(squares) / strata_run_history(run, k, "error_estimate"), 1, 1e-6);
  assert_near(strata_run_history(run, k, "refined_fraction"), 1 - kept / strata_snapshot_cell_count(before),
              1e-12);
}

TEST(every_phase_is_conforming_and_knows_where_its_triangles_come_from) {
  for (int d = 0; d < KINDS; d++)
    for (int p = 1; p <= 3; p++) {
      strata_run *run =
          run_on(square_domain(3, 10 + p), OPTIONS(DIVISIONS[d], PEAK, option("degree=%d", p),
                                                   p == 2 ? "marking=growth" : "marking=threshold",
                                                   option("max_unknowns=%d", 300 * p * p)));
      strata_snapshot *start = snapshot_of(run, 0);
      for (int k = 1; k < strata_run_phase_count(run); k++) {
        strata_snapshot *s = snapshot_of(run, k), *before = snapshot_of(run, k - 1);
        assert_conforming(s);
        assert_lineage(run, k, s, before, start);
        const int node = strata_snapshot_point_count(s) - 1;
        assert_near(u_at(run, k, point_at(s, node).x, point_at(s, node).y), reals(s, "u")[node], 1e-10);
        strata_snapshot_destroy(s);
        strata_snapshot_destroy(before);
      }
      strata_snapshot_destroy(start);
      strata_run_destroy(run);
    }
}

/* On right isosceles triangles the three are one method, so the forest must give what the tree gives. */
TEST(the_bisections_coincide_where_the_paper_says) {
  for (int p = 1; p <= 3; p++) {
    strata_snapshot *s[3];
    for (int d = NEWEST_VERTEX; d <= HYBRID; d++) {
      strata_run *run = run_gallery(
          "lshape", OPTIONS(DIVISIONS[d], option("degree=%d", p), "solver=direct", "marking=threshold",
                            "threshold=0.61", "indicator=true_max", "max_phases=9"));
      s[d] = snapshot_of(run, -1);
      strata_run_destroy(run);
    }
    for (int d = LONGEST_EDGE; d <= HYBRID; d++) {
      assert_int_equal(strata_snapshot_point_count(s[d]), strata_snapshot_point_count(s[0]));
      for (int i = 0; i < strata_snapshot_point_count(s[d]); i++) {
        const int twin = node_at(s[0], point_at(s[d], i));
        assert_true(twin >= 0);
        assert_near(reals(s[d], "u")[i], reals(s[0], "u")[twin], 1e-12);
        assert_near(reals(s[d], "hierarchical_coefficient")[i], reals(s[0], "hierarchical_coefficient")[twin],
                    1e-12);
        assert_int_equal(integers(s[d], "level")[i], integers(s[0], "level")[twin]);
      }
    }
    for (int d = NEWEST_VERTEX; d <= HYBRID; d++) strata_snapshot_destroy(s[d]);
  }
}

/* The flat triangle's long edge hangs on the tall one, whose longest edge is another. The hybrid then cuts
 * the child at that edge, for 5 triangles. The child's own longest edge is its half of the tall one's. */
TEST(the_hybrid_closes_a_mesh_with_fewer_triangles) {
  double triangles[KINDS];
  for (int d = LONGEST_EDGE; d <= HYBRID; d++) {
    strata_run *run = run_on(
        triangle_domain(4, (double[]){0, 0, 1, 0, 0.1, 4, 0.5, -0.3}, 2, (int[]){0, 1, 2, 0, 3, 1}),
        OPTIONS(DIVISIONS[d], "degree=1", "interpolate=min(y, 0)^2", "marking=threshold", "max_phases=2"));
    triangles[d] = last(run, "triangles");
    strata_run_destroy(run);
  }
  assert_true(triangles[HYBRID] == 5 && triangles[LONGEST_EDGE] > 5);
}

/* The midpoint of an edge along d lies |d|^2/4 below the chord of x^2 + y^2. */
TEST(a_regular_divisions_coefficients_are_measured_from_the_parent) {
  strata_run *run = run_on(square_domain(1, 0), OPTIONS("division=regular", "degree=1", "marking=uniform",
                                                        "interpolate=x^2 + y^2", "max_phases=4"));
  strata_snapshot *s = snapshot_of(run, -1);
  for (int i = 0; i < strata_snapshot_point_count(s); i++) {
    const int level = integers(s, "level")[i];
    const vec2 steps = times(1 << level, point_at(s, i));
    const double odd = fmod(steps.x, 2) + fmod(steps.y, 2);
    assert_true(!level || odd == 1 || odd == 2);
    assert_near(reals(s, "hierarchical_coefficient")[i],
                level ? -odd * ldexp(1, -2 * level) : reals(s, "u")[i], 1e-15);
  }
  strata_snapshot_destroy(s);
  strata_run_destroy(run);
}

TEST(growth_keeps_its_factor_and_the_optimal_rate_at_a_corner) {
  for (int d = LONGEST_EDGE; d < KINDS; d++) {
    strata_run *run = run_gallery("slit", OPTIONS(DIVISIONS[d], "max_unknowns=6000"));
    for (int k = strata_run_phase_count(run) - 2; strata_run_history(run, k, "unknowns") > 1000; k--)
      assert_between(strata_run_history(run, k, "unknowns") / strata_run_history(run, k - 1, "unknowns"), 2,
                     2.1);
    assert_between(last(run, "unknowns"), 6000, 6300);
    assert_between(fitted_rate(run, "energy_error", 1000), 0.9, 1.3);
    assert_between(last(run, "effectivity"), 0.7, 1.4);
    strata_run_destroy(run);
  }
}

/* Two layers in series, with conductances 2 and 8, and a film of 8 behind them, pass 4/3 for each degree. */
TEST(regions_arrays_and_boundary_rules_come_along) {
  strata_error error;
  for (int d = LONGEST_EDGE; d < KINDS; d++) {
    strata_domain *domain = square_domain(2, 0);
    assert_ok(strata_domain_add_array(
        domain, &(strata_array){"k", STRATA_ON_CELLS, STRATA_INT, 1, (int[]){1, 1, 4, 4, 1, 1, 4, 4}},
        &error));
    assert_ok(strata_domain_add_array(
        domain,
        &(strata_array){"far", STRATA_ON_POINTS, STRATA_DOUBLE, 1, (double[]){0, 1, 2, 0, 1, 2, 0, 1, 2}},
        &error));
    strata_run *run = run_on(
        domain, OPTIONS(DIVISIONS[d], "diffusion=k", "source_term=0", "marking=uniform", "max_phases=3",
                        "boundary_conditions=u = 3 on x == 0\nflux = -4*far*u on far == 2"));
    strata_snapshot *s = snapshot_of(run, -1);
    assert_near(last(run, "flux_1"), 4, 1e-11);
    assert_near(last(run, "flux_2"), -4, 1e-11);
    for (int i = 0; i < strata_snapshot_point_count(s); i++)
      assert_near(reals(s, "far")[i], 2 * point_at(s, i).x, 1e-14);
    for (int c = 0; c < strata_snapshot_cell_count(s); c++)
      assert_int_equal(integers(s, "k")[c], centre_of(s, c).x < 0.5 ? 1 : 4);
    strata_snapshot_destroy(s);
    strata_run_destroy(run);
  }
}

/* The source is infinite along an edge, and small triangles there hold most of the error. */
TEST(the_estimate_sees_a_source_that_small_triangles_do_not_resolve) {
  strata_run *run = run_gallery("edge_singularity",
                                OPTIONS("division=longest_edge", "marking=threshold", "max_unknowns=2500"));
  assert_between(last(run, "effectivity"), 0.5, 2);
  strata_run_destroy(run);
}

TEST(a_floating_domain_gets_the_mean_zero) {
  strata_run *run = run_on(square_domain(2, 4), OPTIONS("division=regular", "source_term=cos(pi*x)",
                                                        "boundary_conditions=flux = 0", "max_unknowns=3000"));
  assert_near(u_at(run, -1, 0, 0.3), 1 / (M_PI * M_PI), 1e-5);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_angles_are_those_of_the_appendix),
      cmocka_unit_test(rivaras_bisections_keep_half_the_smallest_angle),
      cmocka_unit_test(every_phase_is_conforming_and_knows_where_its_triangles_come_from),
      cmocka_unit_test(the_bisections_coincide_where_the_paper_says),
      cmocka_unit_test(the_hybrid_closes_a_mesh_with_fewer_triangles),
      cmocka_unit_test(a_regular_divisions_coefficients_are_measured_from_the_parent),
      cmocka_unit_test(growth_keeps_its_factor_and_the_optimal_rate_at_a_corner),
      cmocka_unit_test(regions_arrays_and_boundary_rules_come_along),
      cmocka_unit_test(the_estimate_sees_a_source_that_small_triangles_do_not_resolve),
      cmocka_unit_test(a_floating_domain_gets_the_mean_zero),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
