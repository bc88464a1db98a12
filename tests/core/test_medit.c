/* Medit's .mesh files, and files of other formats. */
#include "support/runs.h"
#include "support/scratch.h"
#include "support/sketch.h"

#define HEAD "MeshVersionFormatted 2\nDimension 2\n"
#define VERTICES "Vertices\n5\n0 0 0\n4 0 0\n4 2 0\n0 2 0\n6 0 9\n"
#define CELLS "Quadrilaterals\n1\n1 2 3 4 7\nTriangles\n1\n2 5 3 -8\n"
#define EDGES "Edges\n3\n1 2 10\n2 5 10\n2 3 5\n"

static const char PLATE[] = "# Kühlung\n" HEAD VERTICES CELLS EDGES "End\n";

static void check_plate(const char *path) {
  BUILT b = build_mesh(read_domain(path), MERGE_AUTO, false);
  assert_shape(b, 10, 12 + 2 * M_SQRT2);
  assert_near(area_where(&b.mesh, "region", 7), 8, 0);
  assert_near(area_where(&b.mesh, "region", -8), 2, 0);
  assert_near(length_where(&b.mesh, "marker", 10), 6, 0);
  assert_string_equal(b.warnings, "");
}

TEST(references_are_regions_and_markers_however_the_file_is_saved) {
  check_plate(scratch_text("a.mesh", PLATE));
  for (int form = 0; scratch_saved_as(form, "A.MESH", PLATE); form++) {
    assert_true(strata_domain_can_read(scratch_path("A.MESH")));
    check_plate(scratch_path("A.MESH"));
  }
}

TEST(the_forms_of_the_syntax_give_the_same_plate) {
  static const char *const forms[] = {
      " MeshVersionFormatted 1\n Dimension\n 3\n" CELLS EDGES
      "Vertices 5 0 0 3 1  4. 0 3 1 # Triangles\n.4D+1 2 3 1 0 2e0 3 1\n6 0 3 1 End\nTetrahedra 1",
      HEAD "Identifier\n\"Edges # 2, End\"\nGeometry\n\"a.gmsh\"\n" VERTICES CELLS EDGES
           "SubDomainFromMesh\n1\n3 1 1 7\nRequiredVertices 1 1\nCorners 1 2\nTetrahedra\n0\nEnd"};
  for (int i = 0; i < COUNT_OF(forms); i++) check_plate(scratch_text("a.mesh", forms[i]));
}

TEST(the_reference_of_a_vertex_names_its_point) {
  strata_run *run = run_on(read_domain(scratch_text("a.mesh", PLATE)),
                           OPTIONS("boundary_conditions=u = x at point_marker == 9", "source_term=0"));
  assert_near(u_at(run, -1, 1, 1), 6, 1e-9);
  strata_run_destroy(run);
}

/* The side from (2, 0) to (2, 2) is the parabola x = 2.5 - (y - 1)^2/2, of length sqrt(2) + asinh(1). */
#define BULGING HEAD "Vertices 9\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n1 0 0\n2.5 1 0\n1 2 0\n0 1 0\n1 1 0\n"

TEST(elements_of_second_order_are_curved) {
  static const char *const forms[] = {
      BULGING "TrianglesP2 2\n1 2 3 5 6 9 1\n1 3 4 9 7 8 1\nEdgesP2 1\n2 3 6 4\nEnd",
      BULGING "QuadrilateralsQ2 1\n1 2 3 4 5 6 7 8 9 1\nEdges 1\n2 3 4\nEnd",
      BULGING "Quadrilaterals\n1\n1 2 3 4 5 6 7 8 9 1\nEdges\n1\n2 3 6 4\nEnd",
      BULGING "Quadrilaterals\n1\n1 2 3 4 5 6 7 8 1\nEdgesP2\n1\n2 3 6 4\nEnd"};
  for (int i = 0; i < COUNT_OF(forms); i++) {
    strata_run *run =
        run_on(read_domain(scratch_text("a.mesh", forms[i])),
               OPTIONS("boundary_conditions=flux = 1 on marker == 4", "reaction=1", "max_unknowns=30"));
    assert_near(last(run, "flux_1"), M_SQRT2 + asinh(1), 1e-6);
    strata_run_destroy(run);
  }
}

TEST(what_may_be_missing_gets_a_warning) {
  SCOPED_BY(domain_release)
  strata_domain *domain = read_domain(scratch_text("a.mesh", HEAD VERTICES CELLS "Triangels 1 1 2 3 0\n"));
  assert_int_equal(domain->warnings.count, 2);
  assert_contains(domain->warnings.at[0], "no End");
  assert_contains(domain->warnings.at[1], "ignored: Triangels");
}

TEST(a_bad_file_is_refused_with_the_cause_and_the_line) {
  static const char *const cases[][2] = {
      {HEAD VERTICES, "no Edges, Triangles or Quadrilaterals"},
      {"MeshVersionFormatted 2\n" VERTICES, "line 2: the Dimension must come before"},
      {"MeshVersionFormatted 2\nDimension 4\n", "line 2: the Dimension must be 2 or 3"},
      {HEAD VERTICES VERTICES, "line 10: the Vertices are given twice"},
      {HEAD "Vertices\n1\n0,5 0 0\n", "line 5: expected a number, not '0,5'"},
      {HEAD "Vertices\n1\n0 0 0 0\n", "line 4: 1 Vertices need 3 numbers, but 4 follow"},
      {HEAD VERTICES "Triangles\n2\n1 2 3 0\n1 3", "line 11: 2 Triangles need 8 numbers, but 6 follow"},
      {HEAD VERTICES "Quadrilaterals\n1\n1 2 3 4 0\n1 2 3 4 0\n", "line 11: 1 Quadrilaterals need 5"},
      {HEAD VERTICES "Triangles\n1\n0 1 2 0\n", "line 12: there is no vertex 0"},
      {HEAD VERTICES "Triangles\n1\n1 2 6 0\n", "line 12: there is no vertex 6"},
      {HEAD VERTICES CELLS "Tetrahedra\n1\n1 2 3 4 0\n", "line 16: Tetrahedra are solids"},
      {HEAD VERTICES "TrianglesP3\n1\n", "line 10: TrianglesP3 cannot be read"},
      {HEAD VERTICES "EdgesP2Ordering\n3\n0 1 2\n", "line 10: EdgesP2Ordering cannot be read"}};
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_contains(refusal_of_file(scratch_text("a.mesh", cases[i][0])).message, cases[i][1]);
}

TEST(other_formats_are_refused_by_name) {
  static const char *const cases[][3] = {
      {"a.mesh", "MFEM mesh v1.0\n\ndimension\n2\n", "an MFEM mesh"},
      {"a.mesh", "areamesh2\n4\n", "not a Medit file"},
      {"a.msh", "(0 \"a grid\")\n(2 2)\n", "a Fluent mesh"},
      {"a.inp", "# a grid\n3 1 0 0 0\n1 0 0 0\n", "meshio convert -i avsucd a.inp a.vtu"},
      {"a.inp", "[TITLE]\n", "not an Abaqus file"},
      {"a.b.UNV", "",
       "an I-deas universal file, which Strata does not read; Gmsh converts it: gmsh a.b.UNV -save -o "
       "a.b.msh"},
      {"my part.step", "", "gmsh \"my part.step\" -2 -o \"my part.msh\""},
      {"a.meshb", "", "meshio convert a.meshb a.mesh"},
      {"a.xmf", "", "an XDMF file"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    const char *path = scratch_text(cases[i][0], cases[i][1]);
    assert_false(strata_domain_can_read(path));
    assert_contains(refusal_of_file(path).message, cases[i][2]);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(references_are_regions_and_markers_however_the_file_is_saved),
      cmocka_unit_test(the_forms_of_the_syntax_give_the_same_plate),
      cmocka_unit_test(the_reference_of_a_vertex_names_its_point),
      cmocka_unit_test(elements_of_second_order_are_curved),
      cmocka_unit_test(what_may_be_missing_gets_a_warning),
      cmocka_unit_test(a_bad_file_is_refused_with_the_cause_and_the_line),
      cmocka_unit_test(other_formats_are_refused_by_name),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
