/* The plane that a domain lies in. */
#pragma once

#include "base/affine.h"
#include "base/vec3.h"
#include "domain/domain.h"

/* Products of several lengths must stay within the range of a double. */
#define MAX_COORDINATE 1e30

/* The origin is the plane's point nearest to (0, 0, 0). The axes follow x, y, z as far as the plane allows,
 * so in a plane of constant z the coordinates are x and y themselves.
 *
 * The core's own coordinates in space are those in the plane, and 0. On a surface they are x, y and z. */
typedef struct {
  double origin[3], axis[2][3];
  bool surface;    /* the domain is not flat; the plane is then z = 0 */
  bool level;      /* z is the same at every point */
  double diameter; /* of the points' bounding box */
  double rounding; /* how far a point may be from where it was meant to be */
  double noise;    /* the same, relative to the size of a coordinate, where they look computed */
} plane;

/* For a distance between two rounded points, in two rounded coordinates. */
static inline double rounding_margin(const plane *p) { return 4 * p->rounding; }

/* Finds the plane of the points that the surfaces use, or the lines if there are no others. Or says why not.
 */
strata_status plane_fit(plane *fit, const strata_domain *domain, strata_error *error);

vec2 plane_project(const plane *p, const double xyz[3]);
bool plane_holds(const plane *p, const double xyz[3]);
void plane_embed(const plane *p, vec2 point, double xyz[3]);

/* From the user's coordinates to the core's, and back for a vector. */
vec3 own_position(const plane *p, const double xyz[3]);
void users_vector(const plane *p, vec3 vector, double xyz[3]);

/* A point for a message: "(x, y)", or "(x, y, z)" where z matters. */
typedef struct {
  char text[80];
} point_text;
point_text describe_position(const plane *p, vec3 position);
static inline point_text plane_describe(const plane *p, vec2 point) {
  return describe_position(p, lifted(point));
}
