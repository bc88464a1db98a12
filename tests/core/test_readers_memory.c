/* The readers' rarer paths, and their warnings, when memory runs out. */
#include "support/faults.h"
#include "support/scratch.h"
#include "support/sketch.h"

typedef struct {
  const char *name;
  int warnings;
} file;

static strata_status load(void *context, strata_error *error) {
  const file *f = context;
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  TRY(strata_domain_read(&domain, scratch_path(f->name), error));
  assert_int_equal(domain->warnings.count, f->warnings);
  return STRATA_OK;
}

static void check(const char *name, const char *text, int warnings) {
  scratch_text(name, text);
  assert_true(fail_each_allocation(load, &(file){name, warnings}) > 20);
}

#define SQUARE                                                                                           \
  "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 0 0 0\n2 2 0 0\n3 2 2 0\n4 0 2 0\n5 1 0 0\n6 2 1 " \
  "0\n7 1 2 0\n"                                                                                         \
  "8 0 1 0\n$EndNodes\n"

TEST(gmsh_files) {
  check("a.msh",
        SQUARE
        "$PhysicalNames\n2\n0 1 \"tip\"\n1 9 \"empty\"\n$EndPhysicalNames\n"
        "$Elements\n3\n1 15 1 1 1\n2 8 2 1 2 2 3 6\n3 16 0 1 2 3 4 5 6 7 8\n$EndElements\n"
        "$Periodic\n4\n0 2 1\n1\n2 1\n1 2 4\n2\n2 1\n3 4\n1 3 1\n2\n4 2\n3 1\n2 2 1\nAffine 1 0 0 0 0 1 0 0 "
        "0 0 1 0 0 0 0 1\n0\n$EndPeriodic\n"
        "$NodeData\n0\n0\n3\n0\n1\n0\n$EndNodeData\n$NodeData\n0\n0\n3\n1\n1\n0\n$EndNodeData\n$Mine\n$"
        "EndMine\n",
        6);
  check("b.msh", SQUARE "$Elements\n3\n1 1 1 1 1 2\n2 1 1 1 2 3\n3 1 1 1 3 1\n$EndElements\n", 0);
}

TEST(triangle_files) {
  check("a.poly",
        "4 2 0 1\n1 0 0 4\n2 4 0 4\n3 0 4 0\n4 9 9 0\n3\n1 1 2\n2 2 3 7\n3 3 1\n0\n2\n1 1 1 0.1\n2 2 1 0.2\n",
        4);
  scratch_text("b.node", "4 2 0 1\n1 0 0 2\n2 4 0 2\n3 4 2 3\n4 0 2 5\n");
  scratch_text("b.edge", "1 1\n1 2 4 8\n");
  check("b.ele", "2\n1 1 2 3\n2 1 3 4\n", 2);
}

TEST(abaqus_files) {
  scratch_text("nodes", "1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n");
  check("a.inp",
        "*Part, name=P\n*Node, nset=all, input=nodes\n*Element, type=CAX4, elset=all\n1, 1, 2, 3, 4\n"
        "*Element, type=MASS, elset=mass\n2, 1\n*Surface, name=rim\nall\n*End Part\n"
        "*Instance, name=A, part=P\n*End Instance\n*Instance, name=B, part=P\n2, 0\n*End Instance\n"
        "*Nset, nset=rim, instance=A, generate\n1, 2\n*Nset, nset=n, elset=B.all\nA.1, A.9\n"
        "*Surface, name=die, type=SEGMENTS\n*Tie\n",
        6);
}

TEST(medit_files) {
  check("a.mesh",
        "MeshVersionFormatted 2 Dimension 2 Vertices 3 0 0 1 1 0 2 0 1 0 Triangles 1 1 2 3 7 Edges 1 1 2 5 "
        "Mine",
        2);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(gmsh_files), cmocka_unit_test(triangle_files),
                                     cmocka_unit_test(abaqus_files), cmocka_unit_test(medit_files)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
