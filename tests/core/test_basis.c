/* Quadrature and Lagrange bases, against closed forms. */
#include "fem/basis.h"
#include "support/check.h"

TEST(rules_integrate_monomials_exactly) {
  for (int degree = 1; degree <= 2 * MAX_DEGREE + 2; degree++) {
    area_rule rule;
    triangle_rule(&rule, degree);
    for (int a = 0; a <= degree; a++)
      for (int b = 0; a + b <= degree; b++) {
        double mean = 0;
        for (int q = 0; q < rule.count; q++)
          mean += rule.weight[q] * pow(rule.point[q].x, a) * pow(rule.point[q].y, b);
        assert_near(mean * tgamma(a + b + 3) / (2 * tgamma(a + 1) * tgamma(b + 1)), 1, 1e-13);
      }
  }
}

TEST(each_function_is_one_at_its_node_and_red_ones_vanish_at_the_others) {
  for (int p = 1; p <= MAX_DEGREE; p++) {
    layout l;
    layout_init(&l, p);
    for (int node = 0; node < half_size(p); node++) {
      basis_values at;
      hierarchical_basis(&l, l.reference[node], &at);
      for (int i = node < triangle_size(p) ? 0 : triangle_size(p); i < half_size(p); i++)
        assert_near(at.value[i], i == node, 1e-12);
    }
  }
}

TEST(derivatives_match_difference_quotients) {
  const double h = 1e-6;
  for (int p = 1; p <= MAX_DEGREE; p++) {
    layout l;
    layout_init(&l, p);
    for (int child = 0; child < 2; child++) {
      const vec2 point = {child ? 0.13 : 0.61, 0.22};
      basis_values at, near[4];
      hierarchical_basis(&l, point, &at);
      for (int k = 0; k < 4; k++)
        hierarchical_basis(&l, plus(point, (vec2){h * (k == 0) - h * (k == 1), h * (k == 2) - h * (k == 3)}),
                           &near[k]);
      for (int i = 0; i < half_size(p); i++) {
        assert_near(at.dx[i], (near[0].value[i] - near[1].value[i]) / (2 * h), 1e-6);
        assert_near(at.dy[i], (near[2].value[i] - near[3].value[i]) / (2 * h), 1e-6);
      }
    }
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(rules_integrate_monomials_exactly),
      cmocka_unit_test(each_function_is_one_at_its_node_and_red_ones_vanish_at_the_others),
      cmocka_unit_test(derivatives_match_difference_quotients),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
