#include "io/dxf/records.h"

#include <limits.h>

#include "domain/plane.h"
#include "io/dxf/encoding.h"

enum { LAST_CODE = 1071, COMMENT = 999, EMBEDDED_OBJECT = 101 };

static bool is_number(span text, double *value) {
  return span_length(text) && scan_number(text.begin, value) == text.end;
}

static bool is_integer(span text, int *value) {
  double number = 0;
  if (!is_number(text, &number) || !(fabs(number) < INT_MAX) || number != floor(number)) return false;
  *value = (int)number;
  return true;
}

strata_status group_number(const dxf_group *group, double *value, strata_error *error) {
  if (!is_number(group->value, value))
    return REFUSE(error, "line %d: '%.*s' is not a number%s", group->line, SPAN_ARGUMENTS(group->value),
                  memchr(group->value.begin, ',', span_length(group->value)) ? " with a decimal point" : "");
  if (fabs(*value) <= MAX_COORDINATE) return STRATA_OK;
  return REFUSE(error, "line %d: %.*s is beyond the limit of %g", group->line, SPAN_ARGUMENTS(group->value),
                MAX_COORDINATE);
}

strata_status group_integer(const dxf_group *group, int *value, strata_error *error) {
  if (is_integer(group->value, value)) return STRATA_OK;
  return REFUSE(error, "line %d: '%.*s' is not an integer", group->line, SPAN_ARGUMENTS(group->value));
}

span record_text(const dxf_record *record, int code) {
  for (const dxf_group *group = record->begin; group < record->end; group++)
    if (group->code == code) return group->value;
  return span_of("");
}

int record_integer(const dxf_record *record, int code) {
  int value = 0;
  return is_integer(record_text(record, code), &value) ? value : 0;
}

/* A value may be empty, but the first is not, unless each line end is doubled. */
static bool is_double_spaced(span text) {
  span line;
  text = span_trim(text);
  span_next_line(&text, &line);
  return span_next_line(&text, &line) && !span_length(span_trim(line));
}

static strata_status split_groups(span rest, dxf_file *file, strata_error *error) {
  const int step = is_double_spaced(rest) ? 2 : 1;
  span code, value = rest;
  for (int line = 1; line < INT_MAX - 3 && span_next_line(&rest, &code); line++) {
    dxf_group group = {.line = line + step};
    code = span_trim(code);
    if (!span_length(code)) continue;
    if (!is_integer(code, &group.code) || abs(group.code) > LAST_CODE)
      return REFUSE(error, "line %d: %s'%.*s' stands where a group code should", line,
                    file->groups.count ? "" : "this is not a DXF file: ", SPAN_ARGUMENTS(code));
    for (; line < group.line; line++)
      if (!span_next_line(&rest, &value)) return REFUSE(error, "line %d: the file is cut short", line);
    group.value = span_trim(value);
    if (!group.code && span_is(group.value, "EOF")) break;
    if (group.code != COMMENT) TRY(PUSH(file->groups, group));
  }
  return STRATA_OK;
}

static bool begins_record(const dxf_group *group) { return group->code == 0 || group->code == 9; }

strata_status split_records(char_list *bytes, dxf_file *file, strata_error *error) {
  TRY(decode_drawing(bytes, error));
  TRY(split_groups((span){bytes->at, bytes->at + bytes->count}, file, error));
  dxf_record last = {0};
  EACH_ITEM (group, file->groups) {
    if (!begins_record(group)) continue;
    last = (dxf_record){group->value, group->line, group + 1, group + 1};
    while (last.end < file->groups.at + file->groups.count && !begins_record(last.end) &&
           last.end->code != EMBEDDED_OBJECT)
      last.end++;
    TRY(PUSH(file->records, last));
  }
  if (!last.line) return REFUSE(error, "the file holds no drawing");
  if (span_is(last.type, "ENDSEC")) return STRATA_OK;
  return REFUSE(error, "line %d: the file is cut short: its last section has no ENDSEC", last.line);
}
