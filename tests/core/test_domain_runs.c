/* Meshes, names and formulas all the way through a run, by the public functions alone. The solutions are
 * polynomials of degree 2 at most on each material, which the elements reproduce. */
#include "base/text.h"
#include "support/scratch.h"
#include "support/sketch.h"

static void run_release(strata_run **run) { strata_run_destroy(*run); }
static void snapshot_release(strata_snapshot **snapshot) { strata_snapshot_destroy(*snapshot); }
#define RUN SCOPED_BY(run_release) strata_run
#define SNAPSHOT SCOPED_BY(snapshot_release) strata_snapshot

static const double SOLVED = 1e-9;

/* Destroys the domain. */
static strata_run *solve_file(strata_domain *domain, const char *path) {
  strata_error error;
  strata_problem *problem;
  strata_run *run;
  assert_ok(strata_problem_create(&problem, &error));
  assert_ok(strata_problem_set(problem, "max_unknowns", "300", &error));
  assert_ok(strata_problem_set(problem, "marking", "uniform", &error));
  assert_ok(strata_problem_set(problem, "solver", "direct", &error));
  assert_ok(strata_problem_set(problem, "source_term", "0", &error));
  assert_ok(strata_problem_load(problem, path, &error));
  if (!domain) assert_ok(strata_problem_read_domain(problem, &domain, &error));
  assert_ok(strata_run_create(&run, problem, domain, &error));
  strata_problem_destroy(problem);
  strata_domain_destroy(domain);
  assert_ok(strata_run_solve(run, NULL, NULL, &error));
  return run;
}

static strata_run *solve(strata_domain *domain, const char *text) {
  return solve_file(domain, scratch_text("a.ini", text));
}

static double u_at(const strata_run *run, double x, double y) {
  strata_error error;
  double u = NAN;
  assert_ok(strata_run_evaluate(run, -1, 1, (double[]){x, y, 0}, &u, &error));
  return u;
}

static strata_snapshot *last_phase(const strata_run *run) {
  strata_error error;
  strata_snapshot *snapshot;
  assert_true(strata_run_phase_count(run) > 1);
  assert_ok(strata_snapshot_create(&snapshot, run, -1, &error));
  return snapshot;
}

static double entry(const strata_snapshot *snapshot, const char *name, int index) {
  const strata_array *array = strata_snapshot_find(snapshot, name);
  assert_non_null(array);
  return array_value(array, index, 0);
}

static double centre_x(const strata_snapshot *snapshot, int cell) {
  const int *v = strata_snapshot_cells(snapshot) + 6 * cell;
  const double *xyz = strata_snapshot_points(snapshot);
  return (xyz[3 * v[0]] + xyz[3 * v[1]] + xyz[3 * v[2]]) / 3;
}

TEST(every_kind_of_input_solves_and_has_its_area) {
  static const char *const rings = "0 0, 9 0, 9 9, 0 9, 2 2, 7 2, 7 7, 2 7";
  static const struct {
    const char *points, *cells;
    double area;
  } cases[] = {{rings, "S 0 4 1 5 2 6 3 7 0 4", 56},
               {rings, "L 0 1 2 3 0 L 4 5 6 7 4", 56},
               {rings, "P 0 1 2 6 5 4", 28},
               {"0 0, 1 0, 1 1, 0 0, 1 1, 0 1", "P 0 1 2 P 3 4 5", 1},
               {"0 0, 1 0, 1 1, 0 1, 0.5 0.5", "P 0 1 2 P 0 4 3 P 4 2 3", 1},
               {"0 0, 1 0, 1 1, 0 1, 2 1, 2 2, 1 2", "L 0 1 2 3 0 L 2 4 5 6 2", 2},
               {"0 0 0, 3 0 4, 3 2 4, 0 2 0", "P 0 1 2 3", 10}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    RUN *run = solve(sketch(cases[i].points, cases[i].cells), "boundary_conditions = flux = 1 - u");
    assert_near(strata_run_history(run, -1, "integral"), cases[i].area, SOLVED * cases[i].area);
  }
}

/* u = y. */
TEST(the_flux_keeps_its_sign_whichever_way_the_cells_run) {
  static const char *const forms[] = {"P 0 1 2 P 0 2 3", "P 0 2 1 P 0 3 2", "P 0 2 1 P 0 2 3",
                                      "P 3 2 1 0 P 4 L 4 0 L 0 1"};
  for (int i = 0; i < COUNT_OF(forms); i++) {
    RUN *run = solve(sketch("0 0, 2 0, 2 1, 0 1, 7 7 7", forms[i]),
                     "[boundary_conditions]\nu = 0 on y == 0\nflux = 1 on ny > 0.5");
    assert_near(u_at(run, 0.3, 0.6), 0.6, SOLVED);
    assert_near(strata_run_history(run, -1, "flux_1"), -2, SOLVED);
    assert_near(strata_run_history(run, -1, "flux_2"), 2, SOLVED);
  }
}

/* Two unit squares side by side. The left is in two groups. T is x + 2y. */
static const char *const GMSH =
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n5\n1 1 \"Kühlung\"\n1 2 \"outer wall\"\n1 3 "
    "\"weld\"\n"
    "2 4 \"steel\"\n2 5 \"all\"\n$EndPhysicalNames\n"
    "$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 2 1 0\n5 1 1 0\n6 0 1 0\n$EndNodes\n"
    "$Elements\n6\n1 1 1 1 6 1\n2 1 1 2 3 4\n3 1 1 3 2 5\n4 3 1 4 1 2 5 6\n5 3 1 5 1 2 5 6\n6 3 1 5 2 3 4 "
    "5\n$EndElements\n"
    "$NodeData\n1\n\"T\"\n0\n3\n0\n1\n6\n1 0\n2 1\n3 2\n4 4\n5 3\n6 2\n$EndNodeData\n";

/* Two layers in series, of conductivity 10 and 1. */
TEST(names_and_tags_work_in_a_problem_file_however_it_is_saved) {
  static const char *const files[] = {
      "[problem]\ndiffusion = all + 9*steel\n[boundary_conditions]\nu = 0 on Kühlung\nu = 11 on outer_wall\n",
      "[problem]\ndiffusion = if(region == 4, 10, 1)\nremesh = on\n[boundary_conditions]\nu = 0 on marker == "
      "1\nu = 11 on \"outer wall\"\n"};
  for (int i = 0; i < COUNT_OF(files); i++)
    for (int form = 0; scratch_saved_as(form, "b.ini", files[i]); form++) {
      strata_domain *domain = read_domain(scratch_text("plate.msh", GMSH));
      RUN *run = solve_file(domain, scratch_path("b.ini"));
      assert_near(u_at(run, 1, 0.4), 1, SOLVED);
      assert_near(strata_run_history(run, -1, "flux_2"), 10, SOLVED);
    }
}

TEST(a_rule_holds_on_a_named_line_inside) {
  scratch_text("plate.msh", GMSH);
  RUN *run =
      solve(NULL, "mesh = plate.msh\n[boundary_conditions]\nu = 1 on weld\nu = 0 on Kühlung or outer_wall");
  assert_near(u_at(run, 0.25, 0.5), 0.25, SOLVED);
  assert_near(u_at(run, 1.5, 0.5), 0.5, SOLVED);
}

TEST(arrays_work_in_formulas_and_come_out_again) {
  scratch_text("plate.msh", GMSH);
  RUN *run = solve(
      NULL, "mesh = plate.msh\nexact_solution = T^2\nsource_term = auto\nboundary_conditions = u = exact");
  assert_near(u_at(run, 1.3, 0.35), 4, SOLVED);
  SNAPSHOT *s = last_phase(run);
  const double *xyz = strata_snapshot_points(s);
  for (int p = 0; p < strata_snapshot_point_count(s); p++)
    assert_near(entry(s, "T", p), xyz[3 * p] + 2 * xyz[3 * p + 1], 1e-14);
  for (int c = 0; c < strata_snapshot_cell_count(s); c++) {
    assert_near(entry(s, "steel", c), centre_x(s, c) < 1, 0);
    assert_near(entry(s, "all", c), 1, 0);
    assert_near(entry(s, "region", c), centre_x(s, c) < 1 ? 4 : 5, 0);
  }
}

TEST(the_markers_and_regions_of_an_outline_work_in_formulas) {
  scratch_text("layers.poly",
               "6\n1 0 0\n2 .05 0\n3 .1 0\n4 .1 .1\n5 .05 .1\n6 0 .1\n"
               "7 1\n1 1 2 0\n2 2 3 0\n3 3 4 3\n4 4 5 0\n5 5 6 0\n6 6 1 2\n7 2 5 0\n0\n2\n1 .01 .01 1\n2 .09 "
               ".01 10\n");
  RUN *run = solve(NULL,
                   "mesh = layers.poly\ndiffusion = region\n[boundary_conditions]\nu = 0 on marker == 2\nu = "
                   "1 on marker == 3");
  assert_near(u_at(run, 0.05, 0.03), 10.0 / 11, SOLVED);
  SNAPSHOT *s = last_phase(run);
  for (int c = 0; c < strata_snapshot_cell_count(s); c++)
    assert_near(entry(s, "region", c), centre_x(s, c) < 0.05 ? 1 : 10, 0);
}

/* The plane 2x - 2y - z = -50, along which x + y rises by sqrt(2) for each unit of length. */
TEST(a_single_precision_slice_is_solved_where_it_lies) {
  static const double tilt[3][4] = {{0.2, -0.1, 0, 10}, {0.1, -0.2, 0, 20}, {0.2, 0.2, 0, 30}};
  RUN *run = solve(moved(sketch("0 0, 1 0, 1 1, 0 1", "P 0 1 2 3"), tilt, true),
                   "source_term = -4\nboundary_conditions = u = (x + y - 30)^2");
  SNAPSHOT *s = last_phase(run);
  for (int p = 0; p < strata_snapshot_point_count(s); p++) {
    const double *xyz = strata_snapshot_points(s) + 3 * p;
    assert_near(2 * xyz[0] - 2 * xyz[1] - xyz[2], -50, 2e-5);
    assert_near(entry(s, "u", p), pow(xyz[0] + xyz[1] - 30, 2), 2e-5);
  }
}

/* Two strips, one above the other, that a slit parts all along. */
TEST(nothing_crosses_a_slit_until_it_is_merged) {
  static const char *const points = "0 0, 1 0, 1 1, 0 1, 0 1, 1 1, 1 2, 0 2",
                           *const cells = "P 0 1 2 P 0 2 3 P 4 5 6 P 4 6 7";
#define RULES "[boundary_conditions]\nu = 0 on y == 0\nu = 2 on y == 2\n"
  RUN *apart = solve(sketch(points, cells), RULES);
  assert_near(u_at(apart, 0.5, 0.9), 0, SOLVED);
  assert_near(u_at(apart, 0.5, 1.1), 2, SOLVED);
  assert_contains(strata_run_warning(apart, 0), "merge_points");
  RUN *merged = solve(sketch(points, cells), "merge_points = on\n" RULES);
  assert_near(u_at(merged, 0.5, 0.9), 0.9, SOLVED);
}

/* The mean of y(1 - y)/2 over the strip is 1/12. */
TEST(slivers_converge_with_a_warning_that_remesh_ends) {
  static const char *const points = "0 0, 50 0, 50 1, 0 1";
#define STRIP "source_term = 1\n[boundary_conditions]\nu = 0 on y == 0 or y == 1\n"
  RUN *kept = solve(sketch(points, "P 0 1 2 3"), STRIP);
  assert_near(strata_run_history(kept, -1, "integral"), 50.0 / 12, SOLVED);
  assert_contains(strata_run_warning(kept, 0), "remesh");
  RUN *fresh = solve(sketch(points, "P 0 1 2 3"), "remesh = on\n" STRIP);
  assert_near(strata_run_history(fresh, -1, "integral"), 50.0 / 12, SOLVED);
  assert_null(strata_run_warning(fresh, 0));
}

TEST(a_branch_not_taken_does_not_stop_a_run) {
  RUN *run = solve(
      sketch("-1 0, 0 0, 1 0, 1 1, 0 1, -1 1", "P 0 1 4 5 P 1 2 3 4"),
      "exact_solution = if(x > 0, sqrt(x)^4, 0) − π·y\nsource_term = auto\nboundary_conditions = u = exact");
  assert_near(u_at(run, 0.5, 0.5), 0.25 - M_PI / 2, SOLVED);
  assert_near(strata_run_history(run, -1, "energy_error"), 0, SOLVED);
}

static strata_error fault_of_problem(const char *text) {
  SCOPED_BY(domain_release) strata_domain *domain = read_domain(scratch_text("plate.msh", GMSH));
  RUN *run = NULL;
  strata_problem *problem;
  strata_error error;
  assert_ok(strata_problem_create(&problem, &error));
  strata_status status = strata_problem_load(problem, scratch_text("bad.ini", text), &error);
  if (status == STRATA_OK) status = strata_run_create(&run, problem, domain, &error);
  strata_problem_destroy(problem);
  assert_int_equal(status, STRATA_BAD_INPUT);
  return error;
}

TEST(a_mistake_is_told_with_its_place_and_the_likely_fix) {
  assert_contains(fault_of_problem("diffusion = 1,5").message,
                  "diffusion = 1,5: column 2: numbers take a decimal point");
  assert_contains(fault_of_problem("source_term = 2x").message, "did you mean 2*x?");
  assert_contains(fault_of_problem("boundary_conditions = u = 0 on outerwall").message,
                  "column 10: unknown name 'outerwall': did you mean outer_wall?");
  const strata_error unknown = fault_of_problem("\ndegre = 3");
  assert_contains(unknown.message, "line 2");
  assert_contains(unknown.message, "degree");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_kind_of_input_solves_and_has_its_area),
      cmocka_unit_test(the_flux_keeps_its_sign_whichever_way_the_cells_run),
      cmocka_unit_test(names_and_tags_work_in_a_problem_file_however_it_is_saved),
      cmocka_unit_test(a_rule_holds_on_a_named_line_inside),
      cmocka_unit_test(arrays_work_in_formulas_and_come_out_again),
      cmocka_unit_test(the_markers_and_regions_of_an_outline_work_in_formulas),
      cmocka_unit_test(a_single_precision_slice_is_solved_where_it_lies),
      cmocka_unit_test(nothing_crosses_a_slit_until_it_is_merged),
      cmocka_unit_test(slivers_converge_with_a_warning_that_remesh_ends),
      cmocka_unit_test(a_branch_not_taken_does_not_stop_a_run),
      cmocka_unit_test(a_mistake_is_told_with_its_place_and_the_likely_fix),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
