/* A finer rule than a leaf's own, for data: a composite one, with the points that fem/hidden.h finds. */
#pragma once

#include "system/sample.h"

typedef struct {
  const system_mesh *mesh;
  workspace *w;
  int leaf;
  const site *rule;
  const expressions *data;
  bool kinked; /* they can have a kink that no step shows */
  /* Adds that multiple of the integral by a site. */
  strata_status (*add)(const void *context, const site *at, double factor, strata_error *error);
  const void *context;
} finer_rule;

/* Makes it faster on a space where it will be used many times. */
strata_status prepare_finer_rule(const modal_space *space);

/* Adds the integral by the finer rule, which has at least 2^depth parts, less that by the leaf's own. */
strata_status add_finer_difference(const finer_rule *f, int depth, strata_error *error);
