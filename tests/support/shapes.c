#include "support/shapes.h"

#include "mesh/layout.h"

vec3 ring(double s, double t) { return (vec3){(1 + s) * cos(2 * M_PI * t), (1 + s) * sin(2 * M_PI * t), 0}; }
vec3 quarter_ring(double s, double t) { return ring(s, t / 4); }
vec3 slab(double s, double t) { return (vec3){2 * s, t, 0}; }

static void add_cell(strata_domain *domain, strata_cell_kind kind, int size, const vec3 *nodes) {
  strata_error error;
  int numbers[MAX_HALF];
  for (int i = 0; i < size; i++) {
    numbers[i] = strata_domain_point_count(domain);
    assert_ok(strata_domain_add_points(domain, 1, (double[]){nodes[i].x, nodes[i].y, nodes[i].z}, &error));
  }
  assert_ok(strata_domain_add_cells(domain, kind, 1, size, numbers, &error));
}

static void add_triangle(strata_domain *domain, const grid *g, affine_map part) {
  const int n = max_int(1, g->order), size = g->edges_only ? 3 * n : triangle_size(n);
  layout l;
  vec3 nodes[MAX_NODES];
  layout_init(&l, n);
  for (int i = 0; i < size; i++)
    nodes[i] = g->map(affine_point(&part, l.reference[i]).x, affine_point(&part, l.reference[i]).y);
  add_cell(domain, n > 1 ? STRATA_LAGRANGE_TRIANGLE : STRATA_POLYGON, size, nodes);
}

static void add_quadrilateral(strata_domain *domain, const grid *g, int i, int j) {
  const int n = max_int(1, g->order);
  int place[MAX_HALF][2] = {{0, 0}, {n, 0}, {n, n}, {0, n}}, size = 4;
  for (int e = 0; e < 4; e++)
    for (int k = 1; k < n; k++)
      memcpy(place[size++], e % 2 ? (int[]){e == 1 ? n : 0, k} : (int[]){k, e ? n : 0}, sizeof *place);
  for (int k = 0; !g->edges_only && k < (n - 1) * (n - 1); k++)
    memcpy(place[size++], (int[]){1 + k % (n - 1), 1 + k / (n - 1)}, sizeof *place);
  vec3 nodes[MAX_HALF];
  for (int k = 0; k < size; k++)
    nodes[k] = g->map((i + (double)place[k][0] / n) / g->across, (j + (double)place[k][1] / n) / g->along);
  add_cell(domain, n > 1 ? STRATA_LAGRANGE_QUADRILATERAL : STRATA_POLYGON, size, nodes);
}

strata_domain *grid_domain(grid g) {
  strata_error error;
  strata_domain *domain;
  assert_ok(strata_domain_create(&domain, &error));
  for (int i = 0; i < g.across; i++)
    for (int j = 0; j < g.along; j++) {
      const vec2 low = {(double)i / g.across, (double)j / g.along},
                 high = {(i + 1.0) / g.across, (j + 1.0) / g.along};
      if (g.quadrilaterals) add_quadrilateral(domain, &g, i, j);
      if (g.quadrilaterals) continue;
      add_triangle(domain, &g, affine_of(low, (vec2){high.x, low.y}, high));
      add_triangle(domain, &g, affine_of(low, high, (vec2){low.x, high.y}));
    }
  const int cells = strata_domain_cell_count(domain);
  SCOPED unsigned char *inside = allocate(cells, 1);
  for (int half = 0; half < 2; half++) {
    for (int c = 0; c < cells; c++) inside[c] = (2 * c >= cells) == half;
    assert_ok(strata_domain_add_array(
        domain, &(strata_array){half ? "second" : "first", STRATA_ON_CELLS, STRATA_BYTE, 1, inside}, &error));
  }
  return domain;
}

/* The signs of the coordinates differ from face to face, so half of the faces are inside out. */
strata_domain *sphere_domain(int n, int order) {
  strata_error error;
  strata_domain *domain;
  layout l;
  layout_init(&l, order);
  assert_ok(strata_domain_create(&domain, &error));
  for (int cell = 0; cell < 8 * 2 * n * n; cell++) {
    const int face = cell % 8, down = cell / 8 % 2, i = cell / 16 % n, j = cell / 16 / n,
              step = down ? -1 : 1;
    if (i + j + down >= n) continue;
    vec3 nodes[MAX_NODES];
    for (int k = 0; k < triangle_size(order); k++) {
      const double a = (i + down + step * l.reference[k].x) / n, b = (j + down + step * l.reference[k].y) / n;
      nodes[k] = unit3((vec3){face & 1 ? -a : a, face & 2 ? -b : b, (face & 4 ? -1 : 1) * (1 - a - b)});
    }
    add_cell(domain, STRATA_LAGRANGE_TRIANGLE, triangle_size(order), nodes);
  }
  return domain;
}

strata_domain *outline_domain(shape_map map, int points) {
  strata_error error;
  strata_domain *domain;
  assert_ok(strata_domain_create(&domain, &error));
  for (int i = 0; i < points; i++)
    add_cell(domain, STRATA_POLYLINE, 2,
             (vec3[]){map((double)i / points, 0), map((double)((i + 1) % points) / points, 0)});
  return domain;
}

double total_flux(const strata_run *run) {
  double sum = 0;
  for (int i = 0; strata_run_column(run, i); i++)
    if (!strncmp(strata_run_column(run, i), "flux_", 5)) sum += last(run, strata_run_column(run, i));
  return sum;
}

void assert_no_warnings(const strata_run *run) {
  if (strata_run_warning(run, 0)) fail_msg("warning: %s", strata_run_warning(run, 0));
}
