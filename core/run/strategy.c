/* Which divisions, indicators and marking rules go together. */
#include "mesh/division.h"
#include "run/run.h"

static strata_status check_indicator(const strata_run *run, const indicator_kind *kind,
                                     const division_kind *division, strata_error *error) {
  const weak_form *form = &run->form;
  if (kind->needs & NEEDS_EQUATION && form->interpolates)
    return REFUSE(error, "indicator = %s needs an equation, and interpolate has none", kind->name);
  if (kind->needs & NEEDS_BISECTION && division->generations != 1)
    return REFUSE(error, "indicator = %s tries out a bisection, so it does not go with division = %s",
                  kind->name, division->name);
  if (kind->needs & NEEDS_DEGREE_1 && run->option[OPTION_DEGREE] != 1)
    return REFUSE(error, "indicator = %s is for linear triangles: it needs degree = 1, not %g", kind->name,
                  run->option[OPTION_DEGREE]);
  if (kind->needs & NEEDS_EXACT && !form->has_exact && !form->interpolates)
    return REFUSE(error, "indicator = %s needs an exact_solution", kind->name);
  if ((kind->needs & NEEDS_EXACT && !form->has_exact) ||
      (kind->needs & NEEDS_CURVATURE && !form->curvature.code.results))
    return REFUSE(error, "indicator = %s needs a derivative that a callback lacks", kind->name);
  if (kind->needs & NEEDS_CURVATURE && interpolates_point_array(form))
    return REFUSE(
        error, "indicator = %s needs second derivatives, which a point array lacks: use sewell_approximate",
        kind->name);
  return STRATA_OK;
}

strata_status check_strategy(const strata_run *run, strata_error *error) {
  const division_kind *division = division_at((int)run->option[OPTION_DIVISION]);
  const indicator_kind *indicator = indicator_at((int)run->option[OPTION_INDICATOR]);
  const marking_strategy *marking = marking_at((int)run->option[OPTION_MARKING]);
  if (marking->needs_energy && indicator->norm != IN_ENERGY)
    return REFUSE(error,
                  "marking = %s predicts the error in the energy norm, which indicator = %s does not measure",
                  marking->name, indicator->name);
  if (division->divide && run->option[OPTION_CYCLES] > 0)
    return REFUSE(error, "division = %s is solved directly, without multigrid: it needs cycles = 0",
                  division->name);
  return check_indicator(run, indicator, division, error);
}
