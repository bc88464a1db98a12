#include "linalg/eigen.h"

#include <float.h>

#include "linalg/dense.h"

/* LAPACK's, with the lengths that Fortran wants for its two strings. */
void dsyev_(const char *job, const char *triangle, const int *n, double *a, const int *stride, double *values,
            double *work, const int *work_size, int *info, size_t job_length, size_t triangle_length);

enum { LEAST_RANDOM = 2, BLOCKS = 4, LEAST_BASIS = 30, MOST_ITERATIONS = 500 };

/* The residual at which a random vector has found the largest eigenvalues that are left. */
static const double SETTLED = 0.05;

/* A vector is in the span of the basis if less than this share of it is left. */
static const double DEPENDENT = 1e-9;

/* The least gap that the doubt assumes, as a share of the eigenvalue: a nearer neighbour does no harm. */
static const double LEAST_GAP = 0.03;

enum { PLAIN, WEIGHED, IMAGE, KINDS }; /* v, M v and T v */

typedef struct {
  double *columns; /* first, so that it can be SCOPED; the others are in its allocation */
  double *h;       /* V' M T V, whose upper triangle is set */
  double *ritz, *theta,
      *residual; /* its eigenvectors and eigenvalues, the largest first; the second's shares */
  double *spare;
  const pencil *a;
  int count, room, block;
} basis;

static double *column(const basis *b, int kind, int j) {
  return b->columns + ((ptrdiff_t)kind * b->room + j) * b->a->size;
}

/* x += factor times the combination of the first columns of a kind. */
VECTORIZED void combine(const basis *b, int kind, int count, const double *weights, double factor,
                        double *restrict x) {
  const int n = b->a->size;
  int j = 0;
  for (; j + 4 <= count; j += 4) {
    const double *v = column(b, kind, j), w[4] = {factor * weights[j], factor * weights[j + 1],
                                                  factor * weights[j + 2], factor * weights[j + 3]};
    for (ptrdiff_t i = 0; i < n; i++)
      x[i] += (w[0] * v[i] + w[1] * v[n + i]) + (w[2] * v[2L * n + i] + w[3] * v[3L * n + i]);
  }
  for (; j < count; j++) {
    const double *v = column(b, kind, j), w = factor * weights[j];
    for (int i = 0; i < n; i++) x[i] += w * v[i];
  }
}

VECTORIZED double product_of(int n, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
  for (int i = 0; i < n; i++) sum += x[i] * y[i];
  return sum;
}

/* Those of the column after the last. */
static double weigh_next(const basis *b) {
  b->a->weigh(b->a->context, column(b, PLAIN, b->count), column(b, WEIGHED, b->count));
  return sqrt(larger(0, product_of(b->a->size, column(b, PLAIN, b->count), column(b, WEIGHED, b->count))));
}

/* Takes the column after the last, which has that norm, unless it adds nothing. */
static strata_status take_next(basis *b, double norm) {
  const int n = b->a->size, j = b->count;
  double *v = column(b, PLAIN, j), *weighed = column(b, WEIGHED, j), *image = column(b, IMAGE, j),
         left = norm, before = INFINITY;
  while (j && left < before / 8 && left > DEPENDENT * norm) {
    before = left;
    for (int i = 0; i < j; i++) b->spare[i] = product_of(n, column(b, WEIGHED, i), v);
    combine(b, PLAIN, j, b->spare, -1, v);
    left = weigh_next(b);
  }
  if (!(left > DEPENDENT * norm)) return STRATA_OK;
  for (int i = 0; i < n; i++) {
    v[i] *= 1 / left;
    image[i] = weighed[i] *= 1 / left;
  }
  TRY(b->a->solve(b->a->context, image));
  for (int i = 0; i <= j; i++) b->h[j * b->room + i] = product_of(n, column(b, WEIGHED, i), image);
  b->count++;
  return STRATA_OK;
}

static strata_status begin(basis *b, const eigen_search *search) {
  const int n = b->a->size;
  uint64_t seed = (uint64_t)n;
  for (int k = 0; k < b->block; k++) {
    double *v = column(b, PLAIN, b->count), *noise = column(b, IMAGE, b->count);
    if (k < search->guessed) {
      memcpy(v, search->vectors + (ptrdiff_t)k * n, (size_t)n * sizeof *v);
    } else {
      for (int i = 0; i < n; i++)
        noise[i] =
            (double)((seed = seed * 6364136223846793005U + 1442695040888963407U) >> 11) * 0x1p-53 - 0.5;
      b->a->weigh(b->a->context, noise, v);
      TRY(b->a->solve(b->a->context, v));
    }
    TRY(take_next(b, weigh_next(b)));
  }
  return STRATA_OK;
}

static strata_status find_ritz_pairs(basis *b) {
  const int n = b->count, work_size = 4 * n;
  double *vectors = b->spare, *values = vectors + n * n;
  int info;
  for (int j = 0; j < n; j++) memcpy(vectors + j * n, b->h + j * b->room, (size_t)n * sizeof *vectors);
  if (!isfinite(long_dot(n * n, vectors, vectors))) return STRATA_SOLVE_FAILED;
  dsyev_("V", "U", &n, vectors, &n, values, values + n, &work_size, &info, 1, 1);
  for (int k = 0, low = 0, high = n - 1; k < n; k++) {
    const int j = -values[low] > values[high] ? low++ : high--;
    b->theta[k] = values[j];
    memcpy(b->ritz + k * b->room, vectors + j * n, (size_t)n * sizeof *vectors);
  }
  return info ? STRATA_SOLVE_FAILED : STRATA_OK;
}

/* Makes the first Ritz vectors the basis. */
static strata_status restart(basis *b, int kept) {
  const ptrdiff_t n = b->a->size;
  SCOPED double *fresh = NULL;
  TRY(ALLOCATE(fresh, kept * n));
  for (int kind = 0; kind < KINDS; kind++) {
    zero_between(fresh, 0, kept * n, sizeof *fresh);
    for (int k = 0; k < kept; k++) combine(b, kind, b->count, b->ritz + k * b->room, 1, fresh + k * n);
    memcpy(column(b, kind, 0), fresh, (size_t)(kept * n) * sizeof *fresh);
  }
  for (int k = 0; k < kept * kept; k++) {
    const int place = k / kept * b->room + k % kept;
    b->ritz[place] = k / kept == k % kept;
    b->h[place] = b->ritz[place] * b->theta[k / kept];
  }
  b->count = kept;
  return STRATA_OK;
}

/* Adds the residuals that are too large. */
static strata_status expand(basis *b, const eigen_search *search) {
  const int count = b->count;
  for (int k = 0; k < min_int(count, b->block); k++) {
    double *r = column(b, PLAIN, b->count);
    zero_between(r, 0, b->a->size, sizeof *r);
    combine(b, IMAGE, count, b->ritz + k * b->room, 1, r);
    combine(b, PLAIN, count, b->ritz + k * b->room, -b->theta[k], r);
    const double norm = weigh_next(b), noise = 1e3 * DBL_EPSILON * fabs(b->theta[0] / b->theta[k]);
    b->residual[k] = norm / fabs(b->theta[k]);
    if (b->residual[k] > noise + (k < search->wanted ? search->tolerance : SETTLED)) TRY(take_next(b, norm));
  }
  return STRATA_OK;
}

/* T x has nothing of what M cannot see. */
static void hand_over(const basis *b, eigen_search *search) {
  const int n = b->a->size;
  for (int k = 0; k < search->wanted; k++) {
    const double own = 1 / b->theta[k], gap = larger(LEAST_GAP, 1 - fabs(b->theta[search->wanted] * own));
    int place = 0;
    for (int j = 0; j < search->wanted; j++)
      place += 1 / b->theta[j] < own || (1 / b->theta[j] == own && j < k);
    double *x = search->vectors + (ptrdiff_t)place * n;
    zero_between(x, 0, n, sizeof *x);
    combine(b, IMAGE, b->count, b->ritz + k * b->room, own / hypot(1, b->residual[k]), x);
    search->values[place] = (eigenvalue){own, fabs(own) * square(b->residual[k]) / gap,
                                         8 * DBL_EPSILON * fabs(b->theta[0]) * square(own)};
  }
  search->beyond = fabs(1 / b->theta[search->wanted]);
}

strata_status find_eigenpairs(const pencil *a, eigen_search *search) {
  const int block = search->wanted + LEAST_RANDOM + search->wanted / 8,
            room = max_int(LEAST_BASIS, BLOCKS * block);
  const ptrdiff_t columns = (ptrdiff_t)KINDS * room * a->size;
  SCOPED basis b = {.a = a, .room = room, block};
  TRY(ALLOCATE(b.columns, columns + room * (3 * room + 7)));
  b.h = b.columns + columns;
  b.ritz = b.h + room * room;
  b.theta = b.ritz + room * room;
  b.residual = b.theta + room;
  b.spare = b.residual + room;
  TRY(begin(&b, search));
  search->found = b.count > search->wanted;
  for (int iteration = 0; search->found; iteration++) {
    TRY(iteration < MOST_ITERATIONS ? find_ritz_pairs(&b) : STRATA_SOLVE_FAILED);
    if (b.count + block > room) TRY(restart(&b, room / 2));
    const int count = b.count;
    TRY(expand(&b, search));
    if (b.count == count) break;
  }
  if (search->found) hand_over(&b, search);
  return STRATA_OK;
}
