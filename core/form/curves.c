#include "form/curves.h"

#include <float.h>

#include "base/kernel.h"
#include "domain/borders.h"
#include "form/definitions.h"
#include "form/evaluate.h"
#include "form/fields.h"
#include "form/select.h"
#include "formula/derive.h"

enum { NEWTON_STEPS = 40 };

/* A vertex may move by this share of the longest edge, since a mesher may have put it on a chord. If none of
 * them is on the curve, within that share of the domain's size, the formula is suspect. */
static const double FURTHEST = 0.5, ON_CURVE = 1e-4;

/* Of the length of an edge. */
static const double NEARLY_ON = 0.1, MOST_BULGE = 0.25;

/* The tangent of a turn that is none. */
static const double STRAIGHT = 1e-6;

/* A series that ends above this share of the domain's size has not converged. */
static const double CONVERGED = 1e-9;

/* F = 0 on the curve. */
enum { LEVEL, LEVEL_DX, LEVEL_DY, LEVEL_RESULTS };

typedef struct {
  const weak_form *form;
  program level, selector;
  bool has_place;    /* the line says which edges it is for */
  chord_curve guess; /* for the side at hand */
  strata_status status;
  double nearest, furthest; /* of the vertices from the curve */
} implicit_curve;

static void curve_free(implicit_curve *c) {
  program_free(&c->level);
  program_free(&c->selector);
}

/* Newton's method along the gradient. */
static vec3 project(implicit_curve *c, int side, vec3 position) {
  const int root = side / 3;
  vec2 point = flattened(position);
  for (int i = 0; i < NEWTON_STEPS && c->status == STRATA_OK; i++) {
    double f[LEVEL_RESULTS];
    c->status =
        form_evaluate(c->form, &c->level, &(evaluation_points){1, 1, &point.x, &point.y, &root, NULL}, f);
    if (c->status != STRATA_OK) break;
    const vec2 gradient = {f[LEVEL_DX], f[LEVEL_DY]},
               step = f[LEVEL] == 0 ? (vec2){0, 0} : times(f[LEVEL] / inner(gradient, gradient), gradient);
    point = minus(point, step);
    if (norm(step) <= 64 * DBL_EPSILON * (norm(point) + c->form->start->plane.diameter)) return lifted(point);
  }
  if (c->status == STRATA_OK) c->status = STRATA_BAD_INPUT;
  return position;
}

/* From an arc the way to the curve is short, and the series then converges fast. */
static vec3 offset_to_level(void *context, int side, double t) {
  implicit_curve *c = context;
  const start_mesh *mesh = c->form->start;
  return minus3(project(c, side, curve_point(&c->guess, t)),
                between3(side_end(mesh, side, 0), side_end(mesh, side, 1), t));
}

static strata_status bend_onto_level(bending *bent, implicit_curve *c, int side, double *miss,
                                     strata_error *error) {
  const start_mesh *mesh = c->form->start;
  vec3 ends[2];
  for (int end = 0; end < 2; end++) {
    ends[end] = project(c, side, side_end(mesh, side, end));
    c->nearest = smaller(c->nearest, distance3(ends[end], side_end(mesh, side, end)));
    c->furthest = larger(c->furthest, distance3(ends[end], side_end(mesh, side, end)));
  }
  c->guess = arc_through(ends[0], project(c, side, between3(ends[0], ends[1], 0.5)), ends[1]);
  TRY(bend_side(bent, side, offset_to_level, c, MAX_TERMS_OF_EDGE, true, miss));
  if (c->status != STRATA_BAD_INPUT) return c->status;
  return REFUSE(error, "there is no smooth curve near the edge at %s", describe_side(mesh, side).text);
}

static strata_status bind_curve(binder *b, span line, implicit_curve *c) {
  const token equals = find_keyword(line, (const char *[]){"=", "==", NULL}),
              on = find_keyword((span){equals.text.end, line.end}, (const char *[]){"on", NULL});
  if (equals.kind == TOKEN_END)
    return REFUSE(b->error, "a curve is written formula = formula, then perhaps: on condition");
  term left, right;
  TRY(bind_formula(b, line.begin, (span){line.begin, equals.text.begin}, 0, &left));
  TRY(bind_formula(b, line.begin, (span){equals.text.end, on.text.begin}, 0, &right));
  const term level = binary(&b->g, OP_SUBTRACT, left, right),
             all[LEVEL_RESULTS] = {level, graph_derive(&b->g, level, ALONG_X),
                                   graph_derive(&b->g, level, ALONG_Y)};
  if (!can_derive(b, all[LEVEL_DX])) return REFUSE(b->error, "it needs a derivative that a callback lacks");
  TRY(program_compile(&c->level, &b->g, LEVEL_RESULTS, all, b->error));
  term selector = binary(&b->g, OP_EQUAL, left, right);
  c->has_place = on.kind != TOKEN_END;
  if (c->has_place) TRY(bind_formula(b, line.begin, (span){on.text.end, line.end}, ON_NORMAL, &selector));
  return compile_selector(b, selector, &c->selector);
}

/* From the curve, to first order. */
static strata_status gap_at(const implicit_curve *c, int root, vec2 point, double *gap) {
  double f[LEVEL_RESULTS];
  TRY(form_evaluate(c->form, &c->level, &(evaluation_points){1, 1, &point.x, &point.y, &root, NULL}, f));
  *gap = fabs(f[LEVEL]) / hypot(f[LEVEL_DX], f[LEVEL_DY]);
  return STRATA_OK;
}

/* That of the further of a side's ends, and the same for its middle. */
static strata_status gaps_of(const implicit_curve *c, int side, double *at_ends, double *at_middle) {
  double gap[3];
  for (int i = 0; i < 3; i++) TRY(gap_at(c, side / 3, along_side(c->form->start, side, i / 2.0), &gap[i]));
  *at_ends = gap[0] < gap[2] ? gap[2] : gap[0];
  *at_middle = gap[1];
  return STRATA_OK;
}

/* A few edges are near any curve that they run into along its tangent. */
static strata_status warn_of_passed_edges(binder *b, const bending *bent, const implicit_curve *c, span line,
                                          int taken) {
  const start_mesh *mesh = b->form->start;
  int near = 0, example = -1;
  bool spans = false;
  for (int side = 0; side < side_count(mesh) && !spans; side++) {
    if (!is_border(mesh, &bent->regions, side) || is_bent(bent, side)) continue;
    const double length = start_edge_length(mesh, side / 3, side % 3);
    double at_ends, at_middle;
    TRY(gaps_of(c, side, &at_ends, &at_middle));
    spans = at_ends <= NEARLY_ON * smaller(ON_CURVE * mesh->plane.diameter, length);
    if (!spans && !(at_ends <= NEARLY_ON * length && at_middle <= 2 * NEARLY_ON * length)) continue;
    near++;
    example = side;
  }
  if (!spans && near <= 2 + taken / 4) return STRATA_OK;
  return warn(b->warnings,
              "curve '%.*s' leaves the edge at %s straight, since %s; say after on which edges are meant",
              SPAN_ARGUMENTS(line), describe_side(mesh, example).text,
              spans ? "its middle is far from the curve" : "its ends are not quite on the curve");
}

/* The border that goes straight on from the end of a side, or -1. */
static int straight_on(const bending *bent, int side) {
  const start_mesh *mesh = bent->geometry->start;
  int next = end_corner(side, 1);
  while (!is_border(mesh, &bent->regions, next)) next = end_corner(side_across(mesh, next), 1);
  const vec2 a = minus(along_side(mesh, side, 1), along_side(mesh, side, 0)),
             b = minus(along_side(mesh, next, 1), along_side(mesh, next, 0));
  return fabs(cross(a, b)) < STRAIGHT * inner(a, b) ? next : -1;
}

/* Sets how many sides from this one on are a chord of the curve, which a mesher has divided; or 0. */
static strata_status measure_chord(const bending *bent, const implicit_curve *c, int side, int *count) {
  const start_mesh *mesh = c->form->start;
  const vec2 from = along_side(mesh, side, 0);
  const double near =
      NEARLY_ON * smaller(ON_CURVE * mesh->plane.diameter, start_edge_length(mesh, side / 3, side % 3));
  double gap;
  *count = 0;
  TRY(gap_at(c, side / 3, from, &gap));
  for (int sides = 1, last = gap <= near ? side : -1; last >= 0; sides++, last = straight_on(bent, last)) {
    const vec2 to = along_side(mesh, last, 1);
    TRY(gap_at(c, last / 3, to, &gap));
    if (!(gap <= near)) continue;
    TRY(gap_at(c, last / 3, between(from, to, 0.5), &gap));
    if (sides > 1 && gap <= MOST_BULGE * distance(from, to)) *count = sides;
    break;
  }
  return STRATA_OK;
}

static strata_status follow_curve(binder *b, bending *bent, span line) {
  const start_mesh *mesh = b->form->start;
  SCOPED_BY(curve_free) implicit_curve c = {b->form, .nearest = INFINITY};
  double miss = 0, longest = 0;
  int taken = 0;
  TRY(bind_curve(b, line, &c));
  for (int side = 0; side < side_count(mesh); side++) {
    if (!is_border(mesh, &bent->regions, side) || is_bent(bent, side)) continue;
    bool holds;
    TRY(holds_on_side(b->form, &c.selector, side, &holds));
    int count = holds;
    if (!holds && !c.has_place) TRY(measure_chord(bent, &c, side, &count));
    for (int next = side; count--; next = straight_on(bent, next)) {
      if (!is_bent(bent, next)) TRY(bend_onto_level(bent, &c, next, &miss, b->error));
      taken++;
      longest = larger(longest, start_edge_length(mesh, next / 3, next % 3));
    }
  }
  if (!c.has_place) TRY(warn_of_passed_edges(b, bent, &c, line, taken));
  if (!taken)
    return warn(b->warnings, "curve '%.*s' fits no edge of the boundary, a line or an interface",
                SPAN_ARGUMENTS(line));
  if (c.furthest > FURTHEST * longest)
    return REFUSE(b->error, "its edges are not on it: a vertex is %.3g away", c.furthest);
  if (c.nearest > ON_CURVE * mesh->plane.diameter)
    TRY(warn(b->warnings, "curve '%.*s' passes through none of its vertices, which were moved by up to %.3g",
             SPAN_ARGUMENTS(line), c.furthest));
  if (miss <= CONVERGED * mesh->plane.diameter) return STRATA_OK;
  return warn(b->warnings,
              "curve '%.*s' has a corner or a sharp bend inside an edge, and is followed only to about %.1g; "
              "put a vertex there",
              SPAN_ARGUMENTS(line), miss);
}

/* The form that is bound here is only for these lines. The problem's own warns of the definitions. */
strata_status follow_curves(bending *bent, const form_text *text, warning_list *warnings,
                            strata_error *error) {
  if (is_blank(text->curves)) return STRATA_OK;
  if (bent->geometry->start->plane.surface)
    return REFUSE(error, "curves needs a flat domain; a surface follows its cells of higher order");
  SCOPED_BY(form_free) weak_form form = {bent->geometry, bent->geometry->start, .interpolates = true};
  SCOPED_BY(warnings_free) warning_list repeated = {0};
  SCOPED_BY(binder_free) binder b = {&form, .warnings = &repeated, .error = error};
  term exact = NO_TERM;
  TRY(declare_fields(&b, text));
  TRY(bind_names(&b, text->callbacks));
  TRY(bind_fields(&b));
  TRY(bind_definitions(&b, text, &exact));
  b.warnings = warnings;
  for (span rest = span_of(text->curves), line; next_statement(&rest, &line);)
    TRY(locate(follow_curve(&b, bent, line), error, "curve '%.*s'", SPAN_ARGUMENTS(line)));
  return list_used_names(&b, text->used_names);
}
