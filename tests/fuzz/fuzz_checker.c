/* The mesh checker, on cells between the points of a small lattice, where coincidences are the rule.
 *
 * The input is five characters for the settings (merge_points, remesh, the placement, the precision and how
 * far to nudge), then a cell a line: its kind, and two characters for each point. The last placement is a
 * surface. */
#include "fuzz/common.h"

enum { SETTINGS = 5, SIDE = 8, POINTS = 4 * SIDE * SIDE, MOST_CORNERS = 32 };

/* Each place has four points. The last is nudged off it. */
static void place_point(int point, const uint8_t *settings, double xyz[3]) {
  static const double placements[4][3][3] = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 0}},
                                             {{0.1, 0.03, 0}, {-0.03, 0.1, 0}, {5e5, 5e6, 0}},
                                             {{0.2, 0.1, 0.2}, {-0.1, -0.2, 0.2}, {1, 2, 3}},
                                             {{1e-9, 0, 0}, {0, 0, 3e-11}, {0, 0, 0}}};
  const double(*axes)[3] = placements[settings[2] % 5 % 4];
  const double nudge = point / (SIDE * SIDE) == 3 ? pow(10, -1 - settings[4] % 16) : 0;
  const int column = point % SIDE, row = point / SIDE % SIDE;
  for (int k = 0; k < 3; k++) {
    xyz[k] = (column + nudge) * axes[0][k] + (row - 0.7 * nudge) * axes[1][k] + axes[2][k];
    if (settings[2] % 5 == 4 && k == 2) xyz[k] = column * row % 3;
    if (settings[3] % 2) xyz[k] = (float)xyz[k];
  }
}

static void add_cell(strata_domain *domain, span line) {
  int corners[MOST_CORNERS], size = 0;
  const uint8_t *c = (const uint8_t *)line.begin;
  for (size_t i = 1; i + 1 < span_length(line) && size < MOST_CORNERS; i += 2)
    corners[size++] = c[i] % SIDE + c[i + 1] % SIDE * SIDE + c[i] / SIDE % 4 * SIDE * SIDE;
  strata_cell_kind kind = (strata_cell_kind)(*c % 3);
  const strata_cell_kind other = (strata_cell_kind)(STRATA_VERTICES + *c % 4);
  if (*c >= 'a' && (other == STRATA_VERTICES || lagrange_order(other, size))) kind = other;
  require(!strata_domain_add_cells(domain, kind, 1, size, corners, NULL), "out of memory");
}

static void check_curves(const strata_domain *domain, bool fit) {
  strata_problem *problem;
  strata_run *run = NULL;
  strata_error error = {""};
  require(!strata_problem_create(&problem, NULL) &&
              !strata_problem_set(problem, "curved_edges", fit ? "fit" : "auto", NULL) &&
              !strata_problem_set(problem, "corner_angle", "60", NULL),
          "out of memory");
  accepted(strata_run_create(&run, problem, domain, &error), &error);
  strata_run_destroy(run);
  strata_problem_destroy(problem);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < SETTINGS) return 0;
  SCOPED_BY(domain_release) strata_domain *domain = NULL;
  SCOPED char_list kinds = {0};
  double xyz[POINTS][3];
  for (int p = 0; p < POINTS; p++) place_point(p, data, xyz[p]);
  require(!strata_domain_create(&domain, NULL) && !strata_domain_add_points(domain, POINTS, *xyz, NULL),
          "out of memory");
  for (span rest = {(const char *)data + SETTINGS, (const char *)data + size}, line;
       span_next_line(&rest, &line);) {
    add_cell(domain, line);
    require(!PUSH(kinds, *line.begin), "out of memory");
  }
  const strata_array arrays[] = {{"kind", STRATA_ON_CELLS, STRATA_BYTE, 1, kinds.at},
                                 {"xyz", STRATA_ON_POINTS, STRATA_DOUBLE, 3, xyz}};
  for (int i = 0; kinds.count && i < COUNT_OF(arrays); i++)
    require(!strata_domain_add_array(domain, &arrays[i], NULL), "an array was refused");
  check_domain(domain, (merge_policy)(data[0] % 3), data[1] % 2);
  check_curves(domain, data[1] / 2 % 2);
  return 0;
}
