/* The null space of an operator: the constants on each connected component of the domain that has no
 * Dirichlet condition, Robin term or reaction. There the load must sum to zero, and the solution is the one
 * of mean zero. fem/components.h finds it. */
#pragma once

#include "base/memory.h"

typedef struct {
  int vertex;    /* one of its own, in the start mesh */
  bool singular; /* its constant is in the null space */
  double area;
  double sum, size; /* of what was last added up over its nodes: the values, and their magnitudes */
} component;

typedef struct {
  LIST(component) components;
  int *component_of_root;
  int dimension;

  /* For each node, while the dimension is not 0. */
  int_list component_of_node;
  double_list integral; /* of its basis function */

  double imbalance; /* the largest |sum b| / sum |b| that null_space_balance last met */
  int worst;        /* the component that had it */
} null_space;

void null_space_free(null_space *null);

/* Takes a constant off the source of each singular component, so that its load sums to zero. */
void null_space_balance(null_space *null, double *b);

/* Shifts u to mean zero on each singular component. */
void null_space_center(null_space *null, double *u);

/* Sets v to 0 on them. */
void null_space_clear(const null_space *null, double *v);
