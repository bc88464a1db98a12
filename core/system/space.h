/* The continuous functions that have a degree for each leaf, and as many components as there are fields.
 *
 * The *entries* are the vertices, then the modes of the edges, then those inside the leaves. An edge has the
 * lower degree of its two leaves, and each side of a seam has entries of its own. A vector has the fields of
 * each entry together. A *local* vector has, for each field in turn, a coefficient for each shape of one
 * leaf. */
#pragma once

#include "hp/function.h"
#include "system/mesh.h"

/* A *rated* one is followed by those of its rates. */
enum { MAX_LOCAL = MAX_FIELDS * MAX_NODES, MAX_RATED_LOCAL = (1 + MAX_ORDER) * MAX_LOCAL };

/* All zeros is an empty one. */
typedef struct {
  const system_mesh *mesh;
  int fields, threads;
  byte_list degree;            /* for each leaf */
  byte_list side_degree;       /* for each side */
  int_list first_mode;         /* for each side; its complement if the side runs against its modes */
  int_list first_inner;        /* for each leaf */
  LIST(ptrdiff_t) first_local; /* of each leaf, among the local vectors of all; one more marks the end */
  int skeleton, entries;       /* the first are on vertices and edges */
} modal_space;

/* After the caller has set the degrees. */
strata_status modal_space_update(modal_space *space, system_mesh *mesh);
void modal_space_free(modal_space *space);

static inline int vector_size(const modal_space *space) { return space->entries * space->fields; }
static inline int shapes_on(const modal_space *space, int leaf) {
  return triangle_size(space->degree.at[leaf]);
}

static inline const degree_sites *sites_on(const modal_space *space, int leaf) {
  return space->mesh->tables.of_degree[space->degree.at[leaf]];
}

/* The coefficient of a shape is its entry's times the sign, which is 0 for a mode beyond its edge's degree.
 */
typedef struct {
  int entry;
  float sign;
} shape_link;

/* For each shape of a leaf. */
void link_shapes(const modal_space *space, int leaf, shape_link *links);

/* The same for a side's two ends, and then its modes up to its own degree. */
shape_link link_on_side(const modal_space *space, int side, int index);

void gather_local(const modal_space *space, int leaf, const double *x, double *local);

/* y += the transpose of that. */
void scatter_local(const modal_space *space, int leaf, const double *local, double *y);

/* Copies what two spaces on one mesh have in common, and sets the rest of `to` to zero. */
void copy_between(const modal_space *from_space, const double *from, const modal_space *to_space, double *to);

/* Each field of so many vectors that follow each other, in place of what `fields` held. */
strata_status export_vectors(const modal_space *space, int count, const double *vectors, field_list *fields);

/* The local vector of such fields, cut off or filled up to that degree. */
void local_of_fields(int count, const hp_function *fields, int leaf, int degree, double *local);
