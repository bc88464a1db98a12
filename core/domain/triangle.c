/* The files of Shewchuk's Triangle: https://www.cs.cmu.edu/~quake/triangle.html */
#include <limits.h>

#include "base/kernel.h"
#include "base/map.h"
#include "domain/readers.h"
#include "domain/steps.h"

/* A file as rows of numbers. */
typedef struct {
  double_list row; /* first, so that a table can be SCOPED */
  span rest;
  const char *extension;
  int line;
  strata_error *error;
} table;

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

#define FAULT(t, ...) \
  locate(REFUSE((t)->error, __VA_ARGS__), (t)->error, "line %d of the %s file", (t)->line, (t)->extension)

static bool is_separator(char c) { return is_space(c) || c == ',' || c == ';'; }

/* The numbers of the next line that has any; none at the end of the file. Words after them are a comment. */
static strata_status next_row(table *t) {
  span line;
  for (t->row.count = 0; !t->row.count && span_next_line(&t->rest, &line);) {
    t->line++;
    for (const char *at = line.begin; at < line.end && *at != '#';) {
      double value;
      const char *end = is_separator(*at) ? at + 1 : scan_number(at, &value);
      if (end == at && t->row.count) break;
      if (!is_separator(*at)) {
        if (end == at || (end < line.end && !is_separator(*end) && *end != '#') || !isfinite(value))
          return FAULT(t, "expected a number, not '%.*s'", SPAN_ARGUMENTS(((span){at, line.end})));
        TRY(PUSH(t->row, value));
      }
      at = end;
    }
  }
  return STRATA_OK;
}

static strata_status need_row(table *t, ptrdiff_t numbers, const char *what) {
  TRY(next_row(t));
  if (!t->row.count) return FAULT(t, "the file ends where %s should follow", what);
  return t->row.count >= numbers ? STRATA_OK
                                 : FAULT(t, "%s needs %td numbers, not %td", what, numbers, t->row.count);
}

/* Entry i of the row, which is left as it is if the row is shorter. */
static strata_status whole(table *t, ptrdiff_t i, int *value) {
  if (i >= t->row.count) return STRATA_OK;
  if (t->row.at[i] != floor(t->row.at[i]) || fabs(t->row.at[i]) > INT_MAX)
    return FAULT(t, "expected a whole number that fits 32 bits, not %.15g", t->row.at[i]);
  *value = (int)t->row.at[i];
  return STRATA_OK;
}

static strata_status counted(table *t, ptrdiff_t i, int *count) {
  TRY(whole(t, i, count));
  if (*count >= 0 && (size_t)*count <= span_length(t->rest) + 8) return STRATA_OK;
  return FAULT(t, "the count %d does not fit the rest of the file", *count);
}

static strata_status point_at(table *t, const contents *c, ptrdiff_t i, int *point) {
  int number = 0;
  TRY(whole(t, i, &number));
  *point = map_get(&c->point_of, (uint64_t)number);
  return *point >= 0 ? STRATA_OK : FAULT(t, "there is no vertex %d", number);
}

static strata_status read_vertices(table *t, contents *c) {
  int count = 0, dimension = 2, markers = 0;
  TRY(need_row(t, 1, "the number of vertices"));
  TRY(counted(t, 0, &count));
  if (!count) return STRATA_OK;
  TRY(whole(t, 1, &dimension));
  TRY(counted(t, 2, &c->point_attributes));
  TRY(whole(t, 3, &markers));
  if (dimension != 2) return FAULT(t, "the vertices have %d dimensions, not 2", dimension);
  for (int i = 0; i < count; i++) {
    int number = 0, marker = 0;
    TRY(need_row(t, 3 + (ptrdiff_t)c->point_attributes, "a vertex"));
    if (t->row.count > 4 + c->point_attributes)
      return FAULT(t, "a vertex has too many numbers (they take a decimal point)");
    TRY(whole(t, 0, &number));
    if (map_get(&c->point_of, (uint64_t)number) >= 0) return FAULT(t, "vertex %d is given twice", number);
    TRY(map_set(&c->point_of, (uint64_t)number, i));
    TRY(strata_domain_add_points(c->domain, 1, (double[]){t->row.at[1], t->row.at[2], 0}, t->error));
    TRY(APPEND(c->point_values, t->row.at + 3, c->point_attributes));
    if (markers) TRY(whole(t, 3 + (ptrdiff_t)c->point_attributes, &marker));
    if (markers) TRY(PUSH(c->point_markers, marker));
  }
  return STRATA_OK;
}

static strata_status read_node_file(contents *c, span text, strata_error *error) {
  if (!span_length(text)) return REFUSE(error, "the .node file with the vertices is missing or empty");
  SCOPED table t = {.rest = text, .extension = ".node", .error = error};
  return read_vertices(&t, c);
}

static strata_status read_segments(table *t, contents *c) {
  int count = 0, markers = 0;
  TRY(need_row(t, 1, "the number of segments"));
  TRY(counted(t, 0, &count));
  TRY(whole(t, 1, &markers));
  for (int i = 0; i < count; i++) {
    start_line segment = {.next = -1};
    TRY(need_row(t, 3, "a segment"));
    for (int k = 0; k < 2; k++) TRY(point_at(t, c, 1 + k, &segment.v[k]));
    if (markers) TRY(whole(t, 3, &segment.cell));
    TRY(PUSH(c->segments, segment));
  }
  return STRATA_OK;
}

/* Holes, then regions if there are any. A region's seed has the number of its attribute in `cell_values`. */
static strata_status read_seeds(table *t, contents *c, seed_list *seeds) {
  TRY(need_row(t, 1, "the number of holes"));
  for (int regions = 0; regions < 2 && t->row.count; regions++) {
    int count = 0;
    TRY(counted(t, 0, &count));
    for (int i = 0; i < count; i++) {
      TRY(need_row(t, 3 + regions, regions ? "a region" : "a hole"));
      if (larger(fabs(t->row.at[1]), fabs(t->row.at[2])) > 1e30)
        return FAULT(t, "this point is too far away");
      TRY(PUSH(*seeds, (seed){{t->row.at[1], t->row.at[2]}, regions ? i : HOLE}));
      if (regions) TRY(PUSH(c->cell_values, t->row.at[3]));
    }
    if (!regions) TRY(next_row(t));
  }
  return STRATA_OK;
}

static strata_status read_triangles(table *t, contents *c) {
  int count = 0, nodes = 3;
  TRY(need_row(t, 1, "the number of triangles"));
  TRY(counted(t, 0, &count));
  TRY(whole(t, 1, &nodes));
  TRY(counted(t, 2, &c->cell_attributes));
  if (nodes != 3 && nodes != 6) return FAULT(t, "a triangle has 3 or 6 nodes, not %d", nodes);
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
    TRY(arrays_add(&domain->arrays, model, cells ? domain->cells.count : domain->xyz.count / 3, &values));
    for (ptrdiff_t i = 0; i < table_of->count / width; i++) values[i] = table_of->at[i * width + k];
  }
  return STRATA_OK;
}

/* Adds the segments as cells after the triangles, and then the arrays. */
static strata_status finish(contents *c, strata_error *error) {
  strata_domain *domain = c->domain;
  const ptrdiff_t triangles = domain->cells.count;
  int *markers;
  for (ptrdiff_t i = 0; i < c->segments.count; i++)
    TRY(strata_domain_add_cells(domain, STRATA_POLYLINE, 1, 2, c->segments.at[i].v, error));
  TRY(add_attributes(domain, STRATA_ON_CELLS, c->cell_attributes, &c->cell_values));
  TRY(add_attributes(domain, STRATA_ON_POINTS, c->point_attributes, &c->point_values));
  TRY(arrays_add(&domain->arrays, (strata_array){"marker", STRATA_ON_CELLS, STRATA_INT, 1, NULL},
                 domain->cells.count, &markers));
  for (ptrdiff_t i = 0; i < c->segments.count; i++) markers[triangles + i] = c->segments.at[i].cell;
  return STRATA_OK;
}

/* Replaces the outline in `c` by its mesh. As in Triangle, a boundary segment without a marker gets 1. */
static strata_status take_mesh(contents *c, const start_mesh *mesh, strata_error *error) {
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
      TRY(PUSH(c->segments,
               (start_line){{t->v[e], t->v[next3(e)]}, marker ? marker : t->neighbor[e] < 0, -1}));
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
  TRY(read_seeds(&t, &c, &seeds));
  for (ptrdiff_t i = 0; i < c.segments.count; i++)
    TRY(strata_domain_add_cells(domain, STRATA_POLYLINE, 1, 2, c.segments.at[i].v, error));
  TRY(add_attributes(domain, STRATA_ON_POINTS, c.point_attributes, &c.point_values));
  SCOPED_BY(start_free) start_mesh mesh = {0};
  TRY(start_from_outline(&mesh, domain, &seeds, error));
  TRY(take_mesh(&c, &mesh, error));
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
      if (pass && before == 0) TRY(PUSH(c->segments, (start_line){{a, b}, 0, -1}));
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
  TRY(read_edge_markers(&c, files, error));
  return finish(&c, error);
}
