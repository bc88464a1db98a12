#include "io/rim.h"

#include "base/map.h"
#include "base/sets.h"
#include "linalg/dense.h"

void area_vector(const strata_domain *domain, int a, int b, int c, double area[3]) {
  const double *xyz = domain->xyz.at, *p = xyz + 3 * a, *q = xyz + 3 * b, *r = xyz + 3 * c;
  for (int k = 0; k < 3; k++) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    area[k] = (q[i] - p[i]) * (r[j] - p[j]) - (q[j] - p[j]) * (r[i] - p[i]);
  }
}

static void cell_normal(const strata_domain *domain, int cell, double normal[3]) {
  const int *v = domain->corners.at + domain->cells.at[cell].first;
  double sum[3] = {0};
  for (int i = 2; i < domain->cells.at[cell].size; i++) {
    area_vector(domain, v[0], v[i - 1], v[i], normal);
    for (int k = 0; k < 3; k++) sum[k] += normal[k];
  }
  for (int k = 0; k < 3; k++) normal[k] = sum[k] / sqrt(dot(3, sum, sum));
}

void rim_normal(const strata_domain *domain, const rim_point *rim, int point, double normal[3]) {
  cell_normal(domain, rim[point].cell, normal);
  for (int k = 0; k < 3 && rim[point].reversed; k++) normal[k] = -normal[k];
}

/* Cell c has the faces 2c and 2c + 1, round which it runs as given and reversed. `faces` joins those that
 * continue each other, and `lone` leads from an edge to the face on which it runs toward its greater point,
 * or to `SHARED`. */
enum { SHARED = 2 * MAX_DOMAIN_ITEMS };

static strata_status join_faces(const strata_domain *domain, int *faces, map *lone) {
  for (int c = 0; c < domain->cells.count; c++) {
    const domain_cell cell = domain->cells.at[c];
    const int *v = domain->corners.at + cell.first;
    for (int k = 0; is_surface(cell) && k < cell.size; k++) {
      const int a = v[k], b = v[(k + 1) % cell.size], face = 2 * c + (a > b);
      const int other = map_get(lone, edge_key(a, b));
      TRY(map_set(lone, edge_key(a, b), other < 0 ? face : SHARED));
      for (int side = 0; side < 2 && other >= 0 && other != SHARED; side++)
        sets_join(faces, face ^ side, other ^ !side);
    }
  }
  return STRATA_OK;
}

/* A piece runs like its first cell, or against it if that is the way of the domain's first. */
static bool is_reversed(const strata_domain *domain, int *faces, int cell, int first) {
  const int face = sets_find(faces, 2 * cell);
  double own[3], model[3];
  cell_normal(domain, face / 2, own);
  cell_normal(domain, first, model);
  return face % 2 != (dot(3, own, model) < 0);
}

strata_status find_rim(const strata_domain *domain, rim_point **rim) {
  SCOPED int *faces = NULL;
  SCOPED map lone = {0};
  TRY(sets_create(&faces, 2 * domain->cells.count));
  TRY(join_faces(domain, faces, &lone));
  TRY(ALLOCATE(*rim, domain->xyz.count / 3));
  rim_point *at = *rim;
  for (ptrdiff_t p = 0; p < domain->xyz.count / 3; p++) at[p].next = at[p].previous = NOT_A_CORNER;
  for (int c = 0, first = -1; c < domain->cells.count; c++) {
    const domain_cell cell = domain->cells.at[c];
    const int *v = domain->corners.at + cell.first;
    for (int k = 0; is_surface(cell) && k < cell.size; k++) {
      const int ends[2] = {v[k], v[(k + 1) % cell.size]};
      if (first < 0) first = c;
      if (at[v[k]].next == NOT_A_CORNER) at[v[k]].next = INNER_CORNER;
      if (map_get(&lone, edge_key(ends[0], ends[1])) == SHARED) continue;
      const bool reversed = is_reversed(domain, faces, c, first);
      at[ends[reversed]] = (rim_point){ends[!reversed], at[ends[reversed]].previous, c, reversed};
      at[ends[!reversed]].previous = ends[reversed];
    }
  }
  return STRATA_OK;
}
