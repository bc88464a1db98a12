#include "adapt/ranking.h"

#include "adapt/singular.h"

static int by_indicator(const void *a, const void *b) {
  const candidate *p = a, *q = b;
  return p->indicator != q->indicator ? (p->indicator < q->indicator) - (p->indicator > q->indicator)
                                      : p->leaf - q->leaf;
}

void sort_ranking(ranking *ranked) {
  if (ranked->count) qsort(ranked->at, (size_t)ranked->count, sizeof *ranked->at, by_indicator);
}

int count_above(const ranking *ranked, double share) {
  int count = 0;
  while (count < ranked->count && (ranked->at[count].indicator > share * ranked->at[0].indicator ||
                                   ranked->at[count].indicator >= (1 - 1e-6) * ranked->at[0].indicator))
    count++;
  return count;
}

/* ---- The model: a bisection adds one triangle, and leaves 2^-p of a smooth squared error ---- */

static double squared_error_of(const refiner *r, int t) {
  const int slot = slot_of(&r->space->mesh, t);
  return r->found->kind->norm == IN_ENERGY ? square(indicator_of(r->found, slot))
                                           : r->found->unit * r->found->squared.at[slot];
}

static double smooth_rate(const refiner *r) { return exp2(-degree_of(r->space)); }

static int singular_corner(const refiner *r, int t) {
  for (int corner = 0; corner < 3; corner++) {
    const int v = node_of(degree_of(r->space), &r->space->mesh, t, corner);
    if (v < r->form->start->points.count && r->vertices[v].rate > smooth_rate(r)) return v;
  }
  return NO_VERTEX;
}

/* What one division leaves of a leaf's squared error. */
static double reduction_of(const refiner *r, int t) {
  const int v = singular_corner(r, t);
  return pow(v == NO_VERTEX ? smooth_rate(r) : r->vertices[v].rate, generations_per_division(r));
}

static int divisions_toward(const refiner *r, int vertex) {
  const vertex_record *record = &r->vertices[vertex];
  return min_int(graded_divisions(smooth_rate(r), record->rate),
                 record->trusted / generations_per_division(r));
}

/* A bisection takes its mate along. A neighbour with another base is divided first, and then its child. The
 * green halves of a regular division are left out. */
static void forecast(const refiner *r, candidate *c, bool *divided) {
  const tree *mesh = &r->space->mesh;
  const int added = (1 << generations_per_division(r)) - 1;
  for (int t = c->leaf; t != NO_TRIANGLE && !divided[slot_of(mesh, t)];) {
    divided[slot_of(mesh, t)] = true;
    c->gain += squared_error_of(r, t) * (1 - reduction_of(r, t));
    c->cost += added;
    const side other = added == 1 ? across_base(mesh, t) : (side){NO_TRIANGLE, 0};
    t = other.triangle;
    if (!other.edge) continue;
    c->gain += squared_error_of(r, t) * smooth_rate(r) / 2 * (1 - smooth_rate(r));
    c->cost += 1;
  }
  if (c->vertex == NO_VERTEX) return;
  const int divisions = divisions_toward(r, c->vertex);
  const double reduction = reduction_of(r, c->leaf);
  c->gain += squared_error_of(r, c->leaf) * (reduction - pow(reduction, divisions));
  c->cost += (divisions - 1) * added;
}

/* ---- Ranking and dividing ---- */

static strata_status rank_patches_as_one(const refiner *r, ranking *ranked) {
  SCOPED double *largest = NULL;
  TRY(ALLOCATE(largest, r->form->start->points.count));
  for (int pass = 0; pass < 2; pass++)
    for (ptrdiff_t i = 0; i < ranked->count; i++) {
      candidate *c = &ranked->at[i];
      c->vertex = singular_corner(r, c->leaf);
      if (c->vertex != NO_VERTEX)
        c->indicator = largest[c->vertex] = larger(largest[c->vertex], c->indicator);
    }
  return STRATA_OK;
}

strata_status rank_leaves(refiner *r, bool graded, ranking *ranked) {
  const tree *mesh = &r->space->mesh;
  SCOPED bool *divided = NULL;
  TRY(ALLOCATE(divided, mesh->slots));
  TRY(watch_vertices(r));
  ranked->elements = mesh->slots;
  for (int k = 0; k < mesh->slots; k++) {
    const int t = mesh->leaves.at[k];
    const double indicator = indicator_of(r->found, slot_of(mesh, t));
    ranked->squared_error += squared_error_of(r, t);
    if (indicator > 0 && can_divide(r, lineage_of(r, t)))
      TRY(PUSH(*ranked, (candidate){indicator, .leaf = t, .vertex = NO_VERTEX}));
  }
  if (graded) TRY(rank_patches_as_one(r, ranked));
  sort_ranking(ranked);
  for (ptrdiff_t i = 0; i < ranked->count; i++) forecast(r, &ranked->at[i], divided);
  return STRATA_OK;
}

strata_status divide_leading(refiner *r, const ranking *ranked, int count, int limit, strata_error *error) {
  SCOPED int *divisions = NULL;
  TRY(ALLOCATE(divisions, r->form->start->points.count));
  double gain = 0;
  for (int i = 0; i < count; i++) {
    const candidate *c = &ranked->at[i];
    gain += c->gain;
    if (c->vertex != NO_VERTEX) divisions[c->vertex] = divisions_toward(r, c->vertex);
  }
  r->predicted = sqrt(larger(0, 1 - gain / ranked->squared_error));
  TRY(grade_toward(r, divisions, limit, error));
  TRY(RESIZE(r->chosen, count));
  for (int i = 0; i < count; i++) r->chosen.at[i] = lineage_of(r, ranked->at[i].leaf);
  return refiner_divide_chosen(r, limit, error);
}
