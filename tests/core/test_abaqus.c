/* Abaqus's and CalculiX's input files. */
#include <sys/stat.h>

#include "base/text.h"
#include "support/runs.h"
#include "support/scratch.h"
#include "support/sketch.h"

/* [0, 2] x [0, 1] as two squares. */
#define NODES "*Node\n1, 0., 0.\n2, 1., 0.\n3, 2., 0.\n4, 0., 1.\n5, 1., 1.\n6, 2., 1.\n"
#define SQUARES "1, 1, 2, 5, 4\n2, 2, 3, 6, 5\n"
#define PLATE NODES "*Element, type=CPS4R\n" SQUARES
#define PART "*Part, name=P\n" PLATE "*End Part\n"

static strata_domain *read_text(const char *text) { return read_domain(scratch_text("a.inp", text)); }
static built build_text(const char *text) { return build_mesh(read_text(text), MERGE_AUTO, false); }

/* The length of the edges that a rule takes is what flows in under flux = 1. */
static double length_of(const char *text, const char *place) {
  strata_run *run = run_on(read_text(text), OPTIONS(option("boundary_conditions=flux = 1 on %s", place),
                                                    "reaction=1", "max_unknowns=30"));
  const double length = last(run, "flux_1");
  strata_run_destroy(run);
  return length;
}

static void check_names(const char *text, const char *expected) {
  SCOPED_BY(domain_release) strata_domain *domain = read_text(text);
  char names[256] = "";
  EACH_ITEM (array, domain->arrays) list_word(names, sizeof names, array->name);
  assert_string_equal(names, expected);
}

static const char CAE[] =
    "*Heading\n** Job name: Kühlung\n*Preprint, echo=NO\n*Part, name=Part-1\n" PLATE
    "*Nset, nset=steel\n1, 2, 4, 5\n*Elset, elset=steel\n1,\n*Solid Section, elset=steel, material=M\n,\n"
    "*End Part\n*Assembly, name=Assembly\n*Instance, name=Part-1-1, part=Part-1\n*End Instance\n"
    "*Nset, nset=cold, instance=Part-1-1, generate\n1, 4, 3\n*Elset, elset=cold, instance=Part-1-1\n1,\n"
    "*Elset, elset=_hot_S2, internal, instance=Part-1-1\n2,\n*Surface, type=ELEMENT, name=hot\n_hot_S2, S2\n"
    "*End Assembly\n*Step\n*Node Output\nNT,\n*Element Output\nHFL,\n*End Step\n";

/* One unit flows through conductivities 4 and 1. The elements beside `cold` have other edges on the boundary.
 */
static void check_cae(const char *path) {
  strata_run *run =
      run_on(read_domain(path), OPTIONS("boundary_conditions=u = 0 on cold\nflux = 1 on hot",
                                        "diffusion=1 + 3*steel", "source_term=0", "max_unknowns=30"));
  assert_near(u_at(run, -1, 0.5, 0), 0.125, 1e-9);
  assert_near(u_at(run, -1, 2, 0.3), 1.25, 1e-9);
  assert_null(strata_run_warning(run, 0));
  strata_run_destroy(run);
}

TEST(the_sets_of_cae_serve_in_rules_and_formulas_however_the_file_is_saved) {
  check_cae(scratch_text("a.inp", CAE));
  for (int form = 0; scratch_saved_as(form, "A.INP", CAE); form++) check_cae(scratch_path("A.INP"));
  check_names(CAE, "steel, cold, hot, cold_elements");
}

TEST(the_forms_of_the_syntax_give_the_same_plate) {
  static const char *const forms[] = {
      "*ELEMENT,TYPE=DC2D4\n" SQUARES NODES,
      NODES "* ELE MENT , TYPE = s4r5 ,\n ELSET = all\n1,1,2,\n** a remark\n5,4,\n2,\n2,3,6,5,0,0",
      NODES "*Element, type=M3D4,\n" SQUARES "*System\n*Element, type=C3D8\n",
      "A title\n*NODE, NSET=n, SYSTEM=R\n1\n2,1d0,,\n3,.2E+1,0,0,0,0,1\n4,,1\n5,+1,1.\n6,2,1\n6,2,1\n"
      "*Element, type=CPE4\n" SQUARES,
      NODES "*Element, type=CPE4\n1, 1, 2, 5, 4\n2, 2, 3, 6, 6\n*Element, type=STRI3\n3, 2, 5, 6\n",
      NODES "*Element, type=T2D2\n1, 1, 3\n2, 3, 6\n*Element, type=B31\n3, 6, 4, 2\n4, 4, 1\n",
      PART,
      PLATE "*ELSET, ELSET=gmsh:bounding_entities\n1.0,-2\n",
      "*Part, name=unused\n*Ngen\n*Element, type=C3D4\n1, 1, 2, 3, 4\n*End Part\n*Part, name=P\n*End Part\n"
      "*Instance, name=I, part=p\n" PLATE "*End Instance\n"};
  for (int i = 0; i < COUNT_OF(forms); i++) {
    BUILT b = build_text(forms[i]);
    assert_shape(b, 2, 6);
    assert_string_equal(b.warnings, "");
  }
}

TEST(cylindrical_coordinates_are_in_degrees) {
  BUILT b = build_text("*Node, system=C\n1, 0, 0\n2, 2, 30\n3, 2, 90\n*Element, type=CPS3\n1, 1, 2, 3\n");
  assert_shape(b, sqrt(3), 6);
}

/* The side from (2, 0) to (2, 2) is the parabola x = 2.5 - (y - 1)^2/2, of length sqrt(2) + asinh(1). */
#define BULGING                                                                                          \
  "*Node\n1, 0, 0\n2, 2, 0\n3, 2, 2\n4, 0, 2\n5, 1, 0\n6, 2.5, 1\n7, 1, 2\n8, 0, 1\n9, 1, 1\n*Element, " \
  "elset=all, "

TEST(elements_of_second_order_are_curved) {
  static const char *const forms[] = {
      BULGING "type=CPS8R\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*Surface, name=arc\n1, S2\n",
      BULGING "type=M3D9\n1, 1, 2, 3, 4, 5, 6, 7, 8, 9\n*Element, type=T3D3, elset=arc\n2, 2, 6, 3\n",
      BULGING "type=STRI65\n1, 1, 2, 3, 5, 6, 9\n2, 1, 3, 4, 9, 7, 8\n*Surface, name=arc\n1, E2\n",
      BULGING "type=S8R\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*Element, type=B32, elset=arc\n2, 3, 6, 2\n",
      "*HEADING\nwritten by meshio v5\n" BULGING
      "type=S8R5\n1,1,2,3,4,5,6,7,8\n*ELEMENT, TYPE=B33H\n2,2,3,6\n*ELSET, ELSET=arc\n2\n",
      "*HEADING\nwritten by meshio v5\n" BULGING
      "type=S8R5\n1,1,2,3,4,5,6,7,8\n*ELEMENT, TYPE=B33H\n2,2,6,3\n*ELSET, ELSET=arc\n2\n"};
  for (int i = 0; i < COUNT_OF(forms); i++) assert_near(length_of(forms[i], "arc"), M_SQRT2 + asinh(1), 1e-6);
}

TEST(sets_are_lists_ranges_and_other_sets) {
  static const char TEXT[] = PLATE
      "*Elset, elset=a\n1\n*Elset, elset=\"b, c\", GEN\n2, 2000000000, 2\n*Elset, elset=both\nA, \"B, C\", "
      "a\n"
      "*Elset, elset=twice\n1\n*Elset, elset=TWICE\n2.0\n*Nset, nset=low,\ngenerate\n1, 3\n"
      "*Nset, nset=bend\nlow, 6\n*Nset, nset=of_a, elset=a\n";
  BUILT b = build_text(TEXT);
  assert_near(area_where(&b.mesh, "a", 1), 1, 0);
  assert_near(area_where(&b.mesh, "b, c", 1), 1, 0);
  assert_near(area_where(&b.mesh, "both", 1), 2, 0);
  assert_near(area_where(&b.mesh, "twice", 1), 2, 0);
  assert_near(length_of(TEXT, "low"), 2, 1e-12);
  assert_near(length_of(TEXT, "bend"), 3, 1e-12);
  assert_near(length_of(TEXT, "of_a and x < 1"), 3, 1e-12);
}

/* The sides of this quadrilateral have the lengths 6, 5, 3 and 4. */
#define TRAPEZOID "*Node\n1, 0, 0\n2, 6, 0\n3, 3, 4\n4, 0, 4\n*Element, elset=e, type="

TEST(each_face_is_its_own_edge) {
  static const double lengths[] = {6, 5, 3, 4};
  static const struct {
    const char *type;
    char letter;
    int first;
  } forms[] = {{"CPS4", 'S', 1}, {"S4R", 'E', 1}, {"S4", 'S', 3}};
  for (int i = 0; i < COUNT_OF(forms); i++)
    for (int k = 0; k < 4; k++) {
      char text[256];
      format(text, sizeof text, "*Surface, name=s\ne, %c%d\n" TRAPEZOID "%s\n1, 1, 2, 3, 4\n",
             forms[i].letter, forms[i].first + k, forms[i].type);
      assert_near(length_of(text, "s"), lengths[k], 1e-12);
    }
  assert_near(length_of(PLATE "*Surface, name=s\n2\n", "s"), 3, 1e-12);
  assert_near(length_of(PLATE "*Surface, name=s\n1, S2\n2, S4\n", "s"), 1, 1e-12);
  assert_near(length_of(PLATE "*Surface, name=s, type=node\n1, 1.\n2\n3\n", "s"), 2, 1e-12);
  BUILT b = build_text(TRAPEZOID "S4\n1, 1, 2, 3, 4\n*Surface, name=top\ne, SPOS\n");
  assert_near(area_where(&b.mesh, "top", 1), 18, 0);
}

static void check_point(const strata_domain *domain, int point, double x, double y, double z) {
  const double expected[3] = {x, y, z};
  for (int k = 0; k < 3; k++) assert_near(strata_domain_points(domain)[3 * point + k], expected[k], 1e-14);
}

/* A third of a turn about (1, 1, 1) takes x to y, y to z and z to x. */
TEST(an_instance_is_shifted_and_then_turned) {
  SCOPED_BY(domain_release)
  strata_domain *domain =
      read_text(PART
                "*Instance, name=A, part=P\n3, 0, 0\n1, 0, 0, 1, 0, 5, 90\n*End Instance\n"
                "*Instance, name=B, part=P\n0, 0, 7\n0, 0, 0, 1, 1, 1, 120\n*End Instance\n");
  check_point(domain, 5, 0, 4, 0);
  check_point(domain, 11, 7, 2, 1);
}

TEST(sets_that_share_a_name_are_never_united) {
  static const char TEXT[] =
      "*Part, name=P\n" PLATE
      "*Elset, elset=Set-1\n1\n*End Part\n*Assembly\n*Instance, name=A, part=P\n*End Instance\n"
      "*Instance, name=\"B 2\", part=P\n0, 5\n*Elset, elset=own\n2\n*End Instance\n"
      "*Elset, elset=Set-1\nA.2, \"B 2\".Set-1, \"B 2.own\"\n*End Assembly\n";
  check_names(TEXT, "own, Set-1, A, B 2, A.Set-1, B 2.Set-1");
  BUILT b = build_text(TEXT);
  assert_near(area_where(&b.mesh, "Set-1", 1), 3, 0);
  assert_near(area_where(&b.mesh, "A.Set-1", 1), 1, 0);
  assert_near(area_where(&b.mesh, "B 2", 1), 2, 0);
  assert_near(length_of(TEXT, "B_2_Set_1 and y > 4"), 3, 1e-12);
  check_names(PLATE "*Nset, nset=s\n1\n*Elset, elset=s\n1\n*Surface, name=s\n1, S1\n*Nset, nset=s_nodes\n2\n",
              "s_nodes, s, s_nodes_, s_elements");
}

TEST(included_files_take_the_place_of_their_line) {
  assert_int_equal(mkdir(scratch_path("sub"), 0700), 0);
  scratch_text("sub/mesh.inp", "*Node, input=sub/nodes.txt\n*Element, type=CPS4\n*Include, input=squares\n");
  scratch_text("sub/nodes.txt", &NODES[6]);
  scratch_text("sub/squares", SQUARES);
  BUILT b = build_text("*INCLUDE,\nINPUT=\"sub\\mesh.inp\"\n*Elset, elset=a\n2\n");
  assert_shape(b, 2, 6);
  assert_near(area_where(&b.mesh, "a", 1), 1, 0);
  scratch_text("sub/squares", "\n1, 1, 2, 5, 44\n");
  assert_contains(refusal_of_file(scratch_path("a.inp")).message, "line 2 of ");
  assert_contains(refusal_of_file(scratch_path("a.inp")).message, "sub/squares: element 1 uses node '44'");
}

TEST(what_is_left_out_gets_a_warning) {
  static const char *const cases[][2] = {
      {NODES "*Element, type=DCAX4\n" SQUARES, "coordinates = axisymmetric"},
      {PLATE "*Element, type=SPRINGA\n3, 1, 6\n", "the SPRINGA elements are left out"},
      {PLATE "*Tie, name=t\na, b\n", "*TIE is ignored"},
      {PLATE "*Nset, nset=a\n1, 7\n", "no node or element has: a"},
      {PLATE "*Node, nset=reference\n9, 5, 5, 5\n", "nothing of the mesh in them: reference"},
      {PLATE "*Surface, type=SEGMENTS, name=die\nSTART, 0, 0\n", "the surface 'die' is left out"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    SCOPED_BY(domain_release) strata_domain *domain = read_text(cases[i][0]);
    assert_int_equal(domain->warnings.count, 1);
    assert_contains(domain->warnings.at[0], cases[i][1]);
    BUILT b = build_text(cases[i][0]);
    assert_shape(b, 2, 6);
  }
}

TEST(a_bad_file_is_refused_with_the_cause_and_the_line) {
  static const char *const cases[][2] = {
      {"", "no *ELEMENT"},
      {"1, 0, 0\n" PLATE, "line 1: numbers come before the first keyword"},
      {PLATE "*NGEN\n1, 3\n", "line 11: *NGEN"},
      {PLATE "*El gen\n1, 3\n", "line 11: *ELGEN"},
      {"*System\n1, 0, 0\n" PLATE, "line 1: *SYSTEM"},
      {"*Node, system=S\n1, 1, 0, 0\n", "line 1: *NODE cannot be read with SYSTEM=S"},
      {PLATE "*Elemnt, type=CPS3\n", "line 11: unknown keyword *Elemnt: did you mean *ELEMENT?"},
      {PLATE "*Nset, nset=a, genrate\n1, 3\n", "line 11: *Nset cannot be read with 'genrate'"},
      {NODES "*Element, type=C3D8R\n1\n", "line 8: C3D8R elements are solids"},
      {NODES "*Element, type=SC8R\n1\n", "line 8: SC8R elements are solids"},
      {NODES "*Element, type=CAXA41\n1\n", "line 8: the element type CAXA41"},
      {NODES "*Element\n1\n", "line 8: *Element needs TYPE="},
      {PLATE "3, 1, 2, 5\n", "line 11: element 3 has too few nodes: CPS4R takes 4"},
      {PLATE "3, 1, 2, 5, 4, 6\n", "line 11: element 3 has too many nodes"},
      {PLATE "2, 1, 2, 5, 4\n", "line 11: element 2 is given twice"},
      {NODES "6, 2, 2\n", "line 8: node 6 is given twice"},
      {NODES "7 2 2\n", "line 8: expected the node's number and a comma, not '7 2 2'"},
      {NODES "7, <width>, 0\n", "line 8: expected a number, not '<width>'"},
      {NODES "7, 1e999, 0\n", "line 8: expected a number"},
      {NODES "7, 1,5, 2,5\n", "line 8: '7, 1,5, 2,5' has over three coordinates"},
      {PLATE "*Elset, elset=a\nb\n", "line 12: 'b' is neither a number nor an element set"},
      {PLATE "*Elset, elset=a, generate\n2, 1\n", "line 12: GENERATE takes"},
      {PLATE "*Elset, elset=a, instance=I\n1\n", "line 11: there is no instance 'I'"},
      {PLATE "*Surface, name=s\n1, S5\n", "line 12: element 1 has no face 'S5'"},
      {"*Part, name=P\n" PLATE, "line 1: *END PART is missing"},
      {PART "*Assembly\n", "line 13: *END ASSEMBLY is missing"},
      {PART "*Part, name=Q\n*End Part\n", "there are 2 parts, but no *INSTANCE"},
      {PART "*Instance, name=I, part=Q\n*End Instance\n", "line 13: there is no part 'Q'"},
      {PART "*Instance, name=I, part=P\n0, 0, 0\n1, 1, 1, 1, 1, 1, 30\n",
       "line 15: the axis of the rotation"},
      {"*Include, input=missing.inp\n", "line 1: there is no file"},
      {"*Include, input=.\n", "it is not a plain file"},
      {"*Include, input=a.inp\n", "does one include itself?"}};
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_contains(refusal_of_file(scratch_text("a.inp", cases[i][0])).message, cases[i][1]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_sets_of_cae_serve_in_rules_and_formulas_however_the_file_is_saved),
      cmocka_unit_test(the_forms_of_the_syntax_give_the_same_plate),
      cmocka_unit_test(cylindrical_coordinates_are_in_degrees),
      cmocka_unit_test(elements_of_second_order_are_curved),
      cmocka_unit_test(sets_are_lists_ranges_and_other_sets),
      cmocka_unit_test(each_face_is_its_own_edge),
      cmocka_unit_test(an_instance_is_shifted_and_then_turned),
      cmocka_unit_test(sets_that_share_a_name_are_never_united),
      cmocka_unit_test(included_files_take_the_place_of_their_line),
      cmocka_unit_test(what_is_left_out_gets_a_warning),
      cmocka_unit_test(a_bad_file_is_refused_with_the_cause_and_the_line),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
