#include "domain/locate.h"
#include "element/spot.h"
#include "run/view.h"

strata_status strata_run_evaluate(const strata_run *run, int number, int count, const double *xyz,
                                  double *values, strata_error *error) {
  SCOPED_BY(view_free) phase_view view = {0};
  TRY(view_phase(&view, run, number, error));
  if (run->forest.kind) TRY(conclude(build_search(&view.stage.mesh), error));
  for (ptrdiff_t i = 0; i < count; i++) {
    const vec2 point = plane_project(&run->start.plane, xyz + 3 * i);
    const int root = start_locate(view.mesh->start, point);
    values[i] =
        root < 0 ? NAN
                 : value_in(view.mesh, view.phase->u, find_spot(view.mesh, view.phase->pairs, root, point));
  }
  return STRATA_OK;
}
