#include "formula/range.h"

#include <math.h>

#include "base/kernel.h"

typedef struct {
  double least, most;
} interval;

static const interval UNKNOWN = {-INFINITY, INFINITY}, EITHER = {0, 1};

static bool is_known(const range *a) { return isfinite(a->least) && isfinite(a->most); }
static bool is_constant(const range *a) { return a->least == a->most; }
static interval interval_of(const range *a) { return (interval){a->least, a->most}; }

static interval hull(int count, const double *values) {
  interval all = {INFINITY, -INFINITY};
  for (int i = 0; i < count; i++) {
    if (!isfinite(values[i])) return UNKNOWN;
    all = (interval){smaller(all.least, values[i]), larger(all.most, values[i])};
  }
  return all;
}

/* On the first four lanes. For arithmetic a whole batch would take several times as long. */
static inline void operate_on_four(operation op, double *out, const double *a, const double *b,
                                   const double *c) {
  if (op != OP_ADD && op != OP_SUBTRACT && op != OP_MULTIPLY && op != OP_DIVIDE) {
    operate(op, LANES, out, a, b, c);
    return;
  }
  for (int i = 0; i < 4; i++)
    out[i] = op == OP_ADD        ? a[i] + b[i]
             : op == OP_SUBTRACT ? a[i] - b[i]
             : op == OP_MULTIPLY ? a[i] * b[i]
                                 : a[i] / b[i];
}

/* For an operation that is monotone in each operand while the other is fixed. */
static inline interval from_ends(operation op, const range *a, const range *b) {
  const double first[LANES] = {a->least, a->least, a->most, a->most},
               second[LANES] = {b->least, b->most, b->least, b->most};
  double ends[LANES];
  operate_on_four(op, ends, first, second, second);
  return hull(4, ends);
}

static bool has_zero(const range *a) { return a->least <= 0 && a->most >= 0; }

/* The same for one that falls to 0 where its operand is 0, and rises again. */
static interval around_zero(const range *a, interval at_ends) {
  return (interval){has_zero(a) ? 0 : at_ends.least, at_ends.most};
}

static interval compare(operation op, const range *a, const range *b) {
  double gaps[3];
  for (int i = 0; i < 3; i++) gaps[i] = a->corner[i] - b->corner[i];
  const interval gap =
      a->affine && b->affine ? hull(3, gaps) : (interval){a->least - b->most, a->most - b->least};
  const double holds = gap.most < 0 && op != OP_EQUAL;
  return gap.most < 0 || gap.least > 0 ? (interval){holds, holds} : EITHER;
}

static interval truth_of(const range *a) {
  return !is_known(a) ? UNKNOWN : (interval){!has_zero(a), a->least != 0 || a->most != 0};
}

/* Of a sine that has its crests at `crest` + 2 pi k. */
static interval wave(const range *a, double crest, interval at_ends) {
  const double first = ceil((a->least - crest) / M_PI), last = floor((a->most - crest) / M_PI);
  if (first > last) return at_ends;
  const bool up = fmod(first, 2) == 0;
  return (interval){first < last || !up ? -1 : at_ends.least, first < last || up ? 1 : at_ends.most};
}

/* Of a step whose first operand is known. */
static interval bound(const instruction *step, const range *a, const range *b, const range *c) {
  const interval first = truth_of(a), second = truth_of(b);
  switch (step->op) {
    case OP_NEGATE:
    case OP_SIGN:
    case OP_FLOOR:
    case OP_CEIL:
    case OP_ROUND:
    case OP_SQRT:
    case OP_CBRT:
    case OP_EXP:
    case OP_LOG:
    case OP_LOG10:
    case OP_LOG2:
    case OP_ERF:
    case OP_ATAN:
    case OP_TANH:
    case OP_KNOWN_POWER: return from_ends(step->op, a, a);
    case OP_ABS: return around_zero(a, from_ends(OP_ABS, a, a));
    case OP_SIN: return wave(a, M_PI / 2, from_ends(OP_SIN, a, a));
    case OP_COS: return wave(a, 0, from_ends(OP_COS, a, a));
    case OP_POWER: return is_known(b) && a->least >= 0 ? from_ends(OP_POWER, a, b) : UNKNOWN;
    case OP_MODULO:
      return is_constant(b) && floor(a->least / b->least) == floor(a->most / b->least)
                 ? from_ends(OP_MODULO, a, b)
                 : hull(3, (double[]){0, b->least, b->most});
    case OP_NOT: return (interval){1 - first.most, 1 - first.least};
    case OP_AND:
      return first.most == 0 ? first
             : is_known(b)   ? (interval){first.least * second.least, second.most}
                             : UNKNOWN;
    case OP_OR:
      return first.least == 1 ? first
             : is_known(b)    ? (interval){second.least, larger(first.most, second.most)}
                              : UNKNOWN;
    case OP_SELECT:
      return first.least == 1  ? interval_of(b)
             : first.most == 0 ? interval_of(c)
                               : hull(4, (double[]){b->least, b->most, c->least, c->most});
    case OP_MULTIPLY:
      if (a == b) return around_zero(a, hull(2, (double[]){square(a->least), square(a->most)}));
      return is_known(b) ? from_ends(OP_MULTIPLY, a, b) : UNKNOWN;
    case OP_DIVIDE: return is_known(b) && !has_zero(b) ? from_ends(OP_DIVIDE, a, b) : UNKNOWN;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MIN:
    case OP_MAX: return is_known(b) ? from_ends(step->op, a, b) : UNKNOWN;
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL: return is_known(b) ? compare(step->op, a, b) : UNKNOWN;
    default: return UNKNOWN;
  }
}

static bool keeps_affine(operation op, const range *a, const range *b, const range *c) {
  if (is_constant(a) && (operand_count(op) < 2 || is_constant(b)) &&
      (operand_count(op) < 3 || is_constant(c)))
    return true;
  switch (op) {
    case OP_NEGATE: return a->affine;
    case OP_ADD:
    case OP_SUBTRACT: return a->affine && b->affine;
    case OP_MULTIPLY: return a->affine && b->affine && (is_constant(a) || is_constant(b));
    case OP_DIVIDE: return a->affine && is_constant(b);
    default: return false;
  }
}

static void take_step(const instruction *step, supplier supply, const void *context, range *registers) {
  const range *a = &registers[step->operand[0]], *b = &registers[step->operand[1]],
              *c = &registers[step->operand[2]];
  range out = {.affine = true};
  if (step->op == OP_CONSTANT) {
    for (int i = 0; i < 3; i++) out.corner[i] = step->value;
  } else if (step->op == OP_INPUT) {
    out.affine = step->input.kind != INPUT_WITH_SLOPE && step->input.kind != INPUT_OPAQUE;
    if (out.affine) supply(context, step->input, 0, 3, out.corner);
  } else {
    out.affine = keeps_affine(step->op, a, b, c);
    if (out.affine) operate_on_four(step->op, out.corner, a->corner, b->corner, c->corner);
  }
  const interval all = out.affine                            ? hull(3, out.corner)
                       : step->op != OP_INPUT && is_known(a) ? bound(step, a, b, c)
                                                             : UNKNOWN;
  out.least = all.least;
  out.most = all.most;
  out.affine = is_known(&out) && (out.affine || is_constant(&out));
  for (int i = 0; i < 3 && is_constant(&out); i++) out.corner[i] = out.least;
  registers[step->target] = out;
}

bool program_is_constant(const program *code, supplier supply, const void *context, range *registers) {
  for (ptrdiff_t i = 0; i < code->code.count; i++) take_step(&code->code.at[i], supply, context, registers);
  for (int k = 0; k < code->results; k++)
    if (!is_constant(&registers[result_register(code, k)])) return false;
  return true;
}
