/* The choice of steps and meshes, so that what each time adds to the error stays below a local tolerance.
 *
 * The reference tries a step. If its error in time is too large, it tries a shorter one; and if that in space
 * is, it goes back and both states move to a mesh that serves the step's beginning and its end. Otherwise the
 * solution follows. */
#pragma once

#include "transient/sizing.h"
#include "transient/timeline.h"

/* The caller sets all up to the sizes; the rest starts as zeros. */
typedef struct {
  motion *motion;
  const timeline *line;
  double tolerance, most_unknowns;
  double interval;   /* between frames */
  double fixed_step; /* or 0 */
  bool trial;        /* it is for the reference's size alone: steps are as long as the data allow */
  bool thorough;     /* the data have features that a glance misses. It finds that out by a close look now and
                        then */
  double least_size[MAX_FIELDS]; /* of each group, squared: errors are relative to no less */
  double next_size[MAX_FIELDS];  /* the same: what is expected at the next frame */
  double step, last_step;        /* the next to try, and the last that was taken */
  ptrdiff_t next_break;
  int chances;         /* for a close look, so far */
  space_errors errors; /* of the present state; empty after a change of the mesh */
  double shortfall;    /* their sum, while the unknowns keep that above the tolerance; else 0 */
  bool cramped;        /* they have at some time */
  double steps, work;  /* taken; and the unknowns of all that were tried */
} march;

/* Adapts the mesh to the initial state, and sets that. */
strata_status march_begin(march *ma, strata_error *error);

/* Leaves the gauge up to date. */
strata_status march_until(march *ma, double frame_time, strata_error *error);

void march_free(march *ma);

/* What a group's error is relative to at a frame; squared. */
double size_at_frame(const march *ma, int group);
