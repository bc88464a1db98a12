/* The background mesh: the input's own, on which arrays are read while the run starts from a coarser one. */
#pragma once

#include "form/form.h"

/* Whether the formula to interpolate uses an array on points. */
bool interpolates_point_array(const weak_form *form);

/* Sets the form's `background`, which must outlive it, and its `data`. */
strata_status form_use_background(weak_form *form, const start_mesh *background, strata_error *error);

/* The triangle of the background mesh at a point of a start triangle, on its side of any slit; or -1. `guess`
 * is one nearby, or -1. */
int background_at(const weak_form *form, int root, vec2 point, int guess);
