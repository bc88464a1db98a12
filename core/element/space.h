/* The finite element space on a tree, with the discrete equation and its current solution. */
#pragma once

#include "element/elements.h"

typedef struct {
  const weak_form *form;
  tree mesh;
  basis *basis;
  element_table elements;
  int threads, most_threads;
  double area;
  double *root_area;

  int_list element;    /* for each triangle */
  double_list moments; /* of the source, triangle_size for each slot; none without a source */
  double_list floor;   /* for each pair: the least squared error indicator that its children can claim */
  double_list u;       /* for each node */
  LIST(uint8_t) fixed; /* for each node: whether a Dirichlet rule sets it */
} space;

/* The space on the start mesh, with u zero but for its Dirichlet values. */
strata_status space_init(space *s, const weak_form *form, int degree, int threads, strata_error *error);

/* Frees what only solving needs, and keeps the tree and the basis. */
void space_shed(space *s);
void space_free(space *s);

/* Makes room for the pairs from `first` on, and gives their children elements. Values are left to the caller.
 */
strata_status space_extend(space *s, int first, strata_error *error);

/* Integrates the source on those children of the pairs from `first` on that are leaves, in place of the
 * moments that they inherited. What the moments miss of the source raises the floor. */
strata_status space_load(space *s, int first, strata_error *error);

/* A small leaf's load is judged by how far it is from the one that it inherited. Where the leaves inherited
 * none, this raises their floors by sampling the source on their halves. */
strata_status space_judge_source(space *s, strata_error *error);

/* Fixes each node that is still free at the value of the formula to interpolate. */
strata_status space_interpolate(space *s, strata_error *error);

/* How far u is from the equation's `data`: returns the most, and raises each slot's entry, unless NULL, to
 * its. */
double raise_to_data_misfits(const space *s, double *of_slot);

/* Adds the integrals of a flux rule's g along an edge of t against the hierarchical basis. */
strata_status add_flux_moments(const space *s, const boundary_edge *edge, int k, double *moments,
                               strata_error *error);

static inline int degree_of(const space *s) { return s->mesh.layout.degree; }
static inline int node_count(const space *s) { return (int)s->mesh.points.count; }

/* Exact however small the triangle is beside its coordinates. */
static inline double area_of(const space *s, int t) {
  const uint64_t bits = (uint64_t)(1023 - generation_of(&s->mesh, t)) << 52;
  double share;
  memcpy(&share, &bits, sizeof share);
  return share * s->root_area[root_of(&s->mesh, t)];
}

KERNEL double *moments_at(int p, const space *s, int slot) {
  return s->moments.at + (ptrdiff_t)slot * triangle_size(p);
}

/* A rule on a large triangle can miss a narrow feature altogether. So such a triangle is also sampled on
 * 2^depth equal parts, which gives the whole domain DENSE_SAMPLES points or more. */
enum { DENSE_SAMPLES = 1 << 15, MAX_DENSE_DEPTH = 15 };

static inline double dense_area(const space *s) { return s->area / DENSE_SAMPLES * s->basis->rule.count; }

static inline int dense_depth(const space *s, double area) {
  return area <= dense_area(s) ? 0 : ilogb(area / dense_area(s)) + 1;
}

/* The points of a rule in each of a triangle's 2^depth descendants. */
typedef struct {
  const area_rule *rule;
  affine_map whole;
  int depth, done;
} dense_walk;

/* Writes those of as many more descendants as there is room for. Returns how many points, 0 at the end. */
int next_dense_points(dense_walk *walk, int room, double *x, double *y);
