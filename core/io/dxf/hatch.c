#include "io/dxf/hatch.h"

enum { PATH = 92, EDGE = 72, STYLE = 75, PATTERN = 76, SEEDS = 98 }; /* group codes */
enum { IS_POLYLINE = 2, IS_TEXT_BOX = 8 };                           /* flags of a path */
enum { POLYLINE_EDGE, LINE_EDGE, ARC_EDGE, ELLIPSE_EDGE, SPLINE_EDGE, EDGE_TYPES };

/* An edge is written like the entity of its shape, but for some codes. The new code 1 hides a group. */
static const struct {
  const char *type;
  int renamed[6][2];
} EDGES[EDGE_TYPES] = {{"LWPOLYLINE", {{93, 90}}},
                       {.type = "LINE"},
                       {.type = "ARC"},
                       {"ELLIPSE", {{50, 41}, {51, 42}}},
                       {"SPLINE", {{94, 71}, {73, 1}, {74, 1}, {95, 72}, {96, 73}, {42, 41}}}};

/* An ellipse has true angles here, in degrees, where the entity has parameters. */
static double parameter_of(double degrees, double ratio) {
  const double angle = degrees / 180 * M_PI;
  return angle + remainder(atan2(sin(angle), ratio * cos(angle)) - angle, 2 * M_PI);
}

static strata_status read_edge(int type, dxf_record edge, entity_list *edges, strata_error *error) {
  SCOPED LIST(dxf_group) groups = {0};
  const bool clockwise = span_is(record_text(&edge, 73), "0");
  if (edge.begin == edge.end) return REFUSE(error, "line %d: this edge of a hatch has no values", edge.line);
  for (const dxf_group *given = edge.begin; given < edge.end; given++) {
    dxf_group group = *given;
    for (int k = 0; k < COUNT_OF(EDGES[type].renamed); k++)
      if (given->code == EDGES[type].renamed[k][0]) group.code = EDGES[type].renamed[k][1];
    TRY(PUSH(groups, group));
  }
  TRY(EXTEND(*edges, edges->count + 1));
  dxf_entity *e = &edges->at[edges->count - 1];
  TRY(read_entity(&(dxf_record){span_of(EDGES[type].type), edge.line, groups.at, groups.at + groups.count}, e,
                  error));
  e->closed = type == POLYLINE_EDGE;
  if (type == ELLIPSE_EDGE) {
    e->angle = parameter_of(e->angle, e->radius);
    e->end_angle = parameter_of(e->end_angle, e->radius);
  }
  if (clockwise) { /* its angles are then measured clockwise too */
    const double start = e->angle;
    e->angle = -e->end_angle;
    e->end_angle = -start;
  }
  return STRATA_OK;
}

static const dxf_group *next_with(const dxf_group *group, const dxf_group *end, int code) {
  while (group < end && group->code != code) group++;
  return group;
}

static strata_status read_path(const dxf_group *path, const dxf_group *end, entity_list *edges,
                               strata_error *error) {
  int flags = 0, type = 0;
  TRY(group_integer(path, &flags, error));
  if (flags & IS_TEXT_BOX) return STRATA_OK;
  if (flags & IS_POLYLINE)
    return read_edge(POLYLINE_EDGE, (dxf_record){.line = path->line, path + 1, end}, edges, error);
  for (const dxf_group *edge = next_with(path, end, EDGE), *next; edge < end; edge = next) {
    next = next_with(edge + 1, end, EDGE);
    TRY(group_integer(edge, &type, error));
    if (type < LINE_EDGE || type > SPLINE_EDGE)
      return REFUSE(error, "line %d: %d is not a type of edge of a hatch", edge->line, type);
    TRY(read_edge(type, (dxf_record){.line = edge->line, edge + 1, next}, edges, error));
  }
  return STRATA_OK;
}

strata_status read_hatch(const dxf_record *hatch, dxf_entity *plane, entity_list *edges,
                         strata_error *error) {
  const dxf_group *path = next_with(hatch->begin, hatch->end, PATH);
  const dxf_group *end = next_with(path, next_with(path, next_with(path, hatch->end, STYLE), PATTERN), SEEDS);
  TRY(read_entity(&(dxf_record){span_of("POINT"), hatch->line, hatch->begin, path}, plane, error));
  for (const dxf_group *next; path < end; path = next) {
    next = next_with(path + 1, end, PATH);
    TRY(read_path(path, next, edges, error));
  }
  return STRATA_OK;
}
