/* Systems when memory runs out: at any allocation it is an error that keeps the finished phases. */
#include "support/equations.h"
#include "support/faults.h"

#define TINY "degree=1", "max_phases=2", "growth=1.2", "threads=1"

TEST(with_convection_a_table_and_a_goal) {
  fail_allocations_of(
      1, 1000,
      OPTIONS(TINY, "convection_x=20", "diffusion=spline(u, [0, 0.1, 0.5], [1, 2, 4])", "goal=a",
              "boundary_conditions=u = 1 on x == 0\nflux = -u^3",
              "quantities=a = integral(flux) on x == 0\nb = maximum(u)\nc = u at (0.3, 0.4)"));
}

TEST(with_waves_and_true_errors_under_hp) {
  fail_allocations_of(1, 1000,
                      OPTIONS(TINY, "reaction=-3", "exact_solution=x*y^2", "source_term=auto",
                              "adaptivity=hp", "boundary_conditions=u = exact"));
}

TEST(with_a_free_solid_of_two_materials) {
  fail_allocations_of(1, 1000,
                      OPTIONS(TINY, "physics=elasticity", "young_modulus=if(x > y, 1, 2)", "plane=strain",
                              "division=regular", "boundary_conditions=pressure = 1"));
}

TEST(with_two_fields_their_ties_and_a_formula_as_the_indicator) {
  static const char RULES[] =
      "boundary_conditions=a = periodic(x == 0) on x == 1\ncontact(b) = 1 on y == 0.5\nb = "
      "floating on y == 1\n"
      "b = 0 in x < 0.5 and y < 0.5\nflux(a) = 1 at (0.5, 0)";
  fail_allocations_of(2, 1000,
                      OPTIONS(TINY, "max_phases=1", "fields=a, b",
                              "equations=-div(grad(a)) + a = b\ndiv([[2, 0], [0, 1]]*grad(b)) = x > 0.3",
                              "indicator=formula", "error_density=a^2", RULES));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(with_convection_a_table_and_a_goal),
      cmocka_unit_test(with_waves_and_true_errors_under_hp),
      cmocka_unit_test(with_a_free_solid_of_two_materials),
      cmocka_unit_test(with_two_fields_their_ties_and_a_formula_as_the_indicator),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
