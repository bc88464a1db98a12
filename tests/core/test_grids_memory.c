/* VTK's grids as plain arrays, also when memory runs out. tests/paraview has every type of cell. */
#include "support/faults.h"
#include "support/runs.h"
#include "support/sketch.h"

enum { QUAD = 9, TETRAHEDRON = 10, BEZIER_TRIANGLE = 76 };

static const double LEFT[] = {0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0};
static const double RIGHT[] = {1, 0, 0, 2, 0, 0, 1, 1, 0, 1.5, 0, 0, 2, 1, 0, 1, 0.5, 0};
static const long long NODES[] = {0, 1, 2, 3, 4, 5}, FOUR[] = {0, 4}, SIX[] = {0, 6};
static const unsigned char TYPES[] = {QUAD, BEZIER_TRIANGLE, TETRAHEDRON};
static const strata_array HEAT = {"heat", STRATA_ON_POINTS, STRATA_DOUBLE, 1, LEFT};

/* The unit square, and beside it a triangle whose third side is a parabola. */
static const strata_grid GRIDS[] = {{"wood", 4, 1, 1, 0, LEFT, NULL, TYPES, FOUR, NODES, &HEAT},
                                    {"old oak", 6, 1, 0, 0, RIGHT, NULL, TYPES + 1, SIX, NODES, NULL}};

static strata_status join(void *unused __attribute__((unused)), strata_error *error) {
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  const strata_status status = strata_domain_from_grids(&domain, 2, GRIDS, error);
  assert_int_equal(status == STRATA_OK, domain != NULL);
  return status;
}

TEST(without_memory) { assert_true(fail_each_allocation(join, NULL) > 10); }

/* Archimedes: the parabola adds two thirds of its control triangle. */
TEST(grids_are_joined_named_and_curved) {
  strata_error error;
  strata_domain *domain;
  char names[64];
  assert_ok(strata_domain_from_grids(&domain, 2, GRIDS, &error));
  strata_domain_describe(domain, names, sizeof names);
  assert_string_equal(names, "x, y, z, r, theta, heat, wood, \"old oak\"");
  strata_run *run =
      run_on(domain, OPTIONS("source_term=0", "boundary_conditions=u = 1 on x == 0", "max_unknowns=500"));
  assert_near(last(run, "integral"), 1 + 0.5 + 0.5 * 2 / 3, 1e-8);
  strata_run_destroy(run);
}

TEST(bad_grids_are_refused) {
  strata_grid bad[] = {GRIDS[0], GRIDS[0], GRIDS[0], GRIDS[0]};
  bad[0].types = TYPES + 2;
  bad[1].point_count = 3;
  bad[2].offsets = (const long long[]){4, 0};
  bad[3].xyz = NULL;
  const char *causes[] = {"type 10", "uses point 3", "offsets of cell 0", "missing"};
  for (int i = 0; i < COUNT_OF(bad); i++) {
    strata_error error;
    strata_domain *domain;
    assert_int_equal(strata_domain_from_grids(&domain, 1, &bad[i], &error), STRATA_BAD_INPUT);
    assert_null(domain);
    assert_contains(error.message, causes[i]);
  }
}

TEST(cells_get_the_types_of_vtk) {
  SCOPED_BY(domain_release)
  strata_domain *domain = sketch("0 0, 1 0, 1 1, 0 1, 2 2", "P 0 1 2 3 L 0 1 P 1 4 2");
  unsigned char types[3];
  int offsets[4];
  const int *points = strata_domain_vtk_cells(domain, types, offsets);
  assert_memory_equal(types, ((unsigned char[]){QUAD, 3, 5}), sizeof types);
  assert_memory_equal(offsets, ((int[]){0, 4, 6, 9}), sizeof offsets);
  assert_memory_equal(points, ((int[]){0, 1, 2, 3, 0, 1, 1, 4, 2}), 9 * sizeof *points);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(without_memory),
      cmocka_unit_test(grids_are_joined_named_and_curved),
      cmocka_unit_test(bad_grids_are_refused),
      cmocka_unit_test(cells_get_the_types_of_vtk),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
