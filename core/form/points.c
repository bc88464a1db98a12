#include "form/points.h"

#include "base/kernel.h"
#include "domain/edit.h"
#include "form/evaluate.h"
#include "form/select.h"
#include "form/usage.h"
#include "geometry/locate.h"

/* A vertex this near a point, over the domain's size, stands for it. */
static const double SAME_POINT = 1e-6;

/* Each is compared with every leaf near any. */
enum { MAX_POINTS = 10000 };

static strata_status evaluate_at(const weak_form *form, const program *code, int root, vec2 point,
                                 array_view view, double *values) {
  return form_select(form, code, &(evaluation_points){1, 1, &point.x, &point.y, &root, NULL}, view, values);
}

strata_status find_point_value(const weak_form *form, point_condition *p, strata_error *error) {
  double data[BOUNDARY_RESULTS];
  TRY(evaluate_at(form, &form->conditions.at[p->condition].data.code, p->root, p->point,
                  (array_view){true, true, p->cell >= 0, p->cell}, data));
  p->value = data[BOUNDARY_G];
  return isfinite(p->value) ? STRATA_OK
                            : REFUSE(error, "it is not a finite number at %s",
                                     describe_point(form->geometry, p->root, p->point).text);
}

static strata_status add_point(binder *b, int index, const found_point *at) {
  point_condition p = {index, -1, 0, at->root, at->point, at->cell};
  if (b->form->points.count == MAX_POINTS)
    return REFUSE(b->error, "more than the limit of %d points have a rule", MAX_POINTS);
  TRY(find_point_value(b->form, &p, b->error));
  return PUSH(b->form->points, p);
}

static strata_status refuse_outside(const binder *b, vec3 position) {
  return REFUSE(b->error, "the point %s is not in the domain",
                describe_position(&b->form->start->plane, position).text);
}

/* Cuts "(a, b)" or "(a, b, c)" at its commas. Returns how many parts there are, 0 if it is no such text, and
 * -1 if more follows. */
static int split_coordinates(span text, span parts[3]) {
  token t = next_token(text);
  int count = 0;
  if (!token_is(&t, "(")) return 0;
  for (int depth = 1; depth > 0;) {
    if (t.kind == TOKEN_END || count == 3) return 0;
    if (depth == 1 && (token_is(&t, ",") || t.text.begin == next_token(text).text.begin))
      parts[count].begin = t.text.end;
    t = next_token((span){t.text.end, text.end});
    if (depth == 1 && (token_is(&t, ",") || token_is(&t, ")"))) parts[count++].end = t.text.begin;
    depth += token_is(&t, "(") - token_is(&t, ")");
  }
  return count < 2 ? 0 : next_token((span){t.text.end, text.end}).kind == TOKEN_END ? count : -1;
}

static strata_status add_coordinates(binder *b, const char *line, int count, const span *parts,
                                     found_points *found) {
  const plane *p = &b->form->start->plane;
  double xyz[3] = {0, 0, p->origin[2]};
  if (count == 2 && !p->level)
    return REFUSE(b->error, "the domain is not in a plane of constant z, so a point needs (x, y, z)");
  for (int k = 0; k < count; k++) {
    term value;
    TRY(bind_formula(b, line, parts[k], 0, &value));
    if (b->g.nodes.at[value].op != OP_CONSTANT || !(fabs(b->g.nodes.at[value].value) <= MAX_COORDINATE))
      return REFUSE(b->error, "the coordinates of a point must be numbers");
    xyz[k] = b->g.nodes.at[value].value;
  }
  vec2 point;
  const int root = geometry_locate(b->form->geometry, own_position(p, xyz), &point);
  if (!plane_holds(p, xyz)) return REFUSE(b->error, "the point is not in the plane of the domain");
  return root < 0 ? refuse_outside(b, own_position(p, xyz)) : PUSH(*found, (found_point){root, point, -1});
}

static strata_status add_named_points(binder *b, const program *selector, found_points *found) {
  const start_mesh *start = b->form->start;
  for (ptrdiff_t i = 0; i < start->named_points.count; i++) {
    const named_point *named = &start->named_points.at[i];
    vec2 point;
    double holds;
    const int root = geometry_locate(b->form->geometry, named->at, &point);
    TRY(evaluate_at(b->form, selector, max_int(root, 0), point, (array_view){.at_point = true, named->cell},
                    &holds));
    if (fabs(holds) > 0)
      TRY(root < 0 ? refuse_outside(b, named->at) : PUSH(*found, (found_point){root, point, named->cell}));
  }
  return STRATA_OK;
}

static strata_status add_vertices(binder *b, const program *selector, found_points *found) {
  const start_mesh *start = b->form->start;
  SCOPED bool *seen = NULL;
  TRY(ALLOCATE(seen, start->points.count));
  for (int side = 0; side < side_count(start); side++) {
    double holds;
    if (seen[side_vertex(start, side, 0)]) continue;
    seen[side_vertex(start, side, 0)] = true;
    TRY(evaluate_at(b->form, selector, side / 3, along_side(start, side, 0),
                    (array_view){.at_point = true, -1}, &holds));
    if (fabs(holds) > 0) TRY(PUSH(*found, (found_point){side / 3, along_side(start, side, 0), -1}));
  }
  return STRATA_OK;
}

strata_status find_points(binder *b, const char *line, span where, found_points *found) {
  span parts[3] = {0};
  const int coordinates = split_coordinates(where, parts);
  if (coordinates < 0)
    return REFUSE(b->error, "each point that is given by its coordinates needs a line of its own");
  if (coordinates) return add_coordinates(b, line, coordinates, parts, found);
  SCOPED program code = {0};
  term selector;
  bool by_name;
  TRY(bind_formula(b, line, where, ON_NORMAL, &selector));
  if (graph_depends(&b->g, selector) & ON_NORMAL)
    return REFUSE(b->error, "only edges have the normal nx, ny");
  TRY(uses_cell_array(b, selector, false, &by_name));
  TRY(compile_selector(b, selector, &code));
  return by_name ? add_named_points(b, &code, found) : add_vertices(b, &code, found);
}

strata_status select_points(binder *b, int index, const char *line, span where) {
  SCOPED found_points found = {0};
  TRY(find_points(b, line, where, &found));
  EACH_ITEM (p, found) TRY(add_point(b, index, p));
  return found.count ? STRATA_OK : warn_of_unused(b, index, "point", false);
}

static strata_status warn_of_slit(binder *b, const point_condition *p) {
  const start_mesh *start = b->form->start;
  for (int v = 0; v < start->points.count; v++)
    if (v != p->vertex && distance3(start_position(start, v), start_position(start, p->vertex)) == 0)
      return warn(b->warnings, "%s is on a slit at %s, and holds on one of its sides alone",
                  b->form->conditions.at[p->condition].data.name[0],
                  describe_point(b->form->geometry, p->root, p->point).text);
  return STRATA_OK;
}

/* A value there loses to an earlier rule, and a source flows straight into any. */
static strata_status warn_of_held_point(binder *b, const point_condition *p, ptrdiff_t earlier) {
  const weak_form *form = b->form;
  const boundary_condition *own = &form->conditions.at[p->condition], *holder = NULL;
  for (int side = 0; side < side_count(form->start); side++) {
    if (side_vertex(form->start, side, 0) != p->vertex && side_vertex(form->start, side, 1) != p->vertex)
      continue;
    const boundary_condition *there[2] = {condition_on(form, side / 3, side % 3),
                                          condition_at(form, form->start->triangles.at[side / 3].condition)};
    for (int k = 0; k < 2; k++)
      if (there[k] && there[k]->kind == DIRICHLET && there[k]->field == own->field &&
          (own->kind == FLUX || there[k] < own))
        holder = there[k];
  }
  for (const point_condition *q = form->points.at; q < form->points.at + earlier; q++)
    if (q->vertex == p->vertex && form->conditions.at[q->condition].kind == DIRICHLET &&
        form->conditions.at[q->condition].field == own->field)
      holder = &form->conditions.at[q->condition];
  if (!holder) return STRATA_OK;
  return warn(b->warnings, "%s has no effect on u at %s, where %s gives it", own->data.name[0],
              describe_point(form->geometry, p->root, p->point).text, holder->data.name[0]);
}

/* A rule counts once at a vertex, however many cells name it. */
strata_status insert_points(binder *b, start_mesh *start, int earlier) {
  SCOPED map known = {0};
  const ptrdiff_t warnings = b->warnings->count;
  ptrdiff_t kept = 0;
  for (ptrdiff_t i = 0; i < b->form->points.count; i++) {
    point_condition p = b->form->points.at[i];
    TRY(insert_vertex(start, p.root, earlier, p.point,
                      SAME_POINT * start->plane.diameter + rounding_margin(&start->plane), &p.vertex));
    if (map_get(&known, key_of(p.condition, p.vertex)) >= 0) continue;
    TRY(map_set(&known, key_of(p.condition, p.vertex), 0));
    TRY(warn_of_slit(b, &p));
    if (b->warnings->count == warnings) TRY(warn_of_held_point(b, &p, kept));
    b->form->points.at[kept++] = p;
  }
  b->form->points.count = kept;
  return STRATA_OK;
}
