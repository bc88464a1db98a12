#include "formula/operations.h"

#include <math.h>

#include "base/kernel.h"

/* glibc has vector forms of these in libmvec, but declares them only under -ffast-math. */
#if defined(__x86_64__) && !defined(__clang__) && !defined(STRATA_PORTABLE) && __GLIBC_PREREQ(2, 35)
#define IN_LIBMVEC __attribute__((simd("notinbranch"), const))
IN_LIBMVEC double cbrt(double), exp(double), log(double), log10(double), log2(double), sin(double),
    cos(double), tan(double), asin(double), acos(double), atan(double), sinh(double), cosh(double),
    tanh(double), asinh(double), acosh(double), atanh(double), erf(double), erfc(double), pow(double, double),
    atan2(double, double);
#endif

/* A comparison with NaN is NaN, so that a condition cannot hide one. */
static inline double truth(int holds, double a, double b) { return isunordered(a, b) ? NAN : holds ? 1 : 0; }

static inline double choose(double condition, double yes, double no) {
  return condition == 0 ? no : isnan(condition) ? condition : yes;
}

/* Within this angle of the positive x axis, the sign of y may be rounding. */
static const double ON_BRANCH_CUT = 1e-9;

static inline double angle(double a, double from_below) {
  const double turned = a < (from_below != 0 ? ON_BRANCH_CUT : -ON_BRANCH_CUT) ? a + 2 * M_PI : a;
  return turned < 0 ? 0 : turned > 2 * M_PI ? 2 * M_PI : turned;
}

#define EACH(expression)                                                                \
  _Pragma("omp simd simdlen(8)") for (int i = 0; i < count; i++) out[i] = (expression); \
  break

UNWATCHED WIDE void operate_on_batch(operation op, int count, double *restrict out, const double *a,
                                     const double *b, const double *c) {
  count &= -LANES;
  /* NOLINTBEGIN(bugprone-branch-clone): it does not look into the loops under a pragma */
  switch (op) {
    case OP_CONSTANT:
    case OP_INPUT: break;
    case OP_NEGATE: EACH(-a[i]);
    case OP_NOT: EACH(choose(a[i], 0, 1));
    case OP_ABS: EACH(fabs(a[i]));
    case OP_SIGN: EACH(a[i] > 0 ? 1 : a[i] < 0 ? -1 : a[i]);
    case OP_FLOOR: EACH(floor(a[i]));
    case OP_CEIL: EACH(ceil(a[i]));
    case OP_ROUND: EACH(round(a[i]));
    case OP_SQRT: EACH(sqrt(a[i]));
    case OP_CBRT: EACH(cbrt(a[i]));
    case OP_EXP: EACH(exp(a[i]));
    case OP_LOG: EACH(log(a[i]));
    case OP_LOG10: EACH(log10(a[i]));
    case OP_LOG2: EACH(log2(a[i]));
    case OP_SIN: EACH(sin(a[i]));
    case OP_COS: EACH(cos(a[i]));
    case OP_TAN: EACH(tan(a[i]));
    case OP_ASIN: EACH(asin(a[i]));
    case OP_ACOS: EACH(acos(a[i]));
    case OP_ATAN: EACH(atan(a[i]));
    case OP_SINH: EACH(sinh(a[i]));
    case OP_COSH: EACH(cosh(a[i]));
    case OP_TANH: EACH(tanh(a[i]));
    case OP_ASINH: EACH(asinh(a[i]));
    case OP_ACOSH: EACH(acosh(a[i]));
    case OP_ATANH: EACH(atanh(a[i]));
    case OP_ERF: EACH(erf(a[i]));
    case OP_ERFC: EACH(erfc(a[i]));
    case OP_ADD: EACH(a[i] + b[i]);
    case OP_SUBTRACT: EACH(a[i] - b[i]);
    case OP_MULTIPLY: EACH(a[i] * b[i]);
    case OP_CHAIN: EACH(choose(b[i] != 0, a[i] * b[i], 0));
    case OP_DIVIDE: EACH(a[i] / b[i]);
    case OP_POWER: EACH(pow(a[i], b[i]));
    case OP_MODULO: EACH(a[i] - b[i] * floor(a[i] / b[i]));
    case OP_ATAN2: EACH(atan2(a[i], b[i]));
    case OP_ANGLE: EACH(angle(a[i], b[i]));
    case OP_MIN: EACH(choose(truth(a[i] < b[i], a[i], b[i]), a[i], b[i]));
    case OP_MAX: EACH(choose(truth(b[i] < a[i], a[i], b[i]), a[i], b[i]));
    case OP_AND: EACH(choose(a[i], choose(b[i], 1, 0), 0));
    case OP_OR: EACH(choose(a[i], 1, choose(b[i], 1, 0)));
    case OP_LESS: EACH(truth(a[i] < b[i], a[i], b[i]));
    case OP_LESS_EQUAL: EACH(truth(a[i] <= b[i], a[i], b[i]));
    case OP_EQUAL: EACH(truth(a[i] == b[i], a[i], b[i]));
    case OP_VECTOR:
    case OP_DIVERGENCE:
    case OP_KNOWN_POWER: EACH(a[i]);
    case OP_SELECT: EACH(choose(a[i], b[i], c[i]));
  }
  /* NOLINTEND(bugprone-branch-clone) */
}

void operate(operation op, int count, double *out, const double *a, const double *b, const double *c) {
  watch(out, count);
  watch(a, count);
  watch(b, count);
  watch(c, count);
  operate_on_batch(op, count, out, a, b, c);
}
