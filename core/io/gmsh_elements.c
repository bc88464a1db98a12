#include "io/gmsh_elements.h"

static int whole_size(int corners, int n) {
  return corners == 4 ? (n + 1) * (n + 1) : corners == 3 ? (n + 1) * (n + 2) / 2 : corners == 2 ? n + 1 : 1;
}

element_type element_type_of(int number) {
  static const struct {
    int corners;
    bool whole;
    int of_order[MAX_CELL_ORDER];
  } families[] = {{1, true, {15}},
                  {2, true, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
                  {3, true, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}},
                  {4, true, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}},
                  {3, false, {2, 9, 20, 22, 24, 52, 53, 54, 55, 56}},
                  {4, false, {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}}};
  for (int n = 1; n <= MAX_CELL_ORDER && number; n++)
    for (int i = 0; i < COUNT_OF(families); i++) {
      const int corners = families[i].corners;
      if (families[i].of_order[n - 1] == number)
        return (element_type){corners, n, families[i].whole ? whole_size(corners, n) : corners * n};
    }
  return (element_type){0};
}

static strata_cell_kind kind_of(element_type type) {
  if (type.order == 1) return type.corners == 2 ? STRATA_POLYLINE : STRATA_POLYGON;
  return (strata_cell_kind)(STRATA_LAGRANGE_CURVE + type.corners - 2);
}

/* Node (i, j) lies i steps from corner 0 toward corner 1, and j toward the last corner. */
typedef struct {
  int i, j;
} place;

/* Gmsh lists an element ring by ring: its corners, and then its edges all the way round. VTK lists a triangle
 * in the same way. */
static void list_places(int corners, int order, place *out) {
  for (int n = order, low = 0; n >= 0; n -= corners == 3 ? 3 : 2, low++) {
    const place unit[4] = {{0, 0}, {1, 0}, {corners == 4, 1}, {0, 1}};
    for (int c = 0; c < (n ? corners : 1); c++) *out++ = (place){low + n * unit[c].i, low + n * unit[c].j};
    for (int c = 0; c < corners; c++) {
      const place a = unit[c], b = unit[(c + 1) % corners];
      for (int k = 1; k < n; k++)
        *out++ = (place){low + (n - k) * a.i + k * b.i, low + (n - k) * a.j + k * b.j};
    }
  }
}

/* VTK runs along the edges of a quadrilateral toward greater i and j, and through its inside row by row. */
static int quadrilateral_node(int n, place p) {
  const bool side = p.i % n == 0, level = p.j % n == 0;
  if (side && level) return p.j ? 2 + !p.i : p.i > 0;
  if (level) return 3 + (p.j ? 2 : 0) * (n - 1) + p.i;
  if (side) return 3 + (p.i ? 1 : 3) * (n - 1) + p.j;
  return 4 * n + (p.j - 1) * (n - 1) + p.i - 1;
}

strata_status add_element(strata_domain *domain, element_type type, const int *nodes, int_list *completed,
                          strata_error *error) {
  const int size = whole_size(type.corners, type.order);
  int v[MAX_ELEMENT_NODES];
  place places[MAX_ELEMENT_NODES];
  if (type.corners == 4) list_places(4, type.order, places);
  for (int k = 0; k < size; k++) {
    v[type.corners == 4 ? quadrilateral_node(type.order, places[k]) : k] =
        k < type.nodes ? nodes[k] : strata_domain_point_count(domain);
    if (k >= type.nodes) TRY(strata_domain_add_points(domain, 1, (double[3]){0}, error));
  }
  if (size > type.nodes) TRY(PUSH(*completed, strata_domain_cell_count(domain)));
  return strata_domain_add_cells(domain, kind_of(type), 1, size, v, error);
}

bool cell_is_element(const strata_domain *domain, int cell, element_type type, const int *nodes) {
  const domain_cell known = domain->cells.at[cell];
  int shared = 0;
  for (int k = 0; k < type.nodes * known.nodes; k++)
    shared += nodes[k % type.nodes] == domain->corners.at[known.first + k / type.nodes];
  return known.size == type.corners && known.nodes == whole_size(type.corners, type.order) &&
         shared >= type.nodes;
}

typedef double lattice[MAX_CELL_ORDER + 1][MAX_CELL_ORDER + 1];

/* Coons's patch. */
static double blend_quadrilateral(lattice f, int n, place p) {
  const double s = (double)p.i / n, t = (double)p.j / n;
  return (1 - t) * f[p.i][0] + t * f[p.i][n] + (1 - s) * (f[0][p.j] - (1 - t) * f[0][0] - t * f[0][n]) +
         s * (f[n][p.j] - (1 - t) * f[n][0] - t * f[n][n]);
}

/* The three lines through the node along the edges each give a linear blend of their ends. Half their sum,
 * less half the linear blend of the corners, reproduces quadratics. */
static double blend_triangle(lattice f, int n, place p) {
  const int i = p.i, j = p.j, k = n - i - j;
  return ((k * f[0][j] + i * f[n - j][j]) / (n - j) + (k * f[i][0] + j * f[i][n - i]) / (n - i) +
          (i * f[n - k][0] + j * f[0][n - k]) / (n - k) - (k * f[0][0] + i * f[n][0] + j * f[0][n]) / n) /
         2;
}

/* Differences from the first corner keep a constant exact. */
static void blend_cell(const int *v, domain_cell cell, ptrdiff_t stride, double *values) {
  const int n = lagrange_order(cell.given, cell.nodes);
  const double first = values[stride * v[0]];
  place places[MAX_ELEMENT_NODES] = {{0}};
  lattice f = {{0}};
  list_places(cell.size, n, places);
  for (int k = 0; k < cell.nodes; k++) {
    const place p = places[k];
    double *value = values + stride * v[cell.size == 4 ? quadrilateral_node(n, p) : k];
    if (k < cell.size * n)
      f[p.i][p.j] = *value - first;
    else
      *value = first + (cell.size == 4 ? blend_quadrilateral : blend_triangle)(f, n, p);
  }
}

void blend_inner_nodes(const strata_domain *domain, const int_list *completed, int components,
                       double *values) {
  for (ptrdiff_t i = 0; i < completed->count; i++) {
    const domain_cell cell = domain->cells.at[completed->at[i]];
    for (int k = 0; k < components; k++)
      blend_cell(domain->corners.at + cell.first, cell, components, values + k);
  }
}
