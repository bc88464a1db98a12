/* The domain that VTK's cells become, also when memory runs out. VTK itself says where a cell lies. */
#include <math.h>
#include <stdio.h>

#include "bridge/input.h"
#include "bridge/objects.h"
#include "bridge/output.h"
#include "bridge/plate.h"
#include "bridge/support.h"
#include "support/check.h"
#include "support/faults.h"
#include "support/scratch.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"

/* VTK's numbers. */
enum {
  VERTEX = 1,
  POLY_VERTEX = 2,
  QUADRATIC_EDGE = 21,
  QUADRATIC_TRIANGLE = 22,
  QUADRATIC_QUAD = 23,
  BIQUADRATIC_QUAD = 28,
  QUADRATIC_LINEAR_QUAD = 30,
  BIQUADRATIC_TRIANGLE = 34,
  CUBIC_LINE = 35,
  QUADRATIC_POLYGON = 36,
  LAGRANGE_CURVE = 68,
  LAGRANGE_TRIANGLE = 69,
  LAGRANGE_QUAD = 70,
  BEZIER_CURVE = 75,
  BEZIER_TRIANGLE = 76,
  BEZIER_QUAD = 77
};

enum { MOST_NODES = 128 };

static void destroy_domain(strata_domain **domain) { strata_domain_destroy(*domain); }
#define DOMAIN SCOPED_BY(destroy_domain) strata_domain

static strata_status convert(void *parts, strata_error *error) {
  DOMAIN *domain = NULL;
  return input_to_domain(parts, &domain, error);
}

static strata_domain *domain_of(vtkDataObject *grid) {
  OBJECT *parts = vtkc_parts(grid);
  strata_domain *domain;
  strata_error error;
  assert_true(fail_each_allocation(convert, parts) > 5);
  assert_ok(input_to_domain(parts, &domain, &error));
  return domain;
}

static void add_array(vtkDataObject *grid, vtkc_place place, const char *name, int components,
                      const double *values) {
  assert_true(vtkc_add_array(
      grid, place, (vtkc_layout){name, VTKC_DOUBLE, components, vtkc_count(grid, place)}, values, NULL));
}

/* One cell, whose points are also a point array. They are random unless given. */
static vtkDataObject *one_cell(int type, int size, const double *given) {
  double xyz[3 * MOST_NODES];
  int points[MOST_NODES];
  uint64_t seed = 1;
  for (int i = 0; i < 3 * size; i++) xyz[i] = given ? given[i] : random_real(&seed);
  for (int i = 0; i < size; i++) points[i] = i;
  vtkDataObject *grid = vtkc_grid_create();
  assert_true(vtkc_set_points(grid, size, xyz, NULL) && vtkc_add_cell(grid, type, size, points));
  add_array(grid, VTKC_POINTS, "place", 3, xyz);
  return grid;
}

static void check_cell(vtkDataObject *grid, int type, int corners, int expected_size) {
  DOMAIN *domain = domain_of(grid);
  strata_cell_kind kind;
  int size;
  const int *v = strata_domain_cell_nodes(domain, 0, &kind, &size);
  assert_int_equal(kind, STRATA_LAGRANGE_CURVE + corners - 2);
  assert_int_equal(size, expected_size);
  assert_null(strata_domain_warning(domain, 0));
  assert_null(strata_domain_array(domain, 1));
  assign_roles(grid);
  for (int node = 0; node < size; node++) {
    double rs[2], xyz[3];
    lagrange_parameters(corners, size == 8 ? 9 : size, node, rs);
    if (type == CUBIC_LINE) rs[0] = 2 * rs[0] - 1;
    locate_in_cell(grid, 0, rs, xyz);
    for (int k = 0; k < 3; k++) {
      assert_near(strata_domain_points(domain)[3 * v[node] + k], xyz[k], 1e-12);
      assert_near(((const double *)strata_domain_array(domain, 0)->values)[3 * v[node] + k], xyz[k], 1e-12);
    }
  }
}

TEST(curved_cells_lie_where_vtk_has_them) {
  static const struct {
    int type, size, corners, result;
    double degrees[3];
    bool rational;
  } cases[] = {{QUADRATIC_EDGE, 3, 2, 3, {0}, false},        {CUBIC_LINE, 4, 2, 4, {0}, false},
               {LAGRANGE_CURVE, 6, 2, 6, {0}, false},        {BEZIER_CURVE, 5, 2, 5, {0}, false},
               {BEZIER_CURVE, 3, 2, 11, {0}, true},          {QUADRATIC_TRIANGLE, 6, 3, 6, {0}, false},
               {BIQUADRATIC_TRIANGLE, 7, 3, 10, {0}, false}, {LAGRANGE_TRIANGLE, 7, 3, 10, {0}, false},
               {LAGRANGE_TRIANGLE, 21, 3, 21, {0}, false},   {BEZIER_TRIANGLE, 36, 3, 36, {0}, false},
               {BEZIER_TRIANGLE, 6, 3, 66, {0}, true},       {QUADRATIC_QUAD, 8, 4, 8, {0}, false},
               {BIQUADRATIC_QUAD, 9, 4, 9, {0}, false},      {QUADRATIC_LINEAR_QUAD, 6, 4, 9, {0}, false},
               {LAGRANGE_QUAD, 16, 4, 16, {0}, false},       {LAGRANGE_QUAD, 20, 4, 25, {3, 4}, false},
               {LAGRANGE_QUAD, 16, 4, 64, {7, 1}, false},    {BEZIER_QUAD, 16, 4, 16, {0}, false},
               {BEZIER_QUAD, 12, 4, 121, {3, 2}, true}};
  double weights[MOST_NODES];
  for (int k = 0; k < MOST_NODES; k++) weights[k] = 1 + k % 3 / 4.0;
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    OBJECT *grid = one_cell(cases[i].type, cases[i].size, NULL);
    if (cases[i].rational) add_array(grid, VTKC_POINTS, "RationalWeights", 1, weights);
    if (cases[i].degrees[0] > 0) add_array(grid, VTKC_CELLS, "HigherOrderDegrees", 3, cases[i].degrees);
    check_cell(grid, cases[i].type, cases[i].corners, cases[i].result);
  }
}

TEST(the_nodes_of_a_rational_arc_lie_on_its_circle) {
  OBJECT *grid = one_cell(BEZIER_CURVE, 3, (double[]){1, 0, 0.1, 0, 1, 0.1, 1, 1, 0.1});
  add_array(grid, VTKC_POINTS, "RationalWeights", 1, (double[]){1, 1, M_SQRT1_2});
  DOMAIN *domain = domain_of(grid);
  assert_int_equal(strata_domain_point_count(domain), 12);
  for (const double *p = strata_domain_points(domain) + 9; p < strata_domain_points(domain) + 36; p += 3) {
    assert_near(hypot(p[0], p[1]), 1, 1e-15);
    assert_near(p[2], 0.1, 0);
  }
}

static void assert_cell(const strata_domain *domain, int cell, strata_cell_kind expected, int count,
                        const int *points) {
  strata_cell_kind kind;
  int size;
  const int *v = strata_domain_cell_nodes(domain, cell, &kind, &size);
  assert_true(v && kind == expected && size == count);
  assert_memory_equal(v, points, (size_t)size * sizeof *v);
}

TEST(vertices_keep_their_place_and_the_sides_of_a_polygon_come_last) {
  OBJECT *grid = one_cell(QUADRATIC_POLYGON, 6, NULL);
  assert_true(vtkc_add_cell(grid, VERTEX, 1, (int[]){2}) &&
              vtkc_add_cell(grid, POLY_VERTEX, 2, (int[]){1, 0}));
  add_array(grid, VTKC_CELLS, "k", 1, (double[]){7, 8, 9});
  DOMAIN *domain = domain_of(grid);
  assert_cell(domain, 0, STRATA_POLYGON, 3, (int[]){0, 1, 2});
  assert_cell(domain, 1, STRATA_VERTICES, 1, (int[]){2});
  assert_cell(domain, 2, STRATA_VERTICES, 2, (int[]){1, 0});
  for (int k = 0; k < 3; k++)
    assert_cell(domain, 3 + k, STRATA_LAGRANGE_CURVE, 3, (int[]){k, (k + 1) % 3, 3 + k});
  assert_memory_equal(strata_domain_array(domain, 1)->values, ((double[]){7, 8, 9, 0, 0, 0}),
                      6 * sizeof(double));
}

TEST(cells_that_cannot_be_followed_get_a_warning) {
  OBJECT *steep = one_cell(BEZIER_CURVE, 13, NULL);
  DOMAIN *approximated = domain_of(steep);
  assert_contains(strata_domain_warning(approximated, 0), "a degree over 10, such as cell 0");
  OBJECT *odd = one_cell(LAGRANGE_QUAD, 7, NULL);
  DOMAIN *straight = domain_of(odd);
  assert_contains(strata_domain_warning(straight, 0), "taken by their corners");
  assert_cell(straight, 0, STRATA_LAGRANGE_QUADRILATERAL, 4, (int[]){0, 1, 2, 3});
}

static void count_warning(void *count, const char *text __attribute__((unused))) { ++*(int *)count; }

/* A point, a cubic line, a cubic triangle without its inner node, and a quadrangle of eight nodes. */
TEST(the_reader_hands_on_the_domain_of_the_file) {
  const char *path = scratch_text(
      "a.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n1 0 0 0\n2 3 0 0\n3 0 3 0\n4 1 0 1\n5 2 0 1\n6 2 1 "
      "2\n7 1 2 0\n"
      "8 0 2 1\n9 0 1 0\n$EndNodes\n$Elements\n4\n1 15 1 1 1\n2 26 1 2 1 2 4 5\n3 20 1 3 1 2 3 4 5 6 7 8 9\n"
      "4 16 1 4 1 2 6 3 4 5 7 8\n$EndElements\n$Mine\n$EndMine\n");
  OBJECT *grid = vtkc_grid_create();
  DOMAIN *file = NULL;
  strata_error error;
  int warnings = 0, size;
  assert_ok(strata_domain_read(&file, path, &error));
  assert_ok(output_mesh_file(path, grid, count_warning, &warnings, &error));
  assert_int_equal(warnings, 1);
  DOMAIN *passed = domain_of(grid);
  assert_true(strata_domain_cell_count(passed) == 4 && strata_domain_point_count(passed) == 11);
  assert_memory_equal(strata_domain_points(passed), strata_domain_points(file), 33 * sizeof(double));
  for (int cell = 0; cell < 4; cell++) {
    strata_cell_kind kind;
    const int *v = strata_domain_cell_nodes(file, cell, &kind, &size);
    assert_cell(passed, cell, kind, size, v);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(curved_cells_lie_where_vtk_has_them),
      cmocka_unit_test(the_nodes_of_a_rational_arc_lie_on_its_circle),
      cmocka_unit_test(vertices_keep_their_place_and_the_sides_of_a_polygon_come_last),
      cmocka_unit_test(cells_that_cannot_be_followed_get_a_warning),
      cmocka_unit_test(the_reader_hands_on_the_domain_of_the_file),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
