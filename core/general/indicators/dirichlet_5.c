/* The local Dirichlet problem with five points: the four neighbours of the new vertex may change too (1989,
 * section 3). It is set up in the hierarchical basis, where the old vertices have no residual. A triangle
 * without a mate has a fictitious neighbour, on the base of the triangle across. */
#include "general/indicator.h"
#include "general/indicators/one_point.h"

enum { ACROSS = 3, NEW = 4, POINTS = 5 };

/* The function that dividing a leaf would add, and its row of the matrix. */
typedef struct {
  one_point alone;
  int node[6];
  double coupling[6];
  double fictitious; /* its coupling to the function that the triangle across would add */
} new_hat;

static void add_couplings(const assembled_problem *problem, side at, int first, new_hat *hat) {
  const double *row = coupling_after(1, element_action(1, &problem->elements, half_element(problem, at)));
  const double nodal[3] = {row[2] - row[0] - row[1], row[0], row[1]};
  for (int i = 0; i < 3; i++) {
    hat->node[first + i] = leaf_nodes(&problem->leaves, at.triangle)[i];
    hat->coupling[first + i] =
        at.edge ? dot(3, problem->setting->basis->child_values[at.edge - 1] + 3 * i, nodal) : nodal[i];
  }
  if (at.edge) hat->fictitious = nodal[2];
}

static strata_status find_hat(const assembled_problem *problem, const double *u, int t, new_hat *hat,
                              strata_error *error) {
  const side other = leaf_across(&problem->leaves, t, 0);
  *hat = (new_hat){0};
  TRY(solve_one_point(problem, u, t, &hat->alone, error));
  add_couplings(problem, (side){t, 0}, 0, hat);
  if (other.triangle != NO_TRIANGLE) add_couplings(problem, other, 3, hat);
  return STRATA_OK;
}

typedef struct {
  int vertices, node[4];
  double matrix[POINTS * POINTS], load[POINTS];
  double change[POINTS]; /* at first, only where a Dirichlet condition sets it */
  bool fixed[POINTS];
} patch_problem;

static void set_entry(patch_problem *local, int i, int j, double value) {
  local->matrix[POINTS * j + i] = local->matrix[POINTS * i + j] = value;
}

static void add_hat(patch_problem *local, int point, const new_hat *hat) {
  set_entry(local, point, point, hat->alone.diagonal);
  for (int i = 0; i < local->vertices; i++) {
    double sum = 0;
    for (int k = 0; k < 6; k++) sum += hat->node[k] == local->node[i] ? hat->coupling[k] : 0;
    set_entry(local, i, point, sum);
  }
  local->fixed[point] = hat->alone.dirichlet;
  local->load[point] = hat->alone.diagonal * hat->alone.change;
  local->change[point] = hat->alone.dirichlet ? hat->alone.change : 0;
}

static strata_status set_up(const assembled_problem *problem, const double *u, int t, side other,
                            patch_problem *local, strata_error *error) {
  new_hat hat;
  *local = (patch_problem){.vertices = other.triangle != NO_TRIANGLE && !other.edge ? 4 : 3};
  for (int i = 0; i < local->vertices; i++) {
    local->node[i] =
        i < 3 ? leaf_nodes(&problem->leaves, t)[i] : leaf_nodes(&problem->leaves, other.triangle)[2];
    local->fixed[i] = problem->fixed.at[local->node[i]];
    for (int j = 0; j <= i; j++)
      set_entry(local, i, j, sparse_entry(&problem->matrix, local->node[i], local->node[j]));
  }
  TRY(find_hat(problem, u, t, &hat, error));
  add_hat(local, NEW, &hat);
  if (!other.edge) return STRATA_OK;
  set_entry(local, ACROSS, NEW, hat.fictitious);
  TRY(find_hat(problem, u, other.triangle, &hat, error));
  add_hat(local, ACROSS, &hat);
  return STRATA_OK;
}

/* From hierarchical coefficients to values. The base across shares one end with the new vertex's. */
static double largest_change(const patch_problem *local, side other) {
  const double *c = local->change, across = c[ACROSS] + (other.edge ? c[2 - other.edge] / 2 : 0);
  return larger(larger(fabs(c[NEW] + (c[0] + c[1]) / 2), fabs(across)),
                larger(larger(fabs(c[0]), fabs(c[1])), fabs(c[2])));
}

strata_status dirichlet_5(const solved_problem *solved, double *of_leaf, strata_error *error) {
  const assembled_problem *problem = solved->problem;
  for (int t = 0; t < problem->leaves.count; t++) {
    const side other = leaf_across(&problem->leaves, t, 0);
    patch_problem local;
    TRY(set_up(problem, solved->u, t, other, &local, error));
    const double energy = solve_free(POINTS, local.matrix, local.load, local.fixed, local.change);
    of_leaf[t] = solved->norm == IN_ENERGY ? energy : largest_change(&local, other);
  }
  return STRATA_OK;
}
