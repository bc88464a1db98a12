/* Under a host that has set a locale with a decimal comma, as Qt does. The build makes that locale. */
#include <locale.h>
#include <stdio.h>

#include "support/calculator.h"
#include "support/scratch.h"
#include "support/sketch.h"

static int writes_a_comma(void **state __attribute__((unused))) {
  char text[8];
  return snprintf(text, sizeof text, "%g", 1.5) == 3 && !strcmp(text, "1,5") ? 0 : -1;
}

static int set_locale(void **state) {
  return setenv("LOCPATH", LOCALE_FOLDER, 1) || !setlocale(LC_ALL, "de_DE.ISO-8859-1")
             ? -1
             : writes_a_comma(state);
}

TEST(formulas_take_a_decimal_point) {
  assert_near(value_of("1.5*x + 2.5e-1", "", 2, 0), 3.25, 0);
  assert_contains(fault_of("1,5").message, "write 1.5");
  assert_near(value_of("Kühlung + PI", "", 0, 0), 3 + M_PI, 0);
}

TEST(mesh_files_take_a_decimal_point) {
  BUILT poly = build_mesh(
      read_domain(scratch_text("a.poly", "3\n1 0 0\n2 1.5 0\n3 0 0.5\n3\n1 1 2\n2 2 3\n3 3 1\n0\n")),
      MERGE_AUTO, false);
  assert_near(start_area(&poly.mesh), 0.375, 1e-15);
  BUILT gmsh =
      build_mesh(read_domain(scratch_text(
                     "a.msh",
                     "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1.5 0 0\n3 0 0.5 0\n"
                     "$EndNodes\n$Elements\n1\n1 2 0 1 2 3\n$EndElements\n")),
                 MERGE_AUTO, false);
  assert_near(start_area(&gmsh.mesh), 0.375, 0);
}

TEST(messages_have_a_decimal_point) {
  assert_contains(refusal_of(sketch("0 0, 1 1, 1 0, 0 1", "P 0 1 2 3")).message, "(0.5, 0.5)");
}

int main(void) {
  /* After each test the host's locale must still be in force. */
  const struct CMUnitTest tests[] = {
      cmocka_unit_test_teardown(formulas_take_a_decimal_point, writes_a_comma),
      cmocka_unit_test_teardown(mesh_files_take_a_decimal_point, writes_a_comma),
      cmocka_unit_test_teardown(messages_have_a_decimal_point, writes_a_comma)};
  return cmocka_run_group_tests(tests, set_locale, NULL);
}
