#include "io/gmsh.h"

#include "base/file.h"
#include "domain/build.h"
#include "io/file_limits.h"
#include "io/gmsh_data.h"
#include "io/gmsh_elements.h"
#include "io/periodic.h"

typedef enum { NO_FORMAT, FORMAT_1, FORMAT_2, FORMAT_4_0, FORMAT_4_1 } file_format;

/* A point element of a physical group. Its cell comes after all others. */
typedef struct {
  int64_t tag;
  int point, group;
} grouped_point;

typedef struct {
  scanner in;
  file_format format;
  strata_domain *domain;
  group_table groups;
  map point_of, cell_of; /* by their tags in the file */
  map cell_with;         /* by a hash of its nodes */
  map entity_of; /* by dimension and tag: where `entity_tags` has its tag in the model, its number of groups,
                    and then the groups */
  int_list entity_tags;
  bool model_has_surfaces;
  int_list completed;
  LIST(grouped_point) points;
  link_table periodic;
  data_list data;
  char skipped[256]; /* the names of sections */
} reader;

static void reader_free(reader *r) {
  groups_free(&r->groups);
  free(r->point_of.entries);
  free(r->cell_of.entries);
  free(r->cell_with.entries);
  free(r->entity_of.entries);
  free(r->entity_tags.at);
  free(r->completed.at);
  free(r->points.at);
  links_free(&r->periodic);
  free(r->data.at);
}

static element_type read_type(scanner *s) {
  const int number = scan_int(s);
  const element_type type = element_type_of(number);
  if (!type.nodes)
    SCAN_FAULT(
        s, "element type %d is not a point, line, triangle or quadrangle; a 3-D mesh must be sliced first",
        number);
  return type;
}

static strata_status read_format(reader *r) {
  scanner *s = &r->in;
  const double version = scan_text_real(s);
  s->binary = scan_text_integer(s) == 1;
  const int64_t width = scan_text_integer(s);
  r->format = version >= 2 && version < 3 ? FORMAT_2
              : version == 4              ? FORMAT_4_0
              : version == 4.1            ? FORMAT_4_1
                                          : NO_FORMAT;
  if (!r->format) return SCAN_FAULT(s, "this is MSH format %g; save it as 4.1 or 2.2", version);
  if (s->binary && width != 8 && (width != 4 || r->format != FORMAT_4_1))
    return SCAN_FAULT(s, "numbers of %lld bytes cannot be read", (long long)width);
  s->size_width = r->format == FORMAT_2 ? 4 : (int)width;
  s->tag_width = r->format == FORMAT_4_1 ? (int)width : 4;
  s->swapped = false;
  const int one = s->binary ? scan_int(s) : 1;
  s->swapped = one == 1 << 24;
  return one == 1 || s->swapped
             ? s->status
             : SCAN_FAULT(s, "the binary data are damaged, perhaps by a change of line ends");
}

static strata_status read_names(reader *r) {
  scanner *s = &r->in;
  for (int left = scan_fits(s, scan_text_integer(s)); left > 0 && !s->status; left--) {
    const int first = (int)scan_text_integer(s);
    const bool has_dimension = is_digit(scan_peek(s)) || scan_peek(s) == '-';
    const int tag = has_dimension ? (int)scan_text_integer(s) : first;
    TRY(PUSH(r->groups.names, (group_name){has_dimension ? first : ANY_DIMENSION, tag, scan_name(s)}));
  }
  return s->status;
}

static void skip_ints(scanner *s, int count) {
  while (count-- > 0 && !s->status) scan_int(s);
}

static strata_status read_entity(reader *r, int dimension, bool partitioned) {
  scanner *s = &r->in;
  const int tag = scan_int(s), parent_dimension = partitioned ? scan_int(s) : dimension,
            parent = partitioned ? scan_int(s) : tag;
  if (partitioned) skip_ints(s, scan_fits(s, scan_size(s)));
  for (int k = 0; k < (dimension || r->format == FORMAT_4_0 ? 6 : 3); k++) scan_real(s);
  const int groups = scan_fits(s, scan_size(s));
  if (groups > MAX_ENTITY_GROUPS)
    SCAN_FAULT(s, "entity %d is in more than the limit of %d groups", tag, MAX_ENTITY_GROUPS);
  /* A border between partitions lists the groups of the surface that it cuts, and belongs to none of them. */
  TRY(map_set(&r->entity_of, key_of(dimension, tag), (int)r->entity_tags.count));
  TRY(PUSH(r->entity_tags, parent_dimension == dimension ? parent : 0));
  TRY(PUSH(r->entity_tags, parent_dimension == dimension ? groups : 0));
  for (int k = 0; k < groups && !s->status; k++) TRY(PUSH(r->entity_tags, abs(scan_int(s))));
  if (dimension) skip_ints(s, scan_fits(s, scan_size(s)));
  return s->status;
}

static strata_status read_entities(reader *r, bool partitioned) {
  scanner *s = &r->in;
  if (partitioned) {
    scan_size(s);
    for (int ghosts = scan_fits(s, scan_size(s)); ghosts > 0 && !s->status; ghosts--) skip_ints(s, 2);
  }
  int count[4];
  for (int dimension = 0; dimension < 4; dimension++) count[dimension] = scan_fits(s, scan_size(s));
  r->model_has_surfaces |= count[2] > 0;
  for (int dimension = 0; dimension < 4; dimension++)
    for (int i = 0; i < count[dimension]; i++) TRY(read_entity(r, dimension, partitioned));
  return s->status;
}

static strata_status read_node_tag(reader *r, int point) {
  const int64_t tag = scan_tag(&r->in);
  if (map_get(&r->point_of, (uint64_t)tag) >= 0)
    SCAN_FAULT(&r->in, "node %lld is given twice", (long long)tag);
  return r->in.status ? r->in.status : map_set(&r->point_of, (uint64_t)tag, point);
}

static strata_status read_coordinates(reader *r) {
  double xyz[3];
  for (int k = 0; k < 3; k++) xyz[k] = scan_real(&r->in);
  return r->in.status ? r->in.status : strata_domain_add_points(r->domain, 1, xyz, r->in.error);
}

static void skip_parameters(scanner *s, int dimension) {
  for (int k = 0; k < dimension && k < 3; k++) scan_real(s);
}

static strata_status read_nodes_2(reader *r, bool parametric) {
  scanner *s = &r->in;
  for (int left = scan_fits(s, scan_text_integer(s)); left > 0; left--) {
    TRY(read_node_tag(r, strata_domain_point_count(r->domain)));
    TRY(read_coordinates(r));
    if (!parametric) continue;
    const int dimension = scan_int(s);
    scan_int(s);
    skip_parameters(s, dimension % 3);
  }
  return s->status;
}

/* The first line of a section of format 4: the number of blocks, then totals that need not be trusted. */
static int read_block_count(reader *r) {
  scanner *s = &r->in;
  const int blocks = scan_fits(s, scan_size(s));
  scan_fits(s, scan_size(s));
  for (int k = 0; k < 2 && r->format == FORMAT_4_1; k++) scan_size(s);
  return blocks;
}

typedef struct {
  int dimension, tag;
} entity_name;

static entity_name read_block_entity(reader *r) {
  const int first = scan_int(&r->in), second = scan_int(&r->in);
  return r->format == FORMAT_4_1 ? (entity_name){first, second} : (entity_name){second, first};
}

/* Format 4.1 has the tags of a block before its coordinates, and 4.0 among them. */
static strata_status read_nodes_4(reader *r) {
  scanner *s = &r->in;
  for (int blocks = read_block_count(r); blocks > 0 && !s->status; blocks--) {
    const int dimension = read_block_entity(r).dimension, first = strata_domain_point_count(r->domain);
    const int parametric = scan_int(s), count = scan_fits(s, scan_size(s));
    for (int i = 0; i < count && r->format == FORMAT_4_1; i++) TRY(read_node_tag(r, first + i));
    for (int i = 0; i < count; i++) {
      if (r->format == FORMAT_4_0) TRY(read_node_tag(r, first + i));
      TRY(read_coordinates(r));
      if (parametric) skip_parameters(s, dimension);
    }
  }
  return s->status;
}

/* Formats 1 and 2 list an element once for each of its groups. */
static strata_status find_or_add_cell(reader *r, element_type type, const int *v, int *cell) {
  uint64_t key = 0;
  for (int k = 0; k < type.nodes; k++) key += hash_with(1, (uint64_t)v[k]);
  *cell = map_get(&r->cell_with, key);
  if (*cell >= 0 && cell_is_element(r->domain, *cell, type, v)) return STRATA_OK;
  *cell = strata_domain_cell_count(r->domain);
  if (r->format <= FORMAT_2) TRY(map_set(&r->cell_with, key, *cell));
  return add_element(r->domain, type, v, &r->completed, r->in.error);
}

/* Reads an element's nodes. */
static strata_status read_element(reader *r, int64_t tag, element_type type, int entity, int group_count,
                                  const int *groups) {
  int v[MAX_ELEMENT_NODES], cell = -1;
  const int dimension = dimension_of(type);
  for (int k = 0; k < type.nodes; k++) {
    const int64_t node = scan_tag(&r->in);
    if ((v[k] = map_get(&r->point_of, (uint64_t)node)) < 0)
      SCAN_FAULT(&r->in, "element %lld uses node %lld, which is not in the file", (long long)tag,
                 (long long)node);
  }
  TRY(r->in.status);
  if (dimension) {
    TRY(find_or_add_cell(r, type, v, &cell));
    TRY(map_set(&r->cell_of, (uint64_t)tag, cell));
    if (entity) TRY(PUSH(r->groups.elementary, (membership){cell, dimension, entity}));
  }
  for (int k = 0; k < group_count; k++)
    if (groups[k])
      TRY(dimension ? PUSH(r->groups.physical, (membership){cell, dimension, groups[k]})
                    : PUSH(r->points, (grouped_point){tag, v[0], groups[k]}));
  return STRATA_OK;
}

static strata_status read_elements_1(reader *r) {
  scanner *s = &r->in;
  for (int left = scan_fits(s, scan_text_integer(s)); left > 0; left--) {
    const int64_t tag = scan_tag(s);
    const element_type type = read_type(s);
    const int group = abs(scan_int(s)), entity = scan_int(s), nodes = scan_int(s);
    if (nodes != type.nodes)
      SCAN_FAULT(s, "element %lld has %d nodes, but its type has %d", (long long)tag, nodes, type.nodes);
    TRY(read_element(r, tag, type, entity, 1, &group));
  }
  return s->status;
}

/* Text gives the type and the number of tags on each line, binary once for a run of elements. */
static strata_status read_elements_2(reader *r) {
  scanner *s = &r->in;
  element_type type = {0};
  for (int left = scan_fits(s, scan_text_integer(s)), run = 0, tags = 0; left > 0; left--, run--) {
    int64_t tag = s->binary ? 0 : scan_tag(s);
    if (run <= 0) {
      type = read_type(s);
      run = s->binary ? scan_fits(s, scan_int(s)) : 1;
      tags = scan_fits(s, scan_int(s));
    }
    if (s->binary) tag = scan_tag(s);
    const int group = tags > 0 ? abs(scan_int(s)) : 0, entity = tags > 1 ? scan_int(s) : 0;
    skip_ints(s, tags - 2);
    TRY(read_element(r, tag, type, entity, 1, &group));
  }
  return s->status;
}

static strata_status read_elements_4(reader *r) {
  scanner *s = &r->in;
  for (int blocks = read_block_count(r); blocks > 0 && !s->status; blocks--) {
    const entity_name entity = read_block_entity(r);
    const int known = map_get(&r->entity_of, key_of(entity.dimension, entity.tag)),
              unlisted[2] = {entity.tag};
    const int *tags = known < 0 ? unlisted : r->entity_tags.at + known;
    const element_type type = read_type(s);
    for (int left = scan_fits(s, scan_size(s)); left > 0; left--)
      TRY(read_element(r, scan_tag(s), type, tags[0], tags[1], tags + 2));
  }
  return s->status;
}

/* Reads a link's affine map, if it has one, and returns the number of its pairs. Before format 4.1 the word
 * Affine announces the map, or a negative number in a binary file. */
static int read_motion(reader *r, uint64_t *hash) {
  scanner *s = &r->in;
  const bool worded = !s->binary && scan_peek(s) == 'A';
  if (worded) scan_word(s);
  const int64_t first = worded ? -1 : scan_size(s);
  if (r->format != FORMAT_4_1 && first >= 0) return scan_fits(s, first);
  for (int left = first < 0 ? 16 : scan_fits(s, first); left > 0 && !s->status; left--)
    *hash = hash_with(*hash + 1, bits_of(scan_real(s)));
  return scan_fits(s, scan_size(s));
}

/* The section is text in a binary file of format 2. It may name nodes that were not saved. */
static strata_status read_periodic(reader *r) {
  scanner *s = &r->in;
  const bool binary = s->binary;
  s->binary = binary && r->format != FORMAT_2;
  for (int links = scan_fits(s, scan_tag(s)); links > 0 && !s->status; links--) {
    periodic_link link = {.dimension = scan_int(s), .first = r->periodic.pairs.count};
    for (int k = 0; k < 2; k++) link.entity[k] = scan_int(s);
    for (int left = read_motion(r, &link.motion); left > 0 && !s->status; left--) {
      point_pair pair;
      for (int k = 0; k < 2; k++) pair.point[k] = map_get(&r->point_of, (uint64_t)scan_tag(s));
      if (pair.point[0] >= 0 && pair.point[1] >= 0) TRY(PUSH(r->periodic.pairs, pair));
    }
    link.end = r->periodic.pairs.count;
    TRY(PUSH(r->periodic.links, link));
  }
  s->binary = binary;
  return s->status;
}

/* The others of Gmsh's own sections say nothing about the domain. */
static strata_status skip_section(reader *r, span name) {
  static const char *const harmless[] = {"Comments", "GhostElements", "Parametrizations",
                                         "InterpolationScheme"};
  for (int i = 0; i < COUNT_OF(harmless); i++)
    if (span_is(name, harmless[i])) return STRATA_OK;
  if (memmem(r->skipped, strlen(r->skipped), name.begin - 1, span_length(name) + 1)) return STRATA_OK;
  return list_name(r->skipped, sizeof r->skipped, (span){name.begin - 1, name.end}, r->in.error);
}

static strata_status read_section(reader *r, span name, bool *known) {
  *known = true;
  if (span_is(name, "MeshFormat")) return read_format(r);
  if (!r->format && (span_is(name, "NOD") || span_is(name, "NOE"))) r->format = FORMAT_1;
  if (!r->format && !span_is(name, "Comments"))
    return SCAN_FAULT(&r->in, "a Gmsh file begins with $MeshFormat, or with $NOD in format 1");
  const bool blocks = r->format >= FORMAT_4_0;
  if (span_is(name, "PhysicalNames")) return read_names(r);
  if (span_is(name, "Entities") && blocks) return read_entities(r, false);
  if (span_is(name, "PartitionedEntities")) return read_entities(r, true);
  if (span_is(name, "NOD") || span_is(name, "NOE")) return read_nodes_2(r, false);
  if (span_is(name, "Nodes")) return blocks ? read_nodes_4(r) : read_nodes_2(r, false);
  if (span_is(name, "ParametricNodes")) return read_nodes_2(r, true);
  if (span_is(name, "ELM")) return read_elements_1(r);
  if (span_is(name, "Elements")) return blocks ? read_elements_4(r) : read_elements_2(r);
  if (span_is(name, "Periodic")) return read_periodic(r);
  if (span_is(name, "NodeData")) return defer_data(&r->data, &r->in, STRATA_ON_POINTS);
  if (span_is(name, "ElementData")) return defer_data(&r->data, &r->in, STRATA_ON_CELLS);
  *known = false;
  return skip_section(r, name);
}

static bool ends_section(span line, span name) {
  if (span_length(line) != 4 + span_length(name) || !span_is((span){line.begin, line.begin + 4}, "$End"))
    return false;
  for (size_t i = 0; i < span_length(name); i++)
    if (to_lower(line.begin[4 + i]) != to_lower(name.begin[i])) return false;
  return true;
}

static strata_status read_sections(reader *r) {
  for (span line = scan_line(&r->in); span_length(line); line = scan_line(&r->in)) {
    if (*line.begin != '$') continue; /* as Gmsh does between sections */
    const span name = {line.begin + 1, line.end};
    bool known;
    TRY(read_section(r, name, &known));
    do line = scan_line(&r->in);
    while (!known && span_length(line) && !ends_section(line, name));
    if (!ends_section(line, name))
      return SCAN_FAULT(&r->in, "expected $End%.*s: the file is cut short, or a count is wrong",
                        SPAN_ARGUMENTS(name));
  }
  return STRATA_OK;
}

static bool is_binary(const char_list *bytes) {
  const char *mark = memmem(bytes->at, (size_t)bytes->count, "$MeshFormat", 11);
  scanner s = {bytes->at, mark ? mark + 11 : NULL, bytes->at + bytes->count, .binary = false};
  return mark && scan_text_real(&s) > 0 && scan_text_integer(&s) == 1;
}

static strata_status add_vertices(reader *r) {
  SCOPED map cell_at = {0};
  for (ptrdiff_t i = 0; i < r->points.count; i++) {
    const grouped_point p = r->points.at[i];
    if (map_get(&cell_at, (uint64_t)p.point) < 0) {
      TRY(map_set(&cell_at, (uint64_t)p.point, strata_domain_cell_count(r->domain)));
      TRY(strata_domain_add_cells(r->domain, STRATA_VERTICES, 1, 1, &p.point, r->in.error));
    }
    const int cell = map_get(&cell_at, (uint64_t)p.point);
    TRY(map_set(&r->cell_of, (uint64_t)p.tag, cell));
    TRY(PUSH(r->groups.physical, (membership){cell, 0, p.group}));
  }
  return STRATA_OK;
}

/* Lines alone are an outline, unless they are all that Gmsh has saved of a mesh. */
static strata_status check_outline(const reader *r, strata_error *error) {
  static const char ADVICE[] =
      "the file has no triangles or quadrangles; once there is a physical group, Gmsh saves only what is in "
      "one, so add a Physical Surface";
  if (has_surface(r->domain) || !r->groups.physical.count) return STRATA_OK;
  SCOPED_BY(start_free) start_mesh mesh = {0};
  SCOPED_BY(warnings_free) warning_list repeated_by_the_run = {0};
  TRY(locate(start_from_outline(&mesh, r->domain, NULL, &repeated_by_the_run, error), error,
             "%s. Its lines do not serve as an outline", ADVICE));
  if (!r->model_has_surfaces) return STRATA_OK;
  return warn(&r->domain->warnings, "%s. Its lines are meshed as an outline", ADVICE);
}

static strata_status finish(reader *r, strata_error *error) {
  strata_domain *domain = r->domain;
  SCOPED int_list pairs = {0};
  blend_inner_nodes(domain, &r->completed, 3, domain->xyz.at);
  TRY(mark_periodic_lines(&r->periodic, &r->groups, domain, &pairs, error));
  TRY(add_vertices(r));
  TRY(check_outline(r, error));
  if (pairs.count) {
    TRY(EXTEND(pairs, domain->cells.count));
    TRY(strata_domain_add_array(
        domain, &(strata_array){PERIODIC_PAIRS, STRATA_ON_CELLS, STRATA_INT, 1, pairs.at}, error));
  }
  TRY(groups_to_arrays(&r->groups, domain, error));
  TRY(data_to_arrays(&r->data, &r->point_of, &r->cell_of, domain, error));
  for (ptrdiff_t i = 0; i < domain->arrays.count; i++) {
    const strata_array *array = &domain->arrays.at[i];
    if (array->place == STRATA_ON_POINTS)
      blend_inner_nodes(domain, &r->completed, array->components, (double *)array->values);
  }
  return *r->skipped ? warn(&domain->warnings, "these sections of the file are ignored: %s", r->skipped)
                     : STRATA_OK;
}

strata_status read_gmsh(strata_domain *domain, char_list *bytes, strata_error *error) {
  if (!is_binary(bytes)) TRY(decode_text(bytes, error));
  SCOPED_BY(reader_free)
  reader r = {{bytes->at, bytes->at, bytes->at + bytes->count, .error = error}, .domain = domain};
  TRY(read_sections(&r));
  if (!r.format) return REFUSE(error, "line 1: this is not a Gmsh file: it has no $MeshFormat");
  if (!domain->cells.count)
    return SCAN_FAULT(&r.in, "the file ends without any lines, triangles or quadrangles");
  return finish(&r, error);
}
