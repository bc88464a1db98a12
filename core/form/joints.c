#include "form/joints.h"

#include "domain/edit.h"
#include "domain/locate.h"
#include "form/points.h"
#include "geometry/partners.h"

strata_status add_implied(binder *b, condition_kind kind, const char *name, int *index) {
  *index = (int)b->form->conditions.count;
  TRY(PUSH(b->form->conditions, (boundary_condition){kind, .sign = 1, .field = b->field}));
  expressions *data = &b->form->conditions.at[*index].data;
  format(data->name[0], NAME_SIZE, "%s", name);
  return compile_expressions(b, data, AS_SCALAR, BOUNDARY_RESULTS, (term[]){ZERO, ZERO});
}

static int pair_on(const start_mesh *start, const strata_array *pairs, int side) {
  const double value = side_across(start, side) < 0 ? start_line_value(start, pairs, 0, side, false) : 0;
  return fabs(value) <= MAX_DOMAIN_ITEMS ? (int)value : 0;
}

/* A pair of curves is tied only if both have a side without a rule. */
static strata_status add_periodic_pairs(binder *b, const strata_array *pairs) {
  const start_mesh *start = b->form->start;
  SCOPED map is_free = {0};
  SCOPED map index_of = {0};
  int overruled = -1;
  for (int side = 0; side < side_count(start); side++)
    if (label_of(start, side)->condition == NO_CONDITION)
      TRY(map_set(&is_free, (uint64_t)pair_on(start, pairs, side), 0));
  for (int side = 0; side < side_count(start); side++) {
    const int pair = pair_on(start, pairs, side);
    const int present = label_of(start, side)->condition;
    if (!pair || (present >= 0 && b->form->conditions.at[present].kind == PERIODIC)) continue;
    if (present >= 0 || map_get(&is_free, (uint64_t)-pair) < 0) {
      overruled = side;
      continue;
    }
    int index = map_get(&index_of, (uint64_t)abs(pair));
    if (index < 0) TRY(add_implied(b, PERIODIC, "the mesh's periodic pair of curves", &index));
    TRY(map_set(&index_of, (uint64_t)abs(pair), index));
    *label_of(start, side) = (side_label){index, -1, pair > 0 ? FOLLOWS : LEADS, 0};
  }
  if (overruled < 0) return STRATA_OK;
  return warn(b->warnings,
              "the mesh is periodic at %s, but that does not hold where a rule fits one of the two sides",
              describe_side(start, overruled).text);
}

/* A solid does not open along its axis. */
static strata_status hold_axis(binder *b) {
  const start_mesh *start = b->form->start;
  for (int side = 0, index = NO_CONDITION; side < side_count(start); side++) {
    if (!is_on_axis(b->form->geometry, side) || holds_edges(condition_on(b->form, side / 3, side % 3)))
      continue;
    if (index == NO_CONDITION) TRY(add_implied(b, DIRICHLET, "the axis", &index));
    label_of(start, side)->condition = index;
  }
  return STRATA_OK;
}

strata_status add_implied_conditions(binder *b) {
  const start_mesh *start = b->form->start;
  if (is_elastic(b) && b->field == 0) TRY(hold_axis(b));
  for (int side = 0, index = NO_CONDITION; start->plane.surface && side < side_count(start); side++) {
    if (label_of(start, side)->condition != TWISTED) continue;
    if (index == NO_CONDITION && !b->form->interpolates)
      TRY(add_implied(b, PERIODIC, "the cut of a surface that has one side only", &index));
    label_of(start, side)->condition = index;
    if (index != NO_CONDITION) b->form->conditions.at[index].twists = true;
  }
  const strata_array *pairs = arrays_find(&start->arrays, PERIODIC_PAIRS, STRATA_ON_CELLS);
  return pairs && !b->form->interpolates ? add_periodic_pairs(b, pairs) : STRATA_OK;
}

static bool opens(const void *form, int side) {
  const boundary_condition *condition = condition_on(form, side / 3, side % 3);
  return condition && condition->opens;
}

static bool has_partners(const boundary_condition *c) { return c->kind == PERIODIC || c->kind == CONTACT; }

strata_status fit_to_conditions(binder *b, start_mesh *start) {
  const weak_form *form = b->form;
  const boundary_condition *all = form->conditions.at;
  const int earlier = (int)start->triangles.count;
  bool slits = false;
  for (int k = 0; k < form->conditions.count; k++) slits |= all[k].opens;
  if (slits) TRY(open_edges(start, opens, form));
  TRY(insert_points(b, start, earlier));
  for (int k = 0; k < form->conditions.count; k++)
    if (has_partners(&all[k])) TRY(match_vertices(start, k));
  for (int k = 0; k < form->conditions.count; k++)
    if (has_partners(&all[k]))
      TRY(locate(link_partners(form->geometry, k, b->error), b->error, "%s", all[k].data.name[0]));
  return start->triangles.count > earlier ? build_search(start) : STRATA_OK;
}
