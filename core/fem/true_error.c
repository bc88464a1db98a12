#include "fem/true_error.h"

#include "fem/edge.h"
#include "fem/misfit.h"

enum { BATCH_POINTS = 1024, MAX_POINTS = 2 * MAX_RULE + MAX_NODES, GRAIN = 64 };

/* The domain gets at least LEAST_FRAGMENTS, so that the rules see narrow features. A fragment is not bisected
 * below 2^-100 of its leaf, nor where its squared size is below that share of its squared coordinates. */
enum { LEAST_FRAGMENTS = 2048, MAX_DEPTH = 200 };
static const double LEAST_SQUARED_SIZE = 0x1p-80;

/* A singularity along a line would take bisections without end, so the demand eases beyond so many for each
 * leaf. A point array has kinks everywhere, and counts as resolved once a fragment covers so few of its
 * points.
 */
enum { EASY_BISECTIONS = 4, POINTS_IN_FRAGMENT = 4 };

/* Rules agree to this share of the fragment's squared error, or of the mean over leaves. */
static const double OWN_SHARE = 1e-2, MEAN_SHARE = 1e-3;

/* The points of a coarse rule, of a fine one, and the nodes. */
typedef struct {
  int coarse, fine, count;
  vec2 point[MAX_POINTS];
  double weight[MAX_POINTS];
  double basis[3 * MAX_POINTS * MAX_NODES]; /* by columns: values, dx and dy at all points */
} probes;

typedef struct {
  affine_map map;
  int root, leaf, depth;
  double u[MAX_NODES];
} fragment;

typedef struct {
  const weak_form *form;
  const basis *basis;
  const leaf_mesh *leaves;
  const double *u;
  const probes *probes;
  const true_errors *wanted;
  double negligible;
  double energy[MAX_PIECES], largest[MAX_PIECES];
} comparison;

typedef struct {
  LIST(fragment) waiting;
  double leaves, bisections;
  double energy, largest;
  double x[BATCH_POINTS], y[BATCH_POINTS], exact[EXACT_RESULTS * BATCH_POINTS],
      k[COEFFICIENTS * BATCH_POINTS];
} worker;

static void add_probes(probes *all, int count, const vec2 *points, const double *weights) {
  for (int i = 0; i < count; i++, all->count++) {
    all->point[all->count] = points[i];
    all->weight[all->count] = weights ? weights[i] : 0;
  }
}

static void place_probes(probes *all, const basis *tables) {
  const int n = triangle_size(tables->layout.degree);
  area_rule fine;
  triangle_rule(&fine, 2 * tables->layout.degree + 2);
  add_probes(all, all->coarse = tables->rule.count, tables->rule.point, tables->rule.weight);
  add_probes(all, all->fine = fine.count, fine.point, fine.weight);
  add_probes(all, n, tables->layout.reference, NULL);
  for (int q = 0; q < all->count; q++) {
    basis_values at;
    nodal_basis(&tables->layout, all->point[q], &at);
    for (int i = 0; i < n; i++) {
      double *column = all->basis + 3 * all->count * i;
      column[q] = at.value[i];
      column[all->count + q] = at.dx[i];
      column[2 * all->count + q] = at.dy[i];
    }
  }
}

static strata_status bisect(const basis *tables, worker *w, const fragment *whole) {
  const int n = triangle_size(tables->layout.degree);
  for (int c = 0; c < 2; c++) {
    fragment child = {affine_child(&whole->map, c), whole->root, whole->leaf, whole->depth + 1, {0}};
    product(n, n, tables->child_values[c], whole->u, child.u);
    TRY(PUSH(w->waiting, child));
  }
  return STRATA_OK;
}

/* The fragment's points are those from `first` on, of `total` in the batch. */
VECTORIZED void integrate(const comparison *job, worker *w, const fragment *at, int first, int total,
                          double by_rule[2]) {
  const probes *all = job->probes;
  const int n = triangle_size(job->basis->layout.degree), count = all->count;
  double relative[MAX_NODES], ours[3 * MAX_POINTS], density[MAX_POINTS], error[MAX_POINTS];
  for (int i = 0; i < n; i++) relative[i] = at->u[i] - at->u[0];
  product(3 * count, n, all->basis, relative, ours);
  const double *exact = w->exact + first;
  for (int q = 0; q < count; q++) {
    const vec2 slope = minus(affine_gradient(&at->map, (vec2){ours[count + q], ours[2 * count + q]}),
                             (vec2){exact[EXACT_DX * total + q], exact[EXACT_DY * total + q]});
    error[q] = at->u[0] + ours[q] - exact[q];
    density[q] = inner(slope, times_diffusion(w->k, total, first + q, slope)) +
                 w->k[REACTION * total + first + q] * square(error[q]);
  }
  double largest = 0, *in_leaf = job->wanted->largest_in;
  for (int q = 0; q < count; q++) largest = larger(fabs(error[q]), largest); /* which passes over NaN */
  w->largest = larger(w->largest, largest);
  if (in_leaf) in_leaf[at->leaf] = larger(in_leaf[at->leaf], largest);
  by_rule[0] = affine_area(&at->map) * dot(all->coarse, all->weight, density);
  by_rule[1] = affine_area(&at->map) * dot(all->fine, all->weight + all->coarse, density + all->coarse);
}

static bool needs_bisection(const comparison *job, worker *w, const fragment *at, const double by_rule[2]) {
  const double gap = fabs(by_rule[1] - by_rule[0]);
  if (at->depth == MAX_DEPTH ||
      inner(at->map.e1, at->map.e1) < LEAST_SQUARED_SIZE * inner(at->map.origin, at->map.origin))
    return false;
  if (affine_area(&at->map) * LEAST_FRAGMENTS > job->form->geometry->area) return true;
  /* The largest error in a point array needs no fragments, as its points are looked at themselves. */
  const ptrdiff_t data = job->form->data.count;
  if (data)
    return !job->wanted->largest_in &&
           affine_area(&at->map) * (double)data > POINTS_IN_FRAGMENT * job->form->geometry->area;
  const double negligible =
      job->negligible * (1 + square(w->bisections / (EASY_BISECTIONS * (w->leaves + MAX_DEPTH))));
  const bool needed = gap > OWN_SHARE * fabs(by_rule[1]) && gap > negligible;
  w->bisections += needed;
  return needed;
}

/* The exact solution may be singular at a node, but not at the points of a rule. */
static strata_status name_fault(const comparison *job, worker *w, const fragment *at, int first,
                                strata_error *error) {
  const evaluation_points where = {
      1, job->probes->coarse + job->probes->fine, w->x + first, w->y + first, &at->root, NULL};
  TRY(form_sample(job->form, &job->form->exact_with_slope, &where, w->exact, error));
  TRY(form_sample(job->form, &job->form->coefficients, &where, w->k, error));
  return REFUSE(error, "%s is too large for double precision", job->form->exact.name[0]);
}

static void add_energy(const comparison *job, worker *w, int leaf, double energy) {
  w->energy += energy;
  if (job->wanted->squared_energy_in) job->wanted->squared_energy_in[leaf] += energy;
}

/* Takes the last fragments off the stack, and puts back the halves of those that need more points. */
static strata_status work_off(const comparison *job, worker *w, strata_error *error) {
  const weak_form *form = job->form;
  const int points = job->probes->count, count = min_int(BATCH_POINTS / points, (int)w->waiting.count);
  const ptrdiff_t first = w->waiting.count - count;
  int roots[BATCH_POINTS];
  for (int i = 0; i < count; i++) {
    roots[i] = w->waiting.at[first + i].root;
    affine_points(&w->waiting.at[first + i].map, points, job->probes->point, w->x + i * points,
                  w->y + i * points);
  }
  const evaluation_points where = {count, points, w->x, w->y, roots, NULL};
  TRY(form_pull_back(form, &form->exact_with_slope, &where, w->exact));
  TRY(form_pull_back(form, &form->coefficients, &where, w->k));
  TRY(RESERVE(w->waiting, w->waiting.count + 2 * count));
  for (int i = 0; i < count; i++) {
    const fragment *at = &w->waiting.at[first + i];
    double by_rule[2];
    integrate(job, w, at, i * points, count * points, by_rule);
    if (!isfinite(by_rule[0] + by_rule[1])) return name_fault(job, w, at, i * points, error);
    if (needs_bisection(job, w, at, by_rule))
      TRY(bisect(job->basis, w, at));
    else
      add_energy(job, w, at->leaf, by_rule[1]);
  }
  w->waiting.count -= count;
  memmove(w->waiting.at + first, w->waiting.at + first + count,
          (size_t)(w->waiting.count - first) * sizeof(fragment));
  return STRATA_OK;
}

static strata_status add_robin_error(const comparison *job, int k, worker *w, strata_error *error) {
  const affine_map map = leaf_map(job->leaves, k);
  for (int e = 0; e < 3; e++) {
    const boundary_edge edge = leaf_edge(job->form, job->leaves, k, e);
    if (!edge.condition || !edge.condition->robin) continue;
    edge_samples samples;
    TRY(sample_edge(job->form, job->basis, &edge, &samples, error));
    for (int q = 0; q < samples.count; q++) {
      const location where = {k, along_edge(e, samples.t[q])};
      const vec2 point = affine_point(&map, where.reference);
      double exact;
      TRY(form_sample(job->form, &job->form->exact,
                      &(evaluation_points){1, 1, &point.x, &point.y, &edge.root, NULL}, &exact, error));
      add_energy(job, w, k,
                 samples.weight[q] * samples.alpha[q] * square(value_at(job->leaves, job->u, where) - exact));
    }
  }
  return STRATA_OK;
}

static strata_status compare(void *context, piece items, strata_error *error) {
  comparison *job = context;
  SCOPED worker w = {0};
  for (int k = items.begin; k < items.end; k++) {
    TRY(RESIZE(w.waiting, w.waiting.count + 1));
    fragment *whole = &w.waiting.at[w.waiting.count - 1];
    whole->map = leaf_map(job->leaves, k);
    whole->root = job->leaves->at[k].root;
    whole->leaf = k;
    whole->depth = 0;
    w.leaves++;
    leaf_values(job->leaves, k, job->u, whole->u);
    if (job->leaves->at[k].tags) TRY(add_robin_error(job, k, &w, error));
    while (w.waiting.count >= (k + 1 < items.end ? BATCH_POINTS / job->probes->count : 1))
      TRY(work_off(job, &w, error));
  }
  job->energy[items.index] = w.energy;
  job->largest[items.index] = w.largest;
  return STRATA_OK;
}

strata_status measure_errors(const discretization *d, leaf_mesh *leaves, const double *u, double scale,
                             true_errors *found, strata_error *error) {
  SCOPED probes *all = NULL;
  TRY(ALLOCATE(all, 1));
  place_probes(all, d->basis);
  comparison job = {
      d->form, d->basis, leaves, u, all, found, .negligible = MEAN_SHARE * square(scale) / leaves->count};
  TRY(parallel_for(threads_for(d->threads, leaves->node_count), leaves->count, GRAIN, compare, &job, error));
  found->energy = sqrt(larger(0, sum_pieces(job.energy)));
  found->largest = 0;
  for (int i = 0; i < MAX_PIECES; i++) found->largest = larger(found->largest, job.largest[i]);
  return raise_to_misfits(d->form, d->mesh, leaves, u, &found->largest, found->largest_in);
}
