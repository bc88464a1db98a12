#include "io/triangle.h"

#include "base/kernel.h"
#include "base/map.h"
#include "domain/build.h"
#include "domain/outline.h"
#include "io/file_limits.h"
#include "io/rows.h"

/* What the files hold, beside the points and cells, which go straight into the domain. */
typedef struct {
  strata_domain *domain;
  map point_of; /* by its number in the file */
  int point_attributes, cell_attributes;
  double_list point_values, cell_values;
  int_list point_markers; /* empty if there are none */
  line_list segments;     /* `cell` is the marker */
} contents;

static void contents_free(contents *c) {
  free(c->point_of.entries);
  free(c->point_values.at);
  free(c->cell_values.at);
  free(c->point_markers.at);
  free(c->segments.at);
}

/* The number of attributes, which the row may leave out. */
static strata_status attribute_count(table *t, ptrdiff_t i, int *count) {
  TRY(row_count(t, i, count));
  if (*count <= MAX_FILE_ARRAYS) return STRATA_OK;
  return ROW_FAULT(t, "%d attributes are more than the limit of %d", *count, MAX_FILE_ARRAYS);
}

static strata_status point_at(table *t, const contents *c, ptrdiff_t i, int *point) {
  int number = 0;
  TRY(row_integer(t, i, &number));
  *point = map_get(&c->point_of, (uint64_t)number);
  return *point >= 0 ? STRATA_OK : ROW_FAULT(t, "there is no vertex %d", number);
}

static strata_status read_vertices(table *t, contents *c) {
  int count = 0, dimension = 2, markers = 0;
  TRY(need_header(t, 4, "vertices", &count));
  if (!count) return STRATA_OK;
  TRY(row_integer(t, 1, &dimension));
  TRY(attribute_count(t, 2, &c->point_attributes));
  TRY(row_integer(t, 3, &markers));
  if (dimension != 2) return ROW_FAULT(t, "the vertices have %d dimensions, not 2", dimension);
  for (int i = 0; i < count; i++) {
    int number = 0, marker = 0;
    TRY(need_row(t, 3 + (ptrdiff_t)c->point_attributes, "a vertex"));
    if (t->row.count > 4 + c->point_attributes)
      return ROW_FAULT(t, "a vertex has too many numbers (they take a decimal point)");
    TRY(row_integer(t, 0, &number));
    if (map_get(&c->point_of, (uint64_t)number) >= 0) return ROW_FAULT(t, "vertex %d is given twice", number);
    TRY(map_set(&c->point_of, (uint64_t)number, i));
    TRY(strata_domain_add_points(c->domain, 1, (double[]){t->row.at[1], t->row.at[2], 0}, t->error));
    TRY(APPEND(c->point_values, t->row.at + 3, c->point_attributes));
    if (markers) TRY(row_integer(t, 3 + (ptrdiff_t)c->point_attributes, &marker));
    if (markers) TRY(PUSH(c->point_markers, marker));
  }
  return STRATA_OK;
}

static strata_status read_node_file(contents *c, span text, strata_error *error) {
  if (!span_length(text)) return REFUSE(error, "the .node file with the vertices is missing or empty");
  SCOPED table t = {.rest = text, .extension = ".node", .error = error};
  TRY(read_vertices(&t, c));
  return need_end(&t);
}

static strata_status read_segments(table *t, contents *c) {
  int count = 0, markers = 0;
  TRY(need_header(t, 2, "segments", &count));
  TRY(row_integer(t, 1, &markers));
  for (int i = 0; i < count; i++) {
    start_line segment = {.next = -1};
    TRY(need_row(t, 3, "a segment"));
    for (int k = 0; k < 2; k++) TRY(point_at(t, c, 1 + k, &segment.v[k]));
    if (markers) TRY(row_integer(t, 3, &segment.cell));
    TRY(PUSH(c->segments, segment));
  }
  return STRATA_OK;
}

static strata_status add_seed(table *t, seed_list *seeds, int cell) {
  const vec2 at = {t->row.at[1], t->row.at[2]};
  if (larger(fabs(at.x), fabs(at.y)) > MAX_COORDINATE) return ROW_FAULT(t, "this point is too far away");
  return PUSH(*seeds, (seed){at, cell});
}

static strata_status read_holes(table *t, seed_list *seeds) {
  int count = 0;
  TRY(need_header(t, 2, "holes", &count));
  for (int i = 0; i < count; i++) {
    TRY(need_row(t, 3, "a hole"));
    TRY(add_seed(t, seeds, HOLE));
  }
  return STRATA_OK;
}

/* A region's seed has the number of its attribute in `cell_values`, which holds each once. */
static strata_status read_regions(table *t, contents *c, seed_list *seeds) {
  SCOPED map number_of = {0};
  int count = 0;
  TRY(need_header(t, 2, "regions", &count));
  for (int i = 0; i < count; i++) {
    TRY(need_row(t, 4, "a region"));
    const uint64_t key = bits_of(t->row.at[3]);
    if (map_get(&number_of, key) < 0) {
      TRY(map_set(&number_of, key, (int)c->cell_values.count));
      TRY(PUSH(c->cell_values, t->row.at[3]));
    }
    TRY(add_seed(t, seeds, map_get(&number_of, key)));
  }
  return STRATA_OK;
}

static strata_status read_triangles(table *t, contents *c) {
  int count = 0, nodes = 3;
  TRY(need_header(t, 3, "triangles", &count));
  TRY(row_integer(t, 1, &nodes));
  TRY(attribute_count(t, 2, &c->cell_attributes));
  if (nodes != 3 && nodes != 6) return ROW_FAULT(t, "a triangle has 3 or 6 nodes, not %d", nodes);
  for (int i = 0; i < count; i++) {
    int v[3];
    TRY(need_row(t, 1 + nodes + (ptrdiff_t)c->cell_attributes, "a triangle"));
    for (int k = 0; k < 3; k++) TRY(point_at(t, c, 1 + k, &v[k]));
    TRY(strata_domain_add_cells(c->domain, STRATA_POLYGON, 1, 3, v, t->error));
    TRY(APPEND(c->cell_values, t->row.at + 1 + nodes, c->cell_attributes));
  }
  return STRATA_OK;
}

/* The first attribute of a triangle is `region`; the others are numbered. */
static strata_status add_attributes(strata_domain *domain, strata_place place, int width,
                                    const double_list *table_of) {
  const bool cells = place == STRATA_ON_CELLS;
  for (int k = 0; k < width; k++) {
    char name[40];
    double *values;
    format(name, sizeof name, cells ? "attribute_%d" : "node_attribute_%d", k + 1);
    const strata_array model = {cells && !k ? "region" : name, place, STRATA_DOUBLE, 1, NULL};
    TRY(arrays_add(&domain->arrays, model, tuple_count(domain, place), &values));
    for (ptrdiff_t i = 0; i < table_of->count / width; i++) values[i] = table_of->at[i * width + k];
  }
  return STRATA_OK;
}

static strata_status add_segments(contents *c, strata_error *error) {
  for (ptrdiff_t i = 0; i < c->segments.count; i++)
    TRY(strata_domain_add_cells(c->domain, STRATA_POLYLINE, 1, 2, c->segments.at[i].v, error));
  return STRATA_OK;
}

/* Adds the segments as cells after the triangles, and then the arrays. */
static strata_status finish(contents *c, strata_error *error) {
  strata_domain *domain = c->domain;
  const ptrdiff_t triangles = domain->cells.count;
  int *markers;
  TRY(add_segments(c, error));
  TRY(add_attributes(domain, STRATA_ON_CELLS, c->cell_attributes, &c->cell_values));
  TRY(add_attributes(domain, STRATA_ON_POINTS, c->point_attributes, &c->point_values));
  TRY(arrays_add(&domain->arrays, (strata_array){"marker", STRATA_ON_CELLS, STRATA_INT, 1, NULL},
                 domain->cells.count, &markers));
  for (ptrdiff_t i = 0; i < c->segments.count; i++) markers[triangles + i] = c->segments.at[i].cell;
  return STRATA_OK;
}

/* Replaces the outline in `c` by its mesh. As in Triangle, a boundary segment without a marker gets 1. */
static strata_status replace_by_mesh(contents *c, const start_mesh *mesh, strata_error *error) {
  SCOPED double_list regions = c->cell_values;
  SCOPED line_list given = c->segments;
  c->cell_values = (double_list){0};
  c->segments = (line_list){0};
  c->cell_attributes = regions.count > 0;
  c->domain->xyz.count = c->domain->cells.count = c->domain->corners.count = c->point_values.count = 0;
  arrays_free(&c->domain->arrays);
  for (int p = 0; p < mesh->points.count; p++) {
    TRY(strata_domain_add_points(c->domain, 1, (double[]){mesh->points.at[p].x, mesh->points.at[p].y, 0},
                                 error));
    TRY(APPEND(c->point_values, start_row(mesh, p) + 3, c->point_attributes));
  }
  for (int i = 0; i < mesh->triangles.count; i++) {
    const start_triangle *t = &mesh->triangles.at[i];
    TRY(strata_domain_add_cells(c->domain, STRATA_POLYGON, 1, 3, t->v, error));
    TRY(PUSH(c->cell_values, t->cell < 0 ? 0 : regions.at[t->cell]));
    for (int e = 0; e < 3; e++) {
      if (t->line[e] < 0 || t->neighbor[e] > 3 * i) continue;
      int marker = 0;
      for (int line = t->line[e]; line >= 0 && !marker; line = mesh->lines.at[line].next)
        marker = given.at[mesh->lines.at[line].cell].cell;
      TRY(PUSH(c->segments, line_between(t->v[e], t->v[next3(e)], marker ? marker : t->neighbor[e] < 0)));
    }
  }
  return STRATA_OK;
}

strata_status read_triangle_outline(strata_domain *domain, const triangle_files *files, strata_error *error) {
  SCOPED_BY(contents_free) contents c = {.domain = domain};
  SCOPED table t = {.rest = files->poly, .extension = ".poly", .error = error};
  SCOPED seed_list seeds = {0};
  TRY(read_vertices(&t, &c));
  if (!c.point_of.count) TRY(read_node_file(&c, files->node, error));
  TRY(read_segments(&t, &c));
  TRY(read_holes(&t, &seeds));
  if (has_row(&t)) TRY(read_regions(&t, &c, &seeds));
  TRY(need_end(&t));
  if (!c.segments.count) return REFUSE(error, "there are no segments to enclose an area");
  TRY(add_segments(&c, error));
  /* As lines of no length, the vertices that are on no segment come into the mesh too. */
  for (int p = 0; p < c.point_of.count; p++)
    TRY(strata_domain_add_cells(domain, STRATA_POLYLINE, 1, 2, (int[]){p, p}, error));
  TRY(add_attributes(domain, STRATA_ON_POINTS, c.point_attributes, &c.point_values));
  SCOPED_BY(start_free) start_mesh mesh = {0};
  TRY(start_from_outline(&mesh, domain, &seeds, &domain->warnings, error));
  TRY(replace_by_mesh(&c, &mesh, error));
  return finish(&c, error);
}

static vec2 point_of(const strata_domain *domain, int point) {
  return (vec2){domain->xyz.at[3 * (ptrdiff_t)point], domain->xyz.at[3 * (ptrdiff_t)point + 1]};
}

/* The boundary edges, which one triangle alone has, as segments. */
static strata_status list_boundary(contents *c) {
  SCOPED map uses = {0};
  const int *v = c->domain->corners.at;
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < c->domain->corners.count; i++) {
      const int a = v[i], b = v[i / 3 * 3 + next3(i % 3)], before = map_get(&uses, edge_key(a, b));
      if (!pass) TRY(map_set(&uses, edge_key(a, b), before + 1));
      if (pass && before == 0) TRY(PUSH(c->segments, line_between(a, b, 0)));
    }
  return STRATA_OK;
}

/* With markers on vertices alone, an edge takes that of the end where the boundary bends less, because a
 * corner carries the marker of only one of its sides. */
static strata_status mark_from_vertices(contents *c) {
  SCOPED vec2 *bend = NULL;
  TRY(list_boundary(c));
  TRY(ALLOCATE(bend, c->point_of.count));
  for (ptrdiff_t i = 0; i < 2 * c->segments.count; i++) {
    const int *v = c->segments.at[i / 2].v;
    const vec2 away = minus(point_of(c->domain, v[1 - i % 2]), point_of(c->domain, v[i % 2]));
    bend[v[i % 2]] = plus(bend[v[i % 2]], times(1 / norm(away), away));
  }
  for (ptrdiff_t i = 0; i < c->segments.count; i++) {
    start_line *s = &c->segments.at[i];
    const int marker =
        c->point_markers.count ? c->point_markers.at[s->v[norm(bend[s->v[1]]) < norm(bend[s->v[0]])]] : 0;
    s->cell = marker ? marker : 1;
  }
  return STRATA_OK;
}

/* The .edge file, or the .poly file that Triangle writes beside a mesh, has the markers of edges. A .poly
 * file with vertices of its own is an input, whose numbers are not the mesh's. */
static strata_status read_edge_markers(contents *c, const triangle_files *files, strata_error *error) {
  const bool edges = span_length(files->edge) > 0;
  SCOPED table t = {
      .rest = edges ? files->edge : files->poly, .extension = edges ? ".edge" : ".poly", .error = error};
  if (!edges) TRY(next_row(&t));
  if (edges || (t.row.count && t.row.at[0] == 0)) TRY(read_segments(&t, c));
  if (edges) TRY(need_end(&t));
  ptrdiff_t marked = 0;
  for (ptrdiff_t i = 0; i < c->segments.count; i++)
    if (c->segments.at[i].cell) c->segments.at[marked++] = c->segments.at[i];
  c->segments.count = marked;
  return marked ? STRATA_OK : mark_from_vertices(c);
}

strata_status read_triangle_mesh(strata_domain *domain, const triangle_files *files, strata_error *error) {
  SCOPED_BY(contents_free) contents c = {.domain = domain};
  SCOPED table t = {.rest = files->ele, .extension = ".ele", .error = error};
  TRY(read_node_file(&c, files->node, error));
  if (!span_length(files->ele)) return REFUSE(error, "the .ele file with the triangles is missing or empty");
  TRY(read_triangles(&t, &c));
  TRY(need_end(&t));
  TRY(read_edge_markers(&c, files, error));
  return finish(&c, error);
}
