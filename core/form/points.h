/* Conditions at points, each of which becomes a vertex of the start mesh. */
#pragma once

#include "form/binder.h"

/* Gives condition `index` the points that `where`, the text after `at` in that line, names. */
strata_status select_points(binder *b, int index, const char *line, span where);

/* Finds or makes their vertices. The mesh had `earlier` triangles when they were selected. */
strata_status insert_points(binder *b, start_mesh *start, int earlier);
