#include "quantity/extreme.h"

#include <float.h>

#include "quantity/load.h"

enum { GRAIN = 64, HALVINGS = 36, MAX_MOVES = 200 };

/* Between the points of a lattice, F exceeds the largest of them by less than this share of their range. */
static const double OVERSHOOT = 0.5;

/* The basis functions of free nodes sum to less than this where u is given. */
static const double HELD = 1e-9;

typedef struct {
  facet on;
  vec2 point;          /* in the leaf's reference coordinates */
  double value, range; /* the largest F found, and how far it is above the least finite one */
  double error;        /* of F there, from that of the solution on the leaf */
  bool pole;
} summit;

/* ---- At one point ---- */

static bool is_given(const survey *sv, location where) {
  const leaf_mesh *leaves = &sv->space->leaves;
  basis_values at;
  double free_part = 0;
  nodal_basis(leaves->layout, where.reference, &at);
  for (int i = 0; i < triangle_size(sv->space->degree); i++)
    if (!sv->space->a->fixed[leaf_nodes(leaves, where.leaf)[i]]) free_part += fabs(at.value[i]);
  return free_part < HELD;
}

/* Where u is given it has the error of the data alone, which goes into the bend. */
static strata_status linearize_at(site *s, double *f, linearization *l) {
  const survey *sv = s->sv;
  const int leaf = s->on.leaf;
  TRY(site_evaluate(s, &s->m->formula.code, f));
  TRY(linearize(s, f, l));
  if (!is_given(sv, (location){leaf, s->points[0]})) return STRATA_OK;
  l->bend[0] +=
      fabs(l->slope[STATE_U][0]) * sv->eq->lifted[leaf] / sqrt(tensor_size(sv->eq->least.of_leaf[leaf].k));
  l->slope[STATE_U][0] = 0;
  return STRATA_OK;
}

static strata_status take_value(const survey *sv, const measure *m, facet on, vec2 point, reading *out,
                                residual *load, strata_error *error) {
  SCOPED site *s = NULL;
  linearization l;
  facet_load derivative = {0};
  TRY(site_create(&s, sv, m));
  TRY(visit(s, on, 1, &point, error));
  TRY(linearize_at(s, &out->value, &l));
  if (!isfinite(out->value)) {
    out->defect = defect_at(sv, isnan(out->value) ? UNDEFINED : SINGULAR, (location){on.leaf, point});
    return STRATA_OK;
  }
  out->shares[on.leaf] += l.bend[0];
  out->noise = 4 * DBL_EPSILON * (fabs(out->value) + fabs(l.slope[STATE_U][0]) * sv->scale);
  add_samples(&derivative, s, (double[]){1}, &l);
  deposit(sv, on, &derivative, false, load);
  return STRATA_OK;
}

strata_status measure_at_point(const survey *sv, const measure *m, reading *out, residual *load,
                               strata_error *error) {
  const location where = locate_in(sv->space, m->root, m->point);
  return take_value(sv, m, inside_of(where.leaf), where.reference, out, load, error);
}

/* ---- The largest value on a facet ---- */

typedef struct {
  const survey *sv;
  const measure *m;
  summit *summits; /* for each leaf */
  double highest;  /* on the lattices */
} search_job;

/* Moves the summit to the best of those points of its facet. Sets the least finite value there. */
static strata_status try_points(const search_job *job, site *s, int count, const vec2 *points, summit *top,
                                double *least, strata_error *error) {
  double f[MAX_RULE];
  TRY(visit(s, top->on, count, points, error));
  TRY(site_evaluate(s, &job->m->formula.code, f));
  *least = INFINITY;
  for (int q = 0; q < count; q++) {
    if (isfinite(f[q])) *least = smaller(*least, f[q]);
    if (isnan(top->value) || f[q] <= top->value) continue;
    top->value = f[q];
    top->point = points[q];
  }
  return STRATA_OK;
}

static int lattice_steps(const search_job *job) {
  return min_int(job->sv->space->degree + 2, MAX_DEGREE + 1);
}

static strata_status scan_facet(const search_job *job, site *s, facet on, summit *top, strata_error *error) {
  const int steps = lattice_steps(job);
  const affine_map map = facet_map(on);
  vec2 points[MAX_RULE];
  int count = 0;
  double least;
  for (int j = 0; j <= (on.edge < 0 ? steps : 0); j++)
    for (int i = 0; i + j <= steps; i++)
      points[count++] = affine_point(&map, (vec2){(double)i / steps, (double)j / steps});
  *top = (summit){on, .value = -INFINITY};
  TRY(try_points(job, s, count, points, top, &least, error));
  top->range = isfinite(top->value) ? top->value - least : 0;
  return STRATA_OK;
}

/* The points at that distance, along the edges of the facet, that lie in it. */
static int neighbours(const summit *top, double step, vec2 points[6]) {
  static const vec2 MOVES[6] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}};
  const affine_map map = facet_map(top->on);
  const bool on_edge = top->on.edge >= 0;
  const vec2 own = on_edge ? (vec2){fraction_of(top->on.edge, top->point), 0} : top->point;
  int count = 0;
  for (int i = 0; i < (on_edge ? 2 : 6); i++) {
    const vec2 next = plus(own, times(step, MOVES[i]));
    if (depth_inside(next) >= -4 * DBL_EPSILON) points[count++] = affine_point(&map, next);
  }
  return count;
}

/* A pattern search, for as long as the summit can still be the highest. At a pole the last third of the
 * halvings gains as much as the one before. */
static strata_status climb(const search_job *job, site *s, summit *top, strata_error *error) {
  double after[3] = {0};
  for (int halvings = 1, moves = 0; halvings <= HALVINGS && moves < MAX_MOVES;) {
    const double before = top->value;
    vec2 points[6];
    double least;
    const int count = neighbours(top, ldexp(1.0 / lattice_steps(job), -halvings), points);
    TRY(try_points(job, s, count, points, top, &least, error));
    if (!isfinite(top->value)) return STRATA_OK;
    if (top->value > before) {
      moves++;
      continue;
    }
    const double range = top->value - least;
    if (top->value + range < job->highest || fabs(range) <= DBL_EPSILON * fabs(top->value)) return STRATA_OK;
    after[(halvings++ - 1) / (HALVINGS / 3)] = top->value;
  }
  top->pole = after[2] - after[1] > larger((after[1] - after[0]) / 2, 1e-3 * top->range);
  return STRATA_OK;
}

/* The error of a gradient is largest at the corners, by about p + 1 times its mean. */
static strata_status weigh_summit(const search_job *job, site *s, summit *top, strata_error *error) {
  linearization l;
  double f;
  TRY(visit(s, top->on, 1, &top->point, error));
  TRY(linearize_at(s, &f, &l));
  top->error = l.bend[0];
  for (int v = 0; v < STATE_FLUX; v++)
    top->error += (job->sv->space->degree + 1) * fabs(l.slope[v][0]) * l.error[v];
  return STRATA_OK;
}

static strata_status scan_piece(void *context, piece items, strata_error *error) {
  const search_job *job = context;
  SCOPED site *s = NULL;
  TRY(site_create(&s, job->sv, job->m));
  for (int k = items.begin; k < items.end; k++) {
    summit *best = &job->summits[k], top;
    facet facets[3];
    best->value = -INFINITY;
    for (int i = cover_leaf(job->sv->space, job->m, k, facets) - 1; i >= 0; i--) {
      TRY(scan_facet(job, s, facets[i], &top, error));
      if (!isnan(best->value) && !(top.value <= best->value)) *best = top;
    }
  }
  return STRATA_OK;
}

static strata_status climb_piece(void *context, piece items, strata_error *error) {
  const search_job *job = context;
  SCOPED site *s = NULL;
  TRY(site_create(&s, job->sv, job->m));
  for (summit *top = job->summits + items.begin; top < job->summits + items.end; top++) {
    if (!isfinite(top->value)) continue;
    if (top->value + OVERSHOOT * top->range >= job->highest) TRY(climb(job, s, top, error));
    if (isfinite(top->value)) TRY(weigh_summit(job, s, top, error));
  }
  return STRATA_OK;
}

/* ---- The largest of all ---- */

/* One that is not a number comes before all others. */
static const summit *highest_of(const summit *summits, int count) {
  const summit *best = summits;
  for (int k = 1; k < count && !isnan(best->value); k++)
    if (!(summits[k].value <= best->value)) best = &summits[k];
  return best;
}

/* The largest excess is the doubt. Rivals share it by the squares of their own. */
static void add_rivals(const summit *summits, int count, const summit *best, double *shares) {
  double most = 0, sum = 0;
  for (int round = 0; round < 3; round++)
    for (int k = 0; k < count; k++) {
      const double excess = summits[k].value + summits[k].error - best->value;
      if (!(excess > 0)) continue;
      if (round == 0) most = larger(most, excess);
      if (round == 1) sum += square(excess / most);
      if (round == 2) shares[k] += most * square(excess / most) / sum;
    }
}

strata_status measure_maximum(const survey *sv, const measure *m, reading *out, residual *load,
                              strata_error *error) {
  const int count = sv->space->leaves.count;
  SCOPED summit *summits = NULL;
  TRY(ALLOCATE(summits, count));
  search_job job = {sv, m, .summits = summits};
  TRY(parallel_for(sv->space->threads, count, GRAIN, scan_piece, &job, error));
  job.highest = highest_of(summits, count)->value;
  TRY(parallel_for(sv->space->threads, count, GRAIN, climb_piece, &job, error));
  const summit *best = highest_of(summits, count);
  if (best->value == -INFINITY) {
    out->value = NAN;
    out->defect.kind = NOWHERE;
    return STRATA_OK;
  }
  TRY(take_value(sv, m, best->on, best->point, out, load, error));
  if (best->pole) out->defect = defect_at(sv, SINGULAR, (location){best->on.leaf, best->point});
  out->noise += 4 * DBL_EPSILON * best->range;
  add_rivals(summits, count, best, out->shares);
  return STRATA_OK;
}
