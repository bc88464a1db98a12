#include "form/supply.h"

#include "base/kernel.h"
#include "form/background.h"
#include "form/binder.h"

/* `on x == 1` allows for coordinates written with six digits, but stays well inside the edge's triangle. */
static const double OF_DIAMETER = 1e-5, OF_HEIGHT = 1e-2;

/* An edge that stands for up to about a quarter circle lies within this share of its length of the arc. */
static const double BULGE = 0.25;

/* Points that share a start triangle. */
typedef struct {
  int root, edge;
  int count;
  const double *x, *y;
  const mapped_point *mapped;
} group;

static void fill(double *values, int count, double value) {
  for (int i = 0; i < count; i++) values[i] = value;
}

/* The normal lies in the surface. A point is selected as the ends of edge 0 would be. */
static void supply_of_edge(const start_mesh *start, const group *at, int id, double *values) {
  const int side = 3 * at->root + max_int(at->edge, 0);
  const vec2 along = minus(along_side(start, side, 1), along_side(start, side, 0));
  const affine_map f = start_map(start, at->root);
  const double length = norm(along), height = 2 * affine_area(&f) / length;
  if (id == EDGE_TOLERANCE)
    fill(values, at->count,
         smaller(OF_DIAMETER * start->plane.diameter + rounding_margin(&start->plane), OF_HEIGHT * height));
  else if (id == EDGE_BULGE)
    fill(values, at->count, BULGE * length);
  else if (!at->mapped)
    fill(values, at->count, (id == NORMAL_X ? along.y : id == NORMAL_Y ? -along.x : 0) / length);
  else
    for (int i = 0; i < at->count; i++) {
      const mapped_point *m = &at->mapped[i];
      values[i] = component_of(unit3(cross3(tangent_along(m, along), cross3(m->tangent[0], m->tangent[1]))),
                               id - NORMAL_X);
    }
}

static void supply_column(const start_mesh *start, const group *at, int column, int slope, double *values) {
  const affine_map f = start_map(start, at->root);
  const double first = start_point_value(start, column, at->root, (vec2){0, 0});
  const vec2 gradient =
      affine_gradient(&f, (vec2){start_point_value(start, column, at->root, (vec2){1, 0}) - first,
                                 start_point_value(start, column, at->root, (vec2){0, 1}) - first});
  for (int i = 0; i < at->count; i++)
    values[i] = slope == 0
                    ? first + inner(gradient, minus((vec2){at->x[i], at->y[i]}, f.origin))
                    : component_of(at->mapped ? mapped_gradient(&at->mapped[i], gradient) : lifted(gradient),
                                   slope - 1);
}

static double cell_value(const start_mesh *mesh, const group *at, const user_input *f, array_view view) {
  if (view.at_point) return view.cell < 0 ? 0 : array_value(f->cell_array, view.cell, f->index);
  if (view.cells || !f->on_lines)
    return start_cell_value(mesh, f->cell_array, f->index, at->root, view.lines ? at->edge : -1);
  return view.lines ? start_line_value(mesh, f->cell_array, f->index, 3 * at->root + at->edge, false) : 0;
}

static void supply_array(const sampling *job, const start_mesh *mesh, const group *at, const user_input *f,
                         int slope, double *values) {
  if (f->cell_array)
    fill(values, at->count, cell_value(mesh, at, f, job->view));
  else
    supply_column(mesh, at, f->index, slope, values);
}

static void supply_background(const sampling *job, const group *at, const user_input *f, int slope,
                              double *values) {
  for (int i = 0, t = -1; i < at->count; i++) {
    t = background_at(job->form, at->root, (vec2){at->x[i], at->y[i]}, t);
    values[i] = NAN;
    if (t >= 0)
      supply_array(job, job->form->background,
                   &(group){t, -1, 1, at->x + i, at->y + i, at->mapped ? at->mapped + i : NULL}, f, slope,
                   values + i);
  }
}

static void supply_position(const group *at, int k, double *values) {
  if (at->mapped)
    for (int i = 0; i < at->count; i++) values[i] = component_of(at->mapped[i].at, k);
  else if (k == ALONG_Z)
    fill(values, at->count, 0);
  else
    memcpy(values, k == ALONG_X ? at->x : at->y, (size_t)at->count * sizeof *values);
}

static void supply_callback(const group *at, const strata_callback *callback, int slope, double *values) {
  const strata_function call = slope == 0 ? callback->value : slope == 1 ? callback->dx : callback->dy;
  double x[LARGEST_BATCH], y[LARGEST_BATCH];
  if (slope == 1 + ALONG_Z) {
    fill(values, at->count, 0);
  } else if (at->mapped) {
    supply_position(at, ALONG_X, x);
    supply_position(at, ALONG_Y, y);
    call(callback->context, at->count, x, y, values);
  } else {
    call(callback->context, at->count, at->x, at->y, values);
  }
}

static void supply_points(const sampling *job, const group *at, input source, double *values) {
  const weak_form *form = job->form;
  const user_input *f = source.id < FIRST_USER_INPUT ? NULL : &form->inputs.at[source.id - FIRST_USER_INPUT];
  if (source.id < 0 || source.id == ALONG_U)
    fill(values, at->count, 0);
  else if (source.id <= ALONG_Z)
    supply_position(at, source.id, values);
  else if (source.id == FROM_BELOW)
    fill(values, at->count, from_chart(form->start, at->root, start_centroid(form->start, at->root)).y < 0);
  else if (source.id == TIME || source.id == SHIFT)
    fill(values, at->count, source.id == TIME ? form->time : form->shift);
  else if (!f)
    supply_of_edge(form->start, at, source.id, values);
  else if (f->callback.value)
    supply_callback(at, &f->callback, source.slope, values);
  else if (form->background)
    supply_background(job, at, f, source.slope, values);
  else
    supply_array(job, form->start, at, f, source.slope, values);
}

static void supply_group(const sampling *job, group at, input source, double *values) {
  const start_mesh *start = job->form->start;
  if (!source.end || (at.edge < 0 && source.end < FACET_PROBES)) {
    supply_points(job, &at, source, values);
    return;
  }
  const vec2 end = source.end < FACET_PROBES
                       ? start_corner(start, at.root, source.end == EDGE_ENDS ? at.edge : next3(at.edge))
                       : between(start_corner(start, at.root, source.end - FACET_PROBES),
                                 start_centroid(start, at.root), 0.5);
  const mapped_point m = geometry_map(job->form->geometry, at.root, end);
  supply_points(job, &(group){at.root, at.edge, 1, &end.x, &end.y, at.mapped ? &m : NULL}, source, values);
  fill(values, at.count, values[0]);
}

void supply_inputs(const void *context, input source, int first, int count, double *values) {
  const sampling *job = context;
  const evaluation_points *where = job->where;
  if (RARELY(job->field) && (source.id < 0 || source.id == ALONG_U)) {
    const int row = (source.id < 0 ? -1 - source.id : FIELD_U) + source.slope;
    memcpy(values, job->field + row * where->groups * where->size + first, (size_t)count * sizeof *values);
    return;
  }
  const bool anywhere = !(source.depends & (ON_CELL | ON_NORMAL)) && !where->edges && !source.end;
  for (int done = 0, index = first / where->size; done < count;) {
    const int root = where->roots[index], edge = where->edges ? where->edges[index] : -1;
    do index++;
    while (!anywhere && !where->edges && index * where->size < first + count && where->roots[index] == root);
    const int end = anywhere ? count : min_int(count, index * where->size - first);
    supply_group(job,
                 (group){root, edge, end - done, where->x + first + done, where->y + first + done,
                         job->mapped ? job->mapped + first + done : NULL},
                 source, values + done);
    done = end;
  }
}
