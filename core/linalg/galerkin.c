#include "linalg/galerkin.h"

#include "linalg/cg.h"
#include "linalg/dense.h"

enum { COARSEST = 2000, MOST_LEVELS = 40 };

/* A level must lose at least this share of its unknowns. */
static const double LEAST_COARSENING = 0.1;

/* A factorisation costs about as much as so many cycles. After TRIAL_CYCLES, their rate shows how many it
 * will be. */
enum { MOST_CYCLES = 100, TRIAL_CYCLES = 15 };

typedef struct {
  sparse_matrix matrix; /* those of the first two levels are borrowed */
  parent_rows
      *in_coarse; /* x = the mean of these, on the next level; NULL on the first, which only drops rows */
  double *b, *residual, *x;
} level;

struct galerkin_cycle {
  int count;
  level at[MOST_LEVELS];
  uint8_t *none_fixed;
  cholesky *coarsest;
};

void galerkin_destroy(galerkin_cycle *cycle) {
  if (!cycle) return;
  for (int k = 0; k < cycle->count; k++) {
    if (k > 1) sparse_free(&cycle->at[k].matrix);
    free(cycle->at[k].in_coarse);
    free(cycle->at[k].b);
  }
  free(cycle->none_fixed);
  cholesky_destroy(cycle->coarsest);
  free(cycle);
}

/* ---- Coarse levels ---- */

/* Numbers the unknowns that stay, and turns `parents` into theirs. `count` gets how many they are. */
static strata_status choose_coarse(level *fine, parent_rows *parents, int *count) {
  const int size = fine->matrix.size;
  SCOPED int *number = NULL;
  TRY(ALLOCATE(number, size));
  TRY(ALLOCATE(fine->in_coarse, size));
  for (int i = 0; i < size; i++) {
    number[i] |= parents[i].row[0] == NO_PARENTS;
    for (int k = 0; k < 2; k++)
      if (parents[i].row[k] >= 0) number[parents[i].row[k]] = 1;
  }
  *count = 0;
  for (int i = 0; i < size; i++) number[i] = number[i] ? (*count)++ : -1;
  for (int i = 0; i < size; i++) {
    parent_rows own = parents[i];
    for (int k = 0; k < 2; k++)
      if (own.row[k] >= 0) own.row[k] = number[own.row[k]];
    fine->in_coarse[i] = number[i] < 0 ? own : (parent_rows){{number[i], number[i]}};
    if (number[i] >= 0) parents[number[i]] = own;
  }
  return STRATA_OK;
}

typedef struct {
  int column;
  double value;
} contribution;

/* Those of P'AP up to the diagonal, by rows and with repeats. Without `all` it only counts. */
static void list_contributions(const level *fine, ptrdiff_t *next, contribution *all) {
  const sparse_matrix *a = &fine->matrix;
  for (int i = 0; i < a->size; i++)
    for (ptrdiff_t k = a->first[i]; k < a->first[i + 1]; k++) {
      const int *p = fine->in_coarse[i].row, *q = fine->in_coarse[a->column.at[k]].row;
      const int rows = 1 + (p[0] != p[1]), columns = 1 + (q[0] != q[1]);
      const double value = a->value.at[k] / (rows * columns) / (k == a->first[i] ? 2 : 1);
      for (int j = 0; j < rows * columns; j++) {
        const int high = max_int(p[j % rows], q[j / rows]), low = min_int(p[j % rows], q[j / rows]);
        if (low < 0) continue;
        if (all) all[next[high]] = (contribution){low, high == low ? 2 * value : value};
        next[high]++;
      }
    }
}

static strata_status sum_contributions(sparse_matrix *coarse, const ptrdiff_t *end, const contribution *all) {
  SCOPED ptrdiff_t *place = NULL;
  TRY(ALLOCATE(place, coarse->size));
  TRY(ALLOCATE(coarse->first, (ptrdiff_t)coarse->size + 1));
  for (int i = 0; i < coarse->size; i++) {
    place[i] = coarse->column.count;
    TRY(PUSH(coarse->column, i));
    TRY(PUSH(coarse->value, 0));
    for (const contribution *c = all + (i ? end[i - 1] : 0); c < all + end[i]; c++) {
      if (place[c->column] < coarse->first[i]) {
        place[c->column] = coarse->column.count;
        TRY(PUSH(coarse->column, c->column));
        TRY(PUSH(coarse->value, 0));
      }
      coarse->value.at[place[c->column]] += c->value;
    }
    coarse->first[i + 1] = coarse->column.count;
  }
  return STRATA_OK;
}

static strata_status restrict_matrix(const level *fine, sparse_matrix *coarse) {
  SCOPED ptrdiff_t *next = NULL;
  SCOPED contribution *all = NULL;
  TRY(ALLOCATE(next, (ptrdiff_t)coarse->size + 1));
  list_contributions(fine, next + 1, NULL);
  for (int i = 0; i < coarse->size; i++) next[i + 1] += next[i];
  TRY(ALLOCATE(all, next[coarse->size]));
  list_contributions(fine, next, all);
  return sum_contributions(coarse, next, all);
}

static strata_status add_levels(galerkin_cycle *cycle, int vertices, const parent_rows *given) {
  SCOPED parent_rows *parents = NULL;
  TRY(ALLOCATE(parents, vertices));
  memcpy(parents, given, (size_t)vertices * sizeof *parents);
  cycle->at[cycle->count++].matrix = cycle->at[0].matrix;
  cycle->at[1].matrix.size = vertices;
  for (level *fine = &cycle->at[1]; fine->matrix.size > COARSEST && cycle->count < MOST_LEVELS; fine++) {
    int kept;
    TRY(choose_coarse(fine, parents, &kept));
    if (kept > (1 - LEAST_COARSENING) * fine->matrix.size) break;
    cycle->at[cycle->count++].matrix.size = kept;
    TRY(restrict_matrix(fine, &fine[1].matrix));
  }
  return STRATA_OK;
}

strata_status galerkin_create(galerkin_cycle **handle, const sparse_matrix *a, int vertices,
                              const parent_rows *parents) {
  galerkin_destroy(*handle);
  TRY(ALLOCATE(*handle, 1));
  galerkin_cycle *cycle = *handle;
  cycle->at[cycle->count++].matrix = *a;
  if (vertices) TRY(ALLOCATE(cycle->none_fixed, a->size));
  if (vertices) TRY(add_levels(cycle, vertices, parents));
  for (level *l = cycle->at; vertices && l < cycle->at + cycle->count; l++) {
    TRY(ALLOCATE(l->b, 3 * (ptrdiff_t)l->matrix.size));
    l->residual = l->b + l->matrix.size;
    l->x = l->residual + l->matrix.size;
  }
  return cholesky_factor_lower(&cycle->coarsest, &cycle->at[cycle->count - 1].matrix);
}

/* ---- Solving ---- */

/* From the level's b to its x. */
static strata_status run_cycle(const galerkin_cycle *cycle, int depth) {
  const level *own = &cycle->at[depth], *coarse = own + 1;
  const size_t bytes = (size_t)own->matrix.size * sizeof *own->b;
  if (depth == cycle->count - 1) return cholesky_solve(cycle->coarsest, memcpy(own->x, own->b, bytes));
  relax_forward(&own->matrix, cycle->none_fixed, memcpy(own->residual, own->b, bytes), own->x);
  for (int i = 0; i < coarse->matrix.size; i++) coarse->b[i] = depth ? 0 : own->residual[i];
  for (int i = 0; depth && i < own->matrix.size; i++)
    for (int k = 0; k < 2; k++)
      if (own->in_coarse[i].row[k] >= 0) coarse->b[own->in_coarse[i].row[k]] += own->residual[i] / 2;
  TRY(run_cycle(cycle, depth + 1));
  for (int i = 0; !depth && i < coarse->matrix.size; i++) own->x[i] += coarse->x[i];
  for (int i = 0; depth && i < own->matrix.size; i++)
    for (int k = 0; k < 2; k++)
      if (own->in_coarse[i].row[k] >= 0) own->x[i] += coarse->x[own->in_coarse[i].row[k]] / 2;
  relax_backward(&own->matrix, cycle->none_fixed, own->b, own->x);
  return STRATA_OK;
}

static void apply(const void *context, const double *x, double *y) { apply_lower(context, x, y); }

strata_status galerkin_solve(galerkin_cycle *cycle, double accuracy, double *x, int *cycles,
                             interruption interrupt) {
  if (cycle->count == 1) return cholesky_solve(cycle->coarsest, x);
  const level *top = cycle->at;
  const size_t bytes = (size_t)top->matrix.size * sizeof *x;
  const linear_operator a = {top->matrix.size, 1, .fixed = cycle->none_fixed, &top->matrix, apply};
  SCOPED_BY(cg_free) cg it = {0};
  SCOPED double *solution = NULL;
  TRY(ALLOCATE(solution, a.size));
  TRY(cg_begin(&it, &a, x, solution));
  double energy = 0, step = 0;
  for (int done = 1; done <= MOST_CYCLES; done++, ++*cycles) {
    TRY(interrupt.ask(interrupt.context));
    memcpy(top->b, it.r.at, bytes);
    TRY(run_cycle(cycle, 0));
    memcpy(it.z.at, top->x, bytes);
    const double length = cg_step(&it, true), last = step;
    energy += step = square(length) * it.d_ad;
    if (!(it.d_ad > 0) && long_dot(a.size, it.r.at, it.r.at) != 0) break;
    if (step + last <= square(accuracy) * energy) {
      memcpy(x, solution, bytes);
      return STRATA_OK;
    }
    if (done >= TRIAL_CYCLES && pow(step / energy, (double)MOST_CYCLES / done) > square(accuracy)) break;
  }
  return STRATA_SOLVE_FAILED;
}
