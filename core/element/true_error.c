/* The true error, by adaptive quadrature: a patch is bisected while two rules disagree on it. */
#include "element/true_error.h"

enum { BATCH_POINTS = 1024, MAX_POINTS = 2 * MAX_RULE + MAX_NODES, MAX_DEPTH = 200, LEAST_PATCHES = 2048 };

/* Rules agree to this share of the patch's squared error, or of the mean over leaves. */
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
  int root, slot, depth;
  double u[MAX_NODES];
} patch;

typedef struct {
  const space *s;
  const probes *probes;
  const true_errors *wanted;
  double negligible;
  double energy[MAX_PIECES], largest[MAX_PIECES];
} comparison;

typedef struct {
  LIST(patch) waiting;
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

static void place_probes(probes *all, const space *s) {
  const int n = triangle_size(degree_of(s));
  area_rule fine;
  triangle_rule(&fine, 2 * degree_of(s) + 2);
  add_probes(all, all->coarse = s->basis->rule.count, s->basis->rule.point, s->basis->rule.weight);
  add_probes(all, all->fine = fine.count, fine.point, fine.weight);
  add_probes(all, n, s->mesh.layout.reference, NULL);
  for (int q = 0; q < all->count; q++) {
    basis_values at;
    nodal_basis(&s->mesh.layout, all->point[q], &at);
    for (int i = 0; i < n; i++) {
      double *column = all->basis + 3 * all->count * i;
      column[q] = at.value[i];
      column[all->count + q] = at.dx[i];
      column[2 * all->count + q] = at.dy[i];
    }
  }
}

static strata_status bisect(const space *s, worker *w, const patch *whole) {
  const int n = triangle_size(degree_of(s));
  for (int c = 0; c < 2; c++) {
    patch child = {affine_child(&whole->map, c), whole->root, whole->slot, whole->depth + 1, {0}};
    product(n, n, s->basis->child_values[c], whole->u, child.u);
    TRY(PUSH(w->waiting, child));
  }
  return STRATA_OK;
}

/* The patch's points are those from `first` on, of `total` in the batch. */
VECTORIZED void integrate(const comparison *job, worker *w, const patch *at, int first, int total,
                          double by_rule[2]) {
  const probes *all = job->probes;
  const int n = triangle_size(degree_of(job->s)), count = all->count;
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
  if (in_leaf) in_leaf[at->slot] = larger(in_leaf[at->slot], largest);
  by_rule[0] = affine_area(&at->map) * dot(all->coarse, all->weight, density);
  by_rule[1] = affine_area(&at->map) * dot(all->fine, all->weight + all->coarse, density + all->coarse);
}

/* A singularity along a line would take bisections without end, so the demand eases as they pile up. */
static bool needs_bisection(const comparison *job, worker *w, const patch *at, const double by_rule[2]) {
  const double gap = fabs(by_rule[1] - by_rule[0]);
  if (at->depth == MAX_DEPTH ||
      inner(at->map.e1, at->map.e1) < 0x1p-80 * inner(at->map.origin, at->map.origin))
    return false;
  if (affine_area(&at->map) * LEAST_PATCHES > job->s->area) return true;
  /* A point array has kinks everywhere. It is resolved once a patch covers few of its points. The
   * largest error needs no patches, as those points are looked at themselves. */
  const ptrdiff_t data = job->s->form->data.count;
  if (data) return !job->wanted->largest_in && affine_area(&at->map) * (double)data > 4 * job->s->area;
  const double negligible = job->negligible * (1 + square(w->bisections / (4 * w->leaves + 4 * MAX_DEPTH)));
  const bool needed = gap > OWN_SHARE * fabs(by_rule[1]) && gap > negligible;
  w->bisections += needed;
  return needed;
}

/* The exact solution may be singular at a node, but not at the points of a rule. */
static strata_status name_fault(const comparison *job, worker *w, const patch *at, int first,
                                strata_error *error) {
  const evaluation_points where = {
      1, job->probes->coarse + job->probes->fine, w->x + first, w->y + first, &at->root, NULL};
  TRY(form_sample(job->s->form, &job->s->form->exact_with_slope, &where, w->exact, error));
  TRY(sample_coefficients(job->s->form, &where, w->k, error));
  return REFUSE(error, "%s is too large for double precision", job->s->form->exact.name[0]);
}

static void add_energy(const comparison *job, worker *w, int slot, double energy) {
  w->energy += energy;
  if (job->wanted->squared_energy_in) job->wanted->squared_energy_in[slot] += energy;
}

/* Takes the last patches off the stack, and puts back the halves of those that need more points. */
static strata_status work_off(const comparison *job, worker *w, strata_error *error) {
  const weak_form *form = job->s->form;
  const int points = job->probes->count, count = min_int(BATCH_POINTS / points, (int)w->waiting.count);
  const ptrdiff_t first = w->waiting.count - count;
  int roots[BATCH_POINTS];
  for (int i = 0; i < count; i++) {
    roots[i] = w->waiting.at[first + i].root;
    affine_points(&w->waiting.at[first + i].map, points, job->probes->point, w->x + i * points,
                  w->y + i * points);
  }
  const evaluation_points where = {count, points, w->x, w->y, roots, NULL};
  TRY(form_evaluate(form, &form->exact_with_slope.code, &where, w->exact));
  TRY(form_evaluate(form, &form->coefficients.code, &where, w->k));
  TRY(RESERVE(w->waiting, w->waiting.count + 2 * count));
  for (int i = 0; i < count; i++) {
    const patch *at = &w->waiting.at[first + i];
    double by_rule[2];
    integrate(job, w, at, i * points, count * points, by_rule);
    if (!isfinite(by_rule[0] + by_rule[1])) return name_fault(job, w, at, i * points, error);
    if (needs_bisection(job, w, at, by_rule))
      TRY(bisect(job->s, w, at));
    else
      add_energy(job, w, at->slot, by_rule[1]);
  }
  w->waiting.count -= count;
  memmove(w->waiting.at + first, w->waiting.at + first + count,
          (size_t)(w->waiting.count - first) * sizeof(patch));
  return STRATA_OK;
}

static strata_status add_robin_error(const comparison *job, int t, const double *u, worker *w,
                                     strata_error *error) {
  const space *s = job->s;
  const affine_map f = tree_map(&s->mesh, t);
  for (int k = 0; k < 3; k++) {
    const boundary_edge edge = edge_of(s->form, &s->mesh, t, k);
    if (!edge.condition || !edge.condition->robin) continue;
    edge_samples samples;
    TRY(sample_edge(s->form, s->basis, &edge, &samples, error));
    for (int q = 0; q < samples.count; q++) {
      const vec2 point = affine_point(&f, along_edge(k, samples.t[q]));
      double exact;
      basis_values at;
      TRY(form_sample(s->form, &s->form->exact,
                      &(evaluation_points){1, 1, &point.x, &point.y, &edge.root, NULL}, &exact, error));
      nodal_basis(&s->mesh.layout, along_edge(k, samples.t[q]), &at);
      add_energy(job, w, slot_of(&s->mesh, t),
                 samples.weight[q] * samples.alpha[q] *
                     square(dot(triangle_size(degree_of(s)), at.value, u) - exact));
    }
  }
  return STRATA_OK;
}

static strata_status compare(void *context, piece items, strata_error *error) {
  comparison *job = context;
  const space *s = job->s;
  SCOPED worker w = {0};
  for (int k = items.begin; k < items.end; k++) {
    const int t = s->mesh.leaves.at[k];
    TRY(RESIZE(w.waiting, w.waiting.count + 1));
    patch *leaf = &w.waiting.at[w.waiting.count - 1];
    leaf->map = tree_map(&s->mesh, t);
    leaf->root = root_of(&s->mesh, t);
    leaf->slot = slot_of(&s->mesh, t);
    leaf->depth = 0;
    w.leaves++;
    gather(degree_of(s), &s->mesh, t, s->u.at, leaf->u);
    if (s->mesh.tags.at[t]) TRY(add_robin_error(job, t, leaf->u, &w, error));
    while (w.waiting.count >= (k + 1 < items.end ? BATCH_POINTS / job->probes->count : 1))
      TRY(work_off(job, &w, error));
  }
  job->energy[items.index] = w.energy;
  job->largest[items.index] = w.largest;
  return STRATA_OK;
}

strata_status measure_errors(const space *s, double scale, true_errors *found, strata_error *error) {
  SCOPED probes *all = NULL;
  TRY(ALLOCATE(all, 1));
  place_probes(all, s);
  comparison job = {s, all, found, .negligible = MEAN_SHARE * square(scale) / (double)s->mesh.leaves.count};
  TRY(parallel_for(s->threads, (int)s->mesh.leaves.count, 64, compare, &job, error));
  found->energy = sqrt(larger(0, sum_pieces(job.energy)));
  found->largest = raise_to_data_misfits(s, found->largest_in);
  for (int i = 0; i < MAX_PIECES; i++) found->largest = larger(found->largest, job.largest[i]);
  return STRATA_OK;
}
