#include "form/layers.h"

#include "form/joints.h"

/* The sine of the angle up to which two edges are parallel. */
static const double PARALLEL = 1e-4;

strata_status set_layer_aside(binder *b, start_mesh *start) {
  equation_system *system = b->form->system;
  if (!system->labels) TRY(ALLOCATE(system->labels, (ptrdiff_t)side_count(start) * b->fields));
  if (!system->regions) TRY(ALLOCATE(system->regions, start->triangles.count * b->fields));
  for (int side = 0; side < side_count(start); side++) {
    side_label *label = label_of(start, side);
    const boundary_condition *c = condition_at(b->form, label->condition);
    system->labels[(ptrdiff_t)side * b->fields + b->field] = *label;
    if (c && c->twists && b->field + 1 < b->fields)
      label->condition = TWISTED;
    else
      *label = NO_LABEL;
  }
  for (ptrdiff_t t = 0; t < start->triangles.count; t++) {
    system->regions[t * b->fields + b->field] = start->triangles.at[t].condition;
    start->triangles.at[t].condition = NO_CONDITION;
  }
  return STRATA_OK;
}

static int rank_of(const boundary_condition *c) {
  return !c ? 0 : c->opens ? 3 : c->kind == PERIODIC ? 2 : 1;
}

/* `continuity` has for each field its condition that ties two lips, or NO_CONDITION as yet. */
static strata_status join_lips(binder *b, side_label *labels, int shaping, int side, int *continuity) {
  for (b->field = 0; b->field < b->fields; b->field++) {
    int *own = &labels[b->field].condition;
    const boundary_condition *c = condition_at(b->form, *own);
    if (c && !c->opens && c->kind == FLUX && side_across(b->form->start, side) >= 0)
      return REFUSE(b->error,
                    "%s and %s are on the same line inside the domain, at %s, which cannot have both",
                    c->data.name[0], b->form->conditions.at[shaping].data.name[0],
                    describe_side(b->form->start, side).text);
    if (c || side_across(b->form->start, side) < 0) continue;
    if (continuity[b->field] == NO_CONDITION)
      TRY(add_implied(b, PERIODIC, "a contact of another field", &continuity[b->field]));
    *own = continuity[b->field];
  }
  return STRATA_OK;
}

strata_status merge_layers(binder *b, start_mesh *start) {
  const weak_form *form = b->form;
  int continuity[MAX_FIELDS];
  for (int i = 0; i < MAX_FIELDS; i++) continuity[i] = NO_CONDITION;
  for (int side = 0; side < side_count(start); side++) {
    side_label *own = form->system->labels + (ptrdiff_t)side * b->fields, *shaping = label_of(start, side);
    for (int i = 0; i < b->fields; i++)
      if (rank_of(condition_at(form, own[i].condition)) > rank_of(condition_at(form, shaping->condition)))
        *shaping = own[i];
    if (shaping->condition == NO_CONDITION) continue;
    shaping->origin = side + 1;
    if (form->conditions.at[shaping->condition].opens)
      TRY(join_lips(b, own, shaping->condition, side, continuity));
  }
  for (int t = 0; t < start->triangles.count; t++) {
    start_triangle *own = &start->triangles.at[t];
    own->origin = t + 1;
    for (int i = 0; i < b->fields && own->condition == NO_CONDITION; i++)
      own->condition = form->system->regions[(ptrdiff_t)t * b->fields + i];
  }
  return STRATA_OK;
}

/* Partners run against each other after a translation, and along each other after half a turn. */
static bool keeps_components(const start_mesh *start, int side, int partner, double sign) {
  const vec2 own = minus(along_side(start, side, 1), along_side(start, side, 0)),
             other = minus(along_side(start, partner, 1), along_side(start, partner, 0));
  return fabs(cross(own, other)) <= PARALLEL * norm(own) * norm(other) && (inner(own, other) < 0 || sign < 0);
}

strata_status check_layers(binder *b) {
  const weak_form *form = b->form;
  for (int k = 0; k < b->fields * side_count(form->start); k++) {
    const int side = k / b->fields, field = k % b->fields;
    const side_label label = field_label(form, field, side);
    const boundary_condition *c = condition_at(form, label.condition);
    if (!c || (c->kind != PERIODIC && c->kind != CONTACT)) continue;
    if (label.partner < 0 || field_label(form, field, label.partner).condition != label.condition)
      return REFUSE(b->error, "%s must pair the edges at %s as the rules of the other fields do",
                    c->data.name[0], describe_side(form->start, side).text);
    if (is_elastic(b) && c->kind == PERIODIC && !keeps_components(form->start, side, label.partner, c->sign))
      return REFUSE(b->error,
                    "%s turns the edges at %s, which would mix ux and uy; a solid can only repeat by a shift",
                    c->data.name[0], describe_side(form->start, side).text);
  }
  return STRATA_OK;
}
