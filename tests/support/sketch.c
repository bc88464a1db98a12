#include "support/sketch.h"

#include "base/text.h"
#include "domain/locate.h"

static void add_points(strata_domain *domain, const char *text) {
  strata_error error;
  for (; *text; text += *text == ',') {
    double xyz[3] = {0};
    for (int k = 0; k < 3; k++) text = scan_number(text + (*text == ' '), &xyz[k]);
    assert_true(*text == ',' || !*text);
    assert_ok(strata_domain_add_points(domain, 1, xyz, &error));
  }
}

static void add_cells(strata_domain *domain, const char *text) {
  strata_error error;
  while (*text) {
    const strata_cell_kind kind = *text == 'P'   ? STRATA_POLYGON
                                  : *text == 'L' ? STRATA_POLYLINE
                                                 : STRATA_STRIP;
    int corners[64], size = 0;
    char *end;
    for (text++; *text == ' ' && is_digit(text[1]); text = end) corners[size++] = (int)strtol(text, &end, 10);
    text += *text == ' ';
    assert_ok(strata_domain_add_cells(domain, kind, 1, size, corners, &error));
  }
}

strata_domain *sketch(const char *points, const char *cells) {
  strata_error error;
  strata_domain *domain;
  assert_ok(strata_domain_create(&domain, &error));
  add_points(domain, points);
  add_cells(domain, cells);
  return domain;
}

strata_domain *with_array(strata_domain *domain, const char *name, strata_place place, const double *values) {
  strata_error error;
  assert_ok(strata_domain_add_array(domain, &(strata_array){name, place, STRATA_DOUBLE, 1, values}, &error));
  return domain;
}

strata_domain *moved(strata_domain *domain, const double matrix[3][4], bool single_precision) {
  for (ptrdiff_t i = 0; i < domain->xyz.count; i += 3) {
    double *xyz = domain->xyz.at + i;
    const double x = xyz[0], y = xyz[1], z = xyz[2];
    for (int k = 0; k < 3; k++) {
      xyz[k] = matrix[k][0] * x + matrix[k][1] * y + matrix[k][2] * z + matrix[k][3];
      if (single_precision) xyz[k] = (float)xyz[k];
    }
  }
  return domain;
}

strata_domain *read_domain(const char *path) {
  strata_error error;
  strata_domain *domain;
  assert_ok(strata_domain_read(&domain, path, &error));
  return domain;
}

built build_mesh(strata_domain *domain, merge_policy merge, bool remesh) {
  strata_error error;
  built b = {.warnings = ""};
  SCOPED_BY(warnings_free) warning_list warnings = {0};
  assert_ok(start_build(&b.mesh, domain, merge, remesh, &warnings, &error));
  strata_domain_destroy(domain);
  const char *fault = start_fault(&b.mesh);
  if (fault) fail_msg("%s", fault);
  for (ptrdiff_t i = 0; i < warnings.count; i++)
    format(b.warnings + strlen(b.warnings), sizeof b.warnings - strlen(b.warnings), "%s\n", warnings.at[i]);
  return b;
}

strata_error refusal_of(strata_domain *domain) {
  strata_error error;
  SCOPED_BY(start_free) start_mesh mesh = {0};
  SCOPED_BY(warnings_free) warning_list warnings = {0};
  assert_int_equal(start_build(&mesh, domain, MERGE_AUTO, false, &warnings, &error), STRATA_BAD_INPUT);
  strata_domain_destroy(domain);
  return error;
}

strata_error refusal_of_file(const char *path) {
  strata_error error;
  strata_domain *domain;
  assert_int_equal(strata_domain_read(&domain, path, &error), STRATA_BAD_INPUT);
  assert_null(domain);
  assert_contains(error.message, path);
  return error;
}

/* In any letter case, as in a formula. */
static const strata_array *cell_array(const start_mesh *mesh, const char *name) {
  for (ptrdiff_t i = 0; i < mesh->arrays.count; i++)
    if (mesh->arrays.at[i].place == STRATA_ON_CELLS && span_is(span_of(name), mesh->arrays.at[i].name))
      return &mesh->arrays.at[i];
  fail_msg("there is no cell array %s", name);
  return NULL;
}

double area_where(const start_mesh *mesh, const char *name, double value) {
  const strata_array *array = cell_array(mesh, name);
  double sum = 0;
  for (int t = 0; t < mesh->triangles.count; t++) {
    const affine_map f = start_map(mesh, t);
    if (start_cell_value(mesh, array, 0, t, -1) == value) sum += affine_area(&f);
  }
  return sum;
}

double length_where(const start_mesh *mesh, const char *name, double value) {
  const strata_array *array = cell_array(mesh, name);
  double sum = 0;
  for (int t = 0; t < mesh->triangles.count; t++)
    for (int e = 0; e < 3; e++)
      if (mesh->triangles.at[t].line[e] >= 0 && start_cell_value(mesh, array, 0, t, e) == value)
        sum += start_edge_length(mesh, t, e) / (mesh->triangles.at[t].neighbor[e] < 0 ? 1 : 2);
  return sum;
}

double point_array_at(const start_mesh *mesh, double x, double y) {
  const int t = start_locate(mesh, (vec2){x, y});
  assert_true(mesh->width > 3 && t >= 0);
  const affine_map f = start_map(mesh, t);
  return start_point_value(mesh, 3, t, affine_inverse(&f, (vec2){x, y}));
}

double least_degrees(const start_mesh *mesh) {
  double least = M_PI;
  for (int t = 0; t < mesh->triangles.count; t++)
    for (int k = 0; k < 3; k++) {
      const affine_map f = affine_of(start_corner(mesh, t, k), start_corner(mesh, t, next3(k)),
                                     start_corner(mesh, t, previous3(k)));
      least = fmin(least, atan2(cross(f.e1, f.e2), inner(f.e1, f.e2)));
    }
  return least * 180 / M_PI;
}
