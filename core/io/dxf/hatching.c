#include "io/dxf/hatching.h"

#include "base/kernel.h"

/* Of the drawing's size. Some programs give a hatch a polygon for a curved boundary. */
static const double ON_LINE = 2e-3;

/* The place along a piece where an area is probed; no symmetry puts it level with a vertex. */
static const double ODD_PLACE = 0.4637;

/* The distance to the nearest piece but one, up to `reach`. */
static strata_status find_clearance(const network *net, vec2 point, int except, double *reach) {
  SCOPED int_list near = {0};
  TRY(search_near(&net->search, point, point, *reach, &near));
  EACH_ITEM (i, near)
    if (*i != except) *reach = smaller(*reach, stretch_foot(&net->pieces.at[*i].shape, point).distance);
  return STRATA_OK;
}

/* A point well inside each area, however thin and curved that is. */
static strata_status find_probes(const network *net, const area_table *areas, vec2 **probes) {
  TRY(ALLOCATE(*probes, areas->count));
  for (int a = 1; a < areas->count; a++) {
    const piece *p = &net->pieces.at[areas->border[a]];
    const foot f = stretch_foot(&p->shape, stretch_at(&p->shape, ODD_PLACE));
    double room = stretch_length(&p->shape);
    TRY(find_clearance(net, f.at, areas->border[a], &room));
    (*probes)[a] = plus(f.at, times(p->area[0] == a ? room / 2 : -room / 2, f.left));
  }
  return STRATA_OK;
}

/* By the parity of the chords on a ray toward +x, and of the curves that bulge over the point. */
static bool is_inside(const stretch_list *boundary, vec2 point) {
  bool inside = false;
  EACH_ITEM (s, *boundary) {
    const vec2 a = s->end[0], b = s->end[1];
    inside ^= (a.y > point.y) != (b.y > point.y) && (turn(a, b, point) > 0) == (b.y > a.y);
    inside ^= stretch_covers(s, point, 1);
  }
  return inside;
}

static strata_status find_undrawn(const network *net, const stretch_list *boundary, spot *place,
                                  bool *found) {
  const double reach = ON_LINE * net->drawing->size;
  for (ptrdiff_t i = 0; i < 3 * boundary->count && !*found; i++) {
    double room = reach;
    place->at = stretch_at(&boundary->at[i / 3], (double)(i % 3) * ODD_PLACE);
    TRY(find_clearance(net, place->at, -1, &room));
    *found = room == reach;
  }
  return STRATA_OK;
}

strata_status find_hatched_areas(const network *net, const area_table *areas, name_list *marks,
                                 warning_list *warnings) {
  const drawing *d = net->drawing;
  SCOPED vec2 *probes = NULL;
  SCOPED stretch_list boundary = {0};
  spot_text ignored = {""};
  if (d->hatch_ends.count) TRY(find_probes(net, areas, &probes));
  for (int h = 0, next = 0; h < d->hatch_ends.count; h++) {
    spot place = {0};
    bool undrawn = false;
    for (boundary.count = 0; next < d->hatch_ends.at[h]; next++) {
      const bezier *curve = &d->hatch_edges.curves.at[next];
      place = (spot){.layer = curve->layer, curve->line};
      TRY(flatten_curve(&d->hatch_edges, curve, d->size, d->rounding, &boundary));
    }
    TRY(find_undrawn(net, &boundary, &place, &undrawn));
    if (undrawn) ignored = describe_spot(d, place);
    for (int a = 1; a < areas->count && !undrawn; a++)
      if (is_inside(&boundary, probes[a])) TRY(PUSH(*marks, (area_name){a, place.layer}));
  }
  if (!*ignored.text) return STRATA_OK;
  return warn(warnings, "hatches whose boundary is not drawn as lines are ignored, such as that at %s",
              ignored.text);
}
