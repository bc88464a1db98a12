#include "quantity/quantities.h"

#include <float.h>

#include "quantity/flux.h"
#include "quantity/growth.h"
#include "quantity/integral.h"
#include "quantity/load.h"
#include "quantity/maximum.h"
#include "quantity/point.h"

void appraisal_free(appraisal *ap) {
  free(ap->measures);
  free(ap->quantities);
  dual_free(&ap->dual);
  free(ap->shares);
}

/* Under hp, R of a nodal function has the error of the mesh too, and R of a hat function does not. */
static strata_status find_surpluses(const survey *sv, double *surplus) {
  const leaf_mesh *leaves = &sv->space->leaves;
  SCOPED bool *counted = NULL;
  TRY(ALLOCATE(counted, leaves->node_count));
  for (int k = 0; k < leaves->count; k++)
    for (int i = 0; i < triangle_size(sv->space->degree); i++) {
      const int *nodes = leaf_nodes(leaves, k);
      const vec2 at = leaves->layout->reference[i];
      const double hats[3] = {1 - at.x - at.y, at.x, at.y};
      for (int c = 0; c < 3 && !counted[nodes[i]]; c++)
        if (!sv->space->a->fixed[nodes[c]]) surplus[nodes[c]] += hats[c] * sv->residual[nodes[i]];
      counted[nodes[i]] = true;
    }
  return STRATA_OK;
}

strata_status begin_survey(survey *sv, double **storage) {
  leaf_mesh *leaves = &sv->eq->space.leaves;
  TRY(ALLOCATE(*storage, 2 * (ptrdiff_t)leaves->node_count));
  TRY(leaves_index(leaves));
  for (int i = 0; i < leaves->node_count; i++) sv->scale = larger(sv->scale, fabs(sv->u[i]));
  if (sv->scale == 0) sv->scale = 1;
  EACH_ITEM (p, sv->form->points)
    if (is_source(sv->form, p))
      add_point_load(sv->space, locate_vertex(sv->space, p->vertex), p->value, &sv->eq->r);
  residual_at_nodes(sv->space, &sv->eq->r, *storage);
  sv->residual = *storage;
  sv->surplus = *storage + leaves->node_count;
  return find_surpluses(sv, *storage + leaves->node_count);
}

static void mark_defect(reading *r) {
  if (r->defect.kind) r->error = r->defect.kind == SINGULAR ? INFINITY : NAN;
}

/* ---- Measures ---- */

/* `out` has the last mesh's error, and room for the shares; those and `dual` are zeros. */
static strata_status take_measure(const survey *sv, const measure *m, const hot_spot_list *spots,
                                  reading *out, dual_solution *dual, strata_error *error) {
  SCOPED_BY(residual_free) residual load = {0};
  SCOPED_BY(broken_free) broken_function w = {0};
  const double last_error = out->error;
  *out = (reading){.shares = out->shares};
  TRY(residual_init(&load, sv->space));
  if (m->kind == POINT_VALUE) TRY(measure_at_point(sv, m, out, &load, error));
  if (m->kind == MAXIMUM) TRY(measure_maximum(sv, m, out, &load, error));
  if (m->kind == INTEGRAL) TRY(integrate_measure(sv, m, last_error, out, &load, error));
  if (m->kind == INTEGRAL && m->reads_flux && !out->defect.kind)
    TRY(correct_flux(sv, m, &w, out, &load, error));
  if (out->defect.kind <= TWO_SIDED) TRY(check_growth(sv, m, spots, out, error));
  if (!out->defect.kind && m->formula.code.depends & ON_SOLUTION)
    TRY(solve_dual(sv, &load, &w, dual, out, error));
  out->error += out->noise;
  for (int k = 0; k < sv->space->leaves.count; k++) out->error += out->shares[k];
  mark_defect(out);
  return STRATA_OK;
}

/* ---- Formulas of them ---- */

typedef struct {
  const reading *measures;
  int changed; /* this one is moved up at the second point, and down at the third */
  double step;
} variation;

static void supply_measure(const void *context, input source, int first, int count, double *values) {
  const variation *v = context;
  const int k = -1 - source.id;
  for (int i = first; i < first + count; i++)
    values[i - first] = v->measures[k].value + (k != v->changed || i == 0 ? 0 : i == 1 ? v->step : -v->step);
}

static strata_status vary(const quantity *q, const reading *measures, int k, double step, double values[3]) {
  return program_run(&q->formula, 3, supply_measure, &(variation){measures, k, step}, values);
}

/* Writes which measures it reads. */
static void find_measures(const quantity *q, bool *read) {
  EACH_ITEM (step, q->formula.code)
    if (step->op == OP_INPUT) read[-1 - step->input.id] = true;
}

/* A formula that ends within the error of a measure, as a square root may, has the error of the other side.
 */
static strata_status combine(const quantity *q, const reading *measures, int count, reading *out) {
  SCOPED bool *read = NULL;
  double f[3];
  TRY(ALLOCATE(read, count));
  find_measures(q, read);
  TRY(vary(q, measures, -1, 0, f));
  *out = (reading){.value = f[0] + 0.0};
  out->error = out->noise = 4 * DBL_EPSILON * fabs(f[0]);
  for (int k = 0; k < count; k++) {
    if (!read[k]) continue;
    TRY(vary(q, measures, k, measures[k].error, f));
    const double change = fmax(fabs(f[1] - f[0]), fabs(f[2] - f[0]));
    out->error += change;
    if (change > 0) out->noise += change * (measures[k].noise / measures[k].error);
    if (measures[k].defect.kind > out->defect.kind) out->defect = measures[k].defect;
  }
  if (!out->defect.kind && !(isfinite(out->value) && isfinite(out->error))) out->defect.kind = UNCOMBINED;
  mark_defect(out);
  return STRATA_OK;
}

/* ---- The goal ---- */

/* What is kept of a measure until the goal's derivative by it is known. */
typedef struct {
  double *shares;
  dual_solution dual;
} details;

typedef struct {
  details *at;
  ptrdiff_t count;
} details_list;

static void details_free(details *d) {
  free(d->shares);
  dual_free(&d->dual);
  *d = (details){0};
}

static void details_list_free(details_list *list) {
  EACH_ITEM (d, *list) details_free(d);
  free(list->at);
}

static strata_status sum_goal(appraisal *ap, const survey *sv, const details_list *kept) {
  const int leaves = sv->space->leaves.count;
  TRY(dual_init(&ap->dual, sv->space));
  TRY(ALLOCATE(ap->shares, leaves));
  for (int k = 0; k < kept->count; k++) {
    const details *d = &kept->at[k];
    const double step = larger(1e-6 * fabs(ap->measures[k].value), 1e-3 * ap->measures[k].error);
    double f[3];
    if (!d->shares || ap->measures[k].defect.kind || step == 0) continue;
    TRY(vary(sv->form->goal, ap->measures, k, step, f));
    const double slope = (f[1] - f[2]) / (2 * step), weight = isfinite(slope) ? slope : 1;
    for (int i = 0; i < sv->space->a->size; i++) ap->dual.z[i] += weight * d->dual.z[i];
    for (int i = 0; i < leaves; i++) {
      ap->dual.indicators[i] += fabs(weight) * d->dual.indicators[i];
      ap->shares[i] += fabs(weight) * d->shares[i];
    }
  }
  return STRATA_OK;
}

static strata_status take_measures(appraisal *ap, const survey *sv, bool all, details_list *kept,
                                   strata_error *error) {
  const weak_form *form = sv->form;
  SCOPED hot_spot_list spots = {0};
  SCOPED bool *for_goal = NULL;
  TRY(ALLOCATE(for_goal, form->measures.count));
  if (form->goal) find_measures(form->goal, for_goal);
  TRY(find_hot_spots(sv, &spots, error));
  for (int k = 0; k < form->measures.count; k++) {
    details *d = &kept->at[k];
    if (!all && !for_goal[k]) continue;
    TRY(ALLOCATE(d->shares, sv->space->leaves.count));
    TRY(dual_init(&d->dual, sv->space));
    reading found = {.error = ap->measures[k].error, .shares = d->shares};
    TRY(take_measure(sv, &form->measures.at[k], &spots, &found, &d->dual, error));
    found.shares = NULL;
    ap->measures[k] = found;
    if (!for_goal[k]) details_free(d);
  }
  return STRATA_OK;
}

strata_status appraise(appraisal *ap, const survey *sv, bool all, strata_error *error) {
  const weak_form *form = sv->form;
  const int count = (int)form->measures.count;
  SCOPED_BY(details_list_free) details_list kept = {0};
  dual_free(&ap->dual);
  ap->dual = (dual_solution){0};
  free(ap->shares);
  ap->shares = NULL;
  if (!ap->measures) TRY(ALLOCATE(ap->measures, count));
  if (!ap->quantities) TRY(ALLOCATE(ap->quantities, form->quantities.count));
  TRY(ALLOCATE(kept.at, count));
  kept.count = count;
  TRY(take_measures(ap, sv, all, &kept, error));
  for (int i = 0; i < form->quantities.count; i++)
    TRY(combine(&form->quantities.at[i], ap->measures, count, &ap->quantities[i]));
  return form->goal ? sum_goal(ap, sv, &kept) : STRATA_OK;
}
