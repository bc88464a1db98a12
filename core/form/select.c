#include "form/select.h"

#include "base/kernel.h"
#include "form/evaluate.h"
#include "formula/tolerance.h"

/* The middle decides. The others show whether the selector changes along the edge. */
enum { PROBES = 5 };
static const double PROBE_AT[PROBES] = {0.5, 0.1, 0.3, 0.7, 0.9};

typedef struct {
  const weak_form *form;
  program selector;
  int taken, fitting; /* sides that the condition got, and those that it would have got as the first */
  int cut;            /* a side that the selector holds on only in part, or -1 */
} selection;

static void selection_free(selection *s) { program_free(&s->selector); }

static vec2 point_on(const start_mesh *start, int side, double t) {
  return between(start_corner(start, side / 3, side % 3), start_corner(start, side / 3, next3(side % 3)), t);
}

/* `edge` is as in `evaluation_points`. */
static strata_status probe(const selection *s, int side, int edge, double holds[PROBES]) {
  double x[PROBES], y[PROBES];
  for (int i = 0; i < PROBES; i++) {
    const vec2 point = point_on(s->form->start, side, PROBE_AT[i]);
    x[i] = point.x;
    y[i] = point.y;
  }
  const int root = side / 3;
  return form_evaluate(s->form, &s->selector, &(evaluation_points){1, PROBES, x, y, &root, &edge}, holds);
}

/* Inside the domain a condition holds only where it is the line that makes the selector true. */
static strata_status test_side(selection *s, int side, bool inner, bool *fits, strata_error *error) {
  double holds[PROBES];
  TRY(probe(s, side, side % 3, holds));
  if (isnan(holds[0]))
    return REFUSE(error, "the condition is not a number at %s",
                  plane_describe(&s->form->start->plane, point_on(s->form->start, side, 0.5)).text);
  *fits = holds[0] != 0;
  for (int i = 1; i < PROBES && !inner; i++)
    if ((holds[i] != 0) != *fits && s->form->condition_of_side[side] == NO_CONDITION) s->cut = side;
  if (!inner || !*fits) return STRATA_OK;
  TRY(probe(s, side, ~(side % 3), holds));
  *fits = holds[0] == 0;
  return STRATA_OK;
}

static strata_status take_sides(selection *s, int index, bool everywhere, strata_error *error) {
  const weak_form *form = s->form;
  for (int side = 0; side < 3 * form->start->triangles.count; side++) {
    const start_triangle *t = &form->start->triangles.at[side / 3];
    const int across = t->neighbor[side % 3];
    if (across >= 0 && (everywhere || !form->conditions.at[index].dirichlet || t->line[side % 3] < 0))
      continue;
    bool fits = true;
    if (!everywhere) TRY(test_side(s, side, across >= 0, &fits, error));
    s->fitting += fits;
    if (!fits || form->condition_of_side[side] != NO_CONDITION) continue;
    s->taken++;
    form->condition_of_side[side] = form->condition_of_side[across < 0 ? side : across] = index;
  }
  return STRATA_OK;
}

static strata_status warn_of_unused(binder *b, const char *name, bool hidden) {
  if (hidden)
    return warn(b->warnings, "%s has no effect: earlier rules take all the edges that it fits", name);
  char offer[500] = "", spelling[100];
  for (ptrdiff_t i = 0; i < b->names.count; i++) {
    spell_name(spelling, sizeof spelling, b->names.at[i].name);
    if (!b->names.at[i].built_in) list_word(offer, sizeof offer, spelling);
  }
  return warn(b->warnings, "%s fits no boundary edge; the names on offer are x, y, z, r, theta, nx, ny%s%s",
              name, *offer ? ", " : "", offer);
}

strata_status select_sides(binder *b, int index, term selector) {
  SCOPED_BY(selection_free) selection s = {b->form, .cut = -1};
  const char *name = b->form->conditions.at[index].data.name[0];
  if (selector != NO_TERM) {
    const term tolerant = graph_compare_with_tolerance(
        &b->g, selector, graph_input(&b->g, (input){EDGE_TOLERANCE, INPUT_FLAT, .depends = ON_CELL}),
        graph_input(&b->g, (input){EDGE_BULGE, INPUT_FLAT, .depends = ON_CELL}));
    TRY(program_compile(&s.selector, &b->g, 1, &tolerant, b->error));
  }
  TRY(locate(take_sides(&s, index, selector == NO_TERM, b->error), b->error, "%s", name));
  if (s.cut >= 0)
    TRY(warn(b->warnings,
             "%s ends inside the edge from %s to %s, which is judged whole by its middle; put a vertex where "
             "the rule ends",
             name, plane_describe(&b->form->start->plane, point_on(b->form->start, s.cut, 0)).text,
             plane_describe(&b->form->start->plane, point_on(b->form->start, s.cut, 1)).text));
  return s.taken ? STRATA_OK : warn_of_unused(b, name, s.fitting > 0);
}
