#include "quantity/quantities.h"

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
    double weight = 0;
    if (!d->shares) continue;
    TRY(goal_slope(sv->form, ap->measures, k, &weight));
    if (weight == 0) continue;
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
  TRY(combine_readings(form, ap->measures, ap->quantities));
  return form->goal ? sum_goal(ap, sv, &kept) : STRATA_OK;
}
