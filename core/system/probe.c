#include "system/probe.h"

#include <float.h>

/* A point this near an edge, in reference coordinates, is on it. */
static const double ON_EDGE = 1e-9;

/* A formula jumps at a point if the leaves there differ by so many times what the reference changes. */
static const double JUMP = 100;

/* What stands for infinity, as a factor on a gradient. */
static const double HUGE_FACTOR = 1e9;

double weight_on_side(const probe *p, int side) {
  const system_mesh *mesh = &p->solution->mesh;
  const int own = start_side_of(mesh, side);
  if (own < 0) return 0;
  return max_int(0, map_get(&p->measure->sides, key_of(side_vertex(mesh->form->start, own, 0),
                                                       side_vertex(mesh->form->start, own, 1)))) /
         2.0;
}

strata_status sample_measure(const probe *p, sample *s, int leaf, const site *at,
                             const discrete_problem *of) {
  double local[MAX_RATED_LOCAL];
  gather_state(of, leaf, of->x.at, at->degree, local);
  sample_leaf(s, &p->solution->mesh, leaf, at, p->measure->formula.steps.results);
  find_state(s, local);
  return evaluate_program(s, &p->measure->formula.code);
}

/* Where it has no slope, as a length has none at 0, it counts as flat. */
strata_status add_measure_load(const probe *p, sample *s, double factor, double *local) {
  const weak_terms *slope = &p->linear->slope;
  if (!slope->rows) return STRATA_OK;
  TRY(evaluate_program(s, &slope->values.code));
  EACH_ITEM (value, s->values)
    if (!isfinite(*value)) *value = 0;
  add_local_residual(s, slope, NULL, factor, local);
  return STRATA_OK;
}

defect defect_in_leaf(const probe *p, int kind, location where) {
  const affine_map map = leaf_map(&p->solution->mesh.leaves, where.leaf);
  return (defect){kind, p->solution->mesh.leaves.at[where.leaf].root, affine_point(&map, where.reference)};
}

/* ---- Points ---- */

/* Writes the solution's value and then the reference's, whose sample stays. */
static strata_status sample_both(const probe *p, workspace *w, location where, int edge, double values[2]) {
  const system_solution *s = p->solution;
  TRY(site_at_point(&w->site, s->reference.space.degree.at[where.leaf], edge, where.reference));
  for (int k = 0; k < 2; k++) {
    TRY(sample_measure(p, &w->sample, where.leaf, &w->site, k ? &s->reference : &s->solved));
    values[k] = w->sample.values.at[0];
  }
  return STRATA_OK;
}

strata_status take_value_at(probe *p, workspace *w, location where, int edge) {
  const system_solution *s = p->solution;
  double values[2], local[MAX_LOCAL] = {0};
  TRY(sample_both(p, w, where, edge, values));
  p->reading.value = values[1];
  p->change = values[1] - values[0];
  p->reading.noise += 16 * DBL_EPSILON * fabs(values[1]);
  if (!isfinite(p->change)) p->reading.defect = defect_in_leaf(p, UNDEFINED, where);
  w->sample.weight[0] = 1;
  TRY(add_measure_load(p, &w->sample, 1, local));
  scatter_local(&s->reference.space, where.leaf, local, p->load);
  return STRATA_OK;
}

/* The solution itself is infinite at a point source. */
strata_status find_limit(const probe *p, workspace *w, int side, int edge, double *limit) {
  const system_solution *s = p->solution;
  const weak_form *form = s->mesh.form;
  double values[2], source[MAX_FIELDS] = {0};
  bool singular = p->measure->reads_slope && has_infinite_gradient(&s->corners, &s->estimate, side);
  EACH_ITEM (point, form->points)
    if (is_source(form, point) && point->vertex == s->mesh.corner.at[side]) {
      source[form->conditions.at[point->condition].field] = copysign(1, point->value);
      singular = true;
    }
  *limit = NAN;
  if (!singular) return STRATA_OK;
  TRY(sample_both(p, w, (location){side / 3, along_edge(side % 3, 0)}, edge, values));
  for (int row = 0; row < STATE_ROWS * form->system->fields; row++) {
    double *own = &w->sample.state[row];
    *own = row % STATE_ROWS ? HUGE_FACTOR * *own : *own + HUGE_FACTOR * source[row / STATE_ROWS] * fabs(*own);
  }
  TRY(evaluate_program(&w->sample, &p->measure->formula.code));
  const double far = w->sample.values.at[0];
  if (fabs(far) > sqrt(sqrt(HUGE_FACTOR)) * fabs(values[1])) *limit = copysign(INFINITY, far);
  return STRATA_OK;
}

/* Lists the same point in the other leaves that have it. */
static strata_status find_twins(const system_mesh *mesh, location where, int *vertex, location **twins,
                                int *count) {
  const double share[3] = {1 - where.reference.x - where.reference.y, where.reference.x, where.reference.y};
  *vertex = -1;
  *count = 0;
  for (int i = 0; i < 3; i++)
    if (share[i] > 1 - ON_EDGE) *vertex = mesh->corner.at[3 * where.leaf + i];
  int room = 1;
  EACH_ITEM (corner, mesh->corner) room += *corner == *vertex;
  TRY(ALLOCATE(*twins, room));
  for (int side = 0; *vertex >= 0 && side < mesh->corner.count; side++)
    if (mesh->corner.at[side] == *vertex)
      (*twins)[(*count)++] = (location){side / 3, along_edge(side % 3, 0)};
  for (int e = 0; e < 3 && *vertex < 0 && !*count; e++) {
    const side other = leaf_across(&mesh->leaves, where.leaf, e);
    if (share[previous3(e)] < ON_EDGE && other.triangle != NO_TRIANGLE)
      (*twins)[(*count)++] = (location){other.triangle, along_edge(other.edge, share[e])};
  }
  return STRATA_OK;
}

/* A gradient differs from leaf to leaf, which counts as an error of each. */
strata_status take_point_value(probe *p) {
  const system_mesh *mesh = &p->solution->mesh;
  const location where =
      locate_on_leaves(mesh->hierarchy, &mesh->leaves, p->measure->root, p->measure->point);
  SCOPED_BY(workspace_release) workspace *w = NULL;
  SCOPED location *twins = NULL;
  int vertex, count;
  TRY(workspace_create(&w));
  TRY(take_value_at(p, w, where, INSIDE));
  TRY(find_twins(mesh, where, &vertex, &twins, &count));
  double spread = 0, changes = fabs(p->change), values[2], limit = NAN;
  for (const location *twin = twins; twin < twins + count; twin++) {
    TRY(sample_both(p, w, *twin, INSIDE, values));
    const double apart = fabs(values[1] - p->reading.value);
    p->reading.shares[twin->leaf] += isfinite(apart) ? apart / count : 0;
    spread = larger(apart, spread);
    changes += fabs(values[1] - values[0]);
    const int corner = twin->reference.x > 0.5 ? 1 : twin->reference.y > 0.5 ? 2 : 0;
    if (vertex >= 0 && isnan(limit)) TRY(find_limit(p, w, 3 * twin->leaf + corner, INSIDE, &limit));
  }
  if (spread > JUMP * changes + 1e-5 * fabs(p->reading.value) && spread > JUMP * p->reading.noise)
    p->reading.defect = defect_in_leaf(p, TWO_SIDED, where);
  if (!isnan(limit)) p->reading.defect = defect_in_leaf(p, SINGULAR, where);
  return STRATA_OK;
}
