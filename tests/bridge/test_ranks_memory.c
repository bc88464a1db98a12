/* On two ranks, each with half the plate. When one runs out of memory the other does not wait for it, and
 * rank 0, which alone speaks for the solve, says so. */
#include <sanitizer/lsan_interface.h>

#include "bridge/objects.h"
#include "bridge/plate.h"
#include "bridge/support.h"
#include "support/check.h"
#include "support/faults.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"
#include "vtkc/world.h"

static vtkDataObject *own_half(void) { return read_data(vtkc_rank() ? "wood.vtu" : "steel.vtu"); }

static strata_status run_filter(vtkDataObject *input, strata_error *error) {
  SCOPED_BY(job_clear) solve_job job = {0};
  OBJECT *grid = vtkc_grid_create();
  solve_plate(&job, input);
  const strata_status status = job_fill_grid(&job, job_phase_at(&job, NULL), grid, error);
  if (vtkc_broadcast(status == STRATA_OK && job.phases)) {
    assert_near(check_plate(grid), 1, PLATE_TOLERANCE);
    check_labels(grid);
  } else {
    assert_int_equal(vtkc_count(grid, VTKC_CELLS), 0);
  }
  TRY(status);
  *error = job.error;
  return job.status;
}

TEST(each_allocation_of_rank_0) {
  OBJECT *input = own_half();
  int count = 0;
  for (bool failed = true; failed; count++) {
    strata_error error;
    if (vtkc_rank() == 0) fail_allocation_after(count);
    const strata_status status = run_filter(input, &error);
    failed = vtkc_broadcast(allocation_failed());
    if (vtkc_rank() == 0) assert_int_equal(status, failed ? STRATA_NO_MEMORY : STRATA_OK);
    if (status != STRATA_OK) assert_string_equal(error.message, "out of memory");
  }
  assert_true(count > 200);
}

/* NULL is what vtkc_parts returns when VTK runs out of memory. */
TEST(a_part_that_rank_1_loses_is_missed_on_rank_0) {
  OBJECT *input = own_half();
  OBJECT *parts = vtkc_parts(input);
  assert_false(vtkc_gather(vtkc_rank() == 0 ? parts : NULL));
}

/* Open MPI's process manager loses blocks on a thread of its own, and the stacks of some end at strdup. */
__attribute__((visibility("default"))) const char *__lsan_default_suppressions(void) {
  return "leak:libpmix\nleak:^strdup$";
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_allocation_of_rank_0),
      cmocka_unit_test(a_part_that_rank_1_loses_is_missed_on_rank_0),
  };
  /* Open MPI loses memory when it starts and stops. */
  __lsan_disable();
  if (!vtkc_world_join()) return 1;
  __lsan_enable();
  write_plate();
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  __lsan_do_leak_check();
  if (!failures) vtkc_world_leave(); /* which would wait for the other rank */
  return failures;
}
