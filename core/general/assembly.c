#include "general/assembly.h"

#include "fem/composite.h"
#include "fem/jump_load.h"

enum { GRAIN = 16 };

void assembly_init(assembled_problem *problem, const discretization *setting) {
  *problem = (assembled_problem){.setting = setting};
  elements_init(&problem->elements, setting->form, setting->basis);
}

void assembly_free(assembled_problem *problem) {
  leaves_free(&problem->leaves);
  elements_free(&problem->elements);
  free(problem->halves.at);
  free(problem->loads.at);
  free(problem->oscillation.at);
  sparse_free(&problem->matrix);
  free(problem->fixed.at);
}

/* A leg needs its half where the neighbour has it as its base, and at degree 1 for the leg terms. */
static bool needs_half(const assembled_problem *problem, int k, int leg) {
  const side other = leaf_across(&problem->leaves, k, leg);
  return other.triangle != NO_TRIANGLE && !problem->setting->form->interpolates &&
         (other.edge == 0 || problem->leaves.layout->degree == 1);
}

static strata_status compute_elements(assembled_problem *problem, strata_error *error) {
  element_table *table = &problem->elements;
  elements_clear(table);
  TRY(RESIZE(problem->halves, 3 * (ptrdiff_t)problem->leaves.count));
  TRY(RESIZE(table->all, problem->leaves.count));
  for (int k = 0; k < problem->leaves.count; k++) {
    const triangle t = leaf_triangle(&problem->leaves, k);
    const element whole = table->all.at[k] = element_of(table->form, &t);
    int *halves = problem->halves.at + 3 * (ptrdiff_t)k;
    halves[0] = k;
    for (int leg = 1; leg < 3; leg++) {
      halves[leg] = needs_half(problem, k, leg) ? (int)table->all.count : NO_ELEMENT;
      if (halves[leg] != NO_ELEMENT) TRY(PUSH(table->all, child_element(&whole, leg - 1)));
    }
  }
  return elements_compute(table, leaf_threads(problem), error);
}

/* One rule cannot tell what it misses. So a small leaf, which needs no more for its load, has its oscillation
 * measured on its halves. */
static strata_status integrate_leaf(const weak_form *form, const basis *tables, const element_load *target,
                                    strata_error *error) {
  const int depth =
      varies(&form->source) ? dense_depth(form->geometry, &tables->rule, target->shape.area) : 0;
  if (depth == 0 && varies(&form->source)) TRY(integrate_source(form, tables, target, 1, error));
  return integrate_source(form, tables, target, depth, error);
}

static strata_status integrate_leaves(void *context, piece items, strata_error *error) {
  const assembled_problem *problem = context;
  const weak_form *form = problem->setting->form;
  const basis *tables = problem->setting->basis;
  element_load targets[JUMP_BATCH];
  for (int k = items.begin, count = 0; k < items.end; k++) {
    element_load *target = &targets[count++];
    *target =
        (element_load){leaf_triangle(&problem->leaves, k), problem->leaves.at[k].cell,
                       problem->elements.all.at[k].scale, leaf_load(problem, k), &problem->oscillation.at[k]};
    TRY(integrate_leaf(form, tables, target, error));
    if (count < JUMP_BATCH && k + 1 < items.end) continue;
    if (form->source_steps.results) TRY(correct_loads_at_jumps(form, tables, count, targets, error));
    count = 0;
  }
  return STRATA_OK;
}

static strata_status compute_loads(assembled_problem *problem, strata_error *error) {
  problem->oscillation.count = 0;
  TRY(EXTEND(problem->oscillation, problem->leaves.count));
  if (!problem->setting->form->has_source) return STRATA_OK;
  TRY(RESIZE(problem->loads,
             (ptrdiff_t)problem->leaves.count * triangle_size(problem->leaves.layout->degree)));
  return parallel_for(leaf_threads(problem), problem->leaves.count, GRAIN, integrate_leaves, problem, error);
}

static const double *matrix_of_leaf(const void *context, int k) {
  const element_table *table = context;
  return element_matrix(table->basis->layout.degree, table, k);
}

strata_status assemble(assembled_problem *problem, strata_error *error) {
  leaf_mesh *leaves = &problem->leaves;
  TRY(hierarchy_leaves(problem->setting->mesh, leaves));
  TRY(leaves_link(leaves));
  TRY(compute_elements(problem, error));
  TRY(compute_loads(problem, error));
  problem->fixed.count = 0;
  TRY(EXTEND(problem->fixed, leaves->node_count));
  return sparse_assemble(&problem->matrix, leaves->node_count,
                         &(element_matrices){leaves->count, triangle_size(leaves->layout->degree),
                                             leaves->nodes, matrix_of_leaf, &problem->elements});
}
