/* Gmsh's elements of higher order. A node is written as two digits ij, for i steps along the first edge and j
 * along the last. The orders of the nodes are those of Gmsh's manual and of VTK's Lagrange cells. */
#include <math.h>

#include "base/text.h"
#include "support/scratch.h"
#include "support/sketch.h"

#define TRIANGLE_5_EDGES "00 50 05 10 20 30 40 41 32 23 14 04 03 02 01 "
#define TRIANGLE_5 TRIANGLE_5_EDGES "11 31 13 21 22 12 "
#define GMSH_4_EDGES "00 40 44 04 10 20 30 41 42 43 34 24 14 03 02 01 "
#define VTK_4 "00 40 44 04 10 20 30 41 42 43 14 24 34 01 02 03 11 21 31 12 22 32 13 23 33 "

static const struct {
  int type;
  strata_cell_kind kind;
  const char *given, *expected;
} ELEMENTS[] = {
    {27, STRATA_LAGRANGE_CURVE, "00 40 10 20 30 ", "00 40 10 20 30 "},
    {9, STRATA_LAGRANGE_TRIANGLE, "00 20 02 10 11 01 ", "00 20 02 10 11 01 "},
    {20, STRATA_LAGRANGE_TRIANGLE, "00 30 03 10 20 21 12 02 01 ", "00 30 03 10 20 21 12 02 01 11 "},
    {24, STRATA_LAGRANGE_TRIANGLE, TRIANGLE_5_EDGES, TRIANGLE_5},
    {25, STRATA_LAGRANGE_TRIANGLE, TRIANGLE_5, TRIANGLE_5},
    {16, STRATA_LAGRANGE_QUADRILATERAL, "00 20 22 02 10 21 12 01 ", "00 20 22 02 10 21 12 01 11 "},
    {36, STRATA_LAGRANGE_QUADRILATERAL, "00 30 33 03 10 20 31 32 23 13 02 01 11 21 22 12 ",
     "00 30 33 03 10 20 31 32 13 23 01 02 11 21 12 22 "},
    {40, STRATA_LAGRANGE_QUADRILATERAL, GMSH_4_EDGES, VTK_4},
    {37, STRATA_LAGRANGE_QUADRILATERAL, GMSH_4_EDGES "11 31 33 13 21 32 23 12 22 ", VTK_4}};

/* The coordinates of a node, and then a datum. Every element can hold these quadratics. */
static double quantity(const char *node, int k) {
  const double i = node[0] - '0', j = node[1] - '0';
  return (double[]){i + j * j / 32, j - i * j / 16, i * i / 8, 3 + i * j - j * j}[k];
}

static const char *file_of(int type, const char *given) {
  char nodes[2048] = "", list[256] = "", data[1024] = "", text[4096];
  const int count = (int)strlen(given) / 3;
  for (int k = 1; k <= count; k++, given += 3) {
    format(nodes + strlen(nodes), 64, "%d %.9g %.9g %.9g\n", k, quantity(given, 0), quantity(given, 1),
           quantity(given, 2));
    format(list + strlen(list), 8, " %d", k);
    format(data + strlen(data), 32, "%d %g\n", k, quantity(given, 3));
  }
  format(text, sizeof text,
         "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n%s$EndNodes\n$Elements\n2\n1 %d 0%s\n2 %d 0%s\n"
         "$EndElements\n$NodeData\n1\nT\n0\n3\n0\n1\n%d\n%s$EndNodeData\n",
         count, nodes, type, list, type, list, count, data);
  return scratch_text("a.msh", text);
}

/* The file lists each twice, as if it were in two groups. */
TEST(elements_become_whole_lagrange_cells) {
  for (int i = 0; i < COUNT_OF(ELEMENTS); i++) {
    SCOPED_BY(domain_release)
    strata_domain *domain = read_domain(file_of(ELEMENTS[i].type, ELEMENTS[i].given));
    strata_cell_kind kind;
    int size;
    const int *v = strata_domain_cell_nodes(domain, 0, &kind, &size);
    assert_int_equal(strata_domain_cell_count(domain), 1);
    assert_int_equal(kind, ELEMENTS[i].kind);
    assert_int_equal(size, strlen(ELEMENTS[i].expected) / 3);
    for (int node = 0; node < size; node++)
      for (int k = 0; k < 4; k++)
        assert_near(k < 3 ? strata_domain_points(domain)[3 * v[node] + k]
                          : array_value(strata_domain_array(domain, 0), v[node], 0),
                    quantity(ELEMENTS[i].expected + 3 * node, k), 1e-13);
  }
}

TEST(two_arcs_between_the_same_ends_are_two_cells) {
  SCOPED_BY(domain_release)
  strata_domain *domain = read_domain(scratch_text(
      "a.msh",
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 2 0 0\n3 1 1 0\n4 1 -1 0\n$EndNodes\n"
      "$Elements\n2\n1 8 0 1 2 3\n2 8 0 2 1 4\n$EndElements\n"));
  assert_int_equal(strata_domain_cell_count(domain), 2);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(elements_become_whole_lagrange_cells),
      cmocka_unit_test(two_arcs_between_the_same_ends_are_two_cells),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
