#include "io/dxf/areas.h"

#include "base/kernel.h"
#include "base/sets.h"
#include "domain/mesher.h"
#include "io/dxf/hatching.h"

void areas_free(area_table *areas) {
  free(areas->depth);
  free(areas->size);
  free(areas->border);
  free(areas->filled);
  free(areas->names.at);
}

/* ---- Shapes ---- */

static strata_status triangulate(const network *net, meshing *result) {
  SCOPED line_list chords = {0};
  SCOPED seed_list labels = {0};
  EACH_ITEM (p, net->pieces) TRY(PUSH(chords, line_between(p->v[0], p->v[1], -1)));
  EACH_ITEM (label, net->drawing->labels) TRY(PUSH(labels, (seed){label->at, -1}));
  TRY(mesher_run(&net->points, &chords, &labels, false, result, net->error));
  for (ptrdiff_t i = 0; i < result->edges.count; i++) {
    const start_line *edge = &result->edges.at[i];
    const piece *p = &net->pieces.at[edge->cell];
    if (edge->v[1] != p->v[1])
      return REFUSE(net->error, "lines run too close to tell them apart near %s",
                    describe_on(net, p, p->shape.end[0]).text);
  }
  return STRATA_OK;
}

static strata_status measure_areas(network *net, const meshing *result, area_table *areas) {
  SCOPED map left_of = {0};
  areas->count = 1;
  EACH_ITEM (t, result->triangles) areas->count = max_int(areas->count, t->piece + 1);
  TRY(ALLOCATE(areas->depth, areas->count));
  TRY(ALLOCATE(areas->size, areas->count));
  TRY(ALLOCATE(areas->border, areas->count));
  TRY(ALLOCATE(areas->filled, areas->count));
  const vec2 *at = net->points.at;
  EACH_ITEM (t, result->triangles) {
    areas->depth[t->piece] = t->depth;
    areas->size[t->piece] += turn(at[t->v[0]], at[t->v[1]], at[t->v[2]]) / 2;
    for (int e = 0; e < 3; e++) TRY(map_set(&left_of, key_of(t->v[e], t->v[next3(e)]), t->piece));
  }
  SCOPED double *longest = NULL;
  TRY(ALLOCATE(longest, areas->count));
  for (int i = 0; i < 2 * net->pieces.count; i++) {
    piece *p = &net->pieces.at[i / 2];
    const int area = p->area[i % 2] = max_int(0, map_get(&left_of, key_of(p->v[i % 2], p->v[1 - i % 2])));
    if (stretch_length(&p->shape) > longest[area]) areas->border[area] = i / 2;
    longest[area] = larger(longest[area], stretch_length(&p->shape));
  }
  return STRATA_OK;
}

/* ---- Names from the layers around ---- */

/* Some areas together. The box also takes in their holes, so it tells better which of two is inside. */
typedef struct {
  vec2 low, high;
  double size;
} extent;

static const extent NOTHING = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, 0};

static void extend(extent *e, vec2 p) {
  e->low = (vec2){smaller(e->low.x, p.x), smaller(e->low.y, p.y)};
  e->high = (vec2){larger(e->high.x, p.x), larger(e->high.y, p.y)};
}

static double compare_extents(const extent *a, const extent *b) {
  const double wider = distance(a->low, a->high) - distance(b->low, b->high);
  return wider != 0 ? wider : a->size - b->size;
}

/* Lists the areas that the lines of a layer enclose at least as tightly as any layer before. */
static strata_status enclose(const network *net, const area_table *areas, int layer, extent *tightest,
                             int *first_name, name_list *names) {
  SCOPED int *sets = NULL;
  SCOPED extent *whole = NULL;
  TRY(sets_create(&sets, areas->count));
  TRY(ALLOCATE(whole, areas->count));
  EACH_ITEM (p, net->pieces)
    if (!is_on_layer(net, p, layer)) sets_join(sets, p->area[0], p->area[1]);
  for (int a = 0; a < areas->count; a++) {
    whole[a] = NOTHING;
    whole[sets_find(sets, a)].size += areas->size[a];
  }
  EACH_ITEM (p, net->pieces)
    for (int k = 0; k < 4; k++) extend(&whole[sets_find(sets, p->area[k / 2])], p->shape.end[k % 2]);
  for (int a = 1; a < areas->count; a++) {
    const int set = sets_find(sets, a);
    if (!set) continue;
    const double looser = compare_extents(&whole[set], &tightest[a]);
    if (looser > 0) continue;
    if (looser < 0) first_name[a] = (int)names->count;
    tightest[a] = whole[set];
    TRY(PUSH(*names, (area_name){a, layer}));
  }
  return STRATA_OK;
}

static strata_status find_enclosures(const network *net, const area_table *areas, name_list *names) {
  SCOPED extent *tightest = NULL;
  SCOPED int *first_name = NULL;
  SCOPED bool *done = NULL;
  TRY(ALLOCATE(tightest, areas->count));
  TRY(ALLOCATE(first_name, areas->count));
  TRY(ALLOCATE(done, net->drawing->document.layers.all.count));
  for (int a = 0; a < areas->count; a++) tightest[a] = NOTHING;
  EACH_ITEM (link, net->links) {
    if (!done[link->layer]) TRY(enclose(net, areas, link->layer, tightest, first_name, names));
    done[link->layer] = true;
  }
  ptrdiff_t kept = 0;
  for (ptrdiff_t i = 0; i < names->count; i++)
    if (i >= first_name[names->at[i].area]) names->at[kept++] = names->at[i];
  names->count = kept;
  return STRATA_OK;
}

/* ---- Materials and holes ---- */

/* What the drawing says of an area. */
enum { MARKED = 1, NAMED = 2, SAID_HOLE = 4, IN_MATERIAL = 8 };

static bool means_hole(const network *net, int layer) {
  const span name = layer_name(&net->drawing->document, layer);
  return span_is(name, "hole") || span_is(name, "holes");
}

static spot_text describe_area(const network *net, const area_table *areas, int area) {
  const piece *p = &net->pieces.at[areas->border[area]];
  return describe_on(net, p, stretch_at(&p->shape, 0.5));
}

static strata_status find_marks(const network *net, const area_table *areas, const meshing *result,
                                name_list *marks, warning_list *warnings) {
  const spot *stray = NULL;
  for (ptrdiff_t i = 0; i < result->seed_pieces.count; i++) {
    const spot *label = &net->drawing->labels.at[i];
    if (!result->seed_pieces.at[i]) stray = label;
    if (result->seed_pieces.at[i]) TRY(PUSH(*marks, (area_name){result->seed_pieces.at[i], label->layer}));
  }
  if (stray)
    TRY(warn(warnings, "the text at %s is in no closed loop, and names nothing",
             describe_spot(net->drawing, *stray).text));
  return find_hatched_areas(net, areas, marks, warnings);
}

static int by_area(const void *a, const void *b) {
  const area_name *p = a, *q = b;
  return p->area != q->area ? p->area - q->area : p->layer - q->layer;
}

static void sort_names(name_list *names) {
  if (names->count) qsort(names->at, (size_t)names->count, sizeof *names->at, by_area);
}

/* From the outside inward. A step is an area, with one that lies around it in the place of a layer. */
static strata_status fill_areas(const network *net, area_table *areas, int *said) {
  SCOPED name_list steps = {0};
  EACH_ITEM (p, net->pieces)
    for (int side = 0; side < 2; side++)
      if (areas->depth[p->area[side]] > areas->depth[p->area[!side]])
        TRY(PUSH(steps, (area_name){p->area[side], p->area[!side]}));
  sort_names(&steps);
  EACH_ITEM (step, steps) {
    int *s = &said[step->area];
    if (*s & MARKED && *s & SAID_HOLE)
      return REFUSE(net->error, "the area beside %s is marked both as a hole and as a material",
                    describe_area(net, areas, step->area).text);
    if (areas->filled[step->layer]) *s |= IN_MATERIAL;
    areas->filled[step->area] = *s & MARKED || !(*s & (SAID_HOLE | IN_MATERIAL));
  }
  return STRATA_OK;
}

static strata_status tell_choices(const network *net, const area_table *areas, const int *said,
                                  warning_list *warnings) {
  char names[400] = "";
  int holes = 0, materials = 0, unmarked = 0, hole = 0;
  for (int a = areas->count - 1; a > 0; a--) {
    materials += areas->filled[a];
    unmarked += areas->filled[a] && !(said[a] & MARKED);
    if (areas->filled[a] || said[a] & SAID_HOLE) continue;
    holes++;
    hole = a;
  }
  SCOPED bool *listed = NULL;
  TRY(ALLOCATE(listed, net->drawing->document.layers.all.count));
  EACH_ITEM (name, areas->names) {
    if (name->layer != LAYER_ZERO && !listed[name->layer])
      list_dxf_name(names, sizeof names, layer_name(&net->drawing->document, name->layer));
    listed[name->layer] = true;
  }
  if (unmarked > 1)
    TRY(warn(warnings, "%d areas are taken for materials%s%s", materials, *names ? ", with the names " : "",
             names));
  if (!holes) return STRATA_OK;
  return warn(warnings, "%d inner %s at %s; a hatch in a loop makes it a material", holes,
              holes > 1 ? "loops are taken for holes, such as that" : "loop is taken for a hole,",
              describe_area(net, areas, hole).text);
}

strata_status find_areas(network *net, area_table *areas, warning_list *warnings) {
  SCOPED_BY(meshing_free) meshing result = {0};
  SCOPED name_list marks = {0};
  SCOPED name_list around = {0};
  SCOPED int *said = NULL;
  TRY(triangulate(net, &result));
  TRY(measure_areas(net, &result, areas));
  TRY(find_marks(net, areas, &result, &marks, warnings));
  TRY(find_enclosures(net, areas, &around));
  TRY(ALLOCATE(said, areas->count));
  EACH_ITEM (mark, marks)
    said[mark->area] |= means_hole(net, mark->layer) ? SAID_HOLE : mark->layer ? MARKED | NAMED : MARKED;
  EACH_ITEM (name, around)
    if (means_hole(net, name->layer) && !(said[name->area] & MARKED)) said[name->area] |= SAID_HOLE;
  TRY(fill_areas(net, areas, said));
  EACH_ITEM (mark, marks)
    if (areas->filled[mark->area] && mark->layer != LAYER_ZERO) TRY(PUSH(areas->names, *mark));
  EACH_ITEM (name, around)
    if (areas->filled[name->area] && !(said[name->area] & NAMED)) TRY(PUSH(areas->names, *name));
  sort_names(&areas->names);
  return tell_choices(net, areas, said, warnings);
}
