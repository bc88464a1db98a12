#include "hp/shapes.h"

/* A value with its gradient. */
typedef struct {
  double value, dx, dy;
} jet;

static inline jet jet_product(jet a, jet b) {
  return (jet){a.value * b.value, a.dx * b.value + a.value * b.dx, a.dy * b.value + a.value * b.dy};
}

static inline jet jet_sum(double s, jet a, double t, jet b) {
  return (jet){s * a.value + t * b.value, s * a.dx + t * b.dx, s * a.dy + t * b.dy};
}

static inline void put(shape_values *at, int i, jet f) {
  at->value[i] = f.value;
  at->dx[i] = f.dx;
  at->dy[i] = f.dy;
}

/* k L_k = (2k - 3) s L_(k-1) - (k - 3) L_(k-2), made homogeneous. */
static void edge_modes(int degree, jet a, jet b, jet *modes) {
  const jet s = jet_sum(1, b, -1, a), sum = jet_sum(1, a, 1, b), squared = jet_product(sum, sum);
  modes[0] = (jet){-1, 0, 0};
  modes[1] = s;
  for (int k = 2; k <= degree; k++)
    modes[k] = jet_sum((2.0 * k - 3) / k, jet_product(s, modes[k - 1]), (3.0 - k) / k,
                       jet_product(squared, modes[k - 2]));
}

static void put_inner_modes(int degree, int i, jet first, jet z, shape_values *at) {
  jet own = first, before = {0, 0, 0};
  for (int j = 0; i + j < degree; j++) {
    const double a = 2 * i - 1, k = j + 1, s = 2 * k + a, below = 1 / (2 * k * (k + a) * (s - 2));
    const jet factor = jet_sum((s - 1) * s * (s - 2) * below, z, (s - 1) * a * a * below, (jet){1, 0, 0}),
              next = jet_sum(1, jet_product(factor, own), -2 * (k + a - 1) * j * s * below, before);
    put(at, triangle_size(i + j) + 3 + j, own);
    before = own;
    own = next;
  }
}

void shapes_at(int degree, vec2 reference, shape_values *at) {
  const jet l[3] = {{1 - reference.x - reference.y, -1, -1}, {reference.x, 1, 0}, {reference.y, 0, 1}};
  jet modes[MAX_DEGREE + 2];
  put(at, 0, (jet){1, 0, 0});
  put(at, 1, l[1]);
  put(at, 2, l[2]);
  for (int e = 2; e >= 0; e--) {
    edge_modes(degree, l[e], l[next3(e)], modes);
    for (int k = 2; k <= degree; k++) put(at, edge_shape(e, k), modes[k]);
  }
  for (int i = 2; i < degree; i++)
    put_inner_modes(degree, i, jet_product(modes[i], l[2]), (jet){2 * reference.y - 1, 0, 2}, at);
}

void edge_shapes_at(int degree, double t, double *values) {
  double p[MAX_DEGREE + 2];
  legendre(degree, 2 * t - 1, p);
  values[0] = 1;
  values[1] = t;
  for (int k = 2; k <= degree; k++) values[k] = (p[k] - p[k - 2]) / (2 * k - 1);
}

/* Mode k is the coefficient of P_(k-1) in the derivative, and that is integrated by parts. */
void fit_edge_modes(int degree, const line_rule *line, const double *values, double *modes) {
  for (int k = 2; k <= degree; k++) modes[k - 2] = 0;
  for (int q = 0; q < line->count; q++) {
    double p[MAX_DEGREE + 1], slope[2] = {0, 0};
    legendre(degree, 2 * line->point[q] - 1, p);
    for (int k = 2; k <= degree; k++) {
      slope[k % 2] += (2 * k - 3) * p[k - 2]; /* of P_(k-1) */
      modes[k - 2] -= (2 * k - 1) * line->weight[q] * values[q] * slope[k % 2];
    }
  }
}
