/* The public functions that make and read back a domain. */
#include "support/sketch.h"

TEST(a_domain_gives_back_what_it_was_given) {
  SCOPED_BY(domain_release) strata_domain *d = sketch("0 0, 1 0, 1 1 5", "P 0 1 2 P L 2 0");
  strata_cell_kind kind;
  int size;
  with_array(d, "k", STRATA_ON_CELLS, (double[]){1, 2, 3});
  with_array(d, "k", STRATA_ON_CELLS, (double[]){4, 5, 6});
  assert_int_equal(strata_domain_point_count(d), 3);
  assert_near(strata_domain_points(d)[8], 5, 0);
  assert_int_equal(strata_domain_cell_count(d), 3);
  assert_true(strata_domain_cell(d, 1, &kind, &size) && size == 0);
  assert_true(strata_domain_cell(d, 2, &kind, &size)[0] == 2 && size == 2 && kind == STRATA_POLYLINE);
  assert_null(strata_domain_cell(d, 3, &kind, &size));
  assert_near(array_value(strata_domain_array(d, 0), 2, 0), 6, 0);
  assert_null(strata_domain_array(d, 1));
}

#define assert_refused(call, part)            \
  do {                                        \
    assert_int_equal(call, STRATA_BAD_INPUT); \
    assert_contains(error.message, part);     \
  } while (0)

TEST(bad_arguments_are_refused_and_change_nothing) {
  SCOPED_BY(domain_release) strata_domain *d = sketch("0 0, 1 0, 1 1", "P 0 1 2");
  const int v[6] = {0, 1, 2, 0, 1, 3};
  const double xyz[3] = {0};
  strata_error error;
  assert_refused(strata_domain_add_cells(d, STRATA_POLYGON, 2, 3, v, &error),
                 "cell 2 uses point 3, but there are 3");
  assert_refused(strata_domain_add_cells(d, STRATA_POLYGON, -1, -3, v, &error), "negative");
  assert_refused(strata_domain_add_cells(d, STRATA_POLYGON, 1, 3, NULL, &error), "missing");
  assert_refused(strata_domain_add_cells(d, (strata_cell_kind)7, 1, 3, v, &error), "not a kind of cell");
  assert_refused(strata_domain_add_cells(d, STRATA_POLYGON, 100000, 100000, v, &error), "limit of 200000000");
  assert_refused(strata_domain_add_points(d, MAX_DOMAIN_ITEMS, xyz, &error), "limit of 200000000");
  assert_refused(
      strata_domain_add_array(d, &(strata_array){"", STRATA_ON_CELLS, STRATA_DOUBLE, 1, xyz}, &error),
      "needs a name");
  with_array(d, "k", STRATA_ON_CELLS, xyz);
  assert_refused(strata_domain_add_points(d, 1, xyz, &error), "before arrays");
  assert_true(strata_domain_point_count(d) == 3 && strata_domain_cell_count(d) == 1);
}

TEST(a_file_is_known_by_its_extension_in_any_case) {
  assert_true(strata_domain_can_read("a.b/c.1.ELE") && strata_domain_can_read("x.Msh"));
  assert_false(strata_domain_can_read("a.msh/c") || strata_domain_can_read("poly"));
  assert_contains(refusal_of_file("a.stl").message, "must end in one of .msh .poly .node .ele .inp .mesh");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_domain_gives_back_what_it_was_given),
      cmocka_unit_test(bad_arguments_are_refused_and_change_nothing),
      cmocka_unit_test(a_file_is_known_by_its_extension_in_any_case),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
