#include "io/triangle.h"

#include "base/kernel.h"
#include "base/map.h"
#include "domain/build.h"
#include "domain/outline.h"
#include "io/file_limits.h"
#include "io/markers.h"
#include "io/rows.h"

/* What the files hold, beside the points and cells, which go straight into the domain. */
typedef struct {
  strata_domain *domain;
  map point_of; /* by its number in the file */
  int point_attributes, cell_attributes;
  double_list point_values, cell_values;
  int_list point_markers; /* empty if there are none */
  line_list segments;     /* `cell` is the marker */
  bool regions_in_doubt;  /* each has a single value, which Triangle takes for an attribute or an area */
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
    row_ends_at(t, 3 + (markers != 0) + c->point_attributes);
  }
  return STRATA_OK;
}

static strata_status read_node_file(contents *c, span text, strata_error *error) {
  if (!span_length(text)) return REFUSE(error, "the .node file with the vertices is missing or empty");
  SCOPED table t = {.rest = text, .extension = ".node", .error = error};
  TRY(read_vertices(&t, c));
  return need_end(&t, &c->domain->warnings);
}

/* Beside a mesh, a vertex that does not exist is -1, since the file may belong to another mesh. */
static strata_status read_segments(table *t, contents *c) {
  int count = 0, markers = 0;
  TRY(need_header(t, 2, "segments", &count));
  TRY(row_integer(t, 1, &markers));
  for (int i = 0; i < count; i++) {
    start_line segment = {.next = -1};
    TRY(need_row(t, 3, "a segment"));
    for (int k = 0; k < 2; k++) {
      const strata_status found = point_at(t, c, 1 + k, &segment.v[k]);
      if (segment.v[k] >= 0 || !c->domain->cells.count) TRY(found);
    }
    if (markers) TRY(row_integer(t, 3, &segment.cell));
    TRY(PUSH(c->segments, segment));
    row_ends_at(t, 3 + (markers != 0));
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
  bool limited = false;
  TRY(need_header(t, 2, "regions", &count));
  c->regions_in_doubt = count > 1;
  for (int i = 0; i < count; i++) {
    TRY(need_row(t, 4, "a region"));
    const uint64_t key = bits_of(t->row.at[3]);
    if (map_get(&number_of, key) < 0) {
      TRY(map_set(&number_of, key, (int)c->cell_values.count));
      TRY(PUSH(c->cell_values, t->row.at[3]));
    }
    TRY(add_seed(t, seeds, map_get(&number_of, key)));
    c->regions_in_doubt = c->regions_in_doubt && t->row.count == 4;
    limited = limited || (t->row.count > 4 && t->row.at[4] > 0);
  }
  return limited ? warn(&c->domain->warnings,
                        "the regions' limits on the area of a triangle are ignored: the mesh is refined "
                        "where the error is")
                 : STRATA_OK;
}

/* Triangle's first middle node faces the first corner. Other programs begin with another, so the order is
 * that which brings the nodes nearest to the middles. */
static void order_middles(const strata_domain *domain, int v[6]) {
  const int given[3] = {v[3], v[4], v[5]};
  double least = INFINITY;
  for (int shift = 2; shift >= 0; shift--) {
    double sum = 0;
    for (int e = 0; e < 3; e++)
      sum += distance(point_in(domain, given[(e + shift) % 3]),
                      between(point_in(domain, v[e]), point_in(domain, v[next3(e)]), 0.5));
    for (int e = 0; e < 3 && sum < least; e++) v[3 + e] = given[(e + shift) % 3];
    least = smaller(least, sum);
  }
}

static strata_status read_triangles(table *t, contents *c) {
  int count = 0, nodes = 3;
  TRY(need_header(t, 3, "triangles", &count));
  TRY(row_integer(t, 1, &nodes));
  TRY(attribute_count(t, 2, &c->cell_attributes));
  if (nodes != 3 && nodes != 6) return ROW_FAULT(t, "a triangle has 3 or 6 nodes, not %d", nodes);
  for (int i = 0; i < count; i++) {
    int v[6] = {0};
    TRY(need_row(t, 1 + nodes + (ptrdiff_t)c->cell_attributes, "a triangle"));
    for (int k = 0; k < nodes; k++) TRY(point_at(t, c, 1 + k, &v[k]));
    if (nodes == 6) order_middles(c->domain, v);
    TRY(strata_domain_add_cells(c->domain, nodes == 6 ? STRATA_LAGRANGE_TRIANGLE : STRATA_POLYGON, 1, nodes,
                                v, t->error));
    row_ends_at(t, 1 + nodes + c->cell_attributes);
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

static strata_status add_markers(strata_domain *domain, const char *name, int **markers) {
  return arrays_add(&domain->arrays, (strata_array){name, STRATA_ON_CELLS, STRATA_INT, 1, NULL},
                    domain->cells.count, markers);
}

/* Adds the segments and the vertices with markers of their own as cells after the triangles, and then the
 * arrays. */
static strata_status finish(contents *c, strata_error *error) {
  strata_domain *domain = c->domain;
  const ptrdiff_t triangles = domain->cells.count;
  SCOPED int_list vertices = {0};
  int *markers;
  TRY(list_marked_vertices(domain, &c->point_markers, &c->segments, &vertices));
  TRY(add_segments(c, error));
  TRY(strata_domain_add_cells(domain, STRATA_VERTICES, (int)vertices.count, 1, vertices.at, error));
  TRY(add_attributes(domain, STRATA_ON_CELLS, c->cell_attributes, &c->cell_values));
  TRY(add_attributes(domain, STRATA_ON_POINTS, c->point_attributes, &c->point_values));
  TRY(add_markers(domain, "marker", &markers));
  for (ptrdiff_t i = 0; i < c->segments.count; i++) markers[triangles + i] = c->segments.at[i].cell;
  if (vertices.count) TRY(add_markers(domain, "point_marker", &markers));
  for (ptrdiff_t i = 0; i < vertices.count; i++)
    markers[triangles + c->segments.count + i] = c->point_markers.at[vertices.at[i]];
  return STRATA_OK;
}

static uint64_t key_of_place(vec2 p) { return hash_with(hash_with(1, bits_of(p.x + 0)), bits_of(p.y + 0)); }

/* Moves the vertices' markers to the points of the mesh, and warns of a lone vertex that is not among them.
 */
static strata_status follow_vertices(contents *c, const start_mesh *mesh) {
  SCOPED int_list given = c->point_markers;
  SCOPED map point_at_place = {0};
  SCOPED bool *on_segment = NULL;
  int lost = -1;
  c->point_markers = (int_list){0};
  TRY(ALLOCATE(on_segment, c->point_of.count));
  for (ptrdiff_t i = 0; i < 2 * c->segments.count; i++) on_segment[c->segments.at[i / 2].v[i % 2]] = true;
  for (int p = 0; p < mesh->points.count; p++)
    TRY(map_set(&point_at_place, key_of_place(mesh->points.at[p]), p));
  if (given.count) TRY(EXTEND(c->point_markers, mesh->points.count));
  for (int p = 0; p < c->point_of.count; p++) {
    const int found = map_get(&point_at_place, key_of_place(point_in(c->domain, p)));
    if (found >= 0 && given.count && given.at[p]) c->point_markers.at[found] = given.at[p];
    if (found < 0 && !on_segment[p]) lost = p;
  }
  if (lost < 0) return STRATA_OK;
  return warn(&c->domain->warnings, "vertices outside the domain are ignored, such as that at (%.9g, %.9g)",
              point_in(c->domain, lost).x, point_in(c->domain, lost).y);
}

static strata_status warn_of_unmarked_segment(contents *c) {
  for (ptrdiff_t i = 0; i < c->segments.count && c->point_markers.count; i++) {
    const start_line s = c->segments.at[i];
    const int marker = c->point_markers.at[s.v[0]];
    if (!s.cell && marker && marker != 1 && marker == c->point_markers.at[s.v[1]])
      return warn(
          &c->domain->warnings,
          "the marker %d of two vertices does not pass to the segment between them; give it one of its own",
          marker);
  }
  return STRATA_OK;
}

static strata_status warn_of_empty_region(contents *c, const start_mesh *mesh) {
  SCOPED bool *filled = NULL;
  TRY(ALLOCATE(filled, c->cell_values.count));
  for (ptrdiff_t i = 0; i < mesh->triangles.count; i++)
    if (mesh->triangles.at[i].cell >= 0) filled[mesh->triangles.at[i].cell] = true;
  for (ptrdiff_t i = 0; i < c->cell_values.count; i++)
    if (!filled[i])
      return warn(&c->domain->warnings, "region %g is empty: its point lies in a hole or outside the domain",
                  c->cell_values.at[i]);
  return STRATA_OK;
}

/* Single values that differ within one piece cannot be attributes, so they are areas. */
static strata_status mesh_regions(contents *c, seed_list *seeds, start_mesh *mesh, strata_error *error) {
  warning_list *warnings = &c->domain->warnings;
  const strata_status status = start_from_outline(mesh, c->domain, seeds, warnings, error);
  if (status != STRATA_BAD_INPUT || !c->regions_in_doubt) return status;
  start_free(mesh);
  *mesh = (start_mesh){0};
  c->cell_values.count = 0;
  while (seeds->count && seeds->at[seeds->count - 1].cell != HOLE) seeds->count--;
  TRY(start_from_outline(mesh, c->domain, seeds, warnings, error));
  return warn(
      warnings,
      "the regions' values differ where no segments part them, so they are taken for limits on the area of "
      "a triangle, and ignored");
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
  TRY(need_end(&t, &domain->warnings));
  if (!c.segments.count) return REFUSE(error, "there are no segments to enclose an area");
  TRY(add_segments(&c, error));
  /* As lines of no length, the vertices that are on no segment come into the mesh too. */
  for (int p = 0; p < c.point_of.count; p++)
    TRY(strata_domain_add_cells(domain, STRATA_POLYLINE, 1, 2, (int[]){p, p}, error));
  TRY(add_attributes(domain, STRATA_ON_POINTS, c.point_attributes, &c.point_values));
  SCOPED_BY(start_free) start_mesh mesh = {0};
  TRY(mesh_regions(&c, &seeds, &mesh, error));
  TRY(warn_of_empty_region(&c, &mesh));
  TRY(warn_of_unmarked_segment(&c));
  TRY(follow_vertices(&c, &mesh));
  TRY(replace_by_mesh(&c, &mesh, error));
  return finish(&c, error);
}

/* Keeps the segments that have a marker, unless the file belongs to another mesh. */
static strata_status read_edge_markers(contents *c, table *t) {
  ptrdiff_t stray, marked = 0;
  TRY(read_segments(t, c));
  TRY(find_stray_segment(c->domain, &c->segments, &stray));
  for (ptrdiff_t i = 0; i < c->segments.count && stray < 0; i++)
    if (c->segments.at[i].cell) c->segments.at[marked++] = c->segments.at[i];
  c->segments.count = marked;
  if (stray < 0) return STRATA_OK;
  return warn(
      &c->domain->warnings,
      "the %s file is ignored: its entry %td is no edge of the mesh, so it may be left from an earlier one",
      t->extension, stray + 1);
}

/* The .edge file, or the .poly file that Triangle writes beside a mesh, has the markers of edges. A .poly
 * file with vertices of its own is an input, whose numbers are not the mesh's. */
static strata_status find_edge_markers(contents *c, const triangle_files *files, strata_error *error) {
  SCOPED table edge = {.rest = files->edge, .extension = ".edge", .error = error};
  SCOPED table poly = {.rest = files->poly, .extension = ".poly", .error = error};
  if (span_length(files->edge)) TRY(read_edge_markers(c, &edge));
  TRY(need_end(&edge, &c->domain->warnings));
  if (!c->segments.count) TRY(next_row(&poly));
  if (poly.row.count && poly.row.at[0] == 0) TRY(read_edge_markers(c, &poly));
  return c->segments.count ? STRATA_OK : mark_from_vertices(c->domain, &c->point_markers, &c->segments);
}

strata_status read_triangle_mesh(strata_domain *domain, const triangle_files *files, strata_error *error) {
  SCOPED_BY(contents_free) contents c = {.domain = domain};
  SCOPED table t = {.rest = files->ele, .extension = ".ele", .error = error};
  TRY(read_node_file(&c, files->node, error));
  if (!span_length(files->ele)) return REFUSE(error, "the .ele file with the triangles is missing or empty");
  TRY(read_triangles(&t, &c));
  TRY(need_end(&t, &domain->warnings));
  TRY(find_edge_markers(&c, files, error));
  return finish(&c, error);
}
