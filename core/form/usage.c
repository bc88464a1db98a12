#include "form/usage.h"

#include "base/kernel.h"
#include "form/evaluate.h"
#include "formula/derive.h"
#include "formula/steps.h"
#include "formula/vectors.h"

/* ---- Names ---- */

static user_input *input_of(const binder *b, term t) {
  const graph_node *node = &b->g.nodes.at[t];
  return node->op == OP_INPUT && node->input.id >= FIRST_USER_INPUT
             ? &b->form->inputs.at[node->input.id - FIRST_USER_INPUT]
             : NULL;
}

static void find_support(const start_mesh *start, user_input *f) {
  for (int t = 0; t < start->triangles.count; t++)
    f->on_triangles |= start_cell_value(start, f->cell_array, f->index, t, -1) != 0;
  for (int side = 0; start->lines.count && side < side_count(start); side++)
    f->on_lines |= start_line_value(start, f->cell_array, f->index, side, false) != 0;
  for (ptrdiff_t i = 0; i < start->named_points.count; i++)
    f->on_points |= fabs(array_value(f->cell_array, start->named_points.at[i].cell, f->index)) > 0;
}

static strata_status check_first_use(binder *b, user_input *f) {
  const start_mesh *start = b->form->start;
  f->used = true;
  if (f->callback.value)
    return start->plane.surface
               ? REFUSE(b->error, "a callback gets x and y alone, which is not enough on a surface")
               : STRATA_OK;
  EACH_ITEM (jump, start->lost_jumps)
    if (!f->cell_array && jump->column == f->index)
      return warn(
          b->warnings,
          "the point array '%s' has different values at points that were merged, as at %s, and keeps only "
          "one. For a value that jumps, use a cell array",
          f->name, describe_position(&start->plane, jump->at).text);
  if (!f->cell_array)
    return start->has_inner_nodes ? warn(b->warnings,
                                         "the point array '%s' is read at the corners of the cells alone, "
                                         "and taken as linear between them",
                                         f->name)
                                  : STRATA_OK;
  find_support(start, f);
  if (f->cell_array->type == STRATA_BYTE && strlen(f->name) == 1 && strchr("xyz", *f->name))
    TRY(warn(b->warnings, "in formulas, %s is the part of the mesh that has this name, not the coordinate",
             f->name));
  if (f->on_triangles || f->on_lines || f->on_points || f->cell_array->type != STRATA_BYTE) return STRATA_OK;
  return warn(b->warnings,
              "'%s' has no cells in the mesh, so it is 0 everywhere; Gmsh writes such groups when "
              "Mesh.SaveAll is set for format 2",
              f->name);
}

static strata_status warn_of_cylindrical_names(binder *b, span text) {
  for (token t = next_token(text); t.kind != TOKEN_END && !b->warned_of_radius;
       t = next_token((span){t.text.end, text.end})) {
    b->warned_of_radius = (token_is(&t, "r") && !is_users_name(b, "r")) ||
                          (token_is(&t, "z") && !is_users_name(b, "z") && b->form->start->plane.level);
    if (b->warned_of_radius)
      return warn(b->warnings,
                  "with coordinates = axisymmetric the radius is x and the axis y; r is still hypot(x, y), "
                  "and z a constant");
  }
  return STRATA_OK;
}

/* Whether a name is the user's in any case, or built in as it is written. */
static bool is_meant(const binder *b, const char *name) {
  EACH_ITEM (own, b->names)
    if (own->built_in ? !strcmp(own->name, name) : span_is(span_of(name), own->name)) return true;
  return false;
}

/* Letter case is ignored, but whoever writes E, R, U or T inside a cell has more likely forgotten to define
 * it.
 */
static strata_status warn_of_capitals(binder *b, span text) {
  static const char *const MEANINGS[][2] = {{"E", "Euler's number e"},
                                            {"R", "the distance r from the origin"},
                                            {"U", "the solution u"},
                                            {"T", "the time t"}};
  for (token t = next_token(text); t.kind != TOKEN_END; t = next_token((span){t.text.end, text.end}))
    for (int k = 0; k < COUNT_OF(MEANINGS) - (b->form->analysis != TRANSIENT); k++) {
      const char *name = MEANINGS[k][0];
      if (t.kind != TOKEN_NAME || span_length(t.name) != 1 || *t.name.begin != *name ||
          b->warned_of_capitals >> k & 1 || is_meant(b, name))
        continue;
      b->warned_of_capitals |= 1U << k;
      TRY(warn(b->warnings, "%s is not defined, so it is taken as %s", name, MEANINGS[k][1]));
    }
  return STRATA_OK;
}

strata_status check_usage(binder *b, span text, term formula, bool inside_cells) {
  SCOPED int_list order = {0};
  graph_order(&b->g, 1, &formula, &order);
  for (ptrdiff_t i = 0; i < order.count; i++) {
    user_input *f = input_of(b, order.at[i]);
    if (f && !f->used) TRY(check_first_use(b, f));
    if (f && inside_cells && !f->on_triangles && (f->on_lines || f->on_points))
      return REFUSE(
          b->error,
          "'%s' names %s, and means nothing inside a cell; a source there is the rule flux = ... %s", f->name,
          f->on_lines ? "lines" : "points", f->on_lines ? "on it" : "at it");
  }
  if (inside_cells) TRY(warn_of_capitals(b, text));
  return b->form->geometry->axisymmetric ? warn_of_cylindrical_names(b, text) : STRATA_OK;
}

strata_status uses_cell_array(binder *b, term formula, bool only_of_regions, bool *uses) {
  SCOPED int_list order = {0};
  graph_order(&b->g, 1, &formula, &order);
  *uses = false;
  for (ptrdiff_t i = 0; i < order.count; i++) {
    const user_input *f = input_of(b, order.at[i]);
    *uses |= f && f->cell_array && (!only_of_regions || (f->on_triangles && !f->on_lines));
  }
  return graph_status(&b->g, b->error);
}

strata_status warn_of_unused(binder *b, int index, const char *place, bool hidden) {
  const boundary_condition *c = &b->form->conditions.at[index];
  const char *name = c->data.name[0];
  if (hidden && c->shared) {
    TRY(EXTEND(b->hidden_for, max_int(c->line + 1, (int)b->hidden_for.count)));
    if (++b->hidden_for.at[c->line] < b->fields) return STRATA_OK;
  }
  if (hidden) return warn(b->warnings, "%s has no effect: earlier rules take all that it fits", name);
  char offer[500] = "", spelling[100];
  for (ptrdiff_t i = 0; i < b->names.count; i++) {
    spell_name(spelling, sizeof spelling, b->names.at[i].name);
    if (!b->names.at[i].built_in) list_word(offer, sizeof offer, spelling);
  }
  return warn(b->warnings,
              "%s fits no %s (on is for edges, in for regions, around for their edges, at for points); the "
              "names on offer are x, y, "
              "z, r, theta, nx, ny%s%s",
              name, place, *offer ? ", " : "", offer);
}

/* ---- Derivatives of jumps ---- */

#define LINE_SOURCE_ADVICE                                                                   \
  "that is a source along the line, which dx and dy leave out; write it as a rule, such as " \
  "flux = -magnet*nx around magnet"

/* Each side is looked along in PROBES stretches, and one with a step is halved so often. */
enum { PROBES = 16, HALVINGS = 30 };

/* The two points beside a jump are this share of their triangles apart. A continuous formula changes by less
 * than CONTINUOUS of its largest value between them. */
static const double BESIDE = 1e-9, CONTINUOUS = 1e-5;

/* The derivatives are taken to be those of a divergence, which needs only the normal component to be
 * continuous. */
enum { ALONG_FIRST, ALONG_SECOND, STEPS, FIELD_RESULTS };

typedef struct {
  program field; /* first, so that a search can be SCOPED */
  const weak_form *form;
  double largest, jump;
  int root; /* of the largest jump */
  vec2 place;
} jump_search;

typedef struct {
  vec2 point, value;
  double steps;
} sample;

static strata_status take_sample(jump_search *s, int side, double t, sample *out) {
  const int root = side / 3;
  double values[FIELD_RESULTS];
  out->point = between(along_side(s->form->start, side, t), start_centroid(s->form->start, root), BESIDE);
  TRY(form_evaluate(s->form, &s->field, &(evaluation_points){1, 1, &out->point.x, &out->point.y, &root, NULL},
                    values));
  out->value = (vec2){values[ALONG_FIRST], values[ALONG_SECOND]};
  out->steps = values[STEPS];
  if (isfinite(norm(out->value))) s->largest = larger(s->largest, norm(out->value));
  return STRATA_OK;
}

static void note_jump(jump_search *s, int side, const sample *at, double jump) {
  if (!(jump > s->jump) || isinf(jump)) return;
  s->jump = jump;
  s->root = side / 3;
  s->place = at->point;
}

/* Inside a triangle the line's direction is unknown, so only a jump in a single derivative counts. */
static strata_status search_along(jump_search *s, int side, double low, double high) {
  sample ends[2], middle;
  TRY(take_sample(s, side, low, &ends[0]));
  TRY(take_sample(s, side, high, &ends[1]));
  if (ends[0].steps == ends[1].steps) return STRATA_OK;
  for (int i = 0; i < HALVINGS; i++) {
    TRY(take_sample(s, side, (low + high) / 2, &middle));
    const int end = middle.steps != ends[0].steps;
    *(end ? &high : &low) = (low + high) / 2;
    ends[end] = middle;
  }
  note_jump(s, side, &middle, distance(ends[0].value, ends[1].value));
  return STRATA_OK;
}

static strata_status search_across(jump_search *s, int side) {
  const geometry *g = s->form->geometry;
  sample own, other;
  TRY(take_sample(s, side, 0.5, &own));
  TRY(take_sample(s, side_across(g->start, side), 0.5, &other));
  const mapped_point m = geometry_map(g, side / 3, own.point);
  const vec3 along =
      unit3(tangent_along(&m, minus(along_side(g->start, side, 1), along_side(g->start, side, 0))));
  note_jump(s, side, &own, fabs(cross(minus(own.value, other.value), flattened(along))));
  return STRATA_OK;
}

/* Those that are left in the terms are not integrated by parts. */
static strata_status ask_for_divergences(graph *g, int count, const term *terms) {
  SCOPED int_list order = {0};
  graph_order(g, count, terms, &order);
  EACH_ITEM (t, order)
    for (int k = 0; k < 2 && g->nodes.at[*t].op == OP_DIVERGENCE; k++)
      TRY(PUSH(g->asked, (derivative){vector_entry(g, g->nodes.at[*t].operand[1], k), (direction)k}));
  return STRATA_OK;
}

/* A first derivative of a product with the solution would leave out what a jump of the other factor adds. */
static strata_status check_product(binder *b, derivative d) {
  bool jumps;
  if (!can_derive(b, graph_derive(&b->g, d.of, d.along))) return STRATA_OK;
  TRY(uses_cell_array(b, d.of, false, &jumps));
  if (!jumps && graph_steps(&b->g, 1, &d.of) == ZERO) return STRATA_OK;
  return REFUSE(b->error,
                "the derivative of a product that can jump misses the jump: write it in equations, as "
                "div([a, b]) with only a number before it");
}

strata_status check_derivatives(binder *b, ptrdiff_t first, int count, const term *terms) {
  graph *g = &b->g;
  TRY(ask_for_divergences(g, count, terms));
  term field[FIELD_RESULTS] = {ZERO, ZERO, ZERO};
  for (ptrdiff_t i = first; i < g->asked.count; i++) {
    const derivative d = g->asked.at[i];
    if (graph_depends(g, d.of) & ON_SOLUTION) {
      TRY(check_product(b, d));
      continue;
    }
    if (graph_steps(g, 1, &d.of) == ZERO && !(graph_depends(g, d.of) & ON_CELL)) continue;
    if (graph_derive(g, d.of, ALONG_X) == ZERO && graph_derive(g, d.of, ALONG_Y) == ZERO &&
        graph_derive(g, d.of, ALONG_Z) == ZERO) {
      TRY(graph_status(g, b->error));
      return REFUSE(b->error, "it takes the derivative of what only jumps: " LINE_SOURCE_ADVICE);
    }
    if (!(graph_depends(g, d.of) & ON_NORMAL)) field[d.along] = binary(g, OP_ADD, field[d.along], d.of);
  }
  if (field[ALONG_FIRST] == ZERO && field[ALONG_SECOND] == ZERO) return STRATA_OK;
  field[STEPS] = graph_steps(g, 2, field);
  const bool looks_inside =
      field[STEPS] != ZERO && (field[ALONG_FIRST] == ZERO || field[ALONG_SECOND] == ZERO);
  SCOPED jump_search s = {.form = b->form};
  TRY(program_compile(&s.field, g, FIELD_RESULTS, field, b->error));
  for (int side = 0; side < side_count(b->form->start); side++) {
    if (side_across(b->form->start, side) > side) TRY(search_across(&s, side));
    for (int k = 0; looks_inside && k < PROBES; k++)
      TRY(search_along(&s, side, (double)k / PROBES, (k + 1.0) / PROBES));
  }
  if (s.jump <= CONTINUOUS * s.largest) return STRATA_OK;
  return warn(b->warnings, "%s takes the derivative of what jumps by %.3g at %s: " LINE_SOURCE_ADVICE,
              b->form->system ? "a source" : "source_term", s.jump,
              describe_point(b->form->geometry, s.root, s.place).text);
}
