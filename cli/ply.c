#include "ply.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

#include "vtkc/fill.h"
#include "vtkc/read.h"

/* Of one element; a mesh with normals, colours and a texture has about a dozen. */
enum { MAX_PLY_PROPERTIES = 256 };

typedef struct {
  const char *at, *end;
  bool ascii, big_endian;
  ply_points *points;
} ply_body;

typedef struct {
  char name[32];
  long long count;
  int properties;
  bool doubles; /* it has such a coordinate */
  struct {
    int count_size; /* 0 unless it is a list */
    int size;
    int axis; /* 1 to 3 for a coordinate of a vertex in double precision, else 0 */
  } property[MAX_PLY_PROPERTIES];
} ply_element;

static int ply_size(const char *type) {
  if (strstr(type, "char") || strstr(type, "8")) return 1;
  if (strstr(type, "short") || strstr(type, "16")) return 2;
  return strstr(type, "double") || strstr(type, "64") ? 8 : 4;
}

/* A binary value is taken for a double if it has 8 bytes, and otherwise for a count. */
static bool take_value(ply_body *body, int size, double *value) {
  const char *start = body->at;
  if (body->ascii) {
    char *end;
    *value = strtod(start, &end);
    return (body->at = end) > start;
  }
  if (body->end - start < size) return false;
  const uint64_t bits = unsigned_at(start, size, body->big_endian);
  *value = (double)bits;
  if (size == sizeof *value) memcpy(value, &bits, sizeof *value);
  body->at += size;
  return true;
}

static strata_status take_element(ply_body *body, const ply_element *element, strata_error *error) {
  const bool keep = element->doubles && !body->points->xyz && element->count > 0 &&
                    element->count <= body->end - body->at && element->count <= INT_MAX;
  if (keep) TRY(ALLOCATE(body->points->xyz, 3 * element->count, error));
  if (keep) body->points->count = (int)element->count;
  for (long long i = 0; keep && i < 3 * element->count; i++) body->points->xyz[i] = NAN;
  for (long long i = 0; element->properties && i < element->count; i++)
    for (int k = 0; k < element->properties; k++) {
      double count = 1, value = 0;
      bool read =
          !element->property[k].count_size || take_value(body, element->property[k].count_size, &count);
      for (long long item = 0; read && (double)item < count; item++)
        read = take_value(body, element->property[k].size, &value);
      if (!read || !(count >= 0))
        return REFUSE(error, "%s %lld of %lld is missing or damaged", element->name, i + 1, element->count);
      if (keep && element->property[k].axis) body->points->xyz[3 * i + element->property[k].axis - 1] = value;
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
    const int size = ply_size(word[list ? 3 : 1]);
    const bool coordinate = !strcmp(element->name, "vertex") && strspn(word[2], "xyz") == 1 && !word[2][1];
    element->property[element->properties].axis =
        coordinate && size == sizeof(double) ? *word[2] - 'x' + 1 : 0;
    element->doubles = element->doubles || element->property[element->properties].axis;
    element->property[element->properties++].size = size;
  }
  return STRATA_OK;
}

strata_status scan_ply(const file_bytes *file, ply_points *points, strata_error *error) {
  const char *last = strstr(file->at, "\nend_header"), *end = last ? strchr(last + 1, '\n') : NULL;
  if (!end) return REFUSE(error, "its header has no line end_header");
  ply_body body = {.at = end + 1, .end = file->at + file->size, .points = points};
  ply_element element = {0};
  for (const char *line = file->at; line < last; line = strchr(line, '\n') + 1)
    TRY(take_header_line(line, &body, &element, error));
  return take_element(&body, &element, error);
}

strata_status restore_points(const ply_points *points, vtkDataObject *data, strata_error *error) {
  if (!points->xyz || vtkc_count(data, VTKC_POINTS) != points->count) return STRATA_OK;
  SCOPED double *xyz = NULL;
  TRY(ALLOCATE(xyz, 3 * (ptrdiff_t)points->count, error));
  vtkc_get_points(data, xyz);
  for (ptrdiff_t i = 0; i < 3 * (ptrdiff_t)points->count; i++)
    if (!isnan(points->xyz[i])) xyz[i] = points->xyz[i];
  return enough_memory(vtkc_set_points(data, points->count, xyz, NULL), error);
}
