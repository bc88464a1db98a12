/* Gmsh's periodic links, on meshes of format 2.2 whose nodes are numbered from 1. */
#include "base/text.h"
#include "support/scratch.h"
#include "support/sketch.h"

/*  7 8 9
 *  4 5 6    Four unit squares, of which two run clockwise.
 *  1 2 3 */
#define GRID_WITH(left, right) \
  "9\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 " left "\n5 1 1 0\n6 " right "\n7 0 2 0\n8 1 2 0\n9 2 2 0\n"
#define GRID GRID_WITH("0 1 0", "2 1 0")
#define QUADRANGLES "1 3 0 1 2 5 4\n2 3 0 2 5 6 3\n3 3 0 4 5 8 7\n4 3 0 5 8 9 6\n"
#define SQUARES "4\n" QUADRANGLES
#define RIGHT_TO_LEFT "1 2 4\n3\n3 1\n6 4\n9 7\n"
#define TOP_TO_BOTTOM "1 3 1\n3\n7 1\n8 2\n9 3\n"
#define CORNERS "0 2 1\n1\n3 1\n0 3 4\n1\n9 7\n"
#define SHIFT "Affine 1 0 0 2 0 1 0 0 0 0 1 0 0 0 0 1\n"

typedef struct {
  const char *nodes, *elements, *links;
  const char *lines;   /* "value: node node" for each line that has one, by value and nodes */
  const char *warning; /* the only one, or NULL */
} example;

static const char *file_of(example e) {
  char text[2048];
  format(text, sizeof text,
         "$MeshFormat\n2.2 0 "
         "8\n$EndMeshFormat\n$Nodes\n%s$EndNodes\n$Elements\n%s$EndElements\n$Periodic\n%s$EndPeriodic\n",
         e.nodes, e.elements, e.links);
  return scratch_text("a.msh", text);
}

static void list_lines(const strata_domain *domain, char *list, size_t size) {
  const strata_array *pairs = arrays_find(&domain->arrays, PERIODIC_PAIRS, STRATA_ON_CELLS);
  for (int value = -3; value <= 3 && pairs; value++)
    for (int edge = 0; edge < 400 && value; edge++)
      for (int cell = 0; cell < domain->cells.count; cell++) {
        const int *v = domain->corners.at + domain->cells.at[cell].first;
        if (array_value(pairs, cell, 0) != value ||
            edge != (v[0] < v[1] ? 20 * v[0] + v[1] : 20 * v[1] + v[0]))
          continue;
        assert_int_equal(domain->cells.at[cell].kind, STRATA_POLYLINE);
        char line[40];
        format(line, sizeof line, "%d: %d %d", value, edge / 20 + 1, edge % 20 + 1);
        list_word(list, size, line);
      }
  assert_int_equal(pairs != NULL, *list != 0);
}

static void check(example e) {
  SCOPED_BY(domain_release) strata_domain *domain = read_domain(file_of(e));
  char lines[512] = "";
  list_lines(domain, lines, sizeof lines);
  assert_string_equal(lines, e.lines);
  assert_int_equal(domain->warnings.count, e.warning != NULL);
  if (e.warning) assert_contains(strata_domain_warning(domain, 0), e.warning);
}

static const char SIDES[] = "-1: 1 4, -1: 4 7, 1: 3 6, 1: 6 9";

TEST(the_sides_are_found_from_whatever_the_file_lists) {
  check((example){GRID, SQUARES, "1\n" RIGHT_TO_LEFT, SIDES, NULL});
  check((example){GRID, SQUARES, "1\n1 2 4\n" SHIFT "2\n9 7\n3 1\n", SIDES, NULL});
  check((example){GRID, SQUARES, "3\n" CORNERS "1 2 4\n1\n6 4\n", SIDES, NULL});
  check((example){GRID, "8\n" QUADRANGLES "5 1 2 0 2 3 6\n6 1 2 0 2 9 6\n7 1 2 0 4 1 4\n8 1 2 0 4 4 7\n",
                  "3\n" CORNERS "1 2 4\n0\n", SIDES, NULL});
}

TEST(straight_sides_need_not_have_the_same_nodes) {
  check((example){GRID, "3\n1 2 0 1 3 6\n2 2 0 1 6 7\n3 2 0 7 6 9\n", "1\n1 2 4\n2\n3 1\n9 7\n",
                  "-1: 1 7, 1: 3 6, 1: 6 9", NULL});
  check((example){GRID_WITH("0 1 0", "2.3 1 0"), "3\n1 2 0 1 3 6\n2 2 0 1 6 7\n3 2 0 7 6 9\n",
                  "1\n1 2 4\n2\n3 1\n9 7\n", "", "differ in size"});
}

TEST(links_are_numbered_in_turn) {
  check((example){GRID, SQUARES, "2\n" RIGHT_TO_LEFT TOP_TO_BOTTOM,
                  "-2: 1 2, -2: 2 3, -1: 1 4, -1: 4 7, 1: 3 6, 1: 6 9, 2: 7 8, 2: 8 9", NULL});
}

TEST(sides_may_be_turned_or_bent_or_on_two_pieces) {
  check((example){GRID, SQUARES, "1\n1 4 1\n2\n1 1\n7 3\n", "-1: 1 2, -1: 2 3, 1: 1 4, 1: 4 7", NULL});
  check((example){GRID_WITH("0.3 1 0", "2.3 1 0"), SQUARES, "1\n" RIGHT_TO_LEFT, SIDES, NULL});
  check((example){GRID_WITH("0 1 2", "2 1 2"), SQUARES, "1\n" RIGHT_TO_LEFT, SIDES, NULL});
  check((example){"8\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n6 3 0 0\n7 3 1 0\n8 2 1 0\n",
                  "2\n1 3 0 1 2 3 4\n2 3 0 8 7 6 5\n", "1\n1 1 2\n2\n5 2\n8 3\n", "-1: 2 3, 1: 5 8", NULL});
}

TEST(other_links_get_a_warning_and_no_values) {
  check((example){GRID, SQUARES, "1\n1 2 4\n3\n3 7\n6 4\n9 1\n", "",
                  "curve 2 to 4 is ignored: its curves are mirror"});
  check((example){GRID, SQUARES, "3\n0 2 4\n1\n3 7\n0 3 1\n1\n9 1\n1 2 4\n1\n6 4\n", "", "mirror"});
  check((example){GRID_WITH("0.3 1 0", "1.7 1 0"), SQUARES, "1\n" RIGHT_TO_LEFT, "", "mirror"});
  check((example){"4\n1 0 0 0\n2 1 0 0\n3 1 2 0\n4 0 1 0\n", "1\n1 3 0 1 2 3 4\n", "1\n1 2 4\n2\n2 1\n3 4\n",
                  "", "differ in size"});
  check((example){GRID, SQUARES, "1\n1 7 4\n3\n2 1\n5 4\n8 7\n", "", "not both on the boundary"});
  check((example){GRID, SQUARES, "2\n1 2 4\n0\n1 3 1\n0\n", "", "like 1 more: its curves are closed, or"});
  check(
      (example){GRID, SQUARES, "2\n1 2 4\n" SHIFT "2\n9 7\n3 1\n2 2 1\n" SHIFT "0\n", "", "surface 2 to 1"});
  check((example){GRID, SQUARES, "2\n" RIGHT_TO_LEFT "1 1 4\n2\n1 1\n3 7\n", SIDES,
                  "curve 1 to 4 is ignored: one of its curves is tied"});
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_sides_are_found_from_whatever_the_file_lists),
      cmocka_unit_test(straight_sides_need_not_have_the_same_nodes),
      cmocka_unit_test(links_are_numbered_in_turn),
      cmocka_unit_test(sides_may_be_turned_or_bent_or_on_two_pieces),
      cmocka_unit_test(other_links_get_a_warning_and_no_values),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
