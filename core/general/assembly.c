#include "general/assembly.h"

#include "fem/jump_load.h"

enum { GRAIN = 16 };

/* Triangles count as similar if their edges agree to this share. Those that rounding sets further apart only
 * cost an element more. */
static const double SIMILAR = 0x1p-36;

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
  coupling_free(&problem->coupling);
}

/* A leg needs its half where the neighbour has it as its base, and at degree 1 for the leg terms. */
static bool needs_half(const assembled_problem *problem, int k, int leg) {
  const side other = leaf_across(&problem->leaves, k, leg);
  return !problem->setting->form->interpolates &&
         ((other.triangle != NO_TRIANGLE && other.edge == 0) || problem->leaves.layout->degree == 1);
}

/* What an element's matrices depend on, where the coefficients are constant: the edges up to a factor, which
 * may be negative. With a reaction the size counts too. */
typedef struct {
  int64_t entry[6];
} shape;

static shape shape_of(const weak_form *form, const element *e) {
  const affine_map *f = &e->map;
  const double size = fabs(f->e1.x) > fabs(f->e1.y) ? f->e1.x : f->e1.y, unit = 1 / (SIMILAR * size);
  return (shape){{llrint(unit * f->e1.x), llrint(unit * f->e1.y), llrint(unit * f->e2.x),
                  llrint(unit * f->e2.y), e->root,
                  form->has_reaction ? llrint(log(fabs(size)) / SIMILAR) : 0}};
}

/* `known` leads from the hash of a shape to its element. */
static strata_status find_element(element_table *table, map *known, element wanted, int *index) {
  *index = (int)table->all.count;
  if (!can_share(table, &wanted)) return PUSH(table->all, wanted);
  const shape own = shape_of(table->form, &wanted);
  uint64_t hash = 0;
  for (int i = 0; i < COUNT_OF(own.entry); i++) hash = hash_with(hash, (uint64_t)own.entry[i]);
  const int found = map_get(known, hash);
  if (found < 0 ||
      memcmp(own.entry, shape_of(table->form, &table->all.at[found]).entry, sizeof own.entry) != 0) {
    TRY(map_set(known, hash, *index));
    return PUSH(table->all, wanted);
  }
  *index = found;
  return STRATA_OK;
}

static strata_status compute_elements(assembled_problem *problem, strata_error *error) {
  element_table *table = &problem->elements;
  SCOPED map known = {0};
  elements_clear(table);
  TRY(RESIZE(problem->halves, 3 * (ptrdiff_t)problem->leaves.count));
  for (int k = 0; k < problem->leaves.count; k++) {
    const triangle t = leaf_triangle(&problem->leaves, k);
    const element whole = element_of(table->form, &t);
    int *halves = problem->halves.at + 3 * (ptrdiff_t)k;
    TRY(find_element(table, &known, whole, &halves[0]));
    for (int leg = 1; leg < 3; leg++) {
      halves[leg] = NO_ELEMENT;
      if (needs_half(problem, k, leg))
        TRY(find_element(table, &known, child_element(&whole, leg - 1), &halves[leg]));
    }
  }
  return elements_compute(table, leaf_threads(problem), NULL, NULL, error);
}

static strata_status integrate_leaves(void *context, piece items, strata_error *error) {
  const assembled_problem *problem = context;
  const weak_form *form = problem->setting->form;
  const basis *tables = problem->setting->basis;
  element_load targets[JUMP_BATCH];
  for (int k = items.begin, count = 0; k < items.end; k++) {
    element_load *target = &targets[count++];
    *target = (element_load){leaf_triangle(&problem->leaves, k), problem->leaves.at[k].cell,
                             problem->elements.all.at[leaf_element(problem, k)].scale, leaf_load(problem, k),
                             &problem->oscillation.at[k]};
    TRY(integrate_leaf(form, tables, target, error));
    if (count < JUMP_BATCH && k + 1 < items.end) continue;
    if (form->source.steps.results) TRY(correct_loads_at_jumps(form, tables, count, targets, error));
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
  const assembled_problem *problem = context;
  return element_matrix(problem->leaves.layout->degree, &problem->elements, leaf_element(problem, k));
}

strata_status assemble(assembled_problem *problem, strata_error *error) {
  leaf_mesh *leaves = &problem->leaves;
  if (problem->setting->form->has_ties) TRY(match_seams(problem->setting->mesh, &problem->coupling.pieces));
  TRY(hierarchy_leaves(problem->setting->mesh, leaves));
  TRY(leaves_link(leaves));
  TRY(compute_elements(problem, error));
  TRY(compute_loads(problem, error));
  problem->fixed.count = 0;
  TRY(EXTEND(problem->fixed, leaves->node_count));
  return sparse_assemble(&problem->matrix, leaves->node_count,
                         &(element_matrices){leaves->count, triangle_size(leaves->layout->degree),
                                             leaves->nodes, matrix_of_leaf, problem, false});
}
