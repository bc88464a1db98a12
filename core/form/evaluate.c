#include "form/evaluate.h"

#include "base/kernel.h"
#include "form/pull_back.h"
#include "form/supply.h"

/* A triangle is judged without this share at its rim, so that a jump along an edge is not inside it. */
static const double RIM = 0x1p-40;

static const array_view ALL_CELLS = {.lines = true, .cells = true};

static bool needs_map(const geometry *g, const evaluation_points *where) {
  if (g->start->plane.surface) return true;
  for (int i = 0; has_metric(g) && i < where->groups; i++)
    if (needs_metric(g, where->roots[i])) return true;
  return false;
}

static void map_points(const geometry *g, const evaluation_points *where, mapped_point *mapped) {
  for (int group = 0, i = 0; group < where->groups; group++)
    for (; i < (group + 1) * where->size; i++)
      mapped[i] = geometry_map(g, where->roots[group], (vec2){where->x[i], where->y[i]});
}

/* Allocates `mapped`, if the points need it. */
static strata_status run(const weak_form *form, const program *code, const evaluation_points *where,
                         array_view view, const double *field, mapped_point **mapped, double *values) {
  if (RARELY(needs_map(form->geometry, where))) {
    TRY(ALLOCATE(*mapped, where->groups * where->size));
    map_points(form->geometry, where, *mapped);
  }
  return program_run(code, where->groups * where->size, supply_inputs,
                     &(sampling){form, where, *mapped, view, field}, values);
}

strata_status form_select(const weak_form *form, const program *code, const evaluation_points *where,
                          array_view view, double *values) {
  SCOPED mapped_point *mapped = NULL;
  return run(form, code, where, view, NULL, &mapped, values);
}

strata_status form_measure(const weak_form *form, const program *code, const evaluation_points *where,
                           const double *field, double *values) {
  SCOPED mapped_point *mapped = NULL;
  return run(form, code, where, ALL_CELLS, field, &mapped, values);
}

strata_status form_at_state(const weak_form *form, const program *code, const evaluation_points *where,
                            const mapped_point *mapped, const double *state, double *values) {
  return program_run(code, where->groups * where->size, supply_inputs,
                     &(sampling){form, where, mapped, ALL_CELLS, state}, values);
}

strata_status form_evaluate(const weak_form *form, const program *code, const evaluation_points *where,
                            double *values) {
  return form_select(form, code, where, ALL_CELLS, values);
}

strata_status form_pull_back(const weak_form *form, const expressions *q, const evaluation_points *where,
                             double *values) {
  SCOPED mapped_point *mapped = NULL;
  TRY(run(form, &q->code, where, ALL_CELLS, NULL, &mapped, values));
  if (mapped) pull_back(form->geometry, q->law, where, mapped, values);
  return STRATA_OK;
}

/* ---- With checks ---- */

VECTORIZED bool all_finite(int count, const double *values) {
  int64_t faults = 0;
  for (int i = 0; i < count; i++) faults += !(fabs(values[i]) < INFINITY);
  return !faults;
}

static point_text describe(const weak_form *form, const evaluation_points *where, int i) {
  return describe_point(form->geometry, where->roots[i / where->size], (vec2){where->x[i], where->y[i]});
}

static strata_status check_values(const weak_form *form, const expressions *q, const evaluation_points *where,
                                  const double *values, strata_error *error) {
  const int count = where->groups * where->size;
  if (!all_finite(count * q->code.results, values)) {
    int i = 0;
    while (isfinite(values[i])) i++;
    return REFUSE(error, "%s is %s at %s", q->name[i / count], isnan(values[i]) ? "not a number" : "infinite",
                  describe(form, where, i % count).text);
  }
  if (q->law != AS_COEFFICIENTS) return STRATA_OK;
  const double *xx = values, *yy = xx + count, *xy = yy + count;
  for (int i = 0; i < count; i++) {
    if (xx[i] <= 0 || yy[i] <= 0)
      return REFUSE(error, "%s is %g at %s, but must be positive", q->name[xx[i] <= 0 ? K_XX : K_YY],
                    xx[i] <= 0 ? xx[i] : yy[i], describe(form, where, i).text);
    if (xy[i] != 0 && fabs(xy[i]) >= sqrt(xx[i]) * sqrt(yy[i]))
      return REFUSE(error, "%s is %g at %s, but its square must be less than diffusion * diffusion_y",
                    q->name[K_XY], xy[i], describe(form, where, i).text);
  }
  return STRATA_OK;
}

strata_status form_sample(const weak_form *form, const expressions *q, const evaluation_points *where,
                          double *values, strata_error *error) {
  SCOPED mapped_point *mapped = NULL;
  TRY(run(form, &q->code, where, ALL_CELLS, NULL, &mapped, values));
  TRY(check_values(form, q, where, values, error));
  if (mapped) pull_back(form->geometry, q->law, where, mapped, values);
  return STRATA_OK;
}

strata_status sample_users_coefficients(const weak_form *form, const evaluation_points *where, double *values,
                                        strata_error *error) {
  TRY(form_evaluate(form, &form->coefficients.code, where, values));
  return check_values(form, &form->coefficients, where, values, error);
}

/* ---- Ranges ---- */

bool is_constant_between(const weak_form *form, const program *code, const evaluation_points *corners,
                         range *registers) {
  mapped_point mapped[3];
  const bool maps = needs_map(form->geometry, corners);
  if (maps) map_points(form->geometry, corners, mapped);
  return program_is_constant(code, supply_inputs,
                             &(sampling){form, corners, maps ? mapped : NULL, ALL_CELLS, NULL}, registers);
}

bool is_constant_inside(const weak_form *form, const program *code, int root, const vec2 corner[3],
                        range *registers) {
  const vec2 centre = times(1.0 / 3, plus(corner[0], plus(corner[1], corner[2])));
  double x[3], y[3];
  for (int i = 0; i < 3; i++) {
    const vec2 inside = between(corner[i], centre, RIM);
    x[i] = inside.x;
    y[i] = inside.y;
  }
  return !is_curved(form->geometry, root) &&
         is_constant_between(form, code, &(evaluation_points){1, 3, x, y, &root, NULL}, registers);
}

strata_status find_variation(const weak_form *form, const program *code, bool *varying) {
  SCOPED range *registers = NULL;
  TRY(ALLOCATE(registers, code->registers));
  for (int root = 0; root < form->start->triangles.count; root++) {
    vec2 corner[3];
    for (int i = 0; i < 3; i++) corner[i] = start_corner(form->start, root, i);
    varying[root] = !is_constant_inside(form, code, root, corner, registers);
  }
  return STRATA_OK;
}
