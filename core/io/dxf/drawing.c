#include "io/dxf/drawing.h"

#include <float.h>

#include "base/kernel.h"
#include "io/dxf/hatch.h"

/* Blocks inside blocks multiply, so the groups that are read through inserts have a limit. */
enum { MAX_NESTING = 64, MAX_INSERTED_GROUPS = 20000000 };

enum { FROZEN = 1, EXTERNAL = 4, POLYGON_MESH = 16 | 64 }; /* flags of a layer, a block and a polyline */

/* Of the drawing's size: a curve that rises by more is not level. */
static const double LEVEL = 1e-6;

static const char *const GUIDE_LINE_TYPES[] = {"CENTER", "DASHDOT", "PHANTOM", "HIDDEN"};
static const char *const UNITS[] = {
    [1] = "inches",      [2] = "feet",         [3] = "miles",      [4] = "millimetres",
    [5] = "centimetres", [7] = "kilometres",   [9] = "mils",       [10] = "yards",
    [12] = "nanometres", [13] = "micrometres", [14] = "decimetres"};

/* Why something is left out. */
enum { UNREAD, SHAPE_UNREAD, HIDDEN, GUIDE, ELSEWHERE, REASONS };
static const char *const NOTES[REASONS] = {
    "these kinds of entity are ignored",
    "these kinds of entity are ignored, although they have a shape; explode them into lines and curves",
    "these layers are ignored, since they are frozen, off or Defpoints",
    "centre lines and hidden lines are ignored, on these layers",
    "what is invisible or in paper space is ignored, on these layers"};
static const char *const SHAPES[] = {"REGION", "3DSOLID", "BODY",  "3DFACE",   "MESH",
                                     "MLINE",  "SOLID",   "TRACE", "POLYLINE", "ACAD_PROXY_ENTITY",
                                     "SURFACE"};

typedef struct {
  drawing *drawing;
  name_table left_out[REASONS];
  ptrdiff_t inserted_groups;
  bool has_fit_points;
  strata_error *error;
} reader;

static void reader_free(reader *r) {
  for (int i = 0; i < REASONS; i++) name_table_free(&r->left_out[i]);
}

/* What an insert hands down to its block. */
typedef struct {
  placement where;
  int layer, depth;
} context;

point_text describe_place(vec2 at) {
  point_text place;
  format(place.text, sizeof place.text, "(%.10g, %.10g)", at.x + 0, at.y + 0);
  return place;
}

spot_text describe_spot(const drawing *d, spot s) {
  spot_text place;
  format(place.text, sizeof place.text, "%s on layer %.*s (line %d)", describe_place(s.at).text,
         SPAN_ARGUMENTS(layer_name(&d->document, s.layer)), s.line);
  return place;
}

/* ---- What is left out ---- */

static strata_status leave_out(reader *r, int reason, span name) {
  int number;
  return enter_name(&r->left_out[reason], name, &number);
}

static strata_status leave_out_type(reader *r, span type) {
  for (int i = 0; i < COUNT_OF(SHAPES); i++)
    if (span_is(type, SHAPES[i])) return leave_out(r, SHAPE_UNREAD, type);
  return leave_out(r, UNREAD, type);
}

static bool is_guide(const dxf_record *record, const dxf_record *layer) {
  span type = record_text(record, 6);
  if (layer && (!span_length(type) || span_is(type, "BYLAYER"))) type = record_text(layer, 6);
  for (int i = 0; i < COUNT_OF(GUIDE_LINE_TYPES); i++) {
    const size_t length = strlen(GUIDE_LINE_TYPES[i]);
    if (span_length(type) >= length && span_is((span){type.begin, type.begin + length}, GUIDE_LINE_TYPES[i]))
      return true;
  }
  return false;
}

/* Or -1. As in CAD, a frozen layer hides all of an insert, and one that is off only what inherits it. */
static int reason_to_hide(const dxf_record *record, const definition *layer, const context *c) {
  const bool insert = span_is(record->type, "INSERT");
  if ((!c->depth && record_integer(record, 67)) || record_integer(record, 60)) return ELSEWHERE;
  if (span_is(layer->name, "Defpoints")) return HIDDEN;
  if (layer->record &&
      (record_integer(layer->record, 70) & FROZEN || (!insert && record_integer(layer->record, 62) < 0)))
    return HIDDEN;
  return !insert && is_guide(record, layer->record) ? GUIDE : -1;
}

static strata_status tell_what_is_left_out(const reader *r, warning_list *warnings) {
  for (int reason = 0; reason < REASONS; reason++) {
    char names[400] = "";
    EACH_ITEM (item, r->left_out[reason].all) list_dxf_name(names, sizeof names, item->name);
    if (*names) TRY(warn(warnings, "%s: %s", NOTES[reason], names));
  }
  return STRATA_OK;
}

/* ---- Entities ---- */

static strata_status draw_records(reader *r, const dxf_record *first, const context *c);

static strata_status find_block(reader *r, const dxf_record *insert, int depth, const dxf_record **block) {
  const name_table *blocks = &r->drawing->document.blocks;
  const span name = record_text(insert, 2);
  const int number = find_name(blocks, name);
  const char *fault = number < 0 ? "is not defined"
                      : record_integer(blocks->all.at[number].record, 70) & EXTERNAL
                          ? "is in another file: bind it"
                      : depth == MAX_NESTING ? "is inserted into itself, or nested too deeply"
                                             : NULL;
  if (fault)
    return REFUSE(r->error, "line %d: the block '%.*s' %s", insert->line, SPAN_ARGUMENTS(name), fault);
  *block = blocks->all.at[number].record;
  return STRATA_OK;
}

static strata_status count_work(reader *r, const dxf_record *record) {
  r->inserted_groups += 1 + record->end - record->begin;
  if (r->inserted_groups <= MAX_INSERTED_GROUPS) return STRATA_OK;
  return REFUSE(r->error, "line %d: the copies of blocks pass the limit of %d values", record->line,
                MAX_INSERTED_GROUPS);
}

/* The grid of an array turns with the block, but is not scaled. */
static strata_status draw_insert(reader *r, const dxf_record *record, const dxf_entity *e, const context *c) {
  SCOPED_BY(dxf_entity_free) dxf_entity base = {0};
  const dxf_record *block = NULL;
  TRY(find_block(r, record, c->depth, &block));
  TRY(read_entity(block, &base, r->error));
  const vec3 x = {cos(e->angle), sin(e->angle), 0}, y = {-x.y, x.x, 0};
  placement own = {.axis = {times3(e->scale.x, x), times3(e->scale.y, y), {0, 0, e->scale.z}}};
  const vec3 first = minus3(e->at, placed(&own, base.at));
  for (int row = 0; row < max_int(1, e->rows); row++)
    for (int column = 0; column < max_int(1, e->columns); column++) {
      own.origin = advanced3(advanced3(first, column * e->spacing.x, x), row * e->spacing.y, y);
      TRY(count_work(r, block));
      TRY(draw_records(r, block + 1, &(context){placed_within(&c->where, &own), c->layer, c->depth + 1}));
    }
  return STRATA_OK;
}

static strata_status draw_hatch(reader *r, const dxf_record *record, const context *c) {
  SCOPED_BY(dxf_entity_free) dxf_entity plane = {0};
  SCOPED_BY(entities_free) entity_list edges = {0};
  curve_table *table = &r->drawing->hatch_edges;
  TRY(read_hatch(record, &plane, &edges, r->error));
  placement own = plane_of_normal(plane.normal);
  own.origin = times3(plane.at.z, plane.normal);
  own = placed_within(&c->where, &own);
  EACH_ITEM (edge, edges) TRY(add_curves(table, edge, &own, c->layer, record->line, r->error));
  return PUSH(r->drawing->hatch_ends, (int)table->curves.count);
}

/* An MTEXT may have its words in a format, as in {\fArial|b0;steel}. */
static span words_of(const dxf_record *record) {
  span text = record_text(record, 1);
  const char *format_end = memrchr(text.begin, ';', span_length(text));
  if (format_end && (*text.begin == '{' || *text.begin == '\\')) text.begin = format_end + 1;
  while (text.begin < text.end && text.end[-1] == '}') text.end--;
  return span_trim(text);
}

static strata_status draw_entity(reader *r, const dxf_record *record, context c) {
  drawing *d = r->drawing;
  const span type = record->type;
  if (span_is(type, "HATCH")) return draw_hatch(r, record, &c);
  if (!is_readable(type) || (span_is(type, "POLYLINE") && record_integer(record, 70) & POLYGON_MESH))
    return leave_out_type(r, type);
  if ((span_is(type, "TEXT") || span_is(type, "MTEXT")) &&
      (c.layer == LAYER_ZERO || !same_name(words_of(record), layer_name(&d->document, c.layer))))
    return leave_out_type(r, type);
  SCOPED_BY(dxf_entity_free) dxf_entity e = {0};
  TRY(read_entity(record, &e, r->error));
  const placement own = e.in_own_plane ? plane_of_normal(e.normal) : IN_PLACE;
  c.where = placed_within(&c.where, &own);
  if (e.kind == DXF_INSERT) return draw_insert(r, record, &e, &c);
  const spot here = {flattened(placed(&c.where, e.at)), c.layer, record->line};
  if (!(norm(here.at) <= 2 * MAX_COORDINATE))
    return REFUSE(r->error, "line %d: this is too far away", record->line);
  if (e.kind == DXF_POINT) return PUSH(d->points, here);
  if (e.kind == DXF_TEXT) return PUSH(d->labels, here);
  r->has_fit_points |= e.kind == DXF_SPLINE && !e.nodes.count;
  return add_curves(&d->lines, &e, &c.where, c.layer, record->line, r->error);
}

static strata_status draw_records(reader *r, const dxf_record *first, const context *c) {
  drawing *d = r->drawing;
  for (const dxf_record *record = first; !span_is(record->type, "ENDSEC") &&
                                         !span_is(record->type, "ENDBLK") && !span_is(record->type, "BLOCK");
       record++) {
    if (c->depth) TRY(count_work(r, record));
    if (span_is(record->type, "VERTEX") || span_is(record->type, "SEQEND")) continue;
    context own = *c;
    if (span_length(record_text(record, 8)))
      TRY(enter_name(&d->document.layers, record_text(record, 8), &own.layer));
    if (own.layer == LAYER_ZERO) own.layer = c->layer;
    const definition layer = d->document.layers.all.at[own.layer];
    const int reason = reason_to_hide(record, &layer, c);
    TRY(reason >= 0 ? leave_out(r, reason, layer.name) : draw_entity(r, record, own));
    if (d->lines.curves.count + d->hatch_edges.curves.count > MAX_CURVES)
      return REFUSE(r->error, "line %d: the drawing passes the limit of %d curves", record->line, MAX_CURVES);
  }
  return STRATA_OK;
}

/* ---- The whole ---- */

static strata_status check_range(const curve_table *table, strata_error *error) {
  EACH_ITEM (curve, table->curves)
    for (int k = 0; k <= curve->degree; k++)
      if (!(norm3(table->points.at[curve->first + k].at) <= MAX_COORDINATE))
        return REFUSE(error, "line %d: this is too far away", curve->line);
  return STRATA_OK;
}

static strata_status measure(drawing *d, warning_list *warnings, strata_error *error) {
  const control_point *points = d->lines.points.at;
  vec3 low = points->at, high = low;
  EACH_ITEM (p, d->lines.points) {
    low = (vec3){smaller(low.x, p->at.x), smaller(low.y, p->at.y), smaller(low.z, p->at.z)};
    high = (vec3){larger(high.x, p->at.x), larger(high.y, p->at.y), larger(high.z, p->at.z)};
  }
  d->size = distance(flattened(low), flattened(high));
  d->rounding = 4 * DBL_EPSILON * (norm(flattened(low)) + norm(flattened(high)));
  EACH_ITEM (curve, d->lines.curves)
    for (const control_point *first = points + curve->first, *p = first; p <= first + curve->degree; p++)
      if (fabs(p->at.z - first->at.z) > LEVEL * d->size)
        return REFUSE(error, "the curve at %s is not parallel to the xy plane: flatten the drawing",
                      describe_spot(d, (spot){flattened(first->at), curve->layer, curve->line}).text);
  if (!(d->size >= 1 / MAX_COORDINATE)) return REFUSE(error, "the lines of the drawing have no length");
  if (high.z - low.z <= LEVEL * d->size) {
    d->z = points->at.z + 0;
    return STRATA_OK;
  }
  return warn(warnings, "the lines lie at heights from z = %g to %g, and are all taken to z = 0", low.z,
              high.z);
}

static strata_status refuse_empty(const warning_list *warnings, strata_error *error) {
  char notes[800] = "";
  EACH_ITEM (note, *warnings) format(notes + strlen(notes), sizeof notes - strlen(notes), "; %s", *note);
  return REFUSE(error, "the drawing has no lines or curves in model space%s", notes);
}

strata_status read_drawing(drawing *d, char_list *bytes, warning_list *warnings, strata_error *error) {
  SCOPED_BY(reader_free) reader r = {d, .error = error};
  TRY(read_document(&d->document, bytes, error));
  EACH_ITEM (first, d->document.sections)
    TRY(draw_records(&r, &d->document.file.records.at[*first], &(context){IN_PLACE, LAYER_ZERO, 0}));
  TRY(tell_what_is_left_out(&r, warnings));
  if (!d->lines.curves.count) return refuse_empty(warnings, error);
  TRY(check_range(&d->lines, error));
  TRY(check_range(&d->hatch_edges, error));
  const int units = d->document.units;
  if (units > 0 && units < COUNT_OF(UNITS) && UNITS[units])
    TRY(warn(warnings, "the drawing is in %s, which are not converted: give the coefficients in that unit",
             UNITS[units]));
  if (r.has_fit_points)
    TRY(warn(warnings,
             "a spline has fit points alone: between them it may differ from the curve that CAD shows"));
  return measure(d, warnings, error);
}

void drawing_free(drawing *d) {
  document_free(&d->document);
  curve_table_free(&d->lines);
  curve_table_free(&d->hatch_edges);
  free(d->hatch_ends.at);
  free(d->points.at);
  free(d->labels.at);
}
