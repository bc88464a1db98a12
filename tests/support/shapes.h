/* Domains that are images of a grid on the unit square. Each cell has its own points, so a run merges them.
 */
#pragma once

#include "base/vec3.h"
#include "support/runs.h"

typedef vec3 (*shape_map)(double s, double t);

typedef struct {
  shape_map map;
  int across, along;   /* cells in s and in t */
  int order;           /* 0 or 1 for straight cells */
  bool quadrilaterals; /* else each is two triangles */
  bool edges_only;     /* without the inner nodes */
} grid;

/* Its cell array `first` is 1 where s < 1/2, and `second` elsewhere. */
strata_domain *grid_domain(grid g);

/* The ring 1 < r < 2, whose angle goes with t, and its first quadrant. */
vec3 ring(double s, double t);
vec3 quarter_ring(double s, double t);

/* (0, 2) x (0, 1) */
vec3 slab(double s, double t);

/* The unit sphere as the eight faces of an octahedron, each cut into n^2 triangles of that order. */
strata_domain *sphere_domain(int n, int order);

/* A closed outline through that many points of a curve, from s = 0 to 1. */
strata_domain *outline_domain(shape_map map, int points);

/* The sum of the columns flux_k. */
double total_flux(const strata_run *run);

void assert_no_warnings(const strata_run *run);
