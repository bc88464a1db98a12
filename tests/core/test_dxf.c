/* Drawings, against areas, lengths and solutions that are known in closed form. */
#include "core/test_dxf.h"

#include "base/text.h"
#include "support/runs.h"

static void run_release(strata_run **run) { strata_run_destroy(*run); }
#define RUN SCOPED_BY(run_release) strata_run *

static double measure(const char *words, const char *quantity) {
  RUN run = run_on(read_domain(dxf_path(words)),
                   OPTIONS("degree=5", "max_phases=1", option("quantities=q = %s", quantity)));
  return last(run, "q");
}

#define assert_measure(words, quantity, expected) assert_near(measure(words, quantity), (expected), 1e-9)
#define assert_area(words, expected) assert_measure(words, "integral(1)", expected)
#define assert_refused(words, part) assert_contains(refusal_of_file(dxf_path(words)).message, part)

/* All of them, a line each. */
static strata_error notes_of(const char *words) {
  SCOPED_BY(domain_release) strata_domain *domain = read_domain(dxf_path(words));
  strata_error all = {""};
  EACH_ITEM (note, domain->warnings)
    format(all.message + strlen(all.message), sizeof all.message - strlen(all.message), "%s\n", *note);
  return all;
}
#define assert_noted(words, part) assert_contains(notes_of(words).message, part)

#define ANNULUS CIRCLE(inner, 0, 0, 1) CIRCLE(outer, 0, 0, 2)
#define SQUARE BOX(0, 0, 0, 1, 1)
#define PLATE BOX(plate, -4, -4, 4, 4)

/* ---- Solutions ---- */

TEST(an_annulus_has_the_logarithm) {
  RUN run =
      run_on(read_domain(dxf_path(ENTITIES(ANNULUS))),
             OPTIONS("degree=8", "source_term=0", "boundary_conditions=u = 0 on inner\nu = 1 on outer"));
  assert_near(last(run, "flux_2"), 2 * M_PI / log(2), 1e-10);
  assert_near(u_at(run, -1, 0.9, 1.2), log(1.5) / log(2), 1e-10);
  assert_non_null(warning_with(run, "1 inner loop is taken for a hole"));
}

TEST(two_materials_are_resistances_in_series) {
  RUN run = run_on(read_domain(dxf_path(ENTITIES(ANNULUS CIRCLE(0, 0, 0, 1.5) HATCH(
                       steel, ROUND_PATH(0, 0, 1.5) ROUND_PATH(0, 0, 1))))),
                   OPTIONS("degree=8", "source_term=0", "diffusion=steel ? 50 : 1",
                           "boundary_conditions=u = 0 on inner\nu = 1 on outer"));
  assert_near(last(run, "flux_2"), 2 * M_PI / (log(1.5) / 50 + log(2 / 1.5)), 1e-9);
}

TEST(an_ellipse_has_its_torsion_function) {
  RUN run =
      run_on(read_domain(dxf_path(ENTITIES(ON(ELLIPSE, 0) AT(0, 0) TO(0, 2) "40 0.5 41 0 42 6.283185 "))),
             OPTIONS("degree=6"));
  assert_near(u_at(run, -1, 0.5, 1), 0.4 * (1 - 0.25 - 0.25), 1e-9);
}

TEST(the_flat_sides_of_a_slender_ellipse_are_no_arcs) {
  assert_near(measure(ENTITIES(ON(ELLIPSE, 0) AT(0, 0) TO(20, 0) "40 0.05 41 0 42 6.283185307179586 "),
                      "integral(1)"),
              20 * M_PI, 1e-9);
}

TEST(names_and_numbers_that_mislead_get_a_warning) {
  RUN run = run_on(read_domain(dxf_path(ENTITIES(CIRCLE(x, 0, 0, 1)))),
                   OPTIONS("max_unknowns=100", "boundary_conditions=u = x on 7"));
  assert_non_null(warning_with(run, "not the coordinate"));
  assert_non_null(warning_with(run, "write marker == 7"));
}

TEST(a_point_is_named_by_its_layer) {
  RUN run =
      run_on(read_domain(dxf_path(ENTITIES(CIRCLE(rim, 0, 0, 1) ON(POINT, well) AT(0, 0)))),
             OPTIONS("degree=4", "source_term=0", "boundary_conditions=u = 0 on rim\nflux = 1 at well"));
  assert_near(u_at(run, -1, 0.5, 0), log(2) / (2 * M_PI), 1e-5);
}

/* ---- Entities ---- */

TEST(arcs_run_anticlockwise_in_their_own_plane) {
  assert_measure(ENTITIES(ARC(0, 0, 0, 1, 270, 90) LINE(0, 0, -1, 0, 1)), "integral(x)", 2.0 / 3);
  assert_measure(ENTITIES(ARC(0, 3, 0, 1, 270, 90) MIRRORED LINE(0, -3, -1, -3, 1)), "integral(x + 3)",
                 -2.0 / 3);
  assert_measure(ENTITIES(ON(ELLIPSE, 0) AT(3, 0)
                              TO(2, 0) "40 0.5 41 0 42 3.141592653589793 " MIRRORED LINE(0, 1, 0, 5, 0)),
                 "integral(y)", -4.0 / 3);
}

TEST(polylines_bulge) {
  const double angle = 4 * atan(3), radius = 1 / sin(angle / 2);
  assert_area(ENTITIES(LOOP(0, AT(0, 0) "42 3 " AT(2, 0))), radius * radius * (angle - sin(angle)) / 2);
  assert_area(ENTITIES(LOOP(0, AT(0, 0) AT(3, 0) AT(3, 2) AT(0, 2) "42 -1 ")), 6 - M_PI / 2);
  assert_measure(ENTITIES(LOOP(0, AT(0, -1) "42 1 " AT(0, 1)) MIRRORED), "integral(x)", -2.0 / 3);
  assert_area(ENTITIES(ON(POLYLINE, 0) "66 1 70 1 " ON(VERTEX, 0) AT(0, 0) ON(VERTEX, 0) AT(9, 9) "70 16 " ON(
                  VERTEX, 0) AT(2, 0) "42 1 " ON(VERTEX, 0) AT(2, 2) "0 SEQEND "),
              2 + M_PI / 2);
}

#define SPLINE(degree) ON(SPLINE, 0) "71 " #degree " "

TEST(splines_are_exact) {
  assert_area(ENTITIES(SPLINE(2) "40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 1 41 2 " AT(1, 0) AT(1, 1) AT(0, 1)
                           LINE(0, 0, 1, 0, 0) LINE(0, 0, 0, 1, 0)),
              M_PI / 4);
  /* Not clamped: four parabolas on the square between the middles of the sides. */
  assert_area(ENTITIES(SPLINE(2) "40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 40 8 " AT(0, 0) AT(2, 0) AT(2, 2)
                           AT(0, 2) AT(0, 0) AT(2, 0)),
              2 + 4.0 / 3);
  /* It starts from rest: x = 3t^2 - t^3, y = 3t^2 (1 - t). */
  assert_area(ENTITIES(SPLINE(3) "40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1 " AT(0, 0) AT(0, 0) AT(1, 1)
                           AT(2, 0) LINE(0, 0, 0, 2, 0)),
              0.6);
}

TEST(fit_points_give_a_cubic_spline) {
  /* The natural spline is y = (3x - x^3)/2 up to the middle. */
  const char *natural = ENTITIES(SPLINE(3) TO(0, 0) TO(1, 1) TO(2, 0) LINE(0, 0, 0, 2, 0));
  assert_area(natural, 1.25);
  assert_noted(natural, "fit points alone");
  /* x = 3t^2 - 2t^3, y = t (1 - t). */
  assert_area(ENTITIES(SPLINE(3) "12 0 22 1 13 0 23 -1 " TO(0, 0) TO(1, 0) LINE(0, 0, 0, 1, 0)), 0.2);
  /* Each quarter has the control points (1, 0), (1, 1/2), (1/2, 1), (0, 1). */
  assert_area(ENTITIES(SPLINE(3) "70 1 " TO(1, 0) TO(0, 1) TO(-1, 0) TO(0, -1)), 3.05);
}

TEST(blocks_are_placed_and_hand_down_their_layer) {
  const char *words =
      SECTION("BLOCKS", BLOCK(pin, 1, 1, CIRCLE(0, 1.5, 1, 0.1) LABEL(steel, 1.5, 1))
                            BLOCK(row, 0, 0, INSERT(0, PIN, 1, 0) "41 2 42 -1 50 90 70 2 71 3 44 1 45 0.5 "))
          ENTITIES(PLATE INSERT(pins, row, 1, 0) MIRRORED);
  /* Ellipses at x = -2, -1.5, -1 and y = 1, 2, whose long axis is along y. */
  const double each = 0.02 * M_PI;
  assert_measure(words, "integral(1) in steel", 6 * each);
  assert_measure(words, "integral(x) in steel", -9 * each);
  assert_measure(words, "integral(y^2) in steel", (15 + 6 * 0.01) * each);
  assert_measure(words, "mean(y) on pins", 1.5);
}

TEST(far_and_small_drawings_keep_their_shape) {
  assert_near(measure(ENTITIES(CIRCLE(0, 5e5, 6e6, 1) CIRCLE(0, 5e5, 6e6, 2)), "integral(1)"), 3 * M_PI,
              1e-7);
  assert_measure(ENTITIES(CIRCLE(0, 0, 0, 1e-9)), "1e18*integral(1)", M_PI);
  assert_measure(ENTITIES(CIRCLE(0, 0, 0, 1) "30 5 "), "mean(z)", 5);
}

/* ---- How lines meet ---- */

TEST(lines_that_overlap_keep_both_names) {
  const char *words = ENTITIES(SQUARE SQUARE LINE(inlet, 0.7, 0, 0.2, 0) LINE(inlet, 0.5, 0, 0.8, 0));
  assert_measure(words, "integral(1) on inlet", 0.6);
  assert_measure(words, "integral(1) on \"0\"", 4);
  assert_measure(ENTITIES(CIRCLE(0, 0, 0, 1) ARC(pole, 0, 0, 1, 10, 70)), "integral(1) on pole", M_PI / 3);
}

TEST(lines_divide_areas) {
  assert_measure(ENTITIES(CIRCLE(0, 0, 0, 1) LINE(0, 0.6, -0.8, 0.6, 0.8) LABEL(cap, 0.999, 0.03)),
                 "integral(1) in cap", acos(0.6) - 0.48);
  const char *lens = ENTITIES(CIRCLE(a, 0, 0, 1) CIRCLE(b, 0.6, 0.8, 1) LABEL(both, 0.3, 0.4));
  assert_measure(lens, "integral(1) in both", 2 * M_PI / 3 - sqrt(0.75));
  assert_measure(lens, "integral(1) in a", M_PI / 3 + sqrt(0.75));
  /* 7x + 24y = 24.975 crosses one piece of the circle twice, and cuts a thin cap off it. */
  assert_measure(ENTITIES(CIRCLE(0, 0, 0, 1) LOOP(0, AT(-3, 1.915625) AT(3, 0.165625) AT(0, 4))
                              LABEL(cap, 0.27986, 0.95952)),
                 "integral(1) in cap", acos(0.999) - 0.999 * sqrt(1 - 0.999 * 0.999));
}

TEST(curves_may_touch_or_run_close) {
  assert_area(ENTITIES(CIRCLE(0, 0, 0, 2) CIRCLE(0, 0.3, 0.4, 1.5)), 1.75 * M_PI);
  assert_area(ENTITIES(PLATE CIRCLE(0, -0.6, -0.8, 1) CIRCLE(0, 0.3, 0.4, 0.5)), 64 - 1.25 * M_PI);
  assert_area(ENTITIES(LOOP(0, AT(7, 1) AT(-1, 7) AT(-7, -1) AT(1, -7)) CIRCLE(0, 0, 0, 5)), 100 - 25 * M_PI);
  assert_area(ENTITIES(CIRCLE(0, 0, 0, 0.99) CIRCLE(0, 0.003, 0.002, 1)), (1 - 0.99 * 0.99) * M_PI);
  /* The circle dips 5e-9 below the line, and so crosses it beside the corner. */
  assert_near(measure(ENTITIES(ARC(0, 1e-4, 1, 1, 269.9942704220, 360) ON(LWPOLYLINE, 0) AT(0, 0)
                                   AT(1.0001, 0) AT(1.0001, 1)),
                      "integral(1)"),
              1 - M_PI / 4, 1e-6);
}

#define OPEN_BOX ON(LWPOLYLINE, wall) AT(0, 0) AT(1, 0) AT(1, 1) AT(0, 1)

TEST(tiny_gaps_are_closed_with_a_note) {
  assert_string_equal(notes_of(ENTITIES(OPEN_BOX AT(0, 0))).message, "");
  assert_area(ENTITIES(OPEN_BOX AT(0, 5e-5)), 1);
  assert_area(ENTITIES(OPEN_BOX AT(0, -5e-5)), 1);
  assert_noted(ENTITIES(OPEN_BOX AT(0, 5e-5)), "the widest is 5e-05, at (0, 0)");
  assert_measure(ENTITIES(SQUARE LINE(0, 0.25, 5e-5, 0.25, 1.00005) LABEL(left, 0.1, 0.5)),
                 "integral(1) in left", 0.25);
  assert_noted(ENTITIES(SQUARE BOX(0, 1.00005, 0, 2, 1)), "come within 5e-05 of each other at (1, ");
  assert_noted(ENTITIES(PLATE CIRCLE(wire, 1, 1, 1e-6)), "on layer wire");
}

TEST(real_gaps_are_refused_with_their_place) {
  assert_refused(ENTITIES(OPEN_BOX AT(0, 0.001)),
                 "gap of 0.001 from (0, 0) on layer wall (line 6) to (0, 0.001)");
  assert_refused(ENTITIES(PLATE ARC(bore, 0, 0, 1, 0, 330)), "from (1, 0) on layer bore");
  assert_refused(ENTITIES(SQUARE LINE(joint, 0.5, 0, 0.5, 0.99)),
                 "gap of 0.01 from (0.5, 0.99) on layer joint");
  assert_refused(ENTITIES(SQUARE LINE(0, 1, 1, 2, 2)), "a line ends at (2, 2)");
}

TEST(a_line_may_end_inside) {
  const char *words = ENTITIES(SQUARE LINE(pile, 0.5, 1, 0.5, 0.4));
  assert_measure(words, "integral(1) on pile", 0.6);
  assert_noted(words, "a line ends at (0.5, 0.4) on layer pile");
}

/* ---- Materials and holes ---- */

TEST(loops_alternate_unless_marked) {
  assert_area(ENTITIES(PLATE ANNULUS), 64 - 3 * M_PI);
  assert_area(ENTITIES(PLATE ANNULUS LABEL(tube, 1.5, 0)), 64 - M_PI);
  assert_noted(ENTITIES(PLATE ANNULUS), "2 areas are taken for materials, with the names plate, inner");
  assert_area(ENTITIES(PLATE ANNULUS LABEL(hole, 3, 3)), 3 * M_PI);
  assert_area(ENTITIES(PLATE ANNULUS ON(TEXT, notes) AT(1.5, 0) "1 tube "), 64 - 3 * M_PI);
  assert_area(ENTITIES(PLATE ANNULUS ON(MTEXT, tube) AT(1.5, 0) "1 {\\fArial|b0;Tube} "), 64 - M_PI);
  assert_string_equal(notes_of(ENTITIES(PLATE CIRCLE(Holes, 0, 0, 1))).message, "");
  assert_refused(ENTITIES(SQUARE LABEL(hole, 0.5, 0.5) LABEL(wood, 0.2, 0.2)),
                 "both as a hole and as a material");
  assert_refused(ENTITIES(CIRCLE(hole, 0, 0, 1)), "only holes");
}

TEST(an_area_is_named_by_the_layer_around_it) {
  const char *words = ENTITIES(BOX(steel, 0, 0, 1, 1) BOX(wood, 1, -1, 3, 2) LINE(0, 1, 0.5, 3, 0.5));
  assert_measure(words, "integral(1) in steel", 1);
  assert_measure(words, "integral(1) in wood", 6);
  assert_measure(ENTITIES(PLATE CIRCLE(core, 0, 0, 1) HATCH(0, ROUND_PATH(0, 0, 1))), "integral(1) in core",
                 M_PI);
}

TEST(hatches_have_every_kind_of_edge) {
#define UPPER_CHORD "72 1 " AT(-1, 0) TO(1, 0)
#define CLOSED_BY(edge) PLATE LINE(0, -1, 0, 1, 0) edge
  assert_measure(ENTITIES(CLOSED_BY(ARC(0, 0, 0, 1, 0, 180)) HATCH(
                     m, "92 1 93 2 " UPPER_CHORD "72 2 " AT(0, 0) "40 1 50 180 51 360 73 0 97 0 ")),
                 "integral(1) in m", M_PI / 2);
  assert_measure(ENTITIES(CLOSED_BY(ARC(0, 0, 0, 1, 0, 180))
                              HATCH(m, "92 3 72 1 73 1 93 2 " AT(1, 0) "42 1 " AT(-1, 0) "42 0 97 0 ")),
                 "integral(1) in m", M_PI / 2);
  assert_measure(
      ENTITIES(CLOSED_BY(SPLINE(2) "40 0 40 0 40 0 40 1 40 1 40 1 " AT(1, 0) AT(0, 2) AT(-1, 0)) HATCH(
          m, "92 1 93 2 " UPPER_CHORD "72 4 94 2 73 0 74 0 95 6 96 3 40 0 40 0 40 0 40 1 40 1 40 1 " AT(1, 0)
                 AT(0, 2) AT(-1, 0) "97 0 97 0 ")),
      "integral(1) in m", 4.0 / 3);
  /* The angle of 45 degrees is at the parameter atan(2). */
  assert_measure(ENTITIES(PLATE ON(ELLIPSE, 0) AT(0, 0) TO(2, 0) "40 0.5 41 0 42 1.1071487177940904 " ON(
                     LWPOLYLINE, 0) AT(2, 0) AT(0, 0) AT(0.894427190999916, 0.894427190999916)
                              HATCH(m, "92 1 93 3 72 1 " AT(0, 0) TO(2, 0) "72 3 " AT(0, 0)
                                           TO(2, 0) "40 0.5 50 0 51 45 73 1 72 1 " AT(
                                               0.894427190999916, 0.894427190999916) TO(0, 0))),
                 "integral(1) in m", atan(2));
  assert_noted(ENTITIES(PLATE HATCH(logo, ROUND_PATH(0, 0, 1))), "whose boundary is not drawn");
  assert_noted(ENTITIES(PLATE HATCH(logo, ROUND_PATH(0, 0, 1e20))), "whose boundary is not drawn");
}

/* ---- Files ---- */

TEST(what_is_no_part_of_the_shape_is_named) {
  const char *words = SECTION("HEADER", "9 $INSUNITS 70 4 ")
      SECTION("TABLES", "0 LAYER 2 Frozen 70 1 62 7 0 LAYER 2 off 70 0 62 -7 0 LAYER 2 axes 6 CENTER2 ")
          ENTITIES(SQUARE "999 comment " LINE(FROZEN, 0, 0, 5, 5) LINE(off, 0, 0, 5, 5)
                       LINE(Defpoints, 0, 0, 5, 5) LINE(axes, 0, 0, 5, 5)
                           LINE(sheet, 0, 0, 5, 5) "67 1 " ON(DIMENSION, 0) ON(REGION, 0));
  assert_area(words, 1);
  assert_noted(words, "Defpoints: Frozen, off, Defpoints\n");
  assert_noted(words, "hidden lines are ignored, on these layers: axes\n");
  assert_noted(words, "paper space is ignored, on these layers: sheet\n");
  assert_noted(words, "ignored: DIMENSION\n");
  assert_noted(words, "lines and curves: REGION\n");
  assert_noted(words, "in millimetres");
  assert_noted(ENTITIES(PLATE CIRCLE(0, 0, 0, 1) "30 2 "), "from z = 0 to 2");
}

static void check_name(const char *path, const char *name) {
  SCOPED_BY(domain_release) strata_domain *domain = read_domain(path);
  assert_true(span_is(span_of(strata_domain_array(domain, 0)->name), name));
}

#define NAMED(page, name) \
  SECTION("HEADER", "9 $DWGCODEPAGE 3 " page " ") ENTITIES("0 CIRCLE 8 " name " " AT(0, 0) "40 1.5 ")

TEST(names_come_in_any_encoding) {
  SCOPED char *text = dxf_text(NAMED("ANSI_1252", "Kühlung"));
  for (int form = 0; scratch_saved_as(form, "a.dxf", text); form++)
    check_name(scratch_path("a.dxf"), "Kühlung");
  check_name(dxf_path(NAMED("ANSI_1251", "\xF1\xF2\xE0\xEB\xFC")), "сталь");
  check_name(dxf_path(NAMED("ANSI_1251", "сталь")), "сталь");
  check_name(dxf_path(NAMED("ANSI_1252", "K\\U+00FChl\\U+94A2")), "Kühl钢");
}

TEST(lines_may_be_long) {
  char name[3000] = "", words[3200];
  memset(name, 'a', sizeof name - 1);
  format(words, sizeof words, NAMED("ANSI_1252", "%s"), name);
  check_name(dxf_path(words), name);
}

TEST(faults_are_named) {
  assert_contains(refusal_of_file(scratch_bytes("a.dxf", "AutoCAD Binary DXF\r\n\x1A\0", 22)).message,
                  "binary DXF");
  assert_contains(refusal_of_file(scratch_bytes("a.dxf", "AC1032\0\0\0", 9)).message, "DWG file: save");
  assert_refused("", "holds no drawing");
  assert_refused("<svg> </svg>", "not a DXF file");
  assert_refused("0 SECTION 2 ENTITIES " SQUARE, "cut short");
  assert_refused(ENTITIES(ON(REGION, 0)), "REGION");
  assert_refused(ENTITIES(ON(CIRCLE, 0) "40 1,5 "), "line 10: '1,5' is not a number with a decimal point");
  assert_refused(ENTITIES(CIRCLE(0, 0, 0, nan)), "'nan' is not a number");
  assert_refused(ENTITIES(CIRCLE(0, 0, 0, 1e99)), "beyond the limit");
  assert_refused(ENTITIES(CIRCLE(0, 0, 0, 1) "210 1 230 1 "), "not parallel to the xy plane");
  assert_refused(ENTITIES(SQUARE "90 2000000000 "), "announces 2000000000 values of code 10, and has 4");
  assert_refused(ENTITIES(SPLINE(3) "40 0 " AT(0, 0) AT(1, 0)), "2 control points and 1 knots");
  assert_refused(ENTITIES(INSERT(0, lost, 0, 0)), "the block 'lost' is not defined");
  assert_refused(SECTION("BLOCKS", BLOCK(a, 0, 0, INSERT(0, a, 0, 0))) ENTITIES(INSERT(0, a, 0, 0)),
                 "into itself");
  assert_refused(SECTION("BLOCKS", BLOCK(a, 0, 0, "")) ENTITIES(INSERT(0, a, 0, 0) "70 99999 71 99999 "),
                 "pass the limit");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(an_annulus_has_the_logarithm),
                                     cmocka_unit_test(two_materials_are_resistances_in_series),
                                     cmocka_unit_test(an_ellipse_has_its_torsion_function),
                                     cmocka_unit_test(the_flat_sides_of_a_slender_ellipse_are_no_arcs),
                                     cmocka_unit_test(names_and_numbers_that_mislead_get_a_warning),
                                     cmocka_unit_test(a_point_is_named_by_its_layer),
                                     cmocka_unit_test(arcs_run_anticlockwise_in_their_own_plane),
                                     cmocka_unit_test(polylines_bulge),
                                     cmocka_unit_test(splines_are_exact),
                                     cmocka_unit_test(fit_points_give_a_cubic_spline),
                                     cmocka_unit_test(blocks_are_placed_and_hand_down_their_layer),
                                     cmocka_unit_test(far_and_small_drawings_keep_their_shape),
                                     cmocka_unit_test(lines_that_overlap_keep_both_names),
                                     cmocka_unit_test(lines_divide_areas),
                                     cmocka_unit_test(curves_may_touch_or_run_close),
                                     cmocka_unit_test(tiny_gaps_are_closed_with_a_note),
                                     cmocka_unit_test(real_gaps_are_refused_with_their_place),
                                     cmocka_unit_test(a_line_may_end_inside),
                                     cmocka_unit_test(loops_alternate_unless_marked),
                                     cmocka_unit_test(an_area_is_named_by_the_layer_around_it),
                                     cmocka_unit_test(hatches_have_every_kind_of_edge),
                                     cmocka_unit_test(what_is_no_part_of_the_shape_is_named),
                                     cmocka_unit_test(names_come_in_any_encoding),
                                     cmocka_unit_test(lines_may_be_long),
                                     cmocka_unit_test(faults_are_named)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
