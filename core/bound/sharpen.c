#include "bound/sharpen.h"

#include "base/sets.h"

/* The patch reaches so many leaves beyond the worst ones. */
enum { MARGIN = 6 };

/* A leaf costs about 20 times as much here as in the whole run. So the patch has a few, and this share of the
 * mesh for each unit of (bound / expected)^2; but its matrix has no more entries than take some hundred
 * megabytes. */
enum { FEW_LEAVES = 64 };
static const double SHARE = 0.01, MOST_ENTRIES = 2e7;

typedef struct {
  const broken_space *space;
  const hybrid_elements *elements;
  int_list leaves;
  int *place; /* of each leaf in that list, plus 1; or 0 */
  cholesky *factors;
} wide_patch;

static void wide_patch_free(wide_patch *all) {
  free(all->leaves.at);
  free(all->place);
  cholesky_destroy(all->factors);
}

/* ---- Its leaves ---- */

/* The leaf with which a side shares its lambda, or -1. */
static int joined_leaf(const broken_space *space, int side) {
  const joint *j = &space->sides[side];
  return j->other < 0 || j->held || j->contact || j->sign < 0 ? -1 : j->other / 3;
}

static strata_status take_leaf(wide_patch *all, int leaf) {
  if (leaf < 0 || all->place[leaf] || all->elements->of_leaf[leaf].shared < 0) return STRATA_OK;
  all->place[leaf] = (int)all->leaves.count + 1;
  return PUSH(all->leaves, leaf);
}

/* The least indicator to be taken, to an octave: the squares of the others sum to `rest`, unless that takes
 * more than `most`. */
static double threshold_for(int count, const double *indicators, double rest, int most) {
  enum { OCTAVES = 2048 };
  double squares[OCTAVES] = {0};
  int counts[OCTAVES] = {0}, octave = 0;
  for (int k = 0; k < count; k++) {
    squares[bits_of(indicators[k]) >> 52 & (OCTAVES - 1)] += square(indicators[k]);
    counts[bits_of(indicators[k]) >> 52 & (OCTAVES - 1)]++;
  }
  for (; octave < OCTAVES - 1 && ((rest -= squares[octave]) >= 0 || count > most); octave++)
    count -= counts[octave];
  return ldexp(1, octave - 1023);
}

static strata_status choose_leaves(wide_patch *all, const double *indicators, double expected) {
  const int count = all->space->leaves.count;
  const double excess = dot(count, indicators, indicators) / square(expected);
  const int most = (int)smaller(FEW_LEAVES + SHARE * excess * count,
                                MOST_ENTRIES / square(rim_unknowns(all->space->degree)));
  const double threshold = threshold_for(count, indicators, square(expected), most / 2);
  TRY(ALLOCATE(all->place, count));
  for (int k = 0; k < count; k++)
    if (indicators[k] >= threshold) TRY(take_leaf(all, k));
  for (ptrdiff_t ring = 0, i = 0; ring < MARGIN; ring++)
    for (const ptrdiff_t end = all->leaves.count; i < end && all->leaves.count < most; i++)
      for (int e = 0; e < 3; e++) TRY(take_leaf(all, joined_leaf(all->space, 3 * all->leaves.at[i] + e)));
  return STRATA_OK;
}

/* ---- Its system: each leaf has its own lambdas, and those on shared sides are tied ---- */

static void list_entries(const void *context, triplets *entries) {
  const wide_patch *all = context;
  const int p = all->space->degree, s = rim_unknowns(p);
  for (int i = 0; i < all->leaves.count; i++) {
    const hybrid_leaf *own = &all->elements->of_leaf[all->leaves.at[i]];
    for (int b = 0; b < s; b++)
      for (int a = 0; a <= b; a++)
        triplets_add(entries, i * s + a, i * s + b,
                     own->scale * rim_matrix(p, all->elements, own->shared)[b * s + a]);
  }
}

/* What flows into a floating conductor stays as it is, so only the sides of given values are held. A part of
 * the patch that has none, and absorbs nothing, is held at one unknown. */
static strata_status constrain(const wide_patch *all, tie_table *ties, uint8_t *held) {
  const broken_space *space = all->space;
  const int e = space->degree + 1, count = (int)all->leaves.count;
  SCOPED int *parts = NULL; /* the one that has the last number is held */
  TRY(sets_create(&parts, count + 1));
  for (int own = 0; own < 3 * count; own++) {
    const int side = 3 * all->leaves.at[own / 3] + own % 3, beyond = joined_leaf(space, side);
    const joint *j = &space->sides[side];
    const bool given = j->held && conductor_at(space, side) < 0;
    const int other = beyond < 0 || !all->place[beyond] ? own : 3 * (all->place[beyond] - 1) + j->other % 3;
    if (given || all->elements->of_leaf[side / 3].absorbs) sets_join(parts, own / 3, count);
    sets_join(parts, own / 3, other / 3);
    for (int i = 0; i < e; i++) {
      held[own * e + i] = given;
      if (other < own) TRY(PUSH(ties->all, (tie){own * e + i, other * e + i, i % 2 && !j->along ? -1 : 1}));
    }
  }
  for (int i = 0; i < count; i++)
    if (sets_find(parts, i) == i && sets_find(parts, count) != i) held[3 * i * e] = true;
  return STRATA_OK;
}

strata_status sharpen(const broken_space *space, const hybrid_elements *elements, const double *indicators,
                      double expected, double *lambdas) {
  const int p = space->degree, s = rim_unknowns(p);
  SCOPED_BY(wide_patch_free) wide_patch all = {space, .elements = elements};
  SCOPED tie_table ties = {0};
  SCOPED uint8_t *held = NULL;
  SCOPED double *x = NULL;
  TRY(choose_leaves(&all, indicators, expected));
  const int count = (int)all.leaves.count;
  if (!count) return STRATA_OK;
  TRY(ALLOCATE(held, count * s));
  TRY(ALLOCATE(x, count * s));
  TRY(constrain(&all, &ties, held));
  const strata_status status = cholesky_factor(
      &all.factors,
      &(matrix_source){count * s, held, (ptrdiff_t)count * s * (s + 1) / 2, list_entries, &all, &ties, NULL});
  if (status != STRATA_OK) return status == STRATA_SOLVE_FAILED ? STRATA_OK : status;
  for (int i = 0; i < count; i++) {
    const hybrid_leaf *own = &elements->of_leaf[all.leaves.at[i]];
    product(s, s, rim_matrix(p, elements, own->shared), lambdas + (ptrdiff_t)all.leaves.at[i] * s, x + i * s);
    for (int a = 0; a < s; a++) x[i * s + a] *= own->scale;
  }
  TRY(cholesky_solve(all.factors, x));
  for (int i = 0; i < count; i++)
    memcpy(lambdas + (ptrdiff_t)all.leaves.at[i] * s, x + i * s, (size_t)s * sizeof *x);
  return STRATA_OK;
}
