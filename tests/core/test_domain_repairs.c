/* Faulty meshes are repaired where there is one obvious repair, and else refused by name. */
#include "support/sketch.h"

static const char *const SOUP = "0 0, 1 0, 1 1, 0 0, 1 1, 0 1";

TEST(a_soup_is_merged_unless_that_is_off) {
  BUILT merged = build_mesh(sketch(SOUP, "P 0 1 2 P 3 4 5"), MERGE_AUTO, false);
  assert_shape(merged, 1, 4);
  assert_int_equal(merged.mesh.points.count, 4);
  assert_string_equal(merged.warnings, "");
  BUILT apart = build_mesh(sketch(SOUP, "P 0 1 2 P 3 4 5"), MERGE_OFF, false);
  assert_shape(apart, 1, 4 + 2 * M_SQRT2);
}

TEST(a_soup_of_quadrilaterals_is_merged_despite_rounding) {
  BUILT b = build_mesh(
      sketch("0 0, 0.3 0, 0.3 1, 0 1, 0.30000001 0, 1 0, 1 1, 0.29999999 1", "P 0 1 2 3 P 4 5 6 7"),
      MERGE_AUTO, false);
  assert_shape(b, 1, 4);
}

/* The square (-1, 1)^2, slit from the middle to (1, 0). Lines name the upper lip 1 and the lower 2. */
static strata_domain *slit_square(void) {
  strata_domain *d =
      sketch("0 0, 1 0, 1 1, -1 1, -1 -1, 1 -1, 1 0", "P 0 1 2 P 0 2 3 P 0 3 4 P 0 4 5 P 0 5 6 L 0 1 L 0 6");
  with_array(d, "lip", STRATA_ON_CELLS, (double[]){0, 0, 0, 0, 0, 1, 2});
  return with_array(d, "side", STRATA_ON_POINTS, (double[]){0, 1, 1, 0, 0, -1, -1});
}

TEST(a_slit_stays_open_with_its_own_values_on_each_lip) {
  for (int remesh = 0; remesh < 2; remesh++) {
    BUILT b = build_mesh(slit_square(), MERGE_AUTO, remesh);
    assert_shape(b, 4, 10);
    assert_contains(b.warnings, "slit at (0.5, 0), which is kept open; merge_points = on closes it");
    assert_near(length_where(&b.mesh, "lip", 1), 1, 1e-15);
    assert_near(length_where(&b.mesh, "lip", 2), 1, 1e-15);
    assert_near(point_array_at(&b.mesh, 0.9, 1e-9), 0.9, 1e-8);
    assert_near(point_array_at(&b.mesh, 0.9, -1e-9), -0.9, 1e-8);
  }
}

TEST(merge_points_closes_a_slit) {
  BUILT b = build_mesh(slit_square(), MERGE_ON, false);
  assert_shape(b, 4, 8);
  assert_string_equal(b.warnings, "");
}

TEST(blocks_that_do_not_match_stay_apart_until_merged) {
  static const char *const points = "0 0, 1 0, 1 2, 0 2, 1 0, 2 0, 2 1, 1 1, 2 2, 1 2",
                           *const cells = "P 0 1 2 3 P 4 5 6 7 P 7 6 8 9";
  BUILT apart = build_mesh(sketch(points, cells), MERGE_AUTO, false);
  assert_shape(apart, 4, 12);
  assert_contains(apart.warnings, "merge_points = on joins them");
  BUILT joined = build_mesh(sketch(points, cells), MERGE_ON, false);
  assert_shape(joined, 4, 8);
}

TEST(parts_that_touch_in_a_point_come_apart) {
  BUILT b = build_mesh(sketch("0 0, 1 0, 1 1, 0 1, 2 1, 2 2, 1 2, 3 1", "P 0 1 2 3 P 2 4 5 6 P 4 7 5"),
                       MERGE_AUTO, false);
  assert_int_equal(b.mesh.points.count, 9);
}

TEST(hanging_nodes_divide_the_cell_that_they_hang_on) {
  strata_domain *d = sketch("0 0, 1 0, 1 4, 0 4, 2 0, 2 4, 1 1, 1 2, 1 3",
                            "P 0 1 2 3 P 1 4 6 P 6 4 7 P 7 4 5 P 7 5 8 P 8 5 2");
  BUILT b =
      build_mesh(with_array(d, "left", STRATA_ON_CELLS, (double[]){1, 0, 0, 0, 0, 0}), MERGE_AUTO, false);
  assert_shape(b, 8, 12);
  assert_near(area_where(&b.mesh, "left", 1), 4, 0);
  assert_contains(b.warnings, "hanging nodes, first cell 0 at (1, 2)");
}

TEST(a_hanging_node_may_be_off_by_rounding) {
  BUILT b =
      build_mesh(sketch("0 0, 3 0, 3 1, 0 1, 1 0.333333", "P 0 1 2 P 0 4 3 P 4 2 3"), MERGE_AUTO, false);
  assert_shape(b, 3, 8);
}

TEST(cells_of_no_area_go_without_leaving_a_gap) {
  static const char *const cases[][2] = {{"0 0, 1 0, 1 1, 0 1", "P 0 1 2 P 0 2 2 P 0 2 3"},
                                         {"0 0, 1 0, 1 1, 0 1, 1 1", "P 0 1 2 P 0 2 4 P 0 4 3"},
                                         {"0 0, 1 0, 1 1, 0 1, 0.5 0.5", "P 0 1 2 P 0 2 4 P 0 4 3 P 4 2 3"},
                                         {"0 0, 1 0, 1 1, 0 1, 0.5 0", "P 0 2 3 P 0 1 4 P 0 4 2 P 4 1 2"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    BUILT b = build_mesh(sketch(cases[i][0], cases[i][1]), MERGE_AUTO, false);
    assert_shape(b, 1, 4);
    assert_contains(b.warnings, "left out 1 triangle(s) of no area, the first in cell 1");
  }
}

TEST(a_repeated_cell_counts_once) {
  BUILT b = build_mesh(sketch("0 0, 1 0, 1 1, 0 1", "P 0 1 2 P 0 2 3 P 2 1 0"), MERGE_AUTO, false);
  assert_shape(b, 1, 4);
  assert_contains(b.warnings, "repeat others, the first in cell 2");
}

/* A slice through a node of a 3-D mesh has a knot there, whose points differ only by rounding. */
TEST(a_knot_in_a_single_precision_slice_becomes_one_point) {
  static const double tilt[3][4] = {{0.2, -0.1, 0, 0.7}, {0.1, -0.2, 0, 0.3}, {0.2, 0.2, 0, -0.1}};
  uint64_t seed = 3;
  for (int trial = 0; trial < 200; trial++) {
    strata_domain *d =
        sketch("-1 -1, 1 -1, 1 1, -1 1, 0 0, 0 0, 0 0, 0 0, 0 0, 0 0, 0 0",
               "S 0 4 1 5 2 6 3 7 0 4 P 4 5 8 P 5 9 8 P 5 6 9 P 6 10 9 P 6 7 10 P 7 8 10 P 7 4 8 P 8 9 10");
    for (int p = 4; p < 11; p++)
      for (int k = 0; k < 2; k++) d->xyz.at[3 * p + k] = 4e-7 * (random_real(&seed) - 0.5);
    BUILT b = build_mesh(moved(d, tilt, true), MERGE_AUTO, false);
    assert_int_equal(b.mesh.triangles.count, 4);
    assert_near(start_perimeter(&b.mesh), 2.4, 1e-6);
  }
}

TEST(thin_cells_that_are_not_rounding_stay) {
  BUILT layer =
      build_mesh(sketch("0 0, 1 0, 1 1e-10, 0 1e-10, 1 1, 0 1", "P 0 1 2 3 P 3 2 4 5"), MERGE_AUTO, false);
  assert_int_equal(layer.mesh.triangles.count, 4);
  BUILT road =
      build_mesh(sketch("5e5 5e6, 505000 5e6, 505000 5000001, 5e5 5000001", "P 0 1 2 3"), MERGE_AUTO, false);
  assert_shape(road, 5000, 10002);
}

TEST(what_cannot_be_repaired_is_refused_with_the_cell) {
  static const char *const cases[][3] = {
      {"", "", "has no cells"},
      {"0 0, 1 0, 0 1", "P P 0 L 1", "has no cells"},
      {"0 0, 1 0, 2 0", "P 0 1 2", "no cell of the input has an area"},
      {"0 0, 1 1 1, 2 2 2", "P 0 1 2", "area"},
      {"1 1, 1 1, 1 1", "P 0 1 2", "measures 0 across"},
      {"0 0, 1 0, 0 1, 1e31 1", "P 0 1 2 P 1 3 2", "point 3 of cell 1 has the coordinate 1e+31"},
      {"0 0, 4 0, 4 4, 0 4, 2 2 0.01", "L 0 1 2 L 2 4 3 0", "not flat: cell 1 is 0.01 away"},
      {"0 0, 1 0, 0 1, 0 0 1, 0 -1", "P 0 1 2 P 0 1 3 P 0 1 4",
       "the edge at (0.5, 0, 0) has three cells, 0, 1 and 2"},
      {"0 0, 1 0, 1 1, 0 1", "P 0 1 3 2", "cell 0 crosses itself at (0.5, 0.5)"},
      {"0 3, 3 1, 2 -3, -2 -3, -3 1", "P 0 2 4 1 3", "cell 0 crosses itself"},
      {"0 0, 2 0, 1 1, 1 2", "P 0 1 2 P 0 1 3", "cells 0 and 1 overlap"},
      {"0 0, 2 0, 1 1, 1 -1, 1 2", "P 0 1 2 P 0 1 3 P 0 1 4",
       "the edge at (1, 0) has three cells: 1, 0 and 2"},
      {"0 0, 4 0, 0 4, 1 1, 5 1, 1 5", "P 0 1 2 P 3 4 5", "cells 0 and 1 overlap"},
      {"0 0, 9 0, 9 9, 0 9, 5 1, 6 1, 6 2", "P 0 1 2 P 0 2 3 P 4 5 6", "overlap"},
      {"0 0, 1 0, -1 1, -1 -1, 2 1", "P 0 1 2 P 0 2 3 P 0 3 4", "overlap"}};
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_contains(refusal_of(sketch(cases[i][0], cases[i][1])).message, cases[i][2]);
}

TEST(a_point_that_is_not_a_number_is_refused) {
  strata_domain *d = sketch("0 0, 1 0, 1 1, 0 1", "P 0 1 2 P 0 2 3");
  d->xyz.at[10] = NAN;
  assert_contains(refusal_of(d).message, "point 3 of cell 1 has the coordinate nan");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_soup_is_merged_unless_that_is_off),
      cmocka_unit_test(a_soup_of_quadrilaterals_is_merged_despite_rounding),
      cmocka_unit_test(a_slit_stays_open_with_its_own_values_on_each_lip),
      cmocka_unit_test(merge_points_closes_a_slit),
      cmocka_unit_test(blocks_that_do_not_match_stay_apart_until_merged),
      cmocka_unit_test(parts_that_touch_in_a_point_come_apart),
      cmocka_unit_test(hanging_nodes_divide_the_cell_that_they_hang_on),
      cmocka_unit_test(a_hanging_node_may_be_off_by_rounding),
      cmocka_unit_test(cells_of_no_area_go_without_leaving_a_gap),
      cmocka_unit_test(a_repeated_cell_counts_once),
      cmocka_unit_test(a_knot_in_a_single_precision_slice_becomes_one_point),
      cmocka_unit_test(thin_cells_that_are_not_rounding_stay),
      cmocka_unit_test(what_cannot_be_repaired_is_refused_with_the_cell),
      cmocka_unit_test(a_point_that_is_not_a_number_is_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
