/* A run: the problem as it was posed, one hierarchy that all phases share, and each phase's values on it. The
 * phases of a transient run are its frames, and each has a hierarchy of its own. driver/ fills it in; the
 * rest of result/ only reads it. */
#pragma once

#include "fem/basis.h"
#include "fem/singular.h"
#include "form/system.h"
#include "hp/function.h"
#include "problem/options.h"
#include "result/history.h"

typedef struct {
  extent extent;     /* of the hierarchy then */
  hierarchy *mesh;   /* a frame's own; NULL for the run's */
  int *births;       /* of a frame: for each leaf, the first frame since it was made */
  double *u;         /* for each node; or NULL, and ... */
  hp_function modal; /* ... the leaves have degrees of their own. The nodes are then of the highest */
  field_list fields, dual_fields; /* of a system, in place of those and of `dual` */
  field_list rates;               /* of the fields, if an array reads them */
  field_list modes;               /* the fields of each in turn */
  float *squared_indicators;      /* for each leaf, in units of `unit` */
  double unit;
  double *row; /* of the history */

  /* With a goal: its dual solution at each node, and for each leaf that one's indicator and the goal's. */
  double *dual, *dual_indicators, *goal_indicators;
} phase;

void phase_free(phase *record);

struct strata_run {
  double option[OPTION_COUNT]; /* as parse_option gives them */
  start_mesh start, background;
  geometry geometry;
  weak_form form;
  warning_list warnings, used_names;
  heading_list columns;

  /* From the start of the solve on. */
  basis *basis;
  hierarchy mesh;
  singular_list singular;
  LIST(phase) phases;
  double seconds;
  const char *stop_reason; /* NULL until the run has been solved */
};

/* Phase -1 is the last. It refuses one that has been released. */
strata_status find_phase(const strata_run *run, int number, const phase **record, strata_error *error);

static inline const hierarchy *hierarchy_of(const strata_run *run, const phase *record) {
  return record->mesh ? record->mesh : &run->mesh;
}

static inline bool is_hp(const strata_run *run) { return run->option[OPTION_ADAPTIVITY] == ADAPTIVITY_HP; }

static inline int most_threads(const strata_run *run) {
  return thread_count((int)run->option[OPTION_THREADS]);
}
