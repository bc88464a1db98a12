#include "form/select.h"

#include "base/kernel.h"
#include "domain/locate.h"
#include "form/evaluate.h"
#include "form/regions.h"
#include "form/usage.h"
#include "formula/alternatives.h"
#include "formula/derive.h"
#include "formula/tolerance.h"

/* The middle decides. The others show whether the selector changes along the edge. */
enum { PROBES = 5 };
static const double PROBE_AT[PROBES] = {0.5, 0.1, 0.3, 0.7, 0.9};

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

typedef struct {
  program selector; /* first, so that a selection can be SCOPED; without results if the rule has none */
  const weak_form *form;
  const boundary_condition *condition;
  side_label label;
  bool is_named;      /* the rule says where it holds */
  int taken, fitting; /* sides that the condition got, and those that it would have got as the first */
  int cut;            /* a side that the selector holds on only in part, or -1 */
  bool inside;        /* it got one inside the domain */
  bool encloses;      /* it was read as the edges around a region */
  int on_axis;        /* one that it got, or -1 */
  int with_area;      /* how many of the fitting ones are off the axis */
  int contested;      /* one where a flux and a periodic rule both fit, or -1 */
  bool *marks;        /* unless NULL, the sides are only marked here, and keep their conditions */
} selection;

static bool is_contest(const boundary_condition *flux, const boundary_condition *periodic) {
  return flux->has_inflow && periodic->kind == PERIODIC;
}

/* The boundary of a region may still be periodic, and that of one that floats may still have a flux. */
static bool gives_way(const boundary_condition *earlier, const boundary_condition *later) {
  return earlier && earlier->place == IN_REGION &&
         (later->kind == PERIODIC || (earlier->kind == FLOATING && later->kind == FLUX));
}

static void take(selection *s, int side) {
  const start_mesh *start = s->form->start;
  const boundary_condition *earlier = condition_on(s->form, side / 3, side % 3);
  s->fitting++;
  s->with_area += !is_on_axis(s->form->geometry, side);
  if (s->marks) {
    s->marks[side] = s->marks[side_across(start, side) < 0 ? side : side_across(start, side)] = true;
    return;
  }
  if (earlier && s->is_named && (is_contest(earlier, s->condition) || is_contest(s->condition, earlier)))
    s->contested = side;
  if (label_of(start, side)->condition != NO_CONDITION && !gives_way(earlier, s->condition)) return;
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
    if ((holds[i] != 0) != *fits && (s->marks || label_of(start, side)->condition == NO_CONDITION))
      s->cut = side;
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

/* Those along a line such as x == 1; or, if that is wanted, those around a region. */
static strata_status take_inner_edges(selection *s, bool around_regions) {
  SCOPED bool *holds = NULL;
  bool is_area;
  TRY(survey_sides(s, &holds, &is_area));
  for (int side = 0; side < side_count(s->form->start); side++) {
    const int across = side_across(s->form->start, side);
    if (across >= 0 && holds[side] && (!is_area || (around_regions && !holds[across]))) take(s, side);
  }
  s->encloses = is_area && around_regions && s->fitting;
  return STRATA_OK;
}

/* The first way of reading the selector that fits any edge. A name that both lines and triangles have is
 * first the lines'. */
static strata_status take_first_way(binder *b, selection *s, term selector, bool around_regions) {
  const int before = s->fitting;
  program_free(&s->selector);
  s->selector = (program){0};
  TRY(compile_selector(b, selector, &s->selector));
  TRY(take_boundary_and_lines(s, false, b->error));
  if (s->fitting == before) TRY(take_boundary_and_lines(s, true, b->error));
  if (s->fitting > before || s->condition->kind == PERIODIC || graph_depends(&b->g, selector) & ON_NORMAL)
    return STRATA_OK;
  return take_inner_edges(s, around_regions);
}

static strata_status warn_of_axis(binder *b, const selection *s) {
  return warn(
      b->warnings,
      "%s has no effect on the axis, which has no area; for a wire there, give the source_term in a thin "
      "region",
      s->condition->data.name[0]);
}

/* In `left or x == 0.5`, the boundary that one part fits must not hide the inner line of the other. */
static strata_status take_alternatives(binder *b, selection *s, term selector) {
  SCOPED int_list parts = {0};
  bool unused = false, only_axis = false;
  graph_alternatives(&b->g, selector, &parts);
  TRY(graph_status(&b->g, b->error));
  EACH_ITEM (part, parts) {
    const int fitting = s->fitting, with_area = s->with_area;
    TRY(take_first_way(b, s, *part, false));
    unused |= s->fitting == fitting;
    only_axis |= s->fitting > fitting && s->with_area == with_area;
  }
  if (only_axis && s->with_area && s->condition->has_inflow) TRY(warn_of_axis(b, s));
  if (!unused || !s->fitting) return STRATA_OK;
  return warn(b->warnings, "in %s, one of the places that are joined by or fits no edge",
              s->condition->data.name[0]);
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
              s->condition->kind == FLUX ? "for all its edges, write around for on"
                                         : "to hold all of it, write in for on");
}

static strata_status warn_of_selection(binder *b, const selection *s) {
  const start_mesh *start = b->form->start;
  const boundary_condition *c = s->condition;
  if (s->contested >= 0)
    TRY(warn(b->warnings,
             "%s does not hold at %s: an edge cannot both be periodic and have a flux rule. Let the periodic "
             "edges cut the domain where no source lies along them",
             c->data.name[0], describe_side(start, s->contested).text));
  if (!s->fitting && !s->is_named && start->plane.surface)
    return warn(b->warnings, "%s has no effect: the surface is closed, so it has no edge", c->data.name[0]);
  if (!s->taken)
    return warn_of_unused(b, s->label.condition, c->opens ? "inner edge" : "boundary edge", s->fitting > 0);
  if (!s->with_area && s->condition->has_inflow) TRY(warn_of_axis(b, s));
  if (s->on_axis >= 0 && c->kind == DIRICHLET && !b->form->has_reaction &&
      graph_partial(&b->g, b->weak[STATE_ROWS * c->field], state_term(b, STATE_ROWS * c->field)) == ZERO)
    TRY(warn(b->warnings,
             "%s holds u on the axis, at %s. That has no area, so the rule's effect fades as the mesh is "
             "refined; the axis needs no rule",
             c->data.name[0], describe_side(start, s->on_axis).text));
  const unsigned depends = c->data.code.depends;
  if (!(s->inside && depends & ON_NORMAL && !(depends & ON_CELL) && c->kind == FLUX)) return STRATA_OK;
  return warn(
      b->warnings,
      "%s has the normal on a line inside the domain, where each side adds its own; to take one side, "
      "multiply by its region's name",
      c->data.name[0]);
}

static selection selection_for(const binder *b, int index, int follows, bool is_named) {
  return (selection){.form = b->form,
                     &b->form->conditions.at[index],
                     {index, -1, follows, 0},
                     is_named,
                     .cut = -1,
                     .on_axis = -1,
                     .contested = -1};
}

static strata_status warn_of_cut(binder *b, const selection *s) {
  const start_mesh *start = b->form->start;
  if (s->cut < 0) return STRATA_OK;
  return warn(
      b->warnings,
      "%s ends inside the edge from %s to %s, which is judged whole by its middle; put a vertex where "
      "the %s ends",
      s->condition->data.name[0], describe_vertex(start, side_vertex(start, s->cut, 0)).text,
      describe_vertex(start, side_vertex(start, s->cut, 1)).text, s->marks ? "line" : "rule");
}

strata_status survey_edges(binder *b, const char *name, term selector, bool **fits) {
  boundary_condition none = {.kind = FLUX};
  format(none.data.name[0], NAME_SIZE, "%s", name);
  TRY(ALLOCATE(*fits, side_count(b->form->start)));
  SCOPED selection s = {.form = b->form, &none, .cut = -1, .marks = *fits};
  TRY(take_first_way(b, &s, selector, true));
  TRY(warn_of_cut(b, &s));
  return s.encloses ? STRATA_OK : take_alternatives(b, &s, selector);
}

strata_status select_sides(binder *b, int index, term selector, int follows) {
  SCOPED selection s = selection_for(b, index, follows, selector != NO_TERM);
  const boundary_condition *c = s.condition;
  if (selector == NO_TERM) {
    TRY(take_boundary_and_lines(&s, false, b->error));
    return warn_of_selection(b, &s);
  }
  TRY(take_first_way(b, &s, selector, true));
  TRY(warn_of_cut(b, &s));
  const bool magnet = c->kind == FLUX && c->data.code.depends & ON_NORMAL && c->data.code.depends & ON_CELL;
  if (s.fitting && !s.inside && !s.encloses && (c->kind == DIRICHLET || c->kind == FLOATING || magnet))
    TRY(warn_of_region(b, &s, selector));
  if (!s.encloses) TRY(take_alternatives(b, &s, selector));
  return warn_of_selection(b, &s);
}

/* A contact takes only the part that is inside the domain. */
strata_status select_border(binder *b, int index, term selector) {
  SCOPED selection s = selection_for(b, index, LEADS, true);
  SCOPED bool *fits = NULL;
  const start_mesh *start = b->form->start;
  TRY(survey_region(b, s.condition->data.name[0], selector, &fits));
  for (int side = 0; side < side_count(start); side++) {
    const int across = side_across(start, side);
    if (fits[side / 3] &&
        (across >= 0 ? !fits[across / 3]
                     : !s.condition->opens && may_take(&s, side) && !is_on_axis(b->form->geometry, side)))
      take(&s, side);
  }
  return s.fitting ? warn_of_selection(b, &s) : warn_of_unused(b, index, "region", false);
}
