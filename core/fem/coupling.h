/* Floating and periodic conditions as ties between the nodes of a mesh, and contacts as springs. */
#pragma once

#include "fem/discretization.h"
#include "fem/edge.h"
#include "mesh/seams.h"

/* Two edges of leaves that match: the one that follows, and its partner. */
typedef struct {
  side at[2];
  const boundary_condition *condition;
  bool along;       /* they run the same way */
  ptrdiff_t spring; /* the first of a contact's (p + 1)^2 */
} seam_edge;

/* After leaves_index. It has no springs as yet. */
seam_edge seam_edge_of(const weak_form *form, const leaf_mesh *leaves, const seam_piece *at);

/* All zeros is one without any. */
typedef struct {
  piece_list pieces;
  LIST(seam_edge) seam;
  tie_table ties;
  map conductor_of; /* node -> its floating condition */
  int_list anchor;  /* for each condition: if it floats, one of its nodes; else -1 */
} coupling;

void coupling_free(coupling *c);

/* After match_seams has set the pieces, and impose_dirichlet the fixed nodes. `leaves` must include all that
 * have a condition. Makes u obey the ties, and fixes the nodes that are tied to a fixed one. */
strata_status coupling_update(coupling *c, const discretization *d, leaf_mesh *leaves, double *u,
                              uint8_t *fixed, strata_error *error);

/* b += what flows in at points and into floating conductors. */
void add_nodal_loads(const weak_form *form, const coupling *c, double *b);

/* The point of a seam's edge k that is the fraction t along the first. */
static inline location seam_location(const seam_edge *s, int k, double t) {
  return (location){s->at[k].triangle, along_edge(s->at[k].edge, k && !s->along ? 1 - t : t)};
}

/* The node of its edge k that is, or faces, node j along the first. */
static inline int seam_node(const leaf_mesh *leaves, const seam_edge *s, int k, int j) {
  const int p = leaves->layout->degree;
  return leaf_nodes(leaves, s->at[k].triangle)[edge_node(p, s->at[k].edge, k && !s->along ? p - j : j)];
}
