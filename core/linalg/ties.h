/* What couples nodes that share no element.
 *
 * A tie makes a change at one node follow that at another: x = P x' + offsets. The vectors keep an entry for
 * every node, and the first guess has the offsets. So P appears only in the preconditioner, P M P'. A spring
 * is a term of the matrix itself. */
#pragma once

#include "base/memory.h"

/* Neither is fixed, and a master follows no other. */
typedef struct {
  int node, master;
  double sign;
} tie;

/* A += value (e_row0 - e_row1) (e_column0 - e_column1)'. Its transpose is listed too. */
typedef struct {
  int row[2], column[2];
  double value;
} spring;

typedef struct {
  LIST(tie) all;
  LIST(spring) springs;
} tie_table;

static inline double spring_force(const spring *s, const double *x) {
  return s->value * (x[s->column[0]] - x[s->column[1]]);
}

/* y += the springs' part of A x. The table may be NULL. */
static inline void apply_springs(const tie_table *ties, const double *x, double *y) {
  for (ptrdiff_t i = 0; ties && i < ties->springs.count; i++) {
    const spring *s = &ties->springs.at[i];
    y[s->row[0]] += spring_force(s, x);
    y[s->row[1]] -= spring_force(s, x);
  }
}

/* x = P x', where x' is x at the nodes that follow no other. */
static inline void follow_masters(const tie_table *ties, double *x) {
  for (ptrdiff_t i = 0; ties && i < ties->all.count; i++)
    x[ties->all.at[i].node] = ties->all.at[i].sign * x[ties->all.at[i].master];
}
