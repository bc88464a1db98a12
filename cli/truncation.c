#include "truncation.h"

#include <stdint.h>
#include <stdio.h>

/* Bytes of a binary STL file. The header ends in the count of triangles. */
enum { STL_HEADER = 84, STL_COUNT = 4, STL_TRIANGLE = 50 };

/* Of one element; a mesh with normals, colours and a texture has about a dozen. */
enum { MAX_PLY_PROPERTIES = 256 };

static uint64_t unsigned_at(const char *bytes, int size, bool big_endian) {
  uint64_t value = 0;
  for (int k = 0; k < size; k++) value = value << 8 | (unsigned char)bytes[big_endian ? k : size - 1 - k];
  return value;
}

/* Some programs write a count of zero, which VTK accepts. */
strata_status check_stl(const file_bytes *file, strata_error *error) {
  if (is_text(file)) return STRATA_OK;
  const size_t announced =
      file->size < STL_HEADER ? 1 : unsigned_at(file->at + STL_HEADER - STL_COUNT, STL_COUNT, false);
  if (file->size >= STL_HEADER + announced * STL_TRIANGLE) return STRATA_OK;
  return REFUSE(error, "it has %zu bytes, too few for its %zu triangles", file->size, announced);
}

typedef struct {
  const char *at, *end;
  bool ascii, big_endian;
} ply_body;

typedef struct {
  char name[32];
  long long count;
  int properties;
  struct {
    int count_size; /* 0 unless it is a list */
    int size;
  } property[MAX_PLY_PROPERTIES];
} ply_element;

static int ply_size(const char *type) {
  if (strstr(type, "char") || strstr(type, "8")) return 1;
  if (strstr(type, "short") || strstr(type, "16")) return 2;
  return strstr(type, "double") || strstr(type, "64") ? 8 : 4;
}

static bool take_value(ply_body *body, int size, double *value) {
  const char *start = body->at;
  if (body->ascii) {
    char *end;
    *value = strtod(start, &end);
    return (body->at = end) > start;
  }
  if (body->end - start < size) return false;
  *value = (double)unsigned_at(start, size, body->big_endian);
  body->at += size;
  return true;
}

static strata_status take_element(ply_body *body, const ply_element *element, strata_error *error) {
  for (long long i = 0; element->properties && i < element->count; i++)
    for (int k = 0; k < element->properties; k++) {
      double count = 1, ignored;
      bool read =
          !element->property[k].count_size || take_value(body, element->property[k].count_size, &count);
      for (long long item = 0; read && (double)item < count; item++)
        read = take_value(body, element->property[k].size, &ignored);
      if (!read || !(count >= 0))
        return REFUSE(error, "%s %lld of %lld is missing or damaged", element->name, i + 1, element->count);
    }
  return STRATA_OK;
}

static strata_status take_header_line(const char *text, ply_body *body, ply_element *element,
                                      strata_error *error) {
  char line[256], word[4][32] = {""};
  snprintf(line, sizeof line, "%.*s", (int)strcspn(text, "\n"), text);
  if (sscanf(line, "%31s %31s %31s %31s", word[0], word[1], word[2], word[3]) < 1) return STRATA_OK;
  if (!strcmp(word[0], "format")) {
    body->ascii = !strcmp(word[1], "ascii");
    body->big_endian = !strcmp(word[1], "binary_big_endian");
  } else if (!strcmp(word[0], "element")) {
    TRY(take_element(body, element, error));
    *element = (ply_element){.count = strtoll(word[2], NULL, 10)};
    memcpy(element->name, word[1], sizeof element->name);
  } else if (!strcmp(word[0], "property")) {
    if (element->properties == MAX_PLY_PROPERTIES) return REFUSE(error, "it has too many properties");
    const bool list = !strcmp(word[1], "list");
    element->property[element->properties].count_size = list ? ply_size(word[2]) : 0;
    element->property[element->properties++].size = ply_size(word[list ? 3 : 1]);
  }
  return STRATA_OK;
}

strata_status check_ply(const file_bytes *file, strata_error *error) {
  const char *last = strstr(file->at, "\nend_header"), *end = last ? strchr(last + 1, '\n') : NULL;
  if (!end) return REFUSE(error, "its header has no line end_header");
  ply_body body = {.at = end + 1, .end = file->at + file->size};
  ply_element element = {0};
  for (const char *line = file->at; line < last; line = strchr(line, '\n') + 1)
    TRY(take_header_line(line, &body, &element, error));
  return take_element(&body, &element, error);
}
