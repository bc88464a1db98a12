/* Running out of memory in the bridge is an error, and each output is then right or empty. */
#include <glob.h>
#include <unistd.h>

#include "bridge/objects.h"
#include "bridge/output.h"
#include "bridge/plate.h"
#include "bridge/save.h"
#include "bridge/support.h"
#include "support/check.h"
#include "support/faults.h"
#include "support/scratch.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"

static void assert_empty(vtkDataObject *grid) {
  assert_int_equal(vtkc_count(grid, VTKC_POINTS) + vtkc_count(grid, VTKC_CELLS), 0);
  for (vtkc_place place = VTKC_POINTS; place <= VTKC_FIELD; place++)
    assert_null(vtkc_array_at(grid, place, 0));
}

static strata_status fill_grid(const solve_job *job, strata_error *error) {
  OBJECT *grid = vtkc_grid_create();
  const strata_status status = job_fill_grid(job, job_phase_at(job, NULL), grid, error);
  if (status != STRATA_OK || !job->phases) {
    assert_empty(grid);
    return status;
  }
  assert_near(check_plate(grid), 2, PLATE_TOLERANCE);
  check_labels(grid);
  assert_true(vtkc_array_named(grid, VTKC_CELLS, "steel") && vtkc_array_named(grid, VTKC_CELLS, "wood"));
  return status;
}

static strata_status fill_table(const solve_job *job, strata_error *error) {
  OBJECT *table = table_create();
  const strata_status status = job_fill_table(job, table, error);
  if (status != STRATA_OK || !job->phases) {
    assert_null(vtkc_array_at(table, VTKC_ROWS, 0));
    return status;
  }
  double integral;
  assert_int_equal(vtkc_count(table, VTKC_ROWS), job->phases);
  vtkc_get_numbers(vtkc_array_named(table, VTKC_ROWS, "integral"), (vtkc_layout){NULL, VTKC_DOUBLE, 1, 1},
                   &integral);
  assert_near(integral, PLATE_INTEGRAL, PLATE_TOLERANCE);
  return status;
}

static strata_status run_filter(void *input, strata_error *error) {
  SCOPED_BY(job_clear) solve_job job = {0};
  solve_plate(&job, input);
  TRY(fill_table(&job, error));
  TRY(fill_grid(&job, error));
  if (job.status == STRATA_OK) assert_int_equal(job.phases, 3);
  *error = job.error;
  return job.status;
}

TEST(the_filter_on_blocks_with_arrays) {
  OBJECT *input = read_data("plate.vtm");
  assert_true(fail_each_allocation(run_filter, input) > 200);
}

static strata_status describe_gallery(void *name, strata_error *error) {
  SCOPED_BY(job_clear) solve_job job = {0};
  char names[256], equation[1024];
  job_begin(&job);
  job_load_gallery(&job, name);
  strata_domain_describe(job.domain, names, sizeof names);
  if (job.problem) strata_problem_describe(job.problem, equation, sizeof equation);
  assert_contains(names, "x, y");
  if (job.status == STRATA_OK) assert_contains(equation, "exact_solution = ");
  *error = job.error;
  return job.status;
}

TEST(the_panel_of_the_gallery) { assert_true(fail_each_allocation(describe_gallery, "lshape") > 10); }

static void refuse_warning(void *context __attribute__((unused)), const char *text) { fail_msg("%s", text); }

static strata_status run_reader(void *path, strata_error *error) {
  OBJECT *grid = vtkc_grid_create();
  const strata_status status = output_mesh_file(path, grid, refuse_warning, NULL, error);
  if (status != STRATA_OK)
    assert_empty(grid);
  else
    assert_true(vtkc_count(grid, VTKC_CELLS) == 2 && vtkc_array_named(grid, VTKC_CELLS, "region"));
  return status;
}

TEST(the_reader) {
  scratch_text(
      "a.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
      "$Elements\n2\n1 2 1 7 1 2 3\n2 2 1 8 1 3 4\n$EndElements\n");
  assert_true(fail_each_allocation(run_reader, "a.msh") > 10);
}

static strata_status save(void *problem, strata_error *error) {
  const strata_status status = save_problem(problem, "saved.ini", error);
  assert_int_equal(access("saved.ini", F_OK) == 0, status == STRATA_OK);
  assert_int_equal(glob("saved.ini?*", 0, NULL, &(glob_t){0}), GLOB_NOMATCH);
  return status;
}

TEST(saving_a_problem) {
  SCOPED_BY(job_clear) solve_job job = {0};
  job_begin(&job);
  assert_true(fail_each_allocation(save, job.problem) > 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_filter_on_blocks_with_arrays),
      cmocka_unit_test(the_panel_of_the_gallery),
      cmocka_unit_test(the_reader),
      cmocka_unit_test(saving_a_problem),
  };
  write_plate();
  return cmocka_run_group_tests(tests, NULL, NULL);
}
