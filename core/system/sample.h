/* A site on one leaf: its points in the user's shape, the state of a function there, and formulas of that. */
#pragma once

#include "system/space.h"

/* Rows have an entry for each point of the site. */
typedef struct {
  const weak_form *form;
  const site *site;
  int root, root_edge; /* the second is -1 inside */
  bool is_mapped;
  double x[MAX_RULE], y[MAX_RULE]; /* in the chart */
  mapped_point mapped[MAX_RULE];
  double weight[MAX_RULE];                  /* in the user's area, length or volume */
  int dimensions;                           /* 3 on a surface */
  double gradient[2][3][MAX_RULE];          /* the components of that of each reference coordinate */
  double state[MAX_RATED_STATE * MAX_RULE]; /* in rows */
  double_list values;                       /* the results of the last program, in rows */
} sample;

/* What a thread needs for one leaf at a time. All zeros to begin with. */
typedef struct {
  sample sample;
  site site;
  double_list matrix, spare;
} workspace;

strata_status workspace_create(workspace **w);
void workspace_release(workspace **w);

typedef strata_status (*leaf_task)(void *context, workspace *w, int leaf, strata_error *error);

/* Runs it on the leaves from `begin` up to `end`, perhaps on several threads. */
strata_status for_leaves(int threads, int begin, int end, leaf_task work, void *context, strata_error *error);

static inline strata_status for_each_leaf(const modal_space *space, leaf_task work, void *context,
                                          strata_error *error) {
  return for_leaves(space->threads, 0, space->mesh->leaves.count, work, context, error);
}

/* Sets all up to the state. `root_edge` is that of the site's edge. If `nudged`, formulas see the points
 * moved just inside, where a coefficient that jumps has the leaf's value. */
void sample_triangle(sample *s, const weak_form *form, const triangle *t, int root_edge, const site *at,
                     bool nudged);

/* The same for a leaf. An edge must lie on a side of the start mesh. */
void sample_leaf(sample *s, const system_mesh *mesh, int leaf, const site *at, bool nudged);

/* Sets the rows of so many fields of the state, from a local vector of the site's degree. */
void sample_fields(sample *s, int fields, const double *local);

/* Those of the system's fields, without their rates. */
static inline void find_values(sample *s, const double *local) {
  sample_fields(s, s->form->system->fields, local);
}

/* All that formulas read, from a rated local vector. */
static inline void find_state(sample *s, const double *local) {
  sample_fields(s, rated_fields(s->form->system), local);
}

/* Runs a program on the sample's own state. */
strata_status evaluate_program(sample *s, const program *code);

static inline double *value_row(const sample *s, int k) { return s->values.at + k * s->site->count; }
static inline double *state_row(double *state, const sample *s, int row) {
  return state + row * s->site->count;
}

/* The same for an integrand, with its derivatives if `linearized`. It refuses a value that is not finite, or
 * that breaks a requirement. */
strata_status evaluate_integrand(sample *s, const weak_terms *q, bool linearized, strata_error *error);

/* After that, if it was linearized. */
static inline double *slot_row(const sample *s, const weak_terms *q, ptrdiff_t index) {
  return value_row(s, (int)(q->rows + q->requirements.count + q->denominators + index));
}

/* After that too. Bit 2k is set if denominator k is positive anywhere, and the next if it is negative. */
uint32_t denominator_signs(const sample *s, const weak_terms *q);

/* The same bits for the other sign of each. */
static inline uint32_t opposite_signs(uint32_t signs) {
  return (signs & 0x55555555U) << 1 | (signs >> 1 & 0x55555555U);
}

static inline bool crosses_pole(uint32_t before, uint32_t after) {
  return after & opposite_signs(before) & ~before;
}

static inline point_text describe_sample(const sample *s, int q) {
  return describe_point(s->form->geometry, s->root, (vec2){s->x[q], s->y[q]});
}

/* In a flat domain. */
static inline vec2 sample_position(const sample *s, int q) {
  return s->is_mapped ? flattened(s->mapped[q].at) : (vec2){s->x[q], s->y[q]};
}
