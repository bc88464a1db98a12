/* dxflib, behind one C function. */
#pragma once

#include "base/vec3.h"

typedef enum {
  DXF_OTHER,
  DXF_POINT,
  DXF_LINE,
  DXF_ARC, /* or a circle */
  DXF_ELLIPSE,
  DXF_POLYLINE,
  DXF_SPLINE,
  DXF_TEXT,
  DXF_INSERT,
  DXF_BLOCK
} dxf_kind;

typedef struct {
  vec3 at;
  double value; /* the bulge of a vertex, or the weight of a control point */
} dxf_node;

/* What a kind has no use for is zero. */
typedef struct {
  dxf_kind kind;
  bool in_own_plane; /* its points are in the object coordinate system of `normal` */
  bool closed;
  vec3 normal;
  vec3 at;                 /* the start, the centre or the point of insertion */
  vec3 to;                 /* the end of a line, or the major axis of an ellipse */
  double radius;           /* of an ellipse, the ratio of its axes */
  double angle, end_angle; /* in radians */
  vec3 scale;              /* from here to `rows`, of an insert */
  vec2 spacing;
  int columns, rows;
  int degree;
  vec3 tangent[2];
  LIST(dxf_node) nodes;
  vec3_list fit_points;
  double_list knots;
} dxf_entity;

static inline void dxf_entity_free(dxf_entity *entity) {
  free(entity->nodes.at);
  free(entity->fit_points.at);
  free(entity->knots.at);
}

/* dxflib trusts its input, so the text must be one entity as entity.c writes it. */
strata_status dxflib_parse(const char *text, dxf_entity *entity);
