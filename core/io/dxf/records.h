/* The text of a DXF file: groups of a code and a value, gathered into records. */
#pragma once

#include "base/text.h"

typedef struct {
  int code, line; /* the line is that of the value */
  span value;
} dxf_group;

/* An entity, a table entry or a variable of the header: a group of code 0 or 9, and those that follow it. */
typedef struct {
  span type;
  int line;
  const dxf_group *begin, *end;
} dxf_record;

typedef struct {
  LIST(dxf_group) groups;
  LIST(dxf_record) records;
} dxf_file;

/* Turns the bytes into UTF-8, which the file then points into. Its last record is an ENDSEC. */
strata_status split_records(char_list *bytes, dxf_file *file, strata_error *error);

static inline void dxf_file_free(dxf_file *file) {
  free(file->groups.at);
  free(file->records.at);
}

/* The first value with that code; empty, or 0, if there is none. */
span record_text(const dxf_record *record, int code);
int record_integer(const dxf_record *record, int code);

/* These refuse what is no number, or too large. */
strata_status group_number(const dxf_group *group, double *value, strata_error *error);
strata_status group_integer(const dxf_group *group, int *value, strata_error *error);
