#include "adapt/ranking.h"

/* Indicators that symmetry makes equal differ by up to this share, since they are kept in single precision.
 */
static const double TIE = 1e-6;

static int by_indicator(const void *a, const void *b) {
  const candidate *p = a, *q = b;
  if (p->indicator != q->indicator) return p->indicator < q->indicator ? 1 : -1;
  return p->cell != q->cell ? p->cell - q->cell : p->leaf - q->leaf;
}

void sort_ranking(ranking *ranked) {
  if (ranked->count) qsort(ranked->at, (size_t)ranked->count, sizeof *ranked->at, by_indicator);
}

int count_above(const ranking *ranked, double share) {
  int count = 0;
  while (count < ranked->count && (ranked->at[count].indicator > share * ranked->at[0].indicator ||
                                   ranked->at[count].indicator >= (1 - TIE) * ranked->at[0].indicator))
    count++;
  return count;
}

/* ---- The model: a bisection adds one triangle, and leaves 2^-p of a smooth squared error ---- */

static double smooth_rate(const marker *m) { return exp2(-m->mesh->layout.degree); }

static int singular_corner(const marker *m, const leaf_mesh *leaves, int k) {
  for (int corner = 0; corner < 3; corner++) {
    const int v = leaf_nodes(leaves, k)[corner];
    if (v < m->vertices.count && m->vertices.at[v].rate > smooth_rate(m)) return v;
  }
  return NO_VERTEX;
}

/* What one division leaves of a leaf's squared error. */
static double reduction_of(const marker *m, const leaf_mesh *leaves, int k) {
  const int v = singular_corner(m, leaves, k);
  return pow(v == NO_VERTEX ? smooth_rate(m) : m->vertices.at[v].rate, m->mesh->generations);
}

static int divisions_toward(const marker *m, int vertex) {
  const vertex_rate *v = &m->vertices.at[vertex];
  return min_int(graded_divisions(smooth_rate(m), v->rate), v->trusted / m->mesh->generations);
}

/* A bisection takes its mate along. A neighbour with another base is divided first, and then its child. The
 * green halves of a regular division are left out. */
static void forecast(const marker *m, const indicator_field *found, candidate *c, bool *divided) {
  const int added = (1 << m->mesh->generations) - 1;
  for (int k = c->leaf; k != NO_TRIANGLE && !divided[k];) {
    divided[k] = true;
    c->gain += found->at[k].squared * (1 - reduction_of(m, found->leaves, k));
    c->cost += added;
    const side other = added == 1 ? leaf_across(found->leaves, k, 0) : (side){NO_TRIANGLE, 0};
    k = other.triangle;
    if (!other.edge) continue;
    c->gain += found->at[k].squared * smooth_rate(m) / 2 * (1 - smooth_rate(m));
    c->cost += 1;
  }
  if (c->vertex == NO_VERTEX) return;
  const int divisions = divisions_toward(m, c->vertex);
  const double reduction = reduction_of(m, found->leaves, c->leaf);
  c->gain += found->at[c->leaf].squared * (reduction - pow(reduction, divisions));
  c->cost += (divisions - 1) * added;
}

/* ---- Ranking and dividing ---- */

static strata_status observe_vertices(marker *m, const indicator_field *found) {
  const leaf_mesh *leaves = found->leaves;
  TRY(rates_begin(&m->vertices, leaves->geometry->start));
  for (int k = 0; k < leaves->count; k++)
    for (int corner = 0; corner < 3; corner++) {
      const int v = leaf_nodes(leaves, k)[corner];
      if (v < m->vertices.count)
        rates_observe(&m->vertices.at[v], found->at[k].pair_mean, leaves->at[k].generation);
    }
  rates_end(&m->vertices);
  return STRATA_OK;
}

static strata_status rank_patches_as_one(const marker *m, const leaf_mesh *leaves, ranking *ranked) {
  SCOPED double *largest = NULL;
  TRY(ALLOCATE(largest, m->vertices.count));
  for (int pass = 0; pass < 2; pass++)
    for (ptrdiff_t i = 0; i < ranked->count; i++) {
      candidate *c = &ranked->at[i];
      c->vertex = singular_corner(m, leaves, c->leaf);
      if (c->vertex != NO_VERTEX)
        c->indicator = largest[c->vertex] = larger(largest[c->vertex], c->indicator);
    }
  return STRATA_OK;
}

strata_status rank_leaves(marker *m, const indicator_field *found, bool graded, ranking *ranked) {
  const leaf_mesh *leaves = found->leaves;
  SCOPED bool *divided = NULL;
  TRY(ALLOCATE(divided, leaves->count));
  TRY(leaves_link(found->leaves));
  TRY(observe_vertices(m, found));
  ranked->elements = leaves->count;
  for (int k = 0; k < leaves->count; k++) {
    const int cell = leaves->at[k].cell;
    ranked->squared_error += found->at[k].squared;
    if (found->at[k].size > 0 && m->mesh->methods->can_divide(m->mesh, cell))
      TRY(PUSH(*ranked, (candidate){found->at[k].size, .cell = cell, .leaf = k, .vertex = NO_VERTEX}));
  }
  if (graded) TRY(rank_patches_as_one(m, leaves, ranked));
  sort_ranking(ranked);
  for (ptrdiff_t i = 0; i < ranked->count; i++) forecast(m, found, &ranked->at[i], divided);
  return STRATA_OK;
}

strata_status divide_leading(marker *m, const ranking *ranked, int count, int limit) {
  SCOPED int *divisions = NULL;
  SCOPED int_list cells = {0};
  TRY(ALLOCATE(divisions, m->vertices.count));
  TRY(RESIZE(cells, count));
  double gain = 0;
  for (int i = 0; i < count; i++) {
    const candidate *c = &ranked->at[i];
    cells.at[i] = c->cell;
    gain += c->gain;
    if (c->vertex != NO_VERTEX) divisions[c->vertex] = divisions_toward(m, c->vertex);
  }
  m->predicted = sqrt(larger(0, 1 - gain / ranked->squared_error));
  TRY(grade_toward(m->mesh, divisions, limit, NULL));
  return m->mesh->methods->divide(m->mesh, &cells, limit, NULL);
}
