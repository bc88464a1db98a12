#include "quantity/reading.h"

#include <float.h>

#include "base/kernel.h"

void mark_defect(reading *r) {
  if (r->defect.kind) r->error = r->defect.kind == SINGULAR ? INFINITY : NAN;
}

typedef struct {
  double time;
  const reading *measures;
  int changed; /* this one is moved up at the second point, and down at the third */
  double step;
} variation;

static void supply_measure(const void *context, input source, int first, int count, double *values) {
  const variation *v = context;
  const int k = -1 - source.id;
  for (int i = first; i < first + count; i++)
    values[i - first] = k < 0 ? v->time
                              : v->measures[k].value + (k != v->changed || i == 0 ? 0
                                                        : i == 1                  ? v->step
                                                                                  : -v->step);
}

static strata_status vary(const weak_form *form, const quantity *q, const reading *measures, int k,
                          double step, double values[3]) {
  return program_run(&q->formula, 3, supply_measure, &(variation){form->time, measures, k, step}, values);
}

void find_measures(const quantity *q, bool *read) {
  EACH_ITEM (step, q->formula.code)
    if (step->op == OP_INPUT && step->input.id < 0) read[-1 - step->input.id] = true;
}

/* A formula that ends within the error of a measure, as a square root may, has the error of the other side.
 */
static strata_status combine(const weak_form *form, const quantity *q, const reading *measures,
                             reading *out) {
  const int count = (int)form->measures.count;
  SCOPED bool *read = NULL;
  double f[3];
  TRY(ALLOCATE(read, count));
  find_measures(q, read);
  TRY(vary(form, q, measures, -1, 0, f));
  *out = (reading){.value = f[0] + 0.0};
  out->error = out->noise = 4 * DBL_EPSILON * fabs(f[0]);
  for (int k = 0; k < count; k++) {
    if (!read[k]) continue;
    TRY(vary(form, q, measures, k, measures[k].error, f));
    const double change = fmax(fabs(f[1] - f[0]), fabs(f[2] - f[0]));
    out->error += change;
    if (change > 0) out->noise += change * (measures[k].noise / measures[k].error);
    if (measures[k].defect.kind > out->defect.kind) out->defect = measures[k].defect;
  }
  if (!out->defect.kind && !(isfinite(out->value) && isfinite(out->error))) out->defect.kind = UNCOMBINED;
  mark_defect(out);
  return STRATA_OK;
}

strata_status combine_readings(const weak_form *form, const reading *measures, reading *quantities) {
  for (int i = 0; i < form->quantities.count; i++)
    TRY(combine(form, &form->quantities.at[i], measures, &quantities[i]));
  return STRATA_OK;
}

strata_status goal_slope(const weak_form *form, const reading *measures, int k, double *slope) {
  const double step = larger(1e-6 * fabs(measures[k].value), 1e-3 * measures[k].error);
  double f[3];
  *slope = 0;
  if (measures[k].defect.kind || step == 0) return STRATA_OK;
  TRY(vary(form, form->goal, measures, k, step, f));
  *slope = (f[1] - f[2]) / (2 * step);
  if (!isfinite(*slope)) *slope = 1;
  return STRATA_OK;
}
