#include "io/gmsh.h"

#include "base/file.h"
#include "io/file_limits.h"
#include "io/groups.h"
#include "io/scanner.h"

/* Data are read last, when all the nodes and elements are known. */
typedef struct {
  scanner in;
  strata_place place;
} data_section;

typedef struct {
  scanner in;
  int version; /* 2 or 4 */
  strata_domain *domain;
  group_table groups;
  map point_of, cell_of; /* by their tags in the file */
  map cell_with;         /* by a hash of its corners */
  map entity_of; /* by dimension and tag: where `entity_tags` has its number of groups, then the groups */
  int_list entity_tags;
  LIST(data_section) data;
} reader;

static void reader_free(reader *r) {
  groups_free(&r->groups);
  free(r->point_of.entries);
  free(r->cell_of.entries);
  free(r->cell_with.entries);
  free(r->entity_of.entries);
  free(r->entity_tags.at);
  free(r->data.at);
}

/* An element type has this many corners, then its other nodes. */
typedef struct {
  int corners, nodes;
} element_type;

static element_type type_of(scanner *s, int type) {
  static const element_type types[] = {
      [15] = {1, 1},  [1] = {2, 2},   [8] = {2, 3},    [26] = {2, 4},   [27] = {2, 5},  [28] = {2, 6},
      [62] = {2, 7},  [63] = {2, 8},  [64] = {2, 9},   [65] = {2, 10},  [66] = {2, 11}, [2] = {3, 3},
      [9] = {3, 6},   [20] = {3, 9},  [21] = {3, 10},  [22] = {3, 12},  [23] = {3, 15}, [24] = {3, 15},
      [25] = {3, 21}, [42] = {3, 28}, [43] = {3, 36},  [44] = {3, 45},  [45] = {3, 55}, [46] = {3, 66},
      [52] = {3, 18}, [53] = {3, 21}, [54] = {3, 24},  [55] = {3, 27},  [56] = {3, 30}, [3] = {4, 4},
      [10] = {4, 9},  [16] = {4, 8},  [36] = {4, 16},  [37] = {4, 25},  [38] = {4, 36}, [47] = {4, 49},
      [48] = {4, 64}, [49] = {4, 81}, [50] = {4, 100}, [51] = {4, 121}, [39] = {4, 12}, [40] = {4, 16},
      [41] = {4, 20}, [57] = {4, 24}, [58] = {4, 28},  [59] = {4, 32},  [60] = {4, 36}, [61] = {4, 40}};
  if (type >= 0 && type < COUNT_OF(types) && types[type].nodes) return types[type];
  SCAN_FAULT(s,
             "element type %d is not a point, line, triangle or quadrangle; a 3-D mesh must be sliced first",
             type);
  return types[15];
}

static strata_status read_format(reader *r) {
  scanner *s = &r->in;
  const double version = scan_text_real(s);
  s->binary = scan_text_integer(s) == 1;
  const int64_t width = scan_text_integer(s);
  if (!(version >= 2 && version < 3) && version != 4.1)
    return SCAN_FAULT(s, "this is MSH format %g; save it as 4.1 or 2.2", version);
  r->version = (int)version;
  if (s->binary && width != 8 && (width != 4 || r->version == 2))
    return SCAN_FAULT(s, "numbers of %lld bytes cannot be read", (long long)width);
  s->size_width = r->version == 2 ? 4 : (int)width;
  s->swapped = false;
  const int one = s->binary ? scan_int(s) : 1;
  s->swapped = one == 1 << 24;
  return one == 1 || s->swapped
             ? s->status
             : SCAN_FAULT(s, "the binary data are damaged, perhaps by a change of line ends");
}

static span unquoted(span text) {
  return span_length(text) >= 2 && *text.begin == '"' && text.end[-1] == '"'
             ? (span){text.begin + 1, text.end - 1}
             : text;
}

static strata_status read_names(reader *r) {
  scanner *s = &r->in;
  for (int left = scan_fits(s, scan_text_integer(s)); left > 0 && !s->status; left--) {
    const int dimension = (int)scan_text_integer(s), tag = (int)scan_text_integer(s);
    TRY(PUSH(r->groups.names, (group_name){dimension, tag, unquoted(scan_line(s))}));
  }
  return s->status;
}

static void skip_ints(scanner *s, int count) {
  while (count-- > 0 && !s->status) scan_int(s);
}

static strata_status read_entity(reader *r, int dimension, bool partitioned) {
  scanner *s = &r->in;
  const int tag = scan_int(s), parent_dimension = partitioned ? scan_int(s) : dimension;
  if (partitioned) {
    scan_int(s);
    skip_ints(s, scan_fits(s, scan_size(s)));
  }
  for (int k = 0; k < (dimension ? 6 : 3); k++) scan_real(s);
  const int groups = scan_fits(s, scan_size(s));
  if (groups > MAX_ENTITY_GROUPS)
    SCAN_FAULT(s, "entity %d is in more than the limit of %d groups", tag, MAX_ENTITY_GROUPS);
  /* A border between partitions lists the groups of the surface that it cuts, and belongs to none of them. */
  TRY(map_set(&r->entity_of, key_of(dimension, tag), (int)r->entity_tags.count));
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
  for (int dimension = 0; dimension < 4; dimension++)
    for (int i = 0; i < count[dimension]; i++) TRY(read_entity(r, dimension, partitioned));
  return s->status;
}

static strata_status read_node_tag(reader *r, int point) {
  const int64_t tag = scan_size(&r->in);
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
static int read_block_count(scanner *s) {
  const int blocks = scan_fits(s, scan_size(s));
  scan_fits(s, scan_size(s));
  scan_size(s);
  scan_size(s);
  return blocks;
}

static strata_status read_nodes_4(reader *r) {
  scanner *s = &r->in;
  for (int blocks = read_block_count(s); blocks > 0 && !s->status; blocks--) {
    const int dimension = scan_int(s);
    scan_int(s);
    const int parametric = scan_int(s), count = scan_fits(s, scan_size(s));
    for (int i = 0; i < count; i++) TRY(read_node_tag(r, strata_domain_point_count(r->domain) + i));
    for (int i = 0; i < count; i++) {
      TRY(read_coordinates(r));
      if (parametric) skip_parameters(s, dimension);
    }
  }
  return s->status;
}

/* Format 2 lists an element once for each of its groups. */
static strata_status find_or_add_cell(reader *r, int size, const int *v, int *cell) {
  uint64_t key = 0;
  for (int k = 0; k < size; k++) key += hash_with(1, (uint64_t)v[k]);
  *cell = r->version == 2 ? map_get(&r->cell_with, key) : -1;
  if (*cell >= 0) {
    const domain_cell known = r->domain->cells.at[*cell];
    int shared = 0;
    for (int k = 0; k < size * known.size; k++)
      shared += v[k % size] == r->domain->corners.at[known.first + k / size];
    if (known.size == size && shared >= size) return STRATA_OK;
  }
  *cell = strata_domain_cell_count(r->domain);
  if (r->version == 2) TRY(map_set(&r->cell_with, key, *cell));
  return strata_domain_add_cells(r->domain, size == 2 ? STRATA_POLYLINE : STRATA_POLYGON, 1, size, v,
                                 r->in.error);
}

/* Reads an element's nodes. Points are left out. */
static strata_status read_element(reader *r, int64_t tag, element_type type, int entity, int group_count,
                                  const int *groups) {
  int v[4], cell;
  for (int k = 0; k < type.nodes; k++) {
    const int64_t node = scan_size(&r->in);
    if (k < type.corners && (v[k] = map_get(&r->point_of, (uint64_t)node)) < 0)
      SCAN_FAULT(&r->in, "element %lld uses node %lld, which is not in the file", (long long)tag,
                 (long long)node);
  }
  if (r->in.status || type.corners < 2) return r->in.status;
  const int dimension = type.corners == 2 ? 1 : 2;
  TRY(find_or_add_cell(r, type.corners, v, &cell));
  TRY(map_set(&r->cell_of, (uint64_t)tag, cell));
  if (entity) TRY(PUSH(r->groups.elementary, (membership){cell, dimension, entity}));
  for (int k = 0; k < group_count; k++)
    if (groups[k]) TRY(PUSH(r->groups.physical, (membership){cell, dimension, groups[k]}));
  return STRATA_OK;
}

/* Text gives the type and the number of tags on each line, binary once for a run of elements. */
static strata_status read_elements_2(reader *r) {
  scanner *s = &r->in;
  element_type type = {0};
  for (int left = scan_fits(s, scan_text_integer(s)), run = 0, tags = 0; left > 0; left--, run--) {
    int64_t tag = s->binary ? 0 : scan_size(s);
    if (run <= 0) {
      type = type_of(s, scan_int(s));
      run = s->binary ? scan_fits(s, scan_int(s)) : 1;
      tags = scan_fits(s, scan_int(s));
    }
    if (s->binary) tag = scan_size(s);
    const int group = tags > 0 ? abs(scan_int(s)) : 0, entity = tags > 1 ? scan_int(s) : 0;
    skip_ints(s, tags - 2);
    TRY(read_element(r, tag, type, entity, 1, &group));
  }
  return s->status;
}

static strata_status read_elements_4(reader *r) {
  static const int no_groups[2] = {0};
  scanner *s = &r->in;
  for (int blocks = read_block_count(s); blocks > 0 && !s->status; blocks--) {
    const int dimension = scan_int(s), entity = scan_int(s),
              known = map_get(&r->entity_of, key_of(dimension, entity));
    const int *groups = known < 0 ? no_groups : r->entity_tags.at + known;
    const element_type type = type_of(s, scan_int(s));
    for (int left = scan_fits(s, scan_size(s)); left > 0; left--)
      TRY(read_element(r, scan_size(s), type, entity, groups[0], groups + 1));
  }
  return s->status;
}

typedef struct {
  span name;
  int components, entries;
} data_header;

static data_header read_data_header(scanner *s) {
  span name = span_of("data");
  int64_t tags[3] = {0, 1, 0}; /* the time step, the components, the entries */
  for (int i = 0, count = scan_fits(s, scan_text_integer(s)); i < count; i++) {
    const span line = scan_line(s);
    if (!i) name = unquoted(line);
  }
  for (int left = scan_fits(s, scan_text_integer(s)); left > 0 && !s->status; left--) scan_text_real(s);
  for (int i = 0, count = scan_fits(s, scan_text_integer(s)); i < count && !s->status; i++) {
    const int64_t tag = scan_text_integer(s);
    if (i < 3) tags[i] = tag;
  }
  if (tags[1] < 1 || tags[1] > 9) SCAN_FAULT(s, "data have 1 to 9 components, not %lld", (long long)tags[1]);
  return (data_header){name, (int)tags[1], scan_fits(s, tags[2])};
}

/* Stores the values of the tags that `item_of` knows. */
static strata_status read_data_values(scanner *s, data_header header, const map *item_of, double *values) {
  for (int left = header.entries; left > 0 && !s->status; left--) {
    const ptrdiff_t item = map_get(item_of, (uint64_t)scan_int(s));
    for (int k = 0; k < header.components; k++) {
      const double value = scan_real(s);
      if (values && item >= 0) values[item * header.components + k] = value;
    }
  }
  return s->status;
}

static strata_status defer_data(reader *r, strata_place place) {
  TRY(PUSH(r->data, (data_section){r->in, place}));
  return read_data_values(&r->in, read_data_header(&r->in), &(map){0}, NULL);
}

/* $NodeData or $ElementData. Of several time steps the last stays. */
static strata_status read_data(reader *r, data_section section) {
  const data_header header = read_data_header(&section.in);
  const strata_array model = {.place = section.place, .type = STRATA_DOUBLE, .components = header.components};
  double *values;
  TRY(add_file_array(r->domain, header.name, model, &values, r->in.error));
  return read_data_values(&section.in, header, section.place == STRATA_ON_CELLS ? &r->cell_of : &r->point_of,
                          values);
}

static strata_status read_section(reader *r, span name, bool *known) {
  *known = true;
  if (span_is(name, "MeshFormat")) return read_format(r);
  if (!r->version && !span_is(name, "Comments"))
    return SCAN_FAULT(&r->in, "a Gmsh file of format 2.2 or 4.1 begins with $MeshFormat");
  if (span_is(name, "PhysicalNames")) return read_names(r);
  if (span_is(name, "Entities") && r->version == 4) return read_entities(r, false);
  if (span_is(name, "PartitionedEntities")) return read_entities(r, true);
  if (span_is(name, "Nodes")) return r->version == 2 ? read_nodes_2(r, false) : read_nodes_4(r);
  if (span_is(name, "ParametricNodes")) return read_nodes_2(r, true);
  if (span_is(name, "Elements")) return r->version == 2 ? read_elements_2(r) : read_elements_4(r);
  if (span_is(name, "NodeData")) return defer_data(r, STRATA_ON_POINTS);
  if (span_is(name, "ElementData")) return defer_data(r, STRATA_ON_CELLS);
  *known = false;
  return STRATA_OK;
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

strata_status read_gmsh(strata_domain *domain, char_list *bytes, strata_error *error) {
  if (!is_binary(bytes)) TRY(decode_text(bytes, error));
  SCOPED_BY(reader_free)
  reader r = {{bytes->at, bytes->at, bytes->at + bytes->count, .error = error}, .domain = domain};
  TRY(read_sections(&r));
  if (!r.version) return REFUSE(error, "line 1: this is not a Gmsh file: it has no $MeshFormat");
  if (!domain->cells.count)
    return SCAN_FAULT(&r.in, "the file ends without any lines, triangles or quadrangles");
  TRY(groups_to_arrays(&r.groups, domain, error));
  for (ptrdiff_t i = 0; i < r.data.count; i++) TRY(read_data(&r, r.data.at[i]));
  return STRATA_OK;
}
