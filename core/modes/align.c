#include "modes/align.h"

/* A mode follows the earlier one of its own number if it has this share of it. */
static const double ALIKE = 0.5;

/* Takes the first `known` columns out of the next. Returns what is left. */
static double orthogonalize(int n, int known, double *q) {
  double *own = q + known * n;
  for (int j = 0; j < known; j++) {
    const double share = long_dot(n, q + j * n, own);
    for (int i = 0; i < n; i++) own[i] -= share * q[j * n + i];
  }
  return sqrt(long_dot(n, own, own));
}

/* A candidate is an earlier mode; or, after those, one of the n present ones with a small weight. */
static double try_candidate(const spectrum *sp, int first, int n, int known, int candidate, double *q) {
  for (int i = 0; i < n; i++)
    q[known * n + i] = candidate < sp->count        ? sp->overlap.at[candidate * sp->count + first + i]
                       : i == candidate - sp->count ? 1e-3
                                                    : 0;
  return orthogonalize(n, known, q);
}

/* Writes an orthogonal matrix for the n modes from `first` on. */
static void find_turn(const spectrum *sp, int first, int n, double *q) {
  for (int k = 0; k < n; k++) {
    int best = first + k;
    double most = try_candidate(sp, first, n, k, best, q);
    for (int candidate = 0; most < ALIKE && candidate < sp->count + n; candidate++) {
      const double left = try_candidate(sp, first, n, k, candidate, q);
      if (left > most) best = candidate;
      most = larger(most, left);
    }
    const double length = try_candidate(sp, first, n, k, best, q);
    for (int i = 0; i < n; i++) q[k * n + i] /= length;
  }
}

static void apply_turn(int n, const double *q, double *vectors, ptrdiff_t size, double *spare) {
  for (ptrdiff_t i = 0; i < size; i++) {
    for (int k = 0; k < n; k++) spare[k] = vectors[k * size + i];
    for (int k = 0; k < n; k++) vectors[k * size + i] = long_dot(n, q + k * n, spare);
  }
}

/* That of the largest value at a vertex. */
static double first_sign(const spectrum *sp, int k) {
  const modal_space *space = &sp->j->problem->space;
  const double *x = eigenvector_at(sp, k);
  double peak = 0;
  for (int i = 0; i < space->mesh->vertices * space->fields; i++)
    peak = fabs(x[i]) > fabs(peak) ? x[i] : peak;
  return copysign(1, peak);
}

strata_status align_modes(spectrum *sp, double *errors, double *others, int size) {
  SCOPED double *q = NULL;
  TRY(ALLOCATE(q, sp->count * (sp->count + 1)));
  for (int first = 0, end = 1; first < sp->count; first = end++) {
    while (sp->overlap.count && end < sp->count &&
           eigenvalue_at(sp, end) - eigenvalue_at(sp, first) <= errors[first] + errors[end])
      end++;
    const int n = end - first;
    for (int k = first + 1; k < end; k++) errors[first] = larger(errors[first], errors[k]);
    for (int k = first + 1; k < end; k++) errors[k] = errors[first];
    if (sp->overlap.count)
      find_turn(sp, first, n, q);
    else
      *q = first_sign(sp, first);
    apply_turn(n, q, eigenvector_at(sp, first), vector_size(&sp->j->problem->space), q + n * n);
    apply_turn(n, q, others + (ptrdiff_t)first * size, size, q + n * n);
  }
  return STRATA_OK;
}
