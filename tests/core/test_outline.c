/* Outlines are meshed with good angles, and so is the inside of a mesh under `remesh`. */
#include "support/sketch.h"

static const double GOOD_DEGREES = 24.99;
static const char *const RINGS = "0 0, 9 0, 9 9, 0 9, 2 2, 7 2, 7 7, 2 7, 4 4, 5 4, 5 5, 4 5";

TEST(nested_outlines_make_holes_and_islands_in_any_direction) {
  static const char *const forms[] = {"L 0 1 2 3 0 L 4 5 6 7 4 L 8 9 10 11 8",
                                      "L 11 10 9 8 11 L 3 2 1 0 3 L 4 5 6 7 4",
                                      "L 1 0 L 5 6 L 2 3 L 8 9 10 L 4 7 L 1 2 L 7 6 L 0 3 L 5 4 L 8 11 11 10",
                                      "L 0 1 2 3 0 1 L 4 5 6 7 4 L 4 7 6 5 4 L 8 9 10 11 8"};
  for (int i = 0; i < COUNT_OF(forms); i++) {
    BUILT b = build_mesh(sketch(RINGS, forms[i]), MERGE_OFF, false);
    assert_shape(b, 81 - 25 + 1, 36 + 20 + 4);
    assert_between(least_degrees(&b.mesh), GOOD_DEGREES, 60);
    assert_string_equal(b.warnings, "");
  }
}

/* A regular polygon, as loose segments in random order whose ends differ by rounding. */
static strata_domain *loose_circle(int sides) {
  strata_domain *d = sketch("", "");
  uint64_t seed = 4;
  for (int i = 0; i < 2 * sides; i++) {
    const int corner = i / 2 * 37 % sides + i % 2;
    const double angle = 2 * M_PI * corner / sides + 1e-8 * random_real(&seed);
    assert_false(strata_domain_add_points(d, 1, (double[]){cos(angle), sin(angle), 0}, NULL));
    if (i % 2) assert_false(strata_domain_add_cells(d, STRATA_POLYLINE, 1, 2, (int[]){i - 1, i}, NULL));
  }
  return d;
}

TEST(loose_segments_close_in_any_plane) {
  static const double tilt[3][4] = {{2, -1, 0, 10}, {1, -2, 0, 20}, {2, 2, 0, 30}};
  BUILT b = build_mesh(moved(loose_circle(500), tilt, true), MERGE_AUTO, false);
  assert_near(start_area(&b.mesh), 9 * 250 * sin(M_PI / 250), 1e-5);
  assert_between(least_degrees(&b.mesh), GOOD_DEGREES, 60);
  for (int p = 0; p < b.mesh.points.count; p++) {
    const double *xyz = start_row(&b.mesh, p);
    assert_near(2 * xyz[0] - 2 * xyz[1] - xyz[2], -50, 3e-5);
  }
}

TEST(an_outline_that_bends_less_than_its_rounding_keeps_every_line) {
  enum { SIDES = 5000 };
  static const double far_away[3][4] = {{1, 0, 0, 5}, {0, 1, 0, 0}};
  double ones[SIDES];
  for (int i = 0; i < SIDES; i++) ones[i] = 1;
  BUILT b = build_mesh(with_array(moved(loose_circle(SIDES), far_away, true), "shore", STRATA_ON_CELLS, ones),
                       MERGE_AUTO, false);
  assert_near(length_where(&b.mesh, "shore", 1), 2 * M_PI, 1e-5);
  assert_between(least_degrees(&b.mesh), GOOD_DEGREES, 60);
}

TEST(the_same_outline_gives_the_same_mesh) {
  BUILT first = build_mesh(loose_circle(2000), MERGE_AUTO, false);
  BUILT second = build_mesh(loose_circle(2000), MERGE_AUTO, false);
  assert_int_equal(first.mesh.points.count, second.mesh.points.count);
  assert_memory_equal(first.mesh.points.at, second.mesh.points.at,
                      (size_t)first.mesh.points.count * sizeof(vec2));
  assert_memory_equal(first.mesh.triangles.at, second.mesh.triangles.at,
                      (size_t)first.mesh.triangles.count * sizeof(start_triangle));
}

TEST(outlines_may_share_a_vertex_or_an_edge) {
  static const char *const points = "0 0, 1 0, 1 1, 0 1, 2 1, 2 2, 1 2, 2 0";
  BUILT corner = build_mesh(sketch(points, "L 0 1 2 3 0 L 2 4 5 6 2"), MERGE_AUTO, false);
  assert_shape(corner, 2, 8);
  BUILT side = build_mesh(sketch(points, "L 0 1 2 3 0 L 1 7 4 2 1"), MERGE_AUTO, false);
  assert_shape(side, 2, 6);
  BUILT pinched =
      build_mesh(sketch("0 0, 9 0, 9 9, 0 9, 4 3, 3 4", "L 0 1 2 3 0 L 0 4 5 0"), MERGE_AUTO, false);
  assert_shape(pinched, 81 - 3.5, 46 + M_SQRT2);
}

TEST(a_line_may_end_on_another_within_rounding) {
  for (int k = -1; k <= 1; k++) {
    strata_domain *d = sketch("0 0, 3 0.3, 3 2, 0 2, 1 0.1, 1 2", "L 0 1 2 3 0 L 4 5");
    d->xyz.at[13] += k * 1e-15;
    BUILT b = build_mesh(with_array(d, "wall", STRATA_ON_CELLS, (double[]){1, 2}), MERGE_AUTO, false);
    assert_near(start_area(&b.mesh), 5.55, 1e-13);
    assert_near(length_where(&b.mesh, "wall", 2), 1.9, 1e-13);
    assert_string_equal(b.warnings, "");
  }
}

TEST(points_that_almost_repeat_do_not_spoil_the_angles) {
  for (int digits = 3; digits < 17; digits++) {
    strata_domain *d = sketch("0 0, 3 1, 3 1, 2 4, -1 3", "L 0 1 2 3 4 0");
    const double gap = pow(10, -digits);
    d->xyz.at[7] += gap;
    BUILT b = build_mesh(d, MERGE_AUTO, false);
    assert_near(start_area(&b.mesh), 10, gap + 1e-12); /* keeping either point, or both */
    assert_between(least_degrees(&b.mesh), GOOD_DEGREES, 60);
    assert_string_equal(b.warnings, "");
  }
}

TEST(a_thin_crack_stays_open) {
  BUILT b =
      build_mesh(sketch("0 0, 1 1e-6, 1 1, -1 1, -1 -1, 1 -1, 1 -1e-6, 0.4 -4e-7", "L 0 1 2 3 4 5 6 7 0"),
                 MERGE_AUTO, false);
  assert_near(start_perimeter(&b.mesh), 10, 1e-5);
}

TEST(arrays_on_an_outline_reach_the_mesh) {
  strata_domain *d = sketch("0 0, 10 0, 10 1, 0 1", "L 0 1 L 1 2 3 0");
  with_array(d, "floor", STRATA_ON_CELLS, (double[]){1, 0});
  BUILT b =
      build_mesh(with_array(d, "height", STRATA_ON_POINTS, (double[]){0, 10, 13, 3}), MERGE_AUTO, false);
  assert_near(length_where(&b.mesh, "floor", 1), 10, 1e-14);
  assert_near(point_array_at(&b.mesh, 4.1, 0.3), 5, 1e-13);
}

TEST(doubtful_outlines_get_a_warning) {
  static const char *const cases[][2] = {
      {"L 0 1 2 3 0 L 4 5 6 7", "without closing: it is kept inside the mesh"},
      {"L 0 4 0 1 2 3 0", "a line ends at (2, 2) without closing"},
      {"L 0 1 2 3 0 L 4 5 6 7 4 L 0 4 L 2 6", "beside a part that was taken for a hole"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    BUILT b = build_mesh(sketch(RINGS, cases[i][0]), MERGE_AUTO, false);
    assert_contains(b.warnings, cases[i][1]);
  }
}

TEST(open_and_crossing_outlines_are_refused_with_the_place) {
  assert_contains(refusal_of(sketch(RINGS, "L 1 2 3 0")).message, "not closed: it ends at (9, 0)");
  assert_contains(refusal_of(sketch(RINGS, "L 1 2 3 0 L 4 5 6 7 4")).message,
                  "not closed: it ends at (9, 0)");
  assert_contains(refusal_of(sketch(RINGS, "L 0 1 0")).message, "not closed");
  assert_contains(refusal_of(sketch(RINGS, "L 0 1 3 2 0")).message, "crosses itself at (4.5, 4.5)");
}

TEST(a_gap_too_narrow_for_good_angles_ends_with_a_warning) {
  BUILT b = build_mesh(sketch("0 0, 1 0, 1 1e-6, 0 1e-6", "L 0 1 2 3 0"), MERGE_AUTO, false);
  assert_near(start_area(&b.mesh), 1e-6, 1e-17);
  assert_contains(b.warnings, "too narrow for good angles");
}

/* Two materials, x < 40 and x > 40, as long thin triangles, with a named line at x = 70. */
static strata_domain *slivers(void) {
  strata_domain *d =
      sketch("0 0, 0 1, 40 0, 40 1, 70 0, 70 1, 99 0, 99 1", "S 0 1 2 3 S 2 3 4 5 6 7 L 4 5 L 1 3");
  with_array(d, "k", STRATA_ON_CELLS, (double[]){1, 2, 3, 4});
  return with_array(d, "p", STRATA_ON_POINTS, (double[]){0, 2, 40, 42, 70, 72, 99, 101});
}

TEST(slivers_get_a_warning_that_names_remesh) {
  BUILT b = build_mesh(slivers(), MERGE_AUTO, false);
  assert_contains(b.warnings, "1.4 degrees in cell 0");
  assert_contains(b.warnings, "remesh = on");
}

TEST(remesh_keeps_the_boundary_regions_lines_and_arrays) {
  BUILT b = build_mesh(slivers(), MERGE_AUTO, true);
  assert_shape(b, 99, 200);
  assert_between(least_degrees(&b.mesh), GOOD_DEGREES, 60);
  assert_near(area_where(&b.mesh, "k", 1), 40, 1e-12);
  assert_near(length_where(&b.mesh, "k", 3), 1, 1e-12);
  assert_near(length_where(&b.mesh, "k", 4), 40, 1e-12);
  assert_near(point_array_at(&b.mesh, 55.5, 0.25), 56, 1e-12);
  assert_string_equal(b.warnings, "remesh samples these arrays on a mesh that may be coarser: p\n");
}

TEST(remesh_tells_of_a_part_that_is_too_thin_for_it) {
  BUILT b = build_mesh(sketch("0 0, 2 1e-6, 4 0, 0 5, 30 5, 0 45", "P 0 1 2 P 3 4 5"), MERGE_AUTO, true);
  assert_contains(b.warnings, "left out parts too thin to mesh: the boundary is 120 long, and was 128");
}

TEST(remesh_keeps_holes) {
  BUILT b = build_mesh(sketch(RINGS, "S 0 4 1 5 2 6 3 7 0 4 P 8 9 10 11"), MERGE_AUTO, true);
  assert_shape(b, 57, 60);
}

TEST(remesh_ends_where_a_corner_touches_an_edge_within_rounding) {
  static const double tilt[3][4] = {{0.2, -0.1, 0, 1}, {0.1, -0.2, 0, 2}, {0.2, 0.2, 0, 3}};
  BUILT b =
      build_mesh(moved(sketch("0 4, 0 5, 4 4, 0 0, 4 0, 5 1, 5 5", "P 0 1 2 P 3 4 5 P 3 5 6"), tilt, true),
                 MERGE_OFF, true);
  assert_near(start_area(&b.mesh), 0.09 * 14, 1e-6);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(nested_outlines_make_holes_and_islands_in_any_direction),
      cmocka_unit_test(loose_segments_close_in_any_plane),
      cmocka_unit_test(an_outline_that_bends_less_than_its_rounding_keeps_every_line),
      cmocka_unit_test(the_same_outline_gives_the_same_mesh),
      cmocka_unit_test(outlines_may_share_a_vertex_or_an_edge),
      cmocka_unit_test(a_line_may_end_on_another_within_rounding),
      cmocka_unit_test(points_that_almost_repeat_do_not_spoil_the_angles),
      cmocka_unit_test(a_thin_crack_stays_open),
      cmocka_unit_test(arrays_on_an_outline_reach_the_mesh),
      cmocka_unit_test(doubtful_outlines_get_a_warning),
      cmocka_unit_test(open_and_crossing_outlines_are_refused_with_the_place),
      cmocka_unit_test(a_gap_too_narrow_for_good_angles_ends_with_a_warning),
      cmocka_unit_test(slivers_get_a_warning_that_names_remesh),
      cmocka_unit_test(remesh_keeps_the_boundary_regions_lines_and_arrays),
      cmocka_unit_test(remesh_tells_of_a_part_that_is_too_thin_for_it),
      cmocka_unit_test(remesh_keeps_holes),
      cmocka_unit_test(remesh_ends_where_a_corner_touches_an_edge_within_rounding),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
