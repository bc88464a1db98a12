/* Element matrices: the bilinear form on one triangle, in its hierarchical basis.
 *
 *     a_T(u, v) = integral over T of (K grad u . grad v + c u v) + integral over its Robin edges of alpha u v
 */
#pragma once

#include "base/parallel.h"
#include "fem/coefficient_scale.h"
#include "fem/edge.h"

enum { NO_ELEMENT = -1 };

typedef struct {
  affine_map map;
  int root;
  edge_tags tags; /* of its Robin edges, the only ones that change a matrix */
  double scale;   /* its coefficient_scale, once computed */
} element;

typedef struct {
  const weak_form *form;
  const basis *basis;
  LIST(element) all;
  double_list matrices;      /* element_size for each, as of the last elements_compute */
  conditioning conditioning; /* of those */
  double *reference_tensor;
} element_table;

void elements_init(element_table *table, const weak_form *form, const basis *tables);
void elements_free(element_table *table);

/* Empties the table. */
void elements_clear(element_table *table);

/* The element of a triangle, and that of an element's child; to be pushed on `all`. */
element element_of(const weak_form *form, const triangle *t);
static inline element child_element(const element *parent, int child) {
  return (element){affine_child(&parent->map, child), parent->root, child_tags(parent->tags, child), 0};
}

/* Whether similar triangles of its start triangle have the same matrices, up to the reaction. */
static inline bool can_share(const element_table *table, const element *e) {
  return !e->tags && !varies_in_chart(table->form, e->root);
}

/* Integrates the elements that were added since the last call. `given` is NULL, or has for each the constants
 * to take in place of the form's, on the IDENTITY. Unless `means` is NULL, it gets those of the elements
 * whose coefficients are even. */
strata_status elements_compute(element_table *table, int threads, const coefficient_mean *given,
                               coefficient_mean *means, strata_error *error);

/* Of what the pieces of a loop over elements have found. */
void add_conditioning(element_table *table, const conditioning found[MAX_PIECES]);

/* An element's matrices, with n = triangle_size and r = half_red_size, in the hierarchical basis. */
KERNEL int element_size(int p) {
  const int n = triangle_size(p), r = half_red_size(p);
  return n * (n + 1) + r * n + r * r;
}

/* n by n: the triangle's own. One more column has its row sums. */
KERNEL const double *element_matrix(int p, const element_table *table, int e) {
  return table->matrices.at + (ptrdiff_t)e * element_size(p);
}

/* n by n: the same, for `differences`. It shares all columns but the last with element_matrix. */
KERNEL const double *element_action(int p, const element_table *table, int e) {
  return element_matrix(p, table, e) + triangle_size(p);
}

/* r by n: the rows of the red nodes, for `differences`. This and the next are zero where a condition holds in
 * the whole triangle, so that a local problem adds nothing there. */
KERNEL const double *coupling_after(int p, const double *action) {
  return action + triangle_size(p) * triangle_size(p);
}

/* r by r: among the red nodes, with the triangle's own eliminated. */
KERNEL const double *red_block_after(int p, const double *action) {
  return coupling_after(p, action) + half_red_size(p) * triangle_size(p);
}

/* a_T(u, u), without the constant in u. */
double element_energy(const element_table *table, int e, const double *u);
