#include "form/places.h"

#include "form/evaluate.h"
#include "form/regions.h"
#include "form/select.h"

static strata_status find_one_point(binder *b, const char *line, span where, found_point *point) {
  SCOPED found_points found = {0};
  TRY(find_points(b, line, where, &found));
  if (found.count != 1) return REFUSE(b->error, "it needs one point, and %td fit", found.count);
  *point = found.at[0];
  return STRATA_OK;
}

strata_status parse_place(binder *b, const char *line, span text, measured_place *place) {
  const token word = find_keyword(text, (const char *[]){"on", "around", "in", "at", NULL});
  const span where = {word.text.end, text.end};
  *place = (measured_place){word, IN_REGION, .selector = ONE};
  if (word.kind == TOKEN_END) return STRATA_OK;
  if (token_is(&word, "in")) return bind_formula(b, line, where, ON_SOLUTION | ON_TIME, &place->selector);
  place->kind = token_is(&word, "at") ? AT_POINTS : ON_EDGES;
  return place->kind == AT_POINTS ? find_one_point(b, line, where, &place->point)
                                  : bind_formula(b, line, where, ON_NORMAL, &place->selector);
}

/* ---- Regions ---- */

static strata_status find_outside(binder *b, term selector, measure *m) {
  const start_mesh *start = b->form->start;
  SCOPED program code = {0};
  TRY(ALLOCATE(m->outside, start->triangles.count));
  TRY(program_compile(&code, &b->g, 1, (term[]){for_facets(b, selector)}, b->error));
  TRY(find_variation(b->form, &code, m->outside));
  bool some = false;
  for (int root = 0; root < start->triangles.count; root++) {
    const vec2 centre = start_centroid(start, root);
    double holds;
    TRY(form_evaluate(b->form, &code, &(evaluation_points){1, 1, &centre.x, &centre.y, &root, NULL}, &holds));
    m->outside[root] = !m->outside[root] && holds == 0;
    some |= !m->outside[root];
  }
  return some ? STRATA_OK : REFUSE(b->error, "no part of the domain is in that region");
}

static strata_status restrict_to(binder *b, term selector, measure *m, term *formula) {
  const unsigned moves = graph_depends(&b->g, selector) & (ON_SOLUTION | ON_TIME);
  if (moves && m->kind == MAXIMUM)
    return REFUSE(b->error, "the region of a maximum or a minimum cannot depend on %s",
                  moves & ON_SOLUTION ? "u" : "t");
  *formula = graph_apply(&b->g, OP_SELECT, selector, *formula,
                         m->kind == MAXIMUM ? graph_constant(&b->g, -INFINITY) : ZERO);
  return moves || selector == ONE ? STRATA_OK : find_outside(b, selector, m);
}

/* ---- Edges ---- */

/* A region in which u is held or floats counts as a hole: its edges are seen from outside it. */
static bool is_hole(const weak_form *form, int side) { return side >= 0 && condition_in(form, side / 3); }

static strata_status survey_border(binder *b, const char *name, term selector, bool **fits) {
  const start_mesh *start = b->form->start;
  SCOPED bool *inside = NULL;
  TRY(survey_region(b, name, selector, &inside));
  TRY(ALLOCATE(*fits, side_count(start)));
  for (int side = 0; side < side_count(start); side++) {
    const boundary_condition *rule = condition_on(b->form, side / 3, side % 3);
    const int across =
        rule && rule->kind == CONTACT ? label_of(start, side)->partner : side_across(start, side);
    if (inside[side / 3] && (across < 0 || !inside[across / 3]))
      (*fits)[is_hole(b->form, side) && across >= 0 ? across : side] = true;
  }
  return STRATA_OK;
}

/* Inside the domain each side of a line is half of it. But with the normal or the flux, each adds its own. */
static strata_status take_sides(binder *b, const bool *fits, unsigned depends, measure *m) {
  const weak_form *form = b->form;
  const start_mesh *start = form->start;
  int cancels = -1;
  for (int side = 0; side < side_count(start); side++) {
    const boundary_condition *rule = condition_on(form, side / 3, side % 3);
    const bool contact = rule && rule->kind == CONTACT;
    const int across = contact ? label_of(start, side)->partner : side_across(start, side);
    const bool twice = across >= 0 && fits[across] && is_hole(form, side) == is_hole(form, across);
    if (!fits[side] || (is_hole(form, side) && !twice && across >= 0 && fits[across])) continue;
    if (twice && (contact || !rule)) cancels = side;
    TRY(map_set(&m->sides, key_of(side_vertex(start, side, 0), side_vertex(start, side, 1)),
                twice && !m->reads_flux && !(depends & ON_NORMAL) ? 1 : 2));
  }
  if (!m->sides.count)
    return REFUSE(b->error, "it fits no edge of the mesh; a line inside the domain must be made of edges");
  if (cancels < 0 || !m->reads_flux || m->kind != INTEGRAL || depends & (ON_NORMAL | ON_CELL))
    return STRATA_OK;
  return warn(b->warnings,
              "%s has the flux on a line inside the domain, at %s, where those into its two sides cancel; to "
              "take one side, multiply by its region's name or by a condition such as (nx > 0)",
              m->formula.name[0], describe_side(start, cancels).text);
}

strata_status place_measure(binder *b, const measured_place *place, measure *m, term *formula) {
  SCOPED bool *fits = NULL;
  m->root = place->point.root;
  m->point = place->point.point;
  if (m->place == AT_POINTS) return STRATA_OK;
  if (m->place == IN_REGION) return restrict_to(b, place->selector, m, formula);
  TRY((token_is(&place->word, "around") ? survey_border : survey_edges)(b, m->formula.name[0],
                                                                        place->selector, &fits));
  return take_sides(b, fits, graph_depends(&b->g, *formula), m);
}
