/* The operations of the formula language, each over a batch of points. */
#pragma once

/* Batches are padded to a multiple of this, so that a value never depends on its place in a batch. */
enum { LANES = 8 };

typedef enum {
  OP_CONSTANT,
  OP_INPUT,
  /* one operand */
  OP_NEGATE,
  OP_NOT,
  OP_ABS,
  OP_SIGN,
  OP_FLOOR,
  OP_CEIL,
  OP_ROUND,
  OP_SQRT,
  OP_CBRT,
  OP_EXP,
  OP_LOG,
  OP_LOG10,
  OP_LOG2,
  OP_SIN,
  OP_COS,
  OP_TAN,
  OP_ASIN,
  OP_ACOS,
  OP_ATAN,
  OP_SINH,
  OP_COSH,
  OP_TANH,
  OP_ASINH,
  OP_ACOSH,
  OP_ATANH,
  OP_ERF,
  OP_ERFC,
  /* two operands */
  OP_ADD,
  OP_SUBTRACT,
  OP_MULTIPLY,
  OP_CHAIN, /* a b, but 0 where b is 0 even if a is infinite: the chain rule's product */
  OP_DIVIDE,
  OP_POWER,
  OP_MODULO,
  OP_ATAN2,
  OP_ANGLE, /* a in [-pi, pi] as an angle in [0, 2 pi]; near 0 it is 2 pi where b is true */
  OP_MIN,
  OP_MAX,
  OP_AND,
  OP_OR,
  OP_LESS,
  OP_LESS_EQUAL,
  OP_EQUAL,
  OP_VECTOR,     /* the entry a, and then those of b if that is a vector too; see vectors.h */
  OP_DIVERGENCE, /* a, which is that of the vector b; it keeps b for an integration by parts */
  /* three operands */
  OP_KNOWN_POWER, /* a, which is b^c worked out by roots and products; it keeps b and c for the derivative */
  OP_SELECT
} operation;

static inline int operand_count(operation op) {
  return (op >= OP_NEGATE) + (op >= OP_ADD) + (op >= OP_KNOWN_POWER);
}

/* out[i] = op(a[i], b[i], c[i]) for `count` points, a multiple of LANES. `out` is none of the operands. */
void operate(operation op, int count, double *out, const double *a, const double *b, const double *c);
