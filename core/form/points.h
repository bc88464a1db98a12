/* Conditions at points, each of which becomes a vertex of the start mesh. */
#pragma once

#include "form/binder.h"

typedef struct {
  int root;
  vec2 point;
  int cell; /* that names it, or -1 */
} found_point;
typedef LIST(found_point) found_points;

/* Lists the points that `where`, the text after `at` in that line, names. */
strata_status find_points(binder *b, const char *line, span where, found_points *found);

/* Gives condition `index` those points. */
strata_status select_points(binder *b, int index, const char *line, span where);

/* Finds or makes their vertices. The mesh had `earlier` triangles when they were selected. */
strata_status insert_points(binder *b, start_mesh *start, int earlier);

/* Sets its value, which may read the arrays of a named point's own cell, or else those of the triangle. */
strata_status find_point_value(const weak_form *form, point_condition *p, strata_error *error);
