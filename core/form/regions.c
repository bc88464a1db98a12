#include "form/regions.h"

#include "form/evaluate.h"
#include "form/usage.h"

/* The centroid decides. The others show whether the selector changes in the triangle. */
enum { PROBES = 4 };
static const vec2 PROBE_AT[PROBES] = {{1.0 / 3, 1.0 / 3}, {0.1, 0.1}, {0.8, 0.1}, {0.1, 0.8}};

strata_status survey_region(binder *b, const char *name, term selector, bool **fits) {
  const weak_form *form = b->form;
  SCOPED program code = {0};
  int cut = -1;
  TRY(ALLOCATE(*fits, form->start->triangles.count));
  if (graph_depends(&b->g, selector) & ON_NORMAL)
    return REFUSE(b->error, "only edges have the normal nx, ny");
  TRY(program_compile(&code, &b->g, 1, (term[]){for_facets(b, selector)}, b->error));
  for (int t = 0; t < form->start->triangles.count; t++) {
    const affine_map map = start_map(form->start, t);
    double x[PROBES], y[PROBES], holds[PROBES];
    affine_points(&map, PROBES, PROBE_AT, x, y);
    TRY(form_evaluate(form, &code, &(evaluation_points){1, PROBES, x, y, &t, NULL}, holds));
    if (isnan(holds[0]))
      return REFUSE(b->error, "the condition is not a number at %s",
                    describe_point(form->geometry, t, (vec2){x[0], y[0]}).text);
    (*fits)[t] = holds[0] != 0;
    for (int i = 1; i < PROBES; i++)
      if ((holds[i] != 0) != (*fits)[t]) cut = t;
  }
  if (cut < 0) return STRATA_OK;
  return warn(b->warnings,
              "%s ends inside the triangle at %s, which is judged whole by its middle; make the region part "
              "of the mesh",
              name, describe_point(form->geometry, cut, start_centroid(form->start, cut)).text);
}

strata_status select_region(binder *b, start_mesh *start, int index, term selector) {
  SCOPED bool *fits = NULL;
  bool fitting = false, taken = false;
  TRY(survey_region(b, b->form->conditions.at[index].data.name[0], selector, &fits));
  for (int t = 0; t < start->triangles.count; t++) {
    start_triangle *own = &start->triangles.at[t];
    fitting |= fits[t];
    if (!fits[t] || own->condition != NO_CONDITION) continue;
    taken = true;
    own->condition = index;
    for (int e = 0; e < 3; e++)
      if (own->neighbor[e] < 0 && own->label[e].condition == NO_CONDITION) own->label[e].condition = index;
  }
  return taken ? STRATA_OK : warn_of_unused(b, index, "region", fitting);
}

strata_status mark_region_borders(binder *b) {
  const weak_form *form = b->form;
  const boundary_condition *lost = NULL;
  int lost_at = -1;
  const start_mesh *start = form->start;
  for (int side = 0; side < side_count(start); side++) {
    const int index = start->triangles.at[side / 3].condition, across = side_across(start, side);
    if (index == NO_CONDITION || across < 0 || start->triangles.at[across / 3].condition == index) continue;
    const boundary_condition *present = condition_on(form, side / 3, side % 3);
    if (present && (present->kind != FLUX || present->opens)) continue;
    if (present && present->has_inflow) {
      lost = present;
      lost_at = side;
    }
    label_of(start, side)->condition = label_of(start, across)->condition = index;
  }
  if (!lost) return STRATA_OK;
  return warn(
      b->warnings,
      "%s has no effect at %s, on the edge of a region where u is held or floats; what flows into one that "
      "floats is the q of floating(q)",
      lost->data.name[0], describe_side(start, lost_at).text);
}
