#include "io/dxf/entity.h"

enum { MAX_LISTS = 3, FRAME_VERTEX = 16 };

/* The code that gives the length of a list, and that of its items. */
typedef struct {
  int count, item;
} counted_list;

static const struct {
  const char *type;
  counted_list lists[MAX_LISTS];
} TYPES[] = {{.type = "LINE"},           {.type = "ARC"},   {.type = "CIRCLE"},
             {.type = "ELLIPSE"},        {.type = "POINT"}, {.type = "POLYLINE"},
             {.type = "TEXT"},           {.type = "MTEXT"}, {.type = "INSERT"},
             {"LWPOLYLINE", {{90, 10}}}, {.type = "BLOCK"}, {"SPLINE", {{72, 40}, {73, 10}, {74, 11}}}};

static int type_number(span type) {
  for (int i = 0; i < COUNT_OF(TYPES); i++)
    if (span_is(type, TYPES[i].type)) return i;
  return -1;
}

bool is_readable(span type) { return type_number(type) >= 0; }

static strata_status put_group(char_list *text, int code, const char *value) {
  char lines[64];
  format(lines, sizeof lines, "%d\n%s\n", code, value);
  return APPEND(*text, lines, (ptrdiff_t)strlen(lines));
}

static strata_status put_integer(char_list *text, int code, int value) {
  char digits[16];
  format(digits, sizeof digits, "%d", value);
  return put_group(text, code, digits);
}

/* Without a decimal point, 1.5 as 15e-1, a number means the same in every locale. */
static strata_status put_number(char_list *text, int code, double value) {
  char usual[32], plain[40];
  format(usual, sizeof usual, "%+.16e", fabs(value) < 1e-100 ? 0 : value);
  const char *exponent = strchr(usual, 'e') + 1;
  format(plain, sizeof plain, "%.2s%.16se%ld", usual, usual + 3, strtol(exponent, NULL, 10) - 16);
  return put_group(text, code, plain);
}

static strata_status put_count(char_list *text, const dxf_record *record, counted_list list,
                               strata_error *error) {
  const int announced = record_integer(record, list.count);
  int count = 0;
  for (const dxf_group *group = record->begin; group < record->end; group++)
    count += group->code == list.item;
  if (announced && announced != count)
    return REFUSE(error, "line %d: the %.*s announces %d values of code %d, and has %d", record->line,
                  SPAN_ARGUMENTS(record->type), announced, list.item, count);
  return put_integer(text, list.count, count);
}

static strata_status put_values(char_list *text, const dxf_record *record, const counted_list *lists,
                                strata_error *error) {
  bool has_point = false;
  for (const dxf_group *group = record->begin; group < record->end; group++) {
    const int code = group->code;
    bool is_count = false;
    for (int k = 0; lists && k < MAX_LISTS; k++) is_count |= code == lists[k].count;
    has_point |= code == 10;
    if (lists && lists->count && code == 42 && !has_point) continue; /* a bulge before the first vertex */
    double number = 0;
    int integer = 0;
    if ((code >= 10 && code < 60) || (code >= 210 && code <= 230)) {
      TRY(group_number(group, &number, error));
      TRY(put_number(text, code, number));
    } else if (code >= 70 && code < 75 && !is_count) {
      TRY(group_integer(group, &integer, error));
      TRY(put_integer(text, code, integer));
    }
  }
  return STRATA_OK;
}

/* The frame of a polyline that was smoothed is not part of the curve. */
static strata_status put_vertices(char_list *text, const dxf_record *vertex, strata_error *error) {
  for (; span_is(vertex->type, "VERTEX"); vertex++) {
    if (record_integer(vertex, 70) & FRAME_VERTEX) continue;
    TRY(put_group(text, 0, "VERTEX"));
    TRY(put_values(text, vertex, NULL, error));
  }
  return STRATA_OK;
}

strata_status read_entity(const dxf_record *record, dxf_entity *entity, strata_error *error) {
  SCOPED char_list text = {0};
  const int type = type_number(record->type);
  if (type < 0) return STRATA_OK;
  const counted_list *lists = TYPES[type].lists;
  TRY(put_group(&text, 0, TYPES[type].type));
  TRY(put_group(&text, 2, "name")); /* dxflib drops a block or an insert without one */
  for (int k = 0; k < MAX_LISTS && lists[k].count; k++) TRY(put_count(&text, record, lists[k], error));
  TRY(put_values(&text, record, lists, error));
  if (span_is(record->type, "POLYLINE")) TRY(put_vertices(&text, record + 1, error));
  TRY(put_group(&text, 0, "EOF"));
  TRY(PUSH(text, '\0'));
  TRY(dxflib_parse(text.at, entity));
  entity->normal = norm3(entity->normal) > 0 ? unit3(entity->normal) : (vec3){0, 0, 1};
  return STRATA_OK;
}
