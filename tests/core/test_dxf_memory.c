/* Reading a drawing when memory runs out. */
#include "core/test_dxf.h"
#include "support/faults.h"

static strata_status load(void *context, strata_error *error) {
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  TRY(strata_domain_read(&domain, scratch_path("a.dxf"), error));
  assert_non_null(arrays_find(&domain->arrays, context, STRATA_ON_CELLS));
  return STRATA_OK;
}

static void check(const char *words, const char *layer) {
  dxf_path(words);
  assert_true(fail_each_allocation(load, (void *)layer) > 100);
}

TEST(entities) {
  check(SECTION("HEADER", "9 $DWGCODEPAGE 3 ANSI_1251 9 $INSUNITS 70 4 ")
            SECTION("BLOCKS", BLOCK(a, 0, 0, LINE(0, 0, 0, 2, 0)))
                ENTITIES(INSERT(base, a, 0, 0) ON(SPLINE, 0) TO(0, 0) TO(1, 0.1) TO(2, 0)
                             ON(SPLINE, 0) "71 1 40 0 40 0 40 1 40 1 " AT(0, 0) AT(2, 0)
                                 ON(DIMENSION, 0) "0 POINT 8 \xF1 " AT(1, 0.05)),
        "с");
}

TEST(areas) {
  check(ENTITIES(BOX(plate, 0, 0, 4, 4) LINE(0, 1, 0.0001, 1, 4) LINE(pile, 0, 3, 2, 3) LABEL(wood, 0.5, 1)
                     BOX(0, 2, 1, 3, 2) HATCH(steel, "92 2 " AT(2, 1) AT(3, 1) AT(3, 2) AT(2, 2))),
        "steel");
}

TEST(curves_that_touch) {
  check(ENTITIES(ARC(arc, 0, 1, 1, 270, 300) ON(LWPOLYLINE, 0) AT(0, 0) AT(0.5, 0) AT(0.5, 0.1339746)),
        "arc");
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(entities), cmocka_unit_test(areas),
                                     cmocka_unit_test(curves_that_touch)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
