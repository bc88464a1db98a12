/* Replaces the triangles of a checked mesh, and carries its arrays over. */
#pragma once

#include "domain/start.h"

/* The borders are those of borders.h. */
typedef enum {
  KEEP_POINTS,  /* all */
  KEEP_BORDERS, /* those on the borders */
  KEEP_CORNERS  /* those where the borders bend or meet */
} kept_points;

/* Makes new triangles with good angles between the borders. `old`, unless NULL, gets what the mesh had. */
strata_status remesh_inside(start_mesh *mesh, kept_points keep, start_mesh *old, warning_list *warnings,
                            strata_error *error);
