/* A fan is block tridiagonal in its spokes, but for the one that closes it. So the first spoke is kept to the
 * end, and the others are eliminated in turn from a front of three: this one, the next and the first. */
#include "bound/patches.h"

/* A piece solves all fans that touch its leaves, so those on its rim are solved twice. */
enum { GRAIN = 4096 };

enum { MAX_RIM = 3 * MAX_EDGE_MODES };

typedef struct {
  const broken_space *space;
  const hybrid_elements *elements;
  const residual *r;
  const double *flow;
  double *lambdas, *indicators;
} patch_job;

typedef struct {
  const patch_job *job;
  piece leaves;
  bool *solved; /* for each of their corners */
  fan f;
  double_list steps; /* for each blade: its right-hand side, and what eliminate_spoke keeps */
} worker;

static void worker_free(worker *w) {
  free(w->solved);
  free(w->f.blades.at);
  free(w->steps.at);
}

KERNEL int step_size(int p) { return rim_unknowns(p) * (p + 3); }

/* The blocks are so small that only straight code is fast. */
/* NOLINTBEGIN(bugprone-macro-parentheses): i is declared */
#define EACH_UNROLLED(i, begin, end) \
  _Pragma("GCC unroll 12") for (int i = (begin), i##_end = (end); i < i##_end; i++)
/* NOLINTEND(bugprone-macro-parentheses) */

/* The lower triangle of a matrix on three spokes, by columns, and its right-hand side. */
typedef struct {
  double a[MAX_RIM * MAX_RIM], b[MAX_RIM];
} front;

/* P(psi R) on one blade, with all but the spokes eliminated. */
KERNEL void load_corner(int p, const patch_job *job, int corner, double *restrict out) {
  const int e = p + 1, s = 3 * e, k = corner / 3, c = corner % 3, shared = job->elements->of_leaf[k].shared;
  const double *moments = moments_of(job->space, job->r, k), *ramp = job->space->tables->ramp,
               *matrix = corner_matrix(p, job->elements, shared, c);
  double load[MAX_RIM];
  product(s, triangle_size(p), corner_load(p, job->elements, shared, c), moments, load);
  EACH_UNROLLED (spoke, 0, 2) {
    const int edge = spoke ? previous3(c) : c;
    const double *along = moments + edge_moments(p, edge);
    load[(1 + spoke) * e] += (spoke ? 1 : -1) * job->flow[3 * k + edge];
    EACH_UNROLLED (j, 0, e)
      EACH_UNROLLED (i, max_int(0, j - 1), min_int(e, j + 2))
        load[(1 + spoke) * e + i] += ramp[j * e + i] * (spoke && j % 2 ? -along[j] : along[j]);
  }
  EACH_UNROLLED (j, 0, e)
    EACH_UNROLLED (i, j + 1, s) load[i] -= matrix[j * s + i] * load[j];
  EACH_UNROLLED (i, 0, s) out[i] = load[i];
}

/* Puts a blade on the first two spokes of a front. What was on the second moves to the first. */
KERNEL void add_blade(int p, const patch_job *job, blade b, front *restrict f, double *restrict load) {
  const int e = p + 1, s = 3 * e, in = (1 + b.entry) * e, out = (2 - b.entry) * e;
  const hybrid_leaf *own = &job->elements->of_leaf[b.corner / 3];
  const double *matrix = corner_matrix(p, job->elements, own->shared, b.corner % 3);
  load_corner(p, job, b.corner, load);
  EACH_UNROLLED (j, 0, e) {
    f->b[j] = f->b[e + j] + b.sign * load[in + j];
    f->b[e + j] = b.sign * load[out + j];
    EACH_UNROLLED (i, j, e) {
      f->a[j * s + i] = f->a[(e + j) * s + e + i] + own->scale * matrix[(in + j) * s + in + i];
      f->a[(e + j) * s + e + i] = own->scale * matrix[(out + j) * s + out + i];
    }
    EACH_UNROLLED (i, 0, e) {
      f->a[j * s + e + i] = own->scale * matrix[(in + j) * s + out + i];
      f->a[j * s + 2 * e + i] = f->a[(e + j) * s + 2 * e + i];
      f->a[(e + j) * s + 2 * e + i] = 0;
    }
  }
}

/* The first blade's first spoke moves to the third place. */
KERNEL void open_front(int p, front *f) {
  const int e = p + 1, s = 3 * e;
  EACH_UNROLLED (j, 0, e) {
    f->b[2 * e + j] = f->b[j];
    EACH_UNROLLED (i, j, e) f->a[(2 * e + j) * s + 2 * e + i] = f->a[j * s + i];
    EACH_UNROLLED (i, 0, e) f->a[(e + j) * s + 2 * e + i] = f->a[i * s + e + j];
  }
}

/* Eliminates the first spoke. `kept` gets its right-hand side over the pivots, and then its multipliers. */
KERNEL void eliminate_spoke(int p, front *restrict f, double *restrict kept) {
  const int e = p + 1, s = 3 * e;
  EACH_UNROLLED (k, 0, e) {
    const double *column = f->a + k * s, reciprocal = column[k] > 0 ? 1 / column[k] : 0;
    kept[k] = f->b[k] * reciprocal;
    EACH_UNROLLED (j, k + 1, s) {
      const double multiplier = kept[(1 + k) * s + j] = column[j] * reciprocal;
      f->b[j] -= multiplier * f->b[k];
      EACH_UNROLLED (i, j, s) f->a[j * s + i] -= column[i] * multiplier;
    }
  }
}

/* Of the front's second and third spoke. */
KERNEL double end_entry(int p, const front *f, int i, int j) {
  /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.UndefReturn): it takes p for negative */
  return f->a[(p + 1 + min_int(i, j)) * rim_unknowns(p) + p + 1 + max_int(i, j)];
}

/* Solves for the last spoke and the first. A zero pivot holds its unknown at zero. */
KERNEL void solve_ends(int p, const worker *w, bool absorbs, const front *f, double *restrict x) {
  const int e = p + 1, n = 2 * e, closure = w->f.closure;
  double a[4 * MAX_EDGE_MODES * MAX_EDGE_MODES];
  if (closure) {
    EACH_UNROLLED (j, 0, e) {
      x[j] = closure * f->b[e + j] + f->b[n + j];
      EACH_UNROLLED (i, 0, e)
        a[j * e + i] = end_entry(p, f, i, j) + end_entry(p, f, e + i, e + j) +
                       closure * (end_entry(p, f, e + i, j) + end_entry(p, f, i, e + j));
    }
    if (!absorbs && closure > 0) a[0] = 0;
    eliminate(e, e, a);
    solve_eliminated(e, a, x);
    EACH_UNROLLED (j, 0, e) x[j] = closure * (x[e + j] = x[j]);
    return;
  }
  const blade first = w->f.blades.at[0], last = w->f.blades.at[w->f.blades.count - 1];
  const bool held[2] = {w->job->space->sides[spoke_side(last.corner, !last.entry)].held,
                        w->job->space->sides[spoke_side(first.corner, first.entry)].held};
  for (int j = 0; j < n; j++) {
    x[j] = f->b[e + j];
    for (int i = 0; i < n; i++) a[j * n + i] = held[j / e] || held[i / e] ? 0 : end_entry(p, f, i, j);
  }
  if (!absorbs && !held[0] && !held[1]) a[0] = 0;
  eliminate(n, n, a);
  solve_eliminated(n, a, x);
}

/* Finds the lambda opposite a blade's corner from those on its two spokes, and adds all three to the leaf's.
 */
KERNEL void keep_blade(int p, worker *w, blade b, const double *spokes, const double *load) {
  const int e = p + 1, s = 3 * e, k = b.corner / 3, c = b.corner % 3;
  if (k < w->leaves.begin || k >= w->leaves.end) return;
  const hybrid_leaf *own = &w->job->elements->of_leaf[k];
  const double *matrix = corner_matrix(p, w->job->elements, own->shared, c), reciprocal = 1 / own->scale;
  double x[MAX_RIM], *sum = w->job->lambdas + (ptrdiff_t)k * s;
  EACH_UNROLLED (i, 0, e) {
    x[e + i] = b.sign * (b.entry ? spokes[e + i] : spokes[i]);
    x[2 * e + i] = b.sign * (b.entry ? spokes[i] : spokes[e + i]);
  }
  EACH_UNROLLED (back, 0, e) {
    const int j = p - back;
    x[j] = load[j] * reciprocal * matrix[j * s + j];
    EACH_UNROLLED (i, j + 1, s) x[j] -= matrix[j * s + i] * x[i];
  }
  EACH_UNROLLED (i, 0, s) sum[rim_place(p, c, i)] += rim_sign(p, i) * x[i];
  w->solved[b.corner - 3 * w->leaves.begin] = true;
}

KERNEL void solve_fan(int p, worker *w) {
  const int e = p + 1, s = 3 * e, count = (int)w->f.blades.count;
  const blade *blades = w->f.blades.at;
  double x[MAX_RIM];
  bool absorbs = false;
  front f;
  EACH_UNROLLED (j, e, s) {
    f.b[j] = 0;
    EACH_UNROLLED (i, j, s) f.a[j * s + i] = 0;
  }
  for (int i = 0; i < count; i++) {
    double *step = w->steps.at + (ptrdiff_t)i * step_size(p);
    absorbs |= w->job->elements->of_leaf[blades[i].corner / 3].absorbs;
    add_blade(p, w->job, blades[i], &f, step);
    if (i)
      eliminate_spoke(p, &f, step + s);
    else
      open_front(p, &f);
  }
  solve_ends(p, w, absorbs, &f, x + e);
  for (int i = count - 1; i >= 0; i--) {
    const double *step = w->steps.at + (ptrdiff_t)i * step_size(p), *kept = step + s;
    EACH_UNROLLED (back, 0, e) {
      const int k = p - back;
      x[k] = i ? kept[k] : x[2 * e + k];
      EACH_UNROLLED (j, k + 1, i ? s : 0) x[k] -= kept[(1 + k) * s + j] * x[j];
    }
    keep_blade(p, w, blades[i], x, step);
    EACH_UNROLLED (j, 0, e) x[e + j] = x[j];
  }
}

KERNEL strata_status solve_leaves(int p, worker *w) {
  const int first = 3 * w->leaves.begin;
  for (int corner = first; corner < 3 * w->leaves.end; corner++) {
    if (w->solved[corner - first] || w->job->elements->of_leaf[corner / 3].shared < 0) continue;
    TRY(walk_fan(w->job->space, corner, &w->f));
    TRY(RESERVE(w->steps, w->f.blades.count * step_size(p)));
    solve_fan(p, w);
  }
  return STRATA_OK;
}

VECTORIZED strata_status solve_piece(void *context, piece leaves, strata_error *error) {
  (void)error;
  SCOPED_BY(worker_free) worker w = {context, .leaves = leaves};
  TRY(ALLOCATE(w.solved, 3 * (ptrdiff_t)(leaves.end - leaves.begin)));
  return BY_DEGREE(w.job->space->degree, solve_leaves, &w);
}

strata_status solve_patches(const broken_space *space, const hybrid_elements *elements, const residual *r,
                            const double *flow, double *lambdas) {
  return parallel_for(space->threads, space->leaves.count, GRAIN, solve_piece,
                      &(patch_job){space, elements, r, flow, lambdas, NULL}, NULL);
}

/* The three loads on w add up to r, so x.Ax = r.A_ww^-1 r + lambda.S lambda. */
KERNEL double leaf_indicator_of(int p, const patch_job *job, int k) {
  const int n = triangle_size(p), s = rim_unknowns(p);
  const hybrid_leaf *own = &job->elements->of_leaf[k];
  if (own->shared < 0) return 0;
  const double *inner = inner_matrix(p, job->elements, own->shared),
               *lambda = job->lambdas + (ptrdiff_t)k * s, reciprocal = 1 / own->scale;
  double r[MAX_NODES], outflow[MAX_RIM], energy = 0;
  for (int i = 0; i < n; i++) r[i] = moments_of(job->space, job->r, k)[i] * reciprocal;
  substitute_forward(n, n, inner, r);
  for (int i = 0; i < n; i++) energy += square(r[i]) * inner[i * n + i];
  product(s, s, rim_matrix(p, job->elements, own->shared), lambda, outflow);
  return sqrt(own->scale * (energy + fabs(dot(s, lambda, outflow))));
}

VECTORIZED strata_status measure_piece(void *context, piece leaves, strata_error *error) {
  (void)error;
  const patch_job *job = context;
  for (int k = leaves.begin; k < leaves.end; k++)
    job->indicators[k] = BY_DEGREE(job->space->degree, leaf_indicator_of, job, k);
  return STRATA_OK;
}

void measure_fluxes(const broken_space *space, const hybrid_elements *elements, const residual *r,
                    double *lambdas, double *indicators) {
  parallel_for(space->threads, space->leaves.count, GRAIN, measure_piece,
               &(patch_job){space, elements, r, NULL, lambdas, indicators}, NULL);
}
