#include "form/select.h"

#include "base/kernel.h"
#include "domain/locate.h"
#include "form/evaluate.h"
#include "form/usage.h"
#include "formula/tolerance.h"

/* The middle decides. The others show whether the selector changes along the edge, or in the triangle. */
enum { PROBES = 5 };
static const double PROBE_AT[PROBES] = {0.5, 0.1, 0.3, 0.7, 0.9};
static const vec2 PROBE_IN[PROBES - 1] = {{1.0 / 3, 1.0 / 3}, {0.1, 0.1}, {0.8, 0.1}, {0.1, 0.8}};

/* The other lip of a slit is looked for this share of an edge's length outside it. */
static const double ACROSS_SLIT = 1e-4;

strata_status compile_selector(binder *b, term selector, program *code) {
  const term tolerant = graph_compare_with_tolerance(
      &b->g, selector, graph_input(&b->g, (input){EDGE_TOLERANCE, INPUT_FLAT, .depends = ON_CELL}),
      graph_input(&b->g, (input){EDGE_BULGE, INPUT_FLAT, .depends = ON_CELL}));
  return program_compile(code, &b->g, 1, &tolerant, b->error);
}

static strata_status probe(const weak_form *form, const program *selector, int side, array_view view,
                           double holds[PROBES]) {
  double x[PROBES], y[PROBES];
  for (int i = 0; i < PROBES; i++) {
    const vec2 point = along_side(form->start, side, PROBE_AT[i]);
    x[i] = point.x;
    y[i] = point.y;
  }
  const int root = side / 3, edge = side % 3;
  return form_select(form, selector, &(evaluation_points){1, PROBES, x, y, &root, &edge}, view, holds);
}

static strata_status holds_as_seen(const weak_form *form, const program *selector, int side, array_view view,
                                   bool *holds) {
  double values[PROBES];
  TRY(probe(form, selector, side, view, values));
  *holds = fabs(values[0]) > 0;
  return STRATA_OK;
}

strata_status holds_on_side(const weak_form *form, const program *selector, int side, bool *holds) {
  return holds_as_seen(form, selector, side, (array_view){.lines = true}, holds);
}

strata_status warn_of_unused(binder *b, int index, const char *place, bool hidden) {
  const char *name = b->form->conditions.at[index].data.name[0];
  if (hidden) return warn(b->warnings, "%s has no effect: earlier rules take all that it fits", name);
  char offer[500] = "", spelling[100];
  for (ptrdiff_t i = 0; i < b->names.count; i++) {
    spell_name(spelling, sizeof spelling, b->names.at[i].name);
    if (!b->names.at[i].built_in) list_word(offer, sizeof offer, spelling);
  }
  return warn(b->warnings,
              "%s fits no %s (on is for edges, in for regions, at for points); the names on offer are x, y, "
              "z, r, theta, nx, ny%s%s",
              name, place, *offer ? ", " : "", offer);
}

/* ---- Edges ---- */

typedef struct {
  program selector; /* first, so that a selection can be SCOPED; without results if the rule has none */
  const weak_form *form;
  const boundary_condition *condition;
  side_label label;
  int taken, fitting; /* sides that the condition got, and those that it would have got as the first */
  int cut;            /* a side that the selector holds on only in part, or -1 */
  bool inside;        /* it got one inside the domain */
  int on_axis;        /* one that it got, or -1 */
} selection;

static void take(selection *s, int side) {
  const start_mesh *start = s->form->start;
  s->fitting++;
  if (label_of(start, side)->condition != NO_CONDITION) return;
  s->taken++;
  s->inside |= side_across(start, side) >= 0;
  *label_of(start, side) = s->label;
  if (side_across(start, side) >= 0) *label_of(start, side_across(start, side)) = s->label;
  if (is_on_axis(s->form->geometry, side)) s->on_axis = side;
}

static bool is_lip(const start_mesh *start, int side) {
  const vec2 along = minus(along_side(start, side, 1), along_side(start, side, 0));
  if (start->plane.surface) return false;
  const int facing =
      start_locate(start, plus(along_side(start, side, 0.5), times(ACROSS_SLIT, (vec2){along.y, -along.x})));
  return facing >= 0 && facing != side / 3;
}

static bool may_take(const selection *s, int side) {
  const start_mesh *start = s->form->start;
  if (side_across(start, side) >= 0)
    return s->selector.results && s->condition->kind != PERIODIC &&
           start->triangles.at[side / 3].line[side % 3] >= 0;
  if (label_of(start, side)->condition == TWISTED) return false;
  return s->selector.results ? !s->condition->opens || is_lip(start, side)
                             : !is_on_axis(s->form->geometry, side);
}

/* Inside the domain a condition holds only where it is the line that makes the selector true. */
static strata_status test_side(selection *s, int side, bool cells, bool *fits, strata_error *error) {
  const start_mesh *start = s->form->start;
  const bool inner = side_across(start, side) >= 0;
  double holds[PROBES];
  TRY(probe(s->form, &s->selector, side, (array_view){true, .cells = cells}, holds));
  if (isnan(holds[0]))
    return REFUSE(error, "the condition is not a number at %s", describe_side(start, side).text);
  *fits = holds[0] != 0;
  for (int i = 1; i < PROBES && !inner; i++)
    if ((holds[i] != 0) != *fits && label_of(start, side)->condition == NO_CONDITION) s->cut = side;
  if (!inner || !*fits) return STRATA_OK;
  TRY(probe(s->form, &s->selector, side, (array_view){.cells = cells}, holds));
  *fits = holds[0] == 0;
  return STRATA_OK;
}

static strata_status take_boundary_and_lines(selection *s, bool cells, strata_error *error) {
  for (int side = 0; side < side_count(s->form->start); side++) {
    bool fits = may_take(s, side);
    if (fits && s->selector.results) TRY(test_side(s, side, cells, &fits, error));
    if (fits) take(s, side);
  }
  return STRATA_OK;
}

/* Allocates `holds`, for each side. A selector describes an area if it holds all around a triangle. */
static strata_status survey_sides(const selection *s, bool **holds, bool *is_area) {
  TRY(ALLOCATE(*holds, side_count(s->form->start)));
  *is_area = false;
  for (int side = 0; side < side_count(s->form->start); side++) {
    TRY(holds_on_side(s->form, &s->selector, side, &(*holds)[side]));
    *is_area |= side % 3 == 2 && (*holds)[side] && (*holds)[side - 1] && (*holds)[side - 2];
  }
  return STRATA_OK;
}

/* Those along a line such as x == 1, or around a region. */
static strata_status take_inner_edges(selection *s) {
  SCOPED bool *holds = NULL;
  bool is_area;
  TRY(survey_sides(s, &holds, &is_area));
  for (int side = 0; side < side_count(s->form->start); side++) {
    const int across = side_across(s->form->start, side);
    if (across >= 0 && holds[side] && (!is_area || !holds[across])) take(s, side);
  }
  return STRATA_OK;
}

static strata_status warn_of_region(binder *b, const selection *s, term selector) {
  SCOPED bool *holds = NULL;
  bool names_region, is_area = false;
  TRY(uses_cell_array(b, selector, true, &names_region));
  if (names_region && !(graph_depends(&b->g, selector) & (ON_POSITION | ON_NORMAL)))
    TRY(survey_sides(s, &holds, &is_area));
  if (!is_area) return STRATA_OK;
  return warn(b->warnings, "%s holds only where that region meets the boundary; %s",
              s->condition->data.name[0],
              s->condition->kind == FLUX ? "its other edges need a rule of their own"
                                         : "to hold all of it, write in for on");
}

static strata_status warn_of_selection(binder *b, const selection *s, term selector) {
  const start_mesh *start = b->form->start;
  const boundary_condition *c = s->condition;
  if (s->cut >= 0)
    TRY(warn(b->warnings,
             "%s ends inside the edge from %s to %s, which is judged whole by its middle; put a vertex where "
             "the rule ends",
             c->data.name[0], describe_vertex(start, side_vertex(start, s->cut, 0)).text,
             describe_vertex(start, side_vertex(start, s->cut, 1)).text));
  if (!s->taken) return warn_of_unused(b, s->label.condition, "boundary edge", s->fitting > 0);
  if (s->on_axis >= 0 && c->kind == DIRICHLET && !b->form->has_reaction)
    TRY(warn(b->warnings,
             "%s holds u on the axis, at %s. That has no area, so the rule's effect fades as the mesh is "
             "refined; the axis needs no rule",
             c->data.name[0], describe_side(start, s->on_axis).text));
  const unsigned depends = c->data.code.depends;
  if (s->inside && depends & ON_NORMAL && !(depends & ON_CELL) && c->kind == FLUX)
    TRY(warn(b->warnings,
             "%s has the normal on a line inside the domain, where each side adds its own; to take one side, "
             "multiply by its region's name",
             c->data.name[0]));
  const bool magnet = c->kind == FLUX && depends & ON_NORMAL && depends & ON_CELL;
  return selector != NO_TERM && !s->inside && (c->kind == DIRICHLET || c->kind == FLOATING || magnet)
             ? warn_of_region(b, s, selector)
             : STRATA_OK;
}

/* The first way of reading the selector that fits any edge is taken. A name that both lines and triangles
 * have is first the lines'. */
strata_status select_sides(binder *b, int index, term selector, int follows) {
  SCOPED selection s = {
      .form = b->form, &b->form->conditions.at[index], {index, -1, follows}, .cut = -1, .on_axis = -1};
  if (selector != NO_TERM) TRY(compile_selector(b, selector, &s.selector));
  TRY(take_boundary_and_lines(&s, false, b->error));
  if (!s.fitting && selector != NO_TERM) TRY(take_boundary_and_lines(&s, true, b->error));
  if (!s.fitting && selector != NO_TERM && s.condition->kind != PERIODIC &&
      !(graph_depends(&b->g, selector) & ON_NORMAL))
    TRY(take_inner_edges(&s));
  return warn_of_selection(b, &s, selector);
}

/* ---- Regions ---- */

static strata_status test_triangle(selection *s, int t, bool *fits, strata_error *error) {
  const affine_map map = start_map(s->form->start, t);
  double x[PROBES - 1], y[PROBES - 1], holds[PROBES - 1];
  affine_points(&map, PROBES - 1, PROBE_IN, x, y);
  TRY(form_evaluate(s->form, &s->selector, &(evaluation_points){1, PROBES - 1, x, y, &t, NULL}, holds));
  if (isnan(holds[0]))
    return REFUSE(error, "the condition is not a number at %s",
                  describe_point(s->form->geometry, t, (vec2){x[0], y[0]}).text);
  *fits = holds[0] != 0;
  for (int i = 1; i < PROBES - 1; i++)
    if ((holds[i] != 0) != *fits) s->cut = 3 * t;
  return STRATA_OK;
}

strata_status select_region(binder *b, start_mesh *start, int index, term selector) {
  SCOPED selection s = {.form = b->form, .cut = -1};
  if (graph_depends(&b->g, selector) & ON_NORMAL)
    return REFUSE(b->error, "only edges have the normal nx, ny");
  TRY(program_compile(&s.selector, &b->g, 1, &selector, b->error));
  for (int t = 0; t < start->triangles.count; t++) {
    start_triangle *own = &start->triangles.at[t];
    bool fits;
    TRY(test_triangle(&s, t, &fits, b->error));
    s.fitting += fits;
    if (!fits || own->condition != NO_CONDITION) continue;
    s.taken++;
    own->condition = index;
    for (int e = 0; e < 3; e++)
      if (own->neighbor[e] < 0 && own->label[e].condition == NO_CONDITION) own->label[e].condition = index;
  }
  if (s.cut >= 0)
    TRY(warn(b->warnings,
             "%s ends inside the triangle at %s, which is judged whole by its middle; make the region part "
             "of the mesh",
             b->form->conditions.at[index].data.name[0],
             describe_point(b->form->geometry, s.cut / 3, start_centroid(start, s.cut / 3)).text));
  return s.taken ? STRATA_OK : warn_of_unused(b, index, "region", s.fitting > 0);
}

/* A line source on such an edge would go straight into the region. */
void mark_region_borders(const weak_form *form) {
  const start_mesh *start = form->start;
  for (int side = 0; side < side_count(start); side++) {
    const int index = start->triangles.at[side / 3].condition, across = side_across(start, side);
    if (index == NO_CONDITION || across < 0 || start->triangles.at[across / 3].condition == index) continue;
    const boundary_condition *present = condition_on(form, side / 3, side % 3);
    if (!present || (present->kind == FLUX && !present->opens))
      label_of(start, side)->condition = label_of(start, across)->condition = index;
  }
}
