/* A stretch: a part of a Bezier curve in the plane, with a parameter u from 0 to 1, whose ends can be pinned
 * to points nearby. One that is flat keeps close to the direction of its chord, and so is a graph over it. */
#pragma once

#include "domain/domain.h"
#include "io/dxf/curves.h"

typedef struct {
  const control_point *points;
  int degree;
  double t[2];   /* the curve's own parameter at its ends */
  vec2 shift[2]; /* from the curve to its ends; linear between them */
  vec2 bow;      /* times u (1 - u), it is added too */
  vec2 end[2];
  double height; /* over its chord; 0 if it is straight */
} stretch;
typedef LIST(stretch) stretch_list;

/* Appends the flat stretches of a curve. The polynomial through stretch_node follows each closely. */
strata_status flatten_curve(const curve_table *table, const bezier *curve, double size, double rounding,
                            stretch_list *stretches);

vec2 stretch_at(const stretch *s, double u);
stretch stretch_part(const stretch *s, double from, double to);
void stretch_pin(stretch *s, int end, vec2 point);

/* The derivative by u at an end, toward the inside. Bowing a curve adds to it at both ends. */
vec2 stretch_start(const stretch *s, int end);
void stretch_bow(stretch *s, vec2 bow);

static inline double stretch_length(const stretch *s) { return distance(s->end[0], s->end[1]); }

/* ---- Of flat stretches ---- */

/* The u above that fraction of the chord. */
double stretch_over(const stretch *s, double fraction);

/* The u at that distance from an end, which is less than the length. */
double stretch_reach(const stretch *s, int end, double reach);

/* The point above the fraction k / MAX_CELL_ORDER. */
vec2 stretch_node(const stretch *s, int k);

/* The nearest point of a stretch. */
typedef struct {
  double u, distance;
  vec2 at, left; /* the unit normal */
} foot;
foot stretch_foot(const stretch *s, vec2 point);

/* Whether the point is between the stretch and its chord, once that space is widened by a factor. */
bool stretch_covers(const stretch *s, vec2 point, double widening);

/* A zero of f, which has the values fa and fb of unlike sign at a and b. */
typedef double (*real_function)(const void *context, double u);
double find_zero(real_function f, const void *context, double a, double fa, double b, double fb);
