/* Where a measure is taken: at a point, in a region, on edges or around a region. */
#pragma once

#include "form/points.h"

typedef struct {
  token word; /* at, in, on, around; or the end of the line */
  condition_place kind;
  term selector;
  found_point point;
} measured_place;

/* Reads the end of `text`, which is part of that line. */
strata_status parse_place(binder *b, const char *line, span text, measured_place *place);

/* Gives it to a measure, whose formula it restricts to a region. */
strata_status place_measure(binder *b, const measured_place *place, measure *m, term *formula);
