#include "io/dxf.h"

#include "io/dxf/cells.h"
#include "io/dxf/crossings.h"
#include "io/dxf/gaps.h"

/* Gaps are closed first, since ends that overshoot a little would cross; and again, for the stubs that
 * crossings leave. */
static strata_status join_lines(network *net) {
  TRY(weld(net));
  TRY(close_gaps(net));
  TRY(join_at_crossings(net));
  TRY(close_gaps(net));
  return separate_chords(net);
}

strata_status read_dxf(strata_domain *domain, char_list *bytes, strata_error *error) {
  SCOPED_BY(drawing_free) drawing d = {0};
  SCOPED_BY(network_free) network net = {0};
  SCOPED_BY(areas_free) area_table areas = {0};
  SCOPED_BY(meshing_free) meshing mesh = {0};
  warning_list *warnings = &domain->warnings;
  TRY(read_drawing(&d, bytes, warnings, error));
  TRY(network_init(&net, &d, error));
  TRY(join_lines(&net));
  TRY(find_areas(&net, &areas, warnings));
  TRY(judge_gaps(&net, areas.filled, warnings));
  TRY(fill_materials(&net, &areas, &mesh, warnings));
  TRY(warn_of_repairs(&net, warnings));
  return add_drawing(domain, &net, &areas, &mesh);
}
