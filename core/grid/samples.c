#include "grid/samples.h"

#include <math.h>

enum { MAX_NODES = (MAX_GRID_DEGREE + 1) * (MAX_GRID_DEGREE + 1) };

/* A node lies so many steps from corner 0 toward corner 1, and toward the last corner. */
typedef struct {
  int i, j;
} place;

/* Ring by ring: the corners, and then the edges all the way round. */
static void list_triangle(int degree, place *out) {
  for (int n = degree, low = 0; n >= 0; n -= 3, low++) {
    const place corners[3] = {{low, low}, {low + n, low}, {low, low + n}};
    for (int c = 0; c < (n ? 3 : 1); c++) *out++ = corners[c];
    for (int k = 1; k < n; k++) *out++ = (place){low + k, low};
    for (int k = 1; k < n; k++) *out++ = (place){low + n - k, low + k};
    for (int k = 1; k < n; k++) *out++ = (place){low, low + n - k};
  }
}

/* The nodes in VTK's order. A curve is the first edge of a quadrilateral. */
static void list_places(strata_cell_kind kind, int p, int q, place *out) {
  if (kind == STRATA_LAGRANGE_TRIANGLE) {
    list_triangle(p, out);
    return;
  }
  const place corners[4] = {{0, 0}, {p, 0}, {p, q}, {0, q}};
  const bool curve = kind == STRATA_LAGRANGE_CURVE;
  for (int c = 0; c < (curve ? 2 : 4); c++) *out++ = corners[c];
  for (int i = 1; i < p; i++) *out++ = (place){i, 0};
  if (curve) return;
  for (int j = 1; j < q; j++) *out++ = (place){p, j};
  for (int i = 1; i < p; i++) *out++ = (place){i, q};
  for (int j = 1; j < q; j++) *out++ = (place){0, j};
  for (int j = 1; j < q; j++)
    for (int i = 1; i < p; i++) *out++ = (place){i, j};
}

/* A basis function has such a factor for each side of the cell: its node is `steps` from that side, and the
 * point is `distance` steps from it. Bernstein's are right but for a constant. */
static double factor(cell_basis basis, int steps, double distance) {
  double product = 1;
  for (int k = 0; k < steps; k++) product *= (distance - (basis == BEZIER ? 0 : k)) / (k + 1);
  return product;
}

static double basis_at(const cell_shape *shape, place node, place sample) {
  const int p = shape->degree[0], q = shape->degree[1], n = shape->order;
  const double s = (double)(p * sample.i) / n, t = (double)(q * sample.j) / n;
  const double near = factor(shape->basis, node.i, s) * factor(shape->basis, node.j, t);
  if (shape->kind == STRATA_LAGRANGE_TRIANGLE)
    return near * factor(shape->basis, p - node.i - node.j, (double)(p * (n - sample.i - sample.j)) / n);
  return near * factor(shape->basis, p - node.i, p - s) * factor(shape->basis, q - node.j, q - t);
}

static bool is_rational(const joined_mesh *mesh, const joined_cell *cell) {
  const int *v = mesh->nodes + cell->first;
  for (int k = 1; cell->shape.basis == BEZIER && k < cell->shape.size; k++)
    if (islessgreater(mesh->weights[v[k]], mesh->weights[v[0]])) return true;
  return false;
}

void plan_samples(joined_mesh *mesh) {
  for (joined_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    if (is_rational(mesh, cell)) cell->shape.order = MAX_CELL_ORDER;
    mesh->sample_count += samples_of(cell);
  }
}

/* The share of each node in a sample. The only sample inside a triangle with a bubble is its seventh node. */
static void find_shares(const joined_mesh *mesh, const joined_cell *cell, const place *nodes, place sample,
                        double *shares) {
  const cell_shape *shape = &cell->shape;
  const bool rational = is_rational(mesh, cell), middle = shape->basis == BUBBLE && sample.i * sample.j == 1;
  double sum = 0;
  for (int k = 0; k < shape->size; k++) {
    shares[k] =
        middle || (shape->basis == BUBBLE && k == 6) ? middle && k == 6 : basis_at(shape, nodes[k], sample);
    if (rational) shares[k] *= mesh->weights[mesh->nodes[cell->first + k]];
    sum += shares[k];
  }
  for (int k = 0; k < shape->size; k++) shares[k] /= sum;
}

/* Differences from a node that has a share keep a value exact along an edge on which it is constant. */
static double blend(const int *v, const double *shares, int size, ptrdiff_t stride, const double *values) {
  int base = 0;
  double sum = 0;
  while (base + 1 < size && shares[base] == 0) base++;
  for (int k = base + 1; k < size; k++)
    if (shares[k] != 0) sum += shares[k] * (values[stride * v[k]] - values[stride * v[base]]);
  return values[stride * v[base]] + sum;
}

void sample_values(const joined_mesh *mesh, int components, double *values) {
  double *next = values + (ptrdiff_t)mesh->point_count * components, shares[MAX_NODES];
  place nodes[MAX_NODES] = {{0}}, samples[MAX_NODES] = {{0}};
  for (const joined_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    const cell_shape *shape = &cell->shape;
    if (!samples_of(cell)) continue;
    list_places(shape->kind, shape->degree[0], shape->degree[1], nodes);
    list_places(shape->kind, shape->order, shape->order, samples);
    for (int i = 0; i < samples_of(cell); i++) {
      find_shares(mesh, cell, nodes, samples[shape->corners + i], shares);
      for (int k = 0; k < components; k++)
        *next++ = blend(mesh->nodes + cell->first, shares, shape->size, components, values + k);
    }
  }
}
