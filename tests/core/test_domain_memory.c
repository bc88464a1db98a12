/* The readers and the checker when memory runs out. */
#include "support/faults.h"
#include "support/scratch.h"
#include "support/sketch.h"

static strata_status build(const strata_domain *domain, bool remesh, strata_error *error) {
  SCOPED_BY(start_free) start_mesh mesh = {0};
  SCOPED_BY(warnings_free) warning_list warnings = {0};
  return conclude(start_build(&mesh, domain, MERGE_AUTO, remesh, &warnings, error), error);
}

static strata_status check(void *domain, strata_error *error) { return build(domain, false, error); }
static strata_status remesh(void *domain, strata_error *error) { return build(domain, true, error); }

static strata_status load(void *name, strata_error *error) {
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  const strata_status status = strata_domain_read(&domain, scratch_path(name), error);
  assert_int_equal(status == STRATA_OK, domain != NULL);
  return status;
}

static strata_status assemble(void *unused __attribute__((unused)), strata_error *error) {
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  const double xyz[9] = {0};
  TRY(strata_domain_create(&domain, error));
  TRY(strata_domain_add_points(domain, 3, xyz, error));
  TRY(strata_domain_add_cells(domain, STRATA_POLYGON, 1, 3, (int[]){0, 1, 2}, error));
  return strata_domain_add_array(domain, &(strata_array){"v", STRATA_ON_POINTS, STRATA_DOUBLE, 3, xyz},
                                 error);
}

TEST(assembling_a_domain) { assert_true(fail_each_allocation(assemble, NULL) > 5); }

TEST(reading_gmsh_files) {
#define NAMES "$PhysicalNames\n1\n2 1 \"K\xFChlung\"\n$EndPhysicalNames\n"
  scratch_text("2.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" NAMES
                        "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
                        "$Elements\n3\n1 2 2 1 1 1 2 3\n2 2 2 2 1 1 2 3\n3 1 2 1 1 1 "
                        "2\n$EndElements\n$NodeData\n1\nregion\n0\n0\n$EndNodeData\n");
  scratch_text("4.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n" NAMES
                        "$Entities\n0 0 1 0\n1 0 0 0 1 1 0 1 1 0\n$EndEntities\n"
                        "$Nodes\n1 3 1 3\n2 1 0 3\n1 2 3\n0 0 0 1 0 0 0 1 0\n$EndNodes\n$Elements\n1 1 1 "
                        "1\n2 1 2 1\n1 1 2 3\n$EndElements\n");
  assert_true(fail_each_allocation(load, "2.msh") > 20);
  assert_true(fail_each_allocation(load, "4.msh") > 20);
}

TEST(reading_triangle_files) {
  scratch_text("a.node", "6 2 1 1\n1 0 0 0 1\n2 4 0 4 1\n3 4 2 4 1\n4 0 2 0 1\n5 1 -1 1 0\n6 1 3 1 0\n");
  scratch_text("a.ele", "1 3 1\n1 1 2 3 7\n");
  scratch_text("a.poly", "0\n5\n1 1 2\n2 2 3\n3 3 4\n4 4 1\n5 5 6\n1\n1 0.5 1\n1\n1 2 1 3\n");
  assert_true(fail_each_allocation(load, "a.ele") > 20);
  assert_true(fail_each_allocation(load, "a.poly") > 100);
}

TEST(checking_and_remeshing) {
  static const char *const cases[][2] = {
      {"0 0, 1 0, 1 1, 0 0, 1 1, 0 1", "P 0 1 2 P 3 4 5 L 0 1 L 1 5"},
      {"0 0, 9 0, 9 9, 0 9, 4 4, 9 0.1", "P 0 1 5 P 0 5 2 P 0 2 4 P 0 4 3 P 4 2 3 P 4 2 3"},
      {"0 0, 1 0, 1 1, -1 1, -1 -1, 1 -1, 1 0", "P 0 1 2 3 4 P 0 4 5 6"},
      {"0 0, 9 0, 9 9, 0 9, 4 4, 5 4, 5 5", "L 0 1 2 3 0 L 4 5 6 4 L 0 4"}};
  static const double values[] = {1, 2, 3, 4, 5, 6, 7};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    SCOPED_BY(domain_release) strata_domain *domain = sketch(cases[i][0], cases[i][1]);
    with_array(with_array(domain, "k", STRATA_ON_CELLS, values), "p", STRATA_ON_POINTS, values);
    assert_true(fail_each_allocation(check, domain) > 20);
    assert_true(fail_each_allocation(remesh, domain) > 100);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(assembling_a_domain),
      cmocka_unit_test(reading_gmsh_files),
      cmocka_unit_test(reading_triangle_files),
      cmocka_unit_test(checking_and_remeshing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
