/* What the data do in time, surveyed once, so that no step passes over it. */
#pragma once

#include "form/system.h"

/* Two neighbouring numbers between which the data jump or kink. */
typedef struct {
  double before, after;
} time_break;

enum { MOST_PROBES = 24 };

/* All zeros is an empty one. */
typedef struct {
  weak_form *form;
  LIST(time_break) breaks; /* in rising order */
  /* The form's signals at a few points of the domain: at equal intervals, and wherever a pulse can peak. */
  int probes, roots[MOST_PROBES];
  double x[MOST_PROBES], y[MOST_PROBES];
  double_list times, peaks; /* the second has the latter alone */
  double_list samples;      /* for each time, signal and probe */
  double_list range;        /* of each signal; and then its largest size */
} timeline;

/* Each changes the form's time. */
strata_status timeline_survey(timeline *line, weak_form *form, double end, strata_error *error);

/* Sets whether a signal has a peak between the stages of a step that is above that share of its range. */
strata_status misses_pulse(const timeline *line, double from, double to, double share, bool *misses);

bool may_peak(const timeline *line, double from, double to);

void timeline_free(timeline *line);
