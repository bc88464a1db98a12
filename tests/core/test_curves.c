/* Curved boundaries and interfaces, against areas and solutions in closed form. */
#include "result/run.h"
#include "support/meshes.h"
#include "support/shapes.h"

/* u = 1 in one phase, so the integral is the area. */
#define AREA "source_term=0", "boundary_conditions=u = 1", "degree=8", "max_phases=1"
#define COAX "source_term=0", "boundary_conditions=u = 1 on r < 1.5\nu = 0"

static double area_of(strata_domain *domain, const char *const *options) {
  strata_run *run = run_on(domain, options);
  const double area = last(run, "integral");
  strata_run_destroy(run);
  return area;
}

static vec3 under_parabola(double s, double t) { return (vec3){s, t * (1 + s * s), 0}; }
static vec3 under_cubic(double s, double t) { return (vec3){s, t * (1 + s * s * s), 0}; }
static vec3 circle(double s, double t) { return ring(t, s); }
static vec3 ellipse(double s, double t) { return (vec3){2 * circle(s, t).x, circle(s, t).y, 0}; }
static vec3 tilted_ring(double s, double t) {
  return (vec3){ring(s, t).x, 0.6 * ring(s, t).y, 0.8 * ring(s, t).y + 5};
}

TEST(cells_of_every_kind_and_order_are_followed) {
  for (int order = 2; order <= 8; order++)
    for (int kind = 0; kind < 4; kind++) {
      grid g = {under_parabola, 1, 1, order, kind % 2, kind / 2};
      const int size = (g.quadrilaterals ? 4 : 3) * order;
      if (g.edges_only && (g.quadrilaterals ? size == 16 : size == 15 || size == 21))
        continue; /* a whole cell's */
      assert_near(area_of(grid_domain(g), OPTIONS(AREA)), 4.0 / 3, 1e-13);
      assert_near(area_of(grid_domain(g), OPTIONS(AREA, "curved_edges=off")), 1.5, 1e-13);
      g.map = under_cubic;
      if (order > 2) assert_near(area_of(grid_domain(g), OPTIONS(AREA)), 1.25, 1e-13);
    }
}

TEST(nodes_on_a_circle_give_that_circle) {
  for (int order = 2; order <= 4; order++)
    assert_near(area_of(grid_domain((grid){ring, 1, 7, .order = order}), OPTIONS(AREA)), 3 * M_PI, 1e-12);
  assert_near(area_of(grid_domain((grid){tilted_ring, 1, 7, .order = 2}), OPTIONS(AREA)), 3 * M_PI, 1e-12);
  assert_near(area_of(grid_domain((grid){ring, 2, .along = 13}), OPTIONS(AREA, "curved_edges=fit")), 3 * M_PI,
              1e-12);
  assert_near(
      area_of(grid_domain((grid){ring, 1, .along = 8}), OPTIONS(AREA, "curved_edges=fit", "corner_angle=45")),
      3 * M_PI, 1e-12);
  assert_near(area_of(grid_domain((grid){ring, 1, .along = 8}), OPTIONS(AREA, "curved_edges=fit")),
              6 * sqrt(2), 1e-12);
  assert_near(area_of(grid_domain((grid){quarter_ring, 1, .along = 4}), OPTIONS(AREA, "curved_edges=fit")),
              0.75 * M_PI, 1e-12);
}

TEST(curves_survive_remeshing) {
  assert_near(area_of(grid_domain((grid){ring, 6, 9, .order = 2}), OPTIONS(AREA, "remesh=on")), 3 * M_PI,
              1e-11);
  assert_near(
      area_of(grid_domain((grid){ring, 6, .along = 14}), OPTIONS(AREA, "remesh=on", "curved_edges=fit")),
      3 * M_PI, 1e-11);
  for (int points = 12; points < 100; points += 29)
    assert_near(area_of(outline_domain(circle, points), OPTIONS(AREA, "curved_edges=fit")), M_PI, 1e-11);
}

/* Two half circles of 8 edges each, joined by straight sides of one edge. */
static vec3 stadium(double s, double t) {
  const int i = (int)lround(18 * s), half = i / 9;
  return plus3(circle((i % 9 + 8 * half - 4) / 16.0, t), (vec3){half ? -1.5 : 1.5, 0, 0});
}

/* A roof with a turn of 22.6 degrees. */
static vec3 house(double s, double t) { return (vec3){2 * s, t * (1.2 - 0.4 * fabs(s - 0.5)), 0}; }

TEST(fitting_keeps_what_is_straight) {
  assert_near(area_of(outline_domain(stadium, 18), OPTIONS(AREA, "curved_edges=fit")), M_PI + 6, 1e-11);
  assert_near(area_of(grid_domain((grid){house, 8, .along = 3}), OPTIONS(AREA, "curved_edges=fit")), 2.2,
              1e-13);
}

TEST(a_spline_converges_at_fourth_order) {
  const double coarse = area_of(outline_domain(ellipse, 32), OPTIONS(AREA, "curved_edges=fit")) - 2 * M_PI,
               fine = area_of(outline_domain(ellipse, 64), OPTIONS(AREA, "curved_edges=fit")) - 2 * M_PI;
  assert_between(fabs(coarse), 12 * fabs(fine), 1e-3);
}

TEST(a_formula_gives_the_exact_curve) {
  for (int points = 16; points <= 64; points *= 2)
    assert_near(area_of(outline_domain(ellipse, points), OPTIONS(AREA, "curves=(x/2)^2 + y^2 = 1 on true")),
                2 * M_PI, 1e-9);
  assert_near(area_of(grid_domain((grid){ring, 1, .along = 8}),
                      OPTIONS(AREA, "curves=r = 1\nx^2 + y^2 == b^2 on r > 1.7", "definitions=b = 2")),
              3 * M_PI, 1e-11);
  assert_near(area_of(grid_domain((grid){under_cubic, 2, .along = 1}),
                      OPTIONS(AREA, "curves=y = 1 + x^3 on ny > 0.1")),
              1.25, 1e-10);
  assert_near(area_of(outline_domain(ellipse, 6), OPTIONS(AREA, "curves=(x/2)^2 + y^2 = 1")), 2 * M_PI, 1e-7);
}

TEST(curves_that_do_not_fit_are_named) {
  const grid g = {ring, 1, .along = 16};
  assert_contains(failure_on(grid_domain(g), OPTIONS("curves=r on r < 1.5")).message, "formula = formula");
  assert_contains(failure_on(grid_domain(g), OPTIONS("curves=r = 1.4 on r < 1.2")).message,
                  "not on it: a vertex is 0.4 away");
  assert_contains(failure_on(grid_domain(g), OPTIONS("curves=r^2 = -1 on r < 1.2")).message,
                  "no smooth curve near");
  static const char *const WARNED[][3] = {
      {"curves=r = 1.02 on r < 1.2", "curved_edges=fit", "moved by up to 0.02"},
      {"curves=r = 1.001", "curved_edges=auto", "its ends are not quite on the curve"},
      {"curves=hypot(x - 0.95*cos(pi/16), y - 0.95*sin(pi/16)) = hypot(1 - 0.95*cos(pi/16), 0.95*sin(pi/16))",
       "curved_edges=auto", "its middle is far"},
      {"curves=r = 3", "curved_edges=fit", "fits no edge"},
      {"curves=r = 1", "curved_edges=off", "no effect"}};
  for (int i = 0; i < COUNT_OF(WARNED); i++) {
    strata_run *run = run_on(grid_domain(g), OPTIONS(AREA, WARNED[i][0], WARNED[i][1]));
    assert_non_null(warning_with(run, WARNED[i][2]));
    strata_run_destroy(run);
  }
}

TEST(every_degree_keeps_its_rate_and_its_cycles) {
  for (int p = 1; p <= 8; p++) {
    strata_run *run = run_on(
        grid_domain((grid){ring, 1, 6, .order = 2}),
        OPTIONS("exact_solution=sin(4*x + 1)*cos(3*y)*log(1 + r)", "source_term=auto",
                "boundary_conditions=u = exact on r < 1.5\nflux = dx(exact)*nx + dy(exact)*ny + exact - u",
                option("degree=%d", p), "max_unknowns=30000"));
    assert_between(fitted_rate(run, "energy_error", 3000), 0.88 * p / 2, 1.25 * p / 2);
    assert_between(last(run, "effectivity"), 0.5, 1.5);
    assert_between(last(run, "cycles"), 1, 6 + p);
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(every_division_and_discretization_follows_the_curve) {
  static const char *const WAYS[] = {"discretization=nested", "discretization=general", "division=regular",
                                     "division=longest_edge"};
  for (int i = 0; i < COUNT_OF(WAYS); i++) {
    strata_run *run = run_on(grid_domain((grid){ring, 1, 6, .order = 2}),
                             OPTIONS(COAX, WAYS[i], "degree=4", "tolerance=1e-4"));
    assert_near(last(run, "flux_1"), 2 * M_PI / log(2), 1e-6);
    assert_near(last(run, "integral"), M_PI * (1.5 / log(2) - 1), 1e-6);
    strata_run_destroy(run);
  }
}

TEST(a_curved_interface_parts_two_materials) {
  strata_run *run =
      run_on(grid_domain((grid){ring, 2, .along = 12}),
             OPTIONS(COAX, "diffusion=if(first, 5, 1)", "curved_edges=fit", "degree=4", "tolerance=1e-4"));
  assert_near(last(run, "flux_1"), 2 * M_PI / (log(1.5) / 5 + log(2 / 1.5)), 1e-6);
  assert_no_warnings(run);
  strata_run_destroy(run);
}

TEST(the_result_lies_on_the_curve) {
  strata_run *run =
      run_on(grid_domain((grid){ring, 1, 6, .order = 2}), OPTIONS(COAX, "degree=5", "tolerance=1e-6"));
  strata_snapshot *snapshot = snapshot_of(run, -1);
  for (int i = 0; i < strata_snapshot_point_count(snapshot); i++) {
    const vec2 at = point_at(snapshot, i),
               flux = {reals(snapshot, "flux")[3 * i], reals(snapshot, "flux")[3 * i + 1]};
    assert_between(norm(at), 1 - 1e-12, 2 + 1e-12);
    assert_near(reals(snapshot, "u")[i], log(2 / norm(at)) / log(2), 1e-6);
    assert_near(distance(flux, times(1 / (log(2) * inner(at, at)), at)), 0, 1e-4);
  }
  for (int k = 0; k < 50; k++) {
    assert_near(u_at(run, -1, 2 * cos(k), 2 * sin(k)), 0, 1e-9);
    assert_near(u_at(run, -1, 1.9 * cos(k), 1.9 * sin(k)), log(2 / 1.9) / log(2), 1e-6);
    assert_true(isnan(u_at(run, -1, 0.999 * cos(k), 0.999 * sin(k))));
  }
  strata_snapshot_destroy(snapshot);
  strata_run_destroy(run);
}

/* Layers at the hole that are far thinner than its edges bulge. */
static vec3 layered_ring(double s, double t) { return ring(s < 0.5 ? 8 * pow(s, 4) : s, t); }

TEST(triangles_that_a_curve_would_invert_are_repaired) {
  strata_run *run = run_on(grid_domain((grid){layered_ring, 6, .along = 12}),
                           OPTIONS(COAX, "curves=r = 1 on r < 1.0001\nr = 2", "degree=4", "tolerance=1e-3"));
  assert_near(last(run, "flux_1"), 2 * M_PI / log(2), 1e-4);
  strata_run_destroy(run);
  /* A hexagon of four triangles has three ears. */
  double xy[12];
  for (int i = 0; i < 6; i++)
    memcpy(xy + 2 * i, (double[]){cos(i * M_PI / 3), sin(i * M_PI / 3)}, 2 * sizeof *xy);
  run = run_on(triangle_domain(6, xy, 4, (int[]){0, 1, 2, 2, 3, 4, 4, 5, 0, 0, 2, 4}),
               OPTIONS("curves=r = 1", "degree=4", "tolerance=1e-5"));
  assert_string_equal(strata_run_stop_reason(run), "tolerance");
  assert_near(last(run, "integral"), M_PI / 8, 1e-9);
  strata_run_destroy(run);
}

TEST(the_diagonal_of_a_thin_quadrilateral_stays_inside) {
  assert_near(area_of(grid_domain((grid){quarter_ring, 8, 2, 2, .quadrilaterals = true}), OPTIONS(AREA)),
              0.75 * M_PI, 1e-12);
}

TEST(a_curve_through_another_border_is_refused) {
  strata_domain *thin =
      triangle_domain(4, (double[]){-1, 0, 1, 0, 1, 0.1, -1, 0.1}, 2, (int[]){0, 1, 2, 0, 2, 3});
  assert_contains(failure_on(thin, OPTIONS("curves=y = 0.3*(1 - x^2) on y < 0.01")).message, "inside out");
}

/* The torsion constant of a regular n-gon is below the circle's by about 4 pi^2 / 3n^2. */
TEST(a_polygon_is_warned_of_where_it_matters) {
  strata_run *run = run_on(outline_domain(circle, 28), OPTIONS("tolerance=1e-3"));
  const char *warning = warning_with(run, "curved_edges = fit follows");
  assert_non_null(warning);
  assert_near(strtod(strstr(warning, "about ") + 6, NULL), 100 * (1 - last(run, "integral") * 8 / M_PI), 0.4);
  strata_run_destroy(run);
  run = run_on(outline_domain(circle, 8), OPTIONS("tolerance=1e-2", "curved_edges=fit"));
  assert_non_null(warning_with(run, "corner_angle = 46"));
  strata_run_destroy(run);
  const struct {
    strata_domain *domain;
    const char *option;
  } QUIET[] = {{outline_domain(circle, 200), "tolerance=1e-2"},
               {outline_domain(circle, 28), "curved_edges=off"},
               {outline_domain(circle, 28), "curved_edges=fit"},
               {outline_domain(circle, 6), "tolerance=1e-3"},
               {grid_domain((grid){house, 8, .along = 3}), "tolerance=1e-3"}};
  for (int i = 0; i < COUNT_OF(QUIET); i++) {
    run = run_on(QUIET[i].domain, OPTIONS(QUIET[i].option));
    assert_no_warnings(run);
    strata_run_destroy(run);
  }
}

TEST(only_triangles_at_a_curve_get_a_patch) {
  strata_run *run =
      run_on(grid_domain((grid){ring, 6, .along = 16}), OPTIONS("curved_edges=fit", "max_phases=1"));
  assert_int_equal(run->geometry.patches.all.count, 4 * 16); /* two rims, and both sides of the interface */
  strata_run_destroy(run);
}

TEST(interpolation_follows_the_curve) {
  strata_run *run = run_on(grid_domain((grid){ring, 1, 6, .order = 2}),
                           OPTIONS("interpolate=r^2", "degree=4", "tolerance=1e-5"));
  assert_near(last(run, "integral"), 7.5 * M_PI, 1e-5);
  strata_run_destroy(run);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(cells_of_every_kind_and_order_are_followed),
                                     cmocka_unit_test(nodes_on_a_circle_give_that_circle),
                                     cmocka_unit_test(curves_survive_remeshing),
                                     cmocka_unit_test(fitting_keeps_what_is_straight),
                                     cmocka_unit_test(a_spline_converges_at_fourth_order),
                                     cmocka_unit_test(a_formula_gives_the_exact_curve),
                                     cmocka_unit_test(curves_that_do_not_fit_are_named),
                                     cmocka_unit_test(every_degree_keeps_its_rate_and_its_cycles),
                                     cmocka_unit_test(every_division_and_discretization_follows_the_curve),
                                     cmocka_unit_test(a_curved_interface_parts_two_materials),
                                     cmocka_unit_test(the_result_lies_on_the_curve),
                                     cmocka_unit_test(triangles_that_a_curve_would_invert_are_repaired),
                                     cmocka_unit_test(the_diagonal_of_a_thin_quadrilateral_stays_inside),
                                     cmocka_unit_test(a_curve_through_another_border_is_refused),
                                     cmocka_unit_test(a_polygon_is_warned_of_where_it_matters),
                                     cmocka_unit_test(only_triangles_at_a_curve_get_a_patch),
                                     cmocka_unit_test(interpolation_follows_the_curve)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
