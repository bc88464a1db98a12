/* What the reference alone tells of the errors that are made at one time: by the mesh, and by the last step.
 *
 * The norm is the system's at the shift 1/end_time, with the kinetic energy if there is an inertia. A leaf's
 * error is what the reference has beyond the solution's degree, as in Mitchell's thesis (section 6.2), and
 * what quadrature misses. Where diffusion wipes out an error at the rate mu, only the share
 *
 *     1/(1 + mu d)
 *
 * of it counts, when the next frame is d away; so a sudden start need not be resolved. But it leaves
 * something behind while it lasts, so in a step h the share is at least h/(h + d). A step's error counts once
 * for each step that it lives. */
#pragma once

#include "system/solution.h"
#include "transient/step.h"

/* Of one field on one leaf. The energies are squared. */
typedef struct {
  double lack, missed;
  double decay;         /* mu, for what it lacks */
  double variation;     /* with the kinetic energy */
  double change, level; /* the energies of the values alone: less their initial mean, and as they are */
  double step_energy, step_mass,
      step_kinetic;         /* the second is in the norm of the inertia, or else of the capacity */
  double step_growth;       /* the part of the first that a negative reaction has */
  double skipped, capacity; /* integrals: see path.h */
  double noise;
} field_gauge;

/* The caller sets the first two; the rest starts as zeros. */
typedef struct {
  const system_solution *solution;
  double end_time;
  double initial_mean[MAX_FIELDS];
  reference_tables *tables;
  LIST(field_gauge) at;             /* for each leaf and field */
  field_gauge of_group[MAX_FIELDS]; /* their sums */
} gauge;

/* `stepped` is the reference's integrator after a step, or NULL. `misfit` has what interpolation has lost of
 * the state, as the integral of its square for each rate, leaf and field; or it is NULL. */
strata_status gauge_update(gauge *g, weak_form *form, const integrator *stepped, const double *misfit,
                           strata_error *error);
void gauge_free(gauge *g);

/* How much a group varies, in space and since the start; squared. */
double size_of_group(const gauge *g, int group);

/* What errors are judged by. */
typedef struct {
  double size[MAX_FIELDS]; /* of each group, squared */
  double step, until_frame;
} yardstick;

/* Both are relative and squared. */
double leaf_error(const gauge *g, const yardstick *by, int leaf);
double step_error(const gauge *g, const yardstick *by);

/* Writes the mean over a sample of each field's capacity and inertia. The sample needs its state. */
strata_status find_masses(sample *s, double (*masses)[MAX_ORDER]);
