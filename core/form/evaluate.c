#include "form/evaluate.h"

#include "base/kernel.h"
#include "form/background.h"
#include "form/binder.h"
#include "formula/range.h"

/* `on x == 1` allows for coordinates written with six digits, but stays well inside the edge's triangle. */
static const double OF_DIAMETER = 1e-5, OF_HEIGHT = 1e-2;

/* An edge that stands for up to about a quarter circle lies within this share of its length of the arc. */
static const double BULGE = 0.25;

/* A start triangle is judged without this share at its rim, so that a jump along an edge is not inside it. */
static const double RIM = 0x1p-40;

typedef struct {
  const weak_form *form;
  const evaluation_points *where;
} sampling;

/* Points that share a start triangle. */
typedef struct {
  int root, edge;
  bool sees_lines;
  int count;
  const double *x, *y;
} group;

static double edge_input(const start_mesh *start, const group *at, int id) {
  const vec2 from = start_corner(start, at->root, at->edge),
             to = start_corner(start, at->root, next3(at->edge));
  const affine_map f = start_map(start, at->root);
  const double length = distance(from, to), height = 2 * affine_area(&f) / length;
  switch (id) {
    case NORMAL_X: return (to.y - from.y) / length;
    case NORMAL_Y: return (from.x - to.x) / length;
    case EDGE_TOLERANCE:
      return smaller(OF_DIAMETER * start->plane.diameter + rounding_margin(&start->plane),
                     OF_HEIGHT * height);
    default: return BULGE * length; /* EDGE_BULGE */
  }
}

static void supply_column(const start_mesh *start, const group *at, int column, int slope, double *values) {
  const affine_map f = start_map(start, at->root);
  const double first = start_point_value(start, column, at->root, (vec2){0, 0});
  const vec2 gradient =
      affine_gradient(&f, (vec2){start_point_value(start, column, at->root, (vec2){1, 0}) - first,
                                 start_point_value(start, column, at->root, (vec2){0, 1}) - first});
  for (int i = 0; i < at->count; i++)
    values[i] = slope == 0   ? first + inner(gradient, minus((vec2){at->x[i], at->y[i]}, f.origin))
                : slope == 1 ? gradient.x
                             : gradient.y;
}

static void fill(double *values, int count, double value) {
  for (int i = 0; i < count; i++) values[i] = value;
}

static void supply_array(const start_mesh *mesh, const group *at, const user_input *f, int slope,
                         double *values) {
  if (f->cell_array)
    fill(values, at->count,
         start_cell_value(mesh, f->cell_array, f->index, at->root, at->sees_lines ? at->edge : -1));
  else
    supply_column(mesh, at, f->index, slope, values);
}

static void supply_background(const weak_form *form, const group *at, const user_input *f, int slope,
                              double *values) {
  for (int i = 0, t = -1; i < at->count; i++) {
    t = background_at(form, at->root, (vec2){at->x[i], at->y[i]}, t);
    values[i] = NAN;
    if (t >= 0)
      supply_array(form->background, &(group){t, -1, false, 1, at->x + i, at->y + i}, f, slope, values + i);
  }
}

static void supply_points(const weak_form *form, const group *at, input source, double *values) {
  const user_input *f = source.id < FIRST_USER_INPUT ? NULL : &form->inputs.at[source.id - FIRST_USER_INPUT];
  if (source.id <= ALONG_Y) {
    memcpy(values, source.id == ALONG_X ? at->x : at->y, (size_t)at->count * sizeof *values);
  } else if (source.id == ALONG_U) {
    fill(values, at->count, 0);
  } else if (source.id == FROM_BELOW) {
    fill(values, at->count, start_centroid(form->start, at->root).y < 0);
  } else if (!f) {
    fill(values, at->count, edge_input(form->start, at, source.id));
  } else if (f->callback.value) {
    const strata_function call = source.slope == 0   ? f->callback.value
                                 : source.slope == 1 ? f->callback.dx
                                                     : f->callback.dy;
    call(f->callback.context, at->count, at->x, at->y, values);
  } else if (form->background) {
    supply_background(form, at, f, source.slope, values);
  } else {
    supply_array(form->start, at, f, source.slope, values);
  }
}

static void supply_group(const weak_form *form, group at, input source, double *values) {
  if (!source.end) {
    supply_points(form, &at, source, values);
    return;
  }
  const vec2 end = start_corner(form->start, at.root, source.end == 1 ? at.edge : next3(at.edge));
  supply_points(form, &(group){at.root, at.edge, at.sees_lines, 1, &end.x, &end.y}, source, values);
  fill(values, at.count, values[0]);
}

static void supply(const void *context, input source, int first, int count, double *values) {
  const sampling *job = context;
  const evaluation_points *where = job->where;
  const bool anywhere = !(source.depends & (ON_CELL | ON_NORMAL)) && !where->edges;
  for (int done = 0, index = first / where->size; done < count;) {
    const int root = where->roots[index], edge = where->edges ? where->edges[index] : -1;
    do index++;
    while (!anywhere && !where->edges && index * where->size < first + count && where->roots[index] == root);
    const int end = anywhere ? count : min_int(count, index * where->size - first);
    supply_group(job->form,
                 (group){root, edge < 0 ? ~edge : edge, edge >= 0, end - done, where->x + first + done,
                         where->y + first + done},
                 source, values + done);
    done = end;
  }
}

strata_status form_evaluate(const weak_form *form, const program *code, const evaluation_points *where,
                            double *values) {
  return program_run(code, where->groups * where->size, supply, &(sampling){form, where}, values);
}

strata_status find_variation(const weak_form *form, const program *code, bool *varying) {
  SCOPED range *registers = NULL;
  TRY(ALLOCATE(registers, code->registers));
  for (int root = 0; root < form->start->triangles.count; root++) {
    double x[3], y[3];
    for (int i = 0; i < 3; i++) {
      const vec2 inside = between(start_corner(form->start, root, i), start_centroid(form->start, root), RIM);
      x[i] = inside.x;
      y[i] = inside.y;
    }
    varying[root] = !program_is_constant(
        code, supply, &(sampling){form, &(evaluation_points){1, 3, x, y, &root, NULL}}, registers);
  }
  return STRATA_OK;
}

VECTORIZED bool all_finite(int count, const double *values) {
  int64_t faults = 0;
  for (int i = 0; i < count; i++) faults += !(fabs(values[i]) < INFINITY);
  return !faults;
}

static point_text describe(const weak_form *form, const evaluation_points *where, int i) {
  return plane_describe(&form->start->plane, (vec2){where->x[i], where->y[i]});
}

strata_status form_sample(const weak_form *form, const expressions *q, const evaluation_points *where,
                          double *values, strata_error *error) {
  const int count = where->groups * where->size;
  TRY(form_evaluate(form, &q->code, where, values));
  if (all_finite(count * q->code.results, values)) return STRATA_OK;
  int i = 0;
  while (isfinite(values[i])) i++;
  return REFUSE(error, "%s is %s at %s", q->name[i / count], isnan(values[i]) ? "not a number" : "infinite",
                describe(form, where, i % count).text);
}

strata_status sample_coefficients(const weak_form *form, const evaluation_points *where, double *values,
                                  strata_error *error) {
  const expressions *q = &form->coefficients;
  const int count = where->groups * where->size;
  TRY(form_sample(form, q, where, values, error));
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
