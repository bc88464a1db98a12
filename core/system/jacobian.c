#include "system/jacobian.h"

#include "linalg/dense_lu.h"

/* The Schur complements of so many numbers are made at once, and then added up in the order of the leaves. */
enum { BATCH_ALONE = 1 << 15, BATCH_ON_THREADS = 1 << 19 };

/* As a share of the two diagonal entries. */
static const double SYMMETRIC = 1e-11;

/* The growth of a step of inverse iteration, with the diagonal scaled to 1. */
static const double SINGULAR_GROWTH = 1e13;

void jacobian_release(jacobian *j) {
  galerkin_destroy(j->cycle);
  lu_destroy(j->lu);
  sparse_free(&j->matrix);
  free(j->inner);
  free(j->first_inner);
  block_rows_free(&j->places);
  *j = (jacobian){j->problem, j->interrupt, j->direct, j->general, j->indefinite, .cycles = j->cycles};
}

/* ---- One leaf ---- */

/* Those that are free: first the inner ones. */
typedef struct {
  int count, inner;
  int local[MAX_LOCAL], index[MAX_LOCAL], row[MAX_LOCAL];
  double sign[MAX_LOCAL]; /* the local coefficient over the row's unknown */
} leaf_unknowns;

static void list_unknowns(const discrete_problem *d, int leaf, leaf_unknowns *u) {
  const int m = d->space.fields, n = shapes_on(&d->space, leaf);
  shape_link links[MAX_NODES];
  link_shapes(&d->space, leaf, links);
  u->count = 0;
  for (int pass = 0; pass < 2; pass++) {
    u->inner = u->count;
    for (int i = 0; i < n; i++)
      for (int field = 0; field < m && links[i].sign != 0 && (links[i].entry < d->space.skeleton) == pass;
           field++) {
        const int index = links[i].entry * m + field;
        if (d->given.row.at[index] == FIXED_ROW) continue;
        u->local[u->count] = field * n + i;
        u->index[u->count] = index;
        u->row[u->count] = d->given.row.at[index];
        u->sign[u->count++] = d->given.negated.at[index] ? -links[i].sign : links[i].sign;
      }
  }
}

static bool is_symmetric(int n, const double *a) {
  double scale[MAX_LOCAL];
  int faults = 0;
  for (int i = 0; i < n; i++) scale[i] = sqrt(SYMMETRIC * fabs(a[i * (n + 1)]));
  for (int j = 0; j < n; j++)
    for (int i = 0; i < j; i++) faults += fabs(a[j * n + i] - a[i * n + j]) > scale[i] * scale[j];
  return !faults;
}

typedef struct {
  jacobian *j;
  const double *x;
  block_rows blocks; /* of the leaves, and then of the contacts */
  double *residuals; /* local ones */
  int begin;         /* of the batch */
  double_list complements;
  LIST(ptrdiff_t) first; /* of each one in the batch */
  byte_list unsymmetric; /* for each */
} assembly;

static void assembly_release(assembly *a) {
  block_rows_free(&a->blocks);
  free(a->residuals);
  free(a->complements.at);
  free(a->first.at);
  free(a->unsymmetric.at);
}

static strata_status condense_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  const assembly *job = context;
  const jacobian *j = job->j;
  const modal_space *space = &j->problem->space;
  leaf_unknowns u;
  TRY(integrate_element(j->problem, w, leaf, job->x, true, job->residuals + space->first_local.at[leaf],
                        error));
  list_unknowns(j->problem, leaf, &u);
  const int order = space->fields * shapes_on(space, leaf), n = u.count, rim = n - u.inner;
  TRY(RESIZE(w->spare, n * n + 1));
  double *a = w->spare.at, *complement = job->complements.at + job->first.at[leaf - job->begin];
  for (int k = 0; k < n; k++)
    for (int i = 0; i < n; i++)
      a[k * n + i] = u.sign[k] * u.sign[i] * w->matrix.at[u.local[k] * order + u.local[i]];
  const bool symmetric = !j->general && is_symmetric(n, a);
  job->unsymmetric.at[leaf - job->begin] = !symmetric;
  if (!dense_lu_factor(n, u.inner, symmetric, a, j->inner + j->first_inner[leaf])) return STRATA_SOLVE_FAILED;
  for (int k = 0; k < rim; k++)
    memcpy(complement + k * rim, a + (u.inner + k) * n + u.inner, (size_t)rim * sizeof *a);
  return STRATA_OK;
}

/* ---- Assembling ---- */

/* Returns how many of its unknowns are free, and writes their block. */
static int contact_block(const constraints *c, const contact_edge *edge, int *rows, double *block) {
  int shape[2 * (MAX_DEGREE + 1)], count = 0;
  double sign[2 * (MAX_DEGREE + 1)];
  for (int k = 0; k < 2 * edge->count; k++) {
    const int index = edge->index[k % 2][k / 2];
    shape[count] = k / 2;
    sign[count] = (k % 2 ? -edge->sign[k / 2] : 1) * (c->negated.at[index] ? -1 : 1);
    rows[count] = c->row.at[index];
    count += rows[count] >= 0;
  }
  for (int k = 0; k < count * count; k++)
    block[k] =
        sign[k / count] * sign[k % count] * edge->mass[shape[k / count] * edge->count + shape[k % count]];
  return count;
}

enum { CONTACT_ORDER = 2 * (MAX_DEGREE + 1) };

static strata_status lay_out(assembly *job) {
  jacobian *j = job->j;
  const discrete_problem *d = j->problem;
  const int leaves = (int)d->space.degree.count;
  leaf_unknowns u;
  double block[CONTACT_ORDER * CONTACT_ORDER];
  TRY(ALLOCATE(j->first_inner, (ptrdiff_t)leaves + 1));
  for (int k = 0; k < leaves; k++) {
    list_unknowns(d, k, &u);
    j->first_inner[k + 1] = j->first_inner[k] + dense_lu_size(u.count, u.inner);
    TRY(block_rows_add(&job->blocks, u.count - u.inner, u.row + u.inner));
    int places[1 + MAX_LOCAL];
    places[0] = u.inner;
    for (int i = 0; i < u.count; i++) places[1 + i] = i < u.inner ? u.index[i] : u.row[i];
    TRY(block_rows_add(&j->places, u.inner ? 1 + u.count : 0, places));
  }
  EACH_ITEM (edge, d->given.contacts) {
    const int count = contact_block(&d->given, edge, u.row, block);
    TRY(block_rows_add(&job->blocks, count, u.row));
  }
  TRY(ALLOCATE(j->inner, j->first_inner[leaves]));
  TRY(blocks_lay_out(&j->matrix, d->given.rows, &job->blocks, !j->general));
  EACH_ITEM (edge, d->given.contacts) {
    const int count = contact_block(&d->given, edge, u.row, block);
    blocks_add(&j->matrix, !j->general, count, u.row, block);
  }
  return STRATA_OK;
}

static int block_size(const assembly *job, int leaf) {
  return (int)(job->blocks.first.at[leaf + 1] - job->blocks.first.at[leaf]);
}

/* Stops, and sets `general`, at the first leaf that is not symmetric. */
static strata_status add_leaves(assembly *job, strata_error *error) {
  jacobian *j = job->j;
  const modal_space *space = &j->problem->space;
  const bool lower = !j->general;
  for (int end = 0; end < space->degree.count && lower != j->general;) {
    job->begin = end;
    job->first.count = job->complements.count = 0;
    ptrdiff_t size = 0;
    for (; end < space->degree.count && size < (space->threads > 1 ? BATCH_ON_THREADS : BATCH_ALONE);
         size += block_size(job, end) * block_size(job, end), end++)
      TRY(PUSH(job->first, size));
    TRY(RESIZE(job->complements, size + 1));
    TRY(RESIZE(job->unsymmetric, end - job->begin));
    TRY(j->interrupt.ask(j->interrupt.context));
    TRY(for_leaves(space->threads, job->begin, end, condense_leaf, job, error));
    for (int k = job->begin; k < end; k++) {
      j->general |= job->unsymmetric.at[k - job->begin];
      blocks_add(&j->matrix, lower, block_size(job, k), job->blocks.row.at + job->blocks.first.at[k],
                 job->complements.at + job->first.at[k - job->begin]);
    }
  }
  return STRATA_OK;
}

static strata_status assemble_jacobian(jacobian *j, const double *x, double *r, strata_error *error) {
  SCOPED_BY(assembly_release) assembly job = {j, .x = x};
  const modal_space *space = &j->problem->space;
  jacobian_release(j);
  TRY(ALLOCATE(job.residuals, space->first_local.at[space->degree.count]));
  TRY(lay_out(&job));
  TRY(add_leaves(&job, error));
  sum_residual(j->problem, job.residuals, x, r);
  return STRATA_OK;
}

/* ---- Factoring ---- */

/* A row that several vertices share, and one with such a parent that is negated, stay on all levels. */
static strata_status find_parent_rows(const discrete_problem *d, parent_rows *of_row) {
  const constraints *c = &d->given;
  const int m = d->space.fields, vertices = d->space.mesh->vertices;
  SCOPED int(*parents)[2] = NULL;
  TRY(ALLOCATE(parents, vertices));
  TRY(find_vertex_parents(d->space.mesh, parents));
  for (int i = 0; i < vertices * m; i++) {
    const int *own = parents[i / m], a = own[0] * m + i % m, b = own[1] * m + i % m;
    if (c->row.at[i] >= 0)
      of_row[c->row.at[i]] = own[0] < 0 || c->negated.at[a] || c->negated.at[b]
                                 ? (parent_rows){{NO_PARENTS, NO_PARENTS}}
                                 : (parent_rows){{c->row.at[a], c->row.at[b]}};
  }
  EACH_ITEM (t, c->ties.all)
    if (t->node < vertices * m) of_row[c->row.at[t->node]] = (parent_rows){{NO_PARENTS, NO_PARENTS}};
  return STRATA_OK;
}

static strata_status factor_definite(jacobian *j) {
  const constraints *c = &j->problem->given;
  SCOPED parent_rows *parents = NULL;
  if (j->direct || c->rows <= MOST_DIRECT_ROWS) return galerkin_create(&j->cycle, &j->matrix, 0, NULL);
  TRY(ALLOCATE(parents, c->vertex_rows));
  TRY(find_parent_rows(j->problem, parents));
  return galerkin_create(&j->cycle, &j->matrix, c->vertex_rows, parents);
}

/* The same matrix with both its triangles. */
static strata_status factor_indefinite(jacobian *j) {
  SCOPED_BY(sparse_free) sparse_matrix whole = {0};
  galerkin_destroy(j->cycle);
  j->cycle = NULL;
  TRY(blocks_mirror(&whole, &j->matrix));
  return lu_factor(&j->lu, &whole);
}

static strata_status factor_symmetric(jacobian *j) {
  const strata_status status = j->indefinite ? STRATA_SOLVE_FAILED : factor_definite(j);
  j->indefinite = status == STRATA_SOLVE_FAILED && !j->problem->space.mesh->form->system->nonlinear;
  return status == STRATA_SOLVE_FAILED ? factor_indefinite(j) : status;
}

strata_status jacobian_update(jacobian *j, const double *x, double *r, strata_error *error) {
  const bool was_general = j->general;
  TRY(assemble_jacobian(j, x, r, error));
  if (j->general != was_general) TRY(assemble_jacobian(j, x, r, error));
  return j->general ? lu_factor(&j->lu, &j->matrix) : factor_symmetric(j);
}

/* ---- Solving ---- */

static strata_status solve_rows(jacobian *j, bool transposed, double accuracy, double *x) {
  if (j->lu) return lu_solve(j->lu, transposed, x);
  const strata_status status = galerkin_solve(j->cycle, accuracy, x, &j->cycles, j->interrupt);
  if (status != STRATA_SOLVE_FAILED) return status;
  j->direct = true;
  TRY(factor_symmetric(j));
  return solve_rows(j, transposed, accuracy, x);
}

/* One half of the solve on each leaf. The inner entries of x hold what is between the two. */
static void substitute(const jacobian *j, bool back, bool transposed, double *rows, double *x) {
  double local[MAX_LOCAL];
  for (int k = 0; k < j->problem->space.degree.count; k++) {
    const int count = (int)(j->places.first.at[k + 1] - j->places.first.at[k]) - 1;
    if (count < 0) continue;
    const int *place = j->places.row.at + j->places.first.at[k], inner = *place++;
    for (int i = 0; i < inner; i++) local[i] = x[place[i]];
    for (int i = inner; i < count; i++) local[i] = back ? rows[place[i]] : 0;
    (back ? dense_lu_back : dense_lu_forward)(count, inner, j->inner + j->first_inner[k], transposed, local);
    for (int i = 0; i < inner; i++) x[place[i]] = local[i];
    for (int i = inner; i < count && !back; i++) rows[place[i]] += local[i];
  }
}

strata_status jacobian_solve(jacobian *j, bool transposed, double accuracy, double *x) {
  const constraints *c = &j->problem->given;
  SCOPED double *rows = NULL;
  TRY(ALLOCATE(rows, c->rows));
  for (int i = 0; i < c->row.count; i++)
    if (c->row.at[i] >= 0) rows[c->row.at[i]] += c->negated.at[i] ? -x[i] : x[i];
  substitute(j, false, transposed, rows, x);
  TRY(solve_rows(j, transposed, accuracy, rows));
  substitute(j, true, transposed, rows, x);
  for (int i = 0; i < c->row.count; i++)
    if (c->row.at[i] != INNER_ROW)
      x[i] = c->row.at[i] == FIXED_ROW ? 0 : c->negated.at[i] ? -rows[c->row.at[i]] : rows[c->row.at[i]];
  return STRATA_OK;
}

/* The second step's growth does not depend on the units of the fields. */
strata_status is_nearly_singular(jacobian *j, bool *singular) {
  const sparse_matrix *a = &j->matrix;
  SCOPED double *x = NULL;
  double largest = 1;
  TRY(ALLOCATE(x, a->size));
  for (int i = 0; i < a->size; i++) x[i] = fmod((i + 1) * M_SQRT2, 1);
  for (int step = 0; step < 2 && largest > 0; step++) {
    for (int i = 0; i < a->size; i++) x[i] *= fabs(a->value.at[a->first[i]]) / largest;
    TRY(solve_rows(j, false, 0.01, x));
    largest = 0;
    for (int i = 0; i < a->size; i++) largest = isfinite(x[i]) ? larger(largest, fabs(x[i])) : INFINITY;
  }
  *singular = !(largest < SINGULAR_GROWTH);
  return STRATA_OK;
}
