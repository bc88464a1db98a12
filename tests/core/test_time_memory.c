/* Transient runs and modes when memory runs out. */
#include "support/equations.h"
#include "support/faults.h"

TEST(in_time) {
  fail_allocations_of(
      1, 400,
      OPTIONS("analysis=transient", "frames=1", "degree=1", "tolerance=1", "max_unknowns=30", "threads=1",
              "end_time=0.1", "initial_value=x^2", "source_term=if(t > 0.05, u^2, 0)",
              "boundary_conditions=flux = 0", "quantities=a = mean(dt(u))"));
}

TEST(for_modes) {
  fail_allocations_of(2, 400,
                      OPTIONS("analysis=modes", "modes=2", "max_phases=2", "growth=1.2", "threads=1"));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(in_time),
      cmocka_unit_test(for_modes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
