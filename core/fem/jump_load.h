/* Loads where the source jumps inside a triangle.
 *
 * Along a straight jump, a fixed rule errs the same way in every triangle. That adds up to an error which no
 * local indicator shows. So what the rule's polynomial misses is sampled at points that differ from triangle
 * to triangle: those errors have mean zero, and largely cancel. */
#pragma once

#include "fem/load.h"

enum { JUMP_BATCH = 128 };

/* Corrects the loads of those of the triangles, at most JUMP_BATCH, that the source jumps in or that are
 * large. Raises their oscillation to the source-jump term. Only for a source that has steps. */
strata_status correct_loads_at_jumps(const weak_form *form, const basis *tables, int count,
                                     const element_load *targets, strata_error *error);
