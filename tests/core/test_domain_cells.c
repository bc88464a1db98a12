/* Cells of every kind, in any plane, become a start mesh. */
#include "domain/locate.h"
#include "support/sketch.h"

static const char *const SQUARE = "0 0, 1 0, 1 1, 0 1";

static void assert_same_mesh(const start_mesh *a, const start_mesh *b) {
  assert_int_equal(a->points.count, b->points.count);
  assert_int_equal(a->triangles.count, b->triangles.count);
  assert_memory_equal(a->points.at, b->points.at, (size_t)a->points.count * sizeof(vec2));
  assert_memory_equal(a->triangles.at, b->triangles.at, (size_t)a->triangles.count * sizeof(start_triangle));
  assert_near(a->plane.diameter, b->plane.diameter, 0);
}

TEST(unused_points_and_stray_vertices_and_lines_change_nothing) {
  BUILT plain = build_mesh(sketch(SQUARE, "P 0 1 2 P 0 2 3"), MERGE_AUTO, false);
  strata_domain *d = sketch("0 0, 1 0, 1 1, 0 1, 9 9 9, 0 0 1, 1 0 1, 50 50, 0 0",
                            "P 0 1 2 P 0 2 3 P 4 P L 5 6 L 2 7 L 8 0 L 4");
  d->xyz.at[d->xyz.count - 2] = NAN;
  BUILT littered = build_mesh(d, MERGE_AUTO, false);
  assert_same_mesh(&plain.mesh, &littered.mesh);
  assert_string_equal(littered.warnings, "");
}

TEST(cells_may_run_either_way) {
  BUILT plain = build_mesh(sketch(SQUARE, "P 0 1 2 P 0 2 3"), MERGE_AUTO, false);
  BUILT clockwise = build_mesh(sketch(SQUARE, "P 0 2 1 P 0 3 2"), MERGE_AUTO, false);
  BUILT mixed = build_mesh(sketch(SQUARE, "P 0 2 1 P 0 2 3"), MERGE_AUTO, false);
  assert_same_mesh(&plain.mesh, &clockwise.mesh);
  assert_same_mesh(&plain.mesh, &mixed.mesh);
}

TEST(polygons_and_strips_are_cut_between_their_own_corners) {
  const struct {
    const char *points, *cells;
    int triangles;
    double area, perimeter;
  } cases[] = {{SQUARE, "P 0 1 2 3", 2, 1, 4},
               {SQUARE, "S 0 1 3 2", 2, 1, 4},
               {"0 0, 0 1, 1 0, 1 1, 2 0, 2 1", "S 0 1 2 3 3 2 2 3 4 5", 4, 2, 6},
               {"0 0, 4 0, 0 3", "P 0 1 2 2", 1, 6, 12},
               {"0 0, 2 0, 4 0, 0 3", "P 0 1 2 3", 2, 6, 12},
               {"-1 0, 0 5, 1 0, 0 9", "P 0 1 2 3", 2, 4, 2 * sqrt(26) + 2 * sqrt(82)},
               {"3 0, 9 0, 12 4, 9 8, 3 8, 0 4", "P 5 4 3 2 1 0", 4, 72, 32},
               {"0 0, 2 0, 2 1, 1 1, 1 2, 0 2", "P 2 3 4 5 0 1 2", 4, 3, 8},
               {"0 0, 1 0, 2 0, 2 1, 2 2, 0 2", "P 0 1 2 3 4 5", 4, 4, 8},
               {"0 0, 3 0, 3 3, 0 3, 1 1, 1 2, 2 2, 2 1", "P 0 1 2 3 0 4 5 6 7 4", 8, 8, 16},
               {"0 0, 1 0, 2 0, 2 1, 1 1, 0 1, 3 0, 3 1", "P 0 1 4 5 P 1 2 3 P 1 4 3 S 2 3 6 7", 6, 3, 8}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    BUILT b = build_mesh(sketch(cases[i].points, cases[i].cells), MERGE_AUTO, false);
    assert_int_equal(b.mesh.triangles.count, cases[i].triangles);
    assert_shape(b, cases[i].area, cases[i].perimeter);
    assert_string_equal(b.warnings, "");
  }
}

TEST(a_quadrilateral_is_cut_along_its_shorter_diagonal) {
  BUILT b = build_mesh(sketch("-2 0, 0 -1, 2 0, 0 1", "P 0 1 2 3"), MERGE_AUTO, false);
  assert_near(least_degrees(&b.mesh), 2 * atan(0.5) * 180 / M_PI, 1e-12);
}

TEST(random_star_shaped_polygons_keep_their_area) {
  uint64_t seed = 1;
  for (int trial = 0; trial < 300; trial++) {
    const int size = 4 + random_below(&seed, 30);
    const double step = (trial % 2 ? 2 : -2) * M_PI / size, roughness = trial % 3 * 0.4;
    double radius[40], area = 0;
    int v[40];
    strata_domain *d = sketch("", "");
    for (int i = 0; i < size; i++) {
      v[i] = i;
      radius[i] = 1 - roughness * random_real(&seed);
      assert_false(strata_domain_add_points(
          d, 1, (double[]){radius[i] * cos(i * step), radius[i] * sin(i * step), 0}, NULL));
    }
    for (int i = 0; i < size; i++) area += radius[i] * radius[(i + 1) % size] * fabs(sin(step)) / 2;
    assert_false(strata_domain_add_cells(d, STRATA_POLYGON, 1, size, v, NULL));
    BUILT b = build_mesh(d, MERGE_AUTO, false);
    assert_int_equal(b.mesh.triangles.count, size - 2);
    assert_near(start_area(&b.mesh), area, 1e-13);
  }
}

TEST(arrays_follow_their_cells_points_and_lines) {
  strata_domain *d =
      sketch("9 9, 0 0, 1 0, 2 0, 2 1, 1 1, 0 1, 2 0, 2 1", "P L 1 2 3 P 1 2 5 6 P 2 3 4 5 L 7 8 L 5 2");
  with_array(d, "k", STRATA_ON_CELLS, (double[]){9, 3, 1, 2, 4, 5});
  with_array(d, "p", STRATA_ON_POINTS, (double[]){99, 0, 1, 2, 12, 11, 10, 99, 99});
  BUILT b = build_mesh(d, MERGE_AUTO, false);
  for (int k = 1; k <= 2; k++) assert_near(area_where(&b.mesh, "k", k), 1, 0);
  for (int k = 3; k <= 5; k++) assert_near(length_where(&b.mesh, "k", k), k == 3 ? 2 : 1, 0);
  assert_near(point_array_at(&b.mesh, 1.75, 0.5), 6.75, 1e-14);
}

TEST(a_named_line_that_is_no_edge_gets_a_warning) {
  BUILT b = build_mesh(
      with_array(sketch(SQUARE, "P 0 1 2 P 0 2 3 L 1 3"), "cut", STRATA_ON_CELLS, (double[]){0, 0, 1}),
      MERGE_AUTO, false);
  assert_contains(b.warnings, "the line of cell 2 is not an edge of the mesh at (0.5, 0.5)");
  BUILT lifted = build_mesh(with_array(sketch("0 0, 1 0, 1 1, 0 1, 1 0 2", "P 0 1 2 P 0 2 3 L 0 4"), "cut",
                                       STRATA_ON_CELLS, (double[]){0, 0, 1}),
                            MERGE_AUTO, false);
  assert_contains(lifted.warnings, "cell 2 leaves the plane of the domain at (1, 0, 2)");
}

static strata_domain *l_shape(void) {
  return sketch("0 0, 1 0, 2 0, 0 1, 1 1, 2 1, 0 2, 1 2", "P 0 1 4 3 P 1 2 5 4 P 3 4 7 6");
}

TEST(a_mesh_may_lie_in_any_plane_at_any_offset_and_scale) {
  static const struct {
    double matrix[3][4], scale, tolerance;
    bool single_precision;
  } cases[] = {{{{1, 0, 0, 5e5}, {0, 1, 0, 5e6}, {0, 0, 0, 80}}, 1, 0, false},
               {{{1e-9, 0, 0, 0}, {0, 1e-9, 0, 0}}, 1e-9, 1e-15, false},
               {{{1e25, 0, 0, 0}, {0, 1e25, 0, 0}}, 1e25, 1e-15, false},
               {{{0, 0, 0, 1e6}, {0.01, 0, 0, 0}, {0, 0.01, 0, 0}}, 0.01, 1e-6, true},
               {{{1, 0, 0, 0}, {0, 0, 0, -3}, {0, -1, 0, 0}}, 1, 0, false},
               {{{0.2, -0.1, 0, 1e4}, {0.1, -0.2, 0, 2e4}, {0.2, 0.2, 0, 3e4}}, 0.3, 1e-10, false},
               {{{0.2, -0.1, 0, 35.1}, {0.1, -0.2, 0, -7.3}, {0.2, 0.2, 0, 20.9}}, 0.3, 3e-5, true}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    SCOPED_BY(domain_release)
    strata_domain *given = moved(l_shape(), cases[i].matrix, cases[i].single_precision);
    BUILT b = build_mesh(moved(l_shape(), cases[i].matrix, cases[i].single_precision), MERGE_AUTO, false);
    assert_string_equal(b.warnings, "");
    assert_int_equal(b.mesh.triangles.count, 6);
    assert_near(start_area(&b.mesh) / (3 * cases[i].scale * cases[i].scale), 1, cases[i].tolerance);
    assert_near(start_perimeter(&b.mesh) / (8 * cases[i].scale), 1, cases[i].tolerance);
    assert_memory_equal(b.mesh.rows.at, given->xyz.at, (size_t)given->xyz.count * sizeof(double));
  }
}

TEST(a_point_is_found_in_its_triangle_and_nowhere_outside) {
  BUILT b = build_mesh(l_shape(), MERGE_AUTO, false);
  uint64_t seed = 2;
  for (int trial = 0; trial < 1000; trial++) {
    const vec2 p = {3 * random_real(&seed) - 0.5, 3 * random_real(&seed) - 0.5};
    const bool inside = fmin(p.x, p.y) > 0 && fmax(p.x, p.y) < 2 && fmin(p.x, p.y) < 1;
    const int t = start_locate(&b.mesh, p);
    assert_int_equal(t < 0 ? -1 : b.mesh.triangles.at[t].cell, !inside ? -1 : p.x > 1 ? 1 : p.y > 1 ? 2 : 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(unused_points_and_stray_vertices_and_lines_change_nothing),
      cmocka_unit_test(cells_may_run_either_way),
      cmocka_unit_test(polygons_and_strips_are_cut_between_their_own_corners),
      cmocka_unit_test(a_quadrilateral_is_cut_along_its_shorter_diagonal),
      cmocka_unit_test(random_star_shaped_polygons_keep_their_area),
      cmocka_unit_test(arrays_follow_their_cells_points_and_lines),
      cmocka_unit_test(a_named_line_that_is_no_edge_gets_a_warning),
      cmocka_unit_test(a_mesh_may_lie_in_any_plane_at_any_offset_and_scale),
      cmocka_unit_test(a_point_is_found_in_its_triangle_and_nowhere_outside),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
