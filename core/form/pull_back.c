#include "form/pull_back.h"

/* The values at a point are `stride` apart. On a surface K is a multiple of the identity. */
static void pull_back_coefficients(const geometry *g, const mapped_point *m, int stride, double *k) {
  const double density = density_at(g, m);
  vec3 gradient[2], flow[2];
  for (int i = 0; i < 2; i++) {
    gradient[i] = mapped_gradient(m, (vec2){i == 0, i == 1});
    flow[i] = lifted(times_diffusion(k, stride, 0, flattened(gradient[i])));
    flow[i].z = k[K_XX * stride] * gradient[i].z;
  }
  k[K_XX * stride] = density * inner3(gradient[0], flow[0]);
  k[K_YY * stride] = density * inner3(gradient[1], flow[1]);
  k[K_XY * stride] = density * inner3(gradient[0], flow[1]);
  k[REACTION * stride] *= density;
}

static void pull_back_gradient(const geometry *g, const mapped_point *m, int stride, double *u) {
  const vec3 gradient = {u[EXACT_DX * stride], u[EXACT_DY * stride],
                         g->start->plane.surface ? u[EXACT_DZ * stride] : 0};
  for (int k = 0; k < 2; k++) u[(EXACT_DX + k) * stride] = inner3(gradient, m->tangent[k]);
}

/* The axis has no area, however its points are rounded. */
static void pull_back_on_edge(const geometry *g, const mapped_point *m, int side, bool on_axis, int stride,
                              double *data) {
  const vec2 along = minus(along_side(g->start, side, 1), along_side(g->start, side, 0));
  const double density = on_axis ? 0 : weight_at(g, m) * norm3(tangent_along(m, along)) / norm(along);
  for (int k = 0; k < BOUNDARY_RESULTS; k++) data[k * stride] *= density;
}

void pull_back(const geometry *g, transformation law, const evaluation_points *where,
               const mapped_point *mapped, double *values) {
  const int count = where->groups * where->size;
  for (int group = 0; group < where->groups; group++) {
    const int root = where->roots[group];
    if (law != AS_GRADIENT && !needs_metric(g, root)) continue;
    const bool on_axis = law == AS_EDGE_DENSITY && is_on_axis(g, 3 * root + where->edges[group]);
    for (int i = group * where->size; i < (group + 1) * where->size; i++) switch (law) {
        case AS_SCALAR: return;
        case AS_DENSITY: values[i] *= density_at(g, &mapped[i]); break;
        case AS_EDGE_DENSITY:
          pull_back_on_edge(g, &mapped[i], 3 * root + where->edges[group], on_axis, count, values + i);
          break;
        case AS_COEFFICIENTS: pull_back_coefficients(g, &mapped[i], count, values + i); break;
        case AS_GRADIENT: pull_back_gradient(g, &mapped[i], count, values + i); break;
      }
  }
}
