/* The shape of an entity as rational Bezier curves, which hold lines, conics and splines exactly. */
#pragma once

#include "base/report.h"
#include "io/dxf/dxflib.h"

enum { MAX_CURVE_DEGREE = 15 };

/* An affine map of space. */
typedef struct {
  vec3 origin, axis[3];
} placement;

static const placement IN_PLACE = {{0, 0, 0}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

vec3 placed(const placement *p, vec3 point);

/* First `inner`, then `outer`. */
placement placed_within(const placement *outer, const placement *inner);

/* The object coordinate system of a unit normal. */
placement plane_of_normal(vec3 normal);

typedef struct {
  vec3 at;
  double weight;
} control_point;

typedef struct {
  int first, degree; /* its points, in the table */
  int layer, line;   /* of its entity */
} bezier;

typedef struct {
  LIST(control_point) points;
  LIST(bezier) curves;
} curve_table;

static inline void curve_table_free(curve_table *table) {
  free(table->points.at);
  free(table->curves.at);
}

/* Appends the curves of an entity, from its own coordinates to those of `where`. */
strata_status add_curves(curve_table *table, const dxf_entity *entity, const placement *where, int layer,
                         int line, strata_error *error);
