#include "io/medit.h"

#include "base/file.h"
#include "io/groups.h"
#include "io/scanner.h"

/* A keyword, and the words up to the next. */
typedef struct {
  span name;
  const char *begin;
  ptrdiff_t words;
} section;

typedef struct {
  scanner in;
  strata_domain *domain;
  LIST(section) sections;
  int dimension;
  int_list references; /* of the vertices */
  group_table groups;
  char skipped[256]; /* keywords */
} reader;

static void reader_free(reader *r) {
  free(r->sections.at);
  free(r->references.at);
  groups_free(&r->groups);
}

static const struct {
  const char *name;
  int corners, nodes;
} ELEMENTS[] = {{"Edges", 2, 2},   {"Triangles", 3, 3},   {"Quadrilaterals", 4, 4},  {"Quadrangles", 4, 4},
                {"EdgesP2", 2, 3}, {"TrianglesP2", 3, 6}, {"QuadrilateralsQ2", 4, 9}};
enum { MAX_NODES = 9 };

/* How other keywords begin. */
static const char *const SOLIDS[] = {"Tetra", "Hexa", "Penta", "Prism", "Pyramid", "Polyhedra", NULL};
static const char *const SHAPES[] = {"Edges",           "Triangles", "Quadrilaterals", "Polygons", "Bezier",
                                     "BoundaryPolygon", NULL};
static const char *const HARMLESS[] = {"MeshVersionFormatted",
                                       "Dimension",
                                       "Vertices",
                                       "Corners",
                                       "Ridges",
                                       "Required",
                                       "Normal",
                                       "Tangent",
                                       "SubDomainFrom",
                                       "VertexOn",
                                       "EdgeOn",
                                       "Identifier",
                                       "Geometry",
                                       "MeshSupport",
                                       "IdentityOf",
                                       "AngleOfCornerBound",
                                       "BoundingBox",
                                       "hVertices",
                                       NULL};

static bool begins_with_any(span name, const char *const *starts) {
  for (; *starts; starts++)
    if (span_length(name) >= strlen(*starts) &&
        span_is((span){name.begin, name.begin + strlen(*starts)}, *starts))
      return true;
  return false;
}

/* Turns comments into spaces, a quoted text into one word, and Fortran's 1D0 into 1e0. */
static void simplify(char *text) {
  bool comment = false, quoted = false;
  for (char *c = text; *c; c++) {
    if (*c == '\n') comment = quoted = false;
    comment = comment || (*c == '#' && !quoted);
    quoted ^= *c == '"';
    if (comment) *c = ' ';
    if (!comment && quoted && is_space(*c)) *c = '_';
    if (c > text && (is_digit(c[-1]) || c[-1] == '.') && to_lower(*c) == 'd') *c = 'e';
  }
}

static bool is_keyword(span word) {
  return to_lower(*word.begin) >= 'a' && to_lower(*word.begin) <= 'z' && !span_is(word, "nan") &&
         !span_is(word, "inf");
}

static strata_status list_sections(reader *r) {
  scanner *s = &r->in;
  while (scan_peek(s)) {
    const char *begin = s->at;
    scan_word(s);
    const span word = {begin, s->at};
    if (span_is(word, "End")) return STRATA_OK;
    if (is_keyword(word))
      TRY(PUSH(r->sections, (section){word, s->at, 0}));
    else if (r->sections.count)
      r->sections.at[r->sections.count - 1].words++;
  }
  return warn(&r->domain->warnings, "the file has no End, so it may be cut short");
}

/* Reads the count of a section whose rows have so many numbers. */
static int read_count(scanner *s, const section *part, int width) {
  s->at = part->begin;
  const int count = scan_int(s);
  if (part->words - 1 != (int64_t)count * width)
    SCAN_FAULT(s, "%d %.*s need %lld numbers, but %td follow: the file is cut short, or a count is wrong",
               count, SPAN_ARGUMENTS(part->name), (long long)count * width, part->words - 1);
  return s->status ? 0 : count;
}

static strata_status read_dimension(reader *r, const section *part) {
  r->in.at = part->begin;
  r->dimension = scan_int(&r->in);
  if (r->dimension == 2 || r->dimension == 3) return STRATA_OK;
  return SCAN_FAULT(&r->in, "the Dimension must be 2 or 3, not %d", r->dimension);
}

static strata_status read_vertices(reader *r, const section *part) {
  scanner *s = &r->in;
  s->at = part->begin;
  if (!r->dimension) return SCAN_FAULT(s, "the Dimension must come before the Vertices");
  if (r->references.count) return SCAN_FAULT(s, "the Vertices are given twice");
  for (int left = read_count(s, part, r->dimension + 1); left > 0 && !s->status; left--) {
    double xyz[3] = {0};
    for (int k = 0; k < r->dimension; k++) xyz[k] = scan_real(s);
    const int reference = scan_int(s);
    TRY(s->status);
    TRY(PUSH(r->references, reference));
    TRY(strata_domain_add_points(r->domain, 1, xyz, s->error));
  }
  return s->status;
}

/* Gmsh lists elements of order 2 under the keywords of order 1, a line each. */
static int nodes_in_first_row(scanner s, const section *part, int corners) {
  s.at = part->begin;
  const int64_t count = scan_int(&s);
  const span line = scan_line(&s);
  int nodes = -1;
  for (s.at = line.begin, s.end = line.end; nodes <= MAX_NODES && s.at < s.end; nodes++) scan_word(&s);
  const bool fits = corners == 2 ? nodes == 3 : nodes == 2 * corners || (corners == 4 && nodes == 9);
  return fits && part->words - 1 == count * (nodes + 1) ? nodes : corners;
}

static strata_status read_elements(reader *r, const section *part, int corners, int nodes) {
  scanner *s = &r->in;
  if (nodes == corners) nodes = nodes_in_first_row(*s, part, corners);
  for (int left = read_count(s, part, nodes + 1); left > 0; left--) {
    int v[MAX_NODES];
    for (int k = 0; k < nodes; k++) {
      v[k] = scan_int(s) - 1;
      if (v[k] < 0 || v[k] >= r->references.count)
        SCAN_FAULT(s, "there is no vertex %d: the file has %td, numbered from 1", v[k] + 1,
                   r->references.count);
    }
    const membership own = {strata_domain_cell_count(r->domain), corners == 2 ? 1 : 2, scan_int(s)};
    TRY(s->status);
    TRY(PUSH(r->groups.physical, own));
    TRY(strata_domain_add_cells(r->domain, element_kind(corners, nodes), 1, nodes, v, s->error));
  }
  return s->status;
}

static strata_status read_section(reader *r, const section *part) {
  scanner *s = &r->in;
  for (int i = 0; i < COUNT_OF(ELEMENTS); i++)
    if (span_is(part->name, ELEMENTS[i].name))
      return read_elements(r, part, ELEMENTS[i].corners, ELEMENTS[i].nodes);
  s->at = part->begin;
  if (begins_with_any(part->name, HARMLESS) || (part->words == 1 && scan_peek(s) == '0')) return STRATA_OK;
  s->at = part->begin;
  if (begins_with_any(part->name, SOLIDS))
    return SCAN_FAULT(s, "%.*s are solids; mesh a section or the surface alone, or take a slice in ParaView",
                      SPAN_ARGUMENTS(part->name));
  if (begins_with_any(part->name, SHAPES))
    return SCAN_FAULT(s,
                      "%.*s cannot be read, only elements of order 1 or 2 with their nodes in the usual "
                      "order; for a higher order, use Gmsh's .msh",
                      SPAN_ARGUMENTS(part->name));
  return list_name(r->skipped, sizeof r->skipped, part->name, s->error);
}

/* A reference that all vertices have marks none. */
static strata_status add_vertices(reader *r) {
  bool differ = false;
  EACH_ITEM (reference, r->references) differ = differ || *reference != r->references.at[0];
  for (int p = 0; differ && p < r->references.count; p++) {
    if (!r->references.at[p]) continue;
    TRY(PUSH(r->groups.physical, (membership){strata_domain_cell_count(r->domain), 0, r->references.at[p]}));
    TRY(strata_domain_add_cells(r->domain, STRATA_VERTICES, 1, 1, &p, r->in.error));
  }
  return STRATA_OK;
}

strata_status read_medit(strata_domain *domain, char_list *bytes, strata_error *error) {
  TRY(decode_text(bytes, error));
  simplify(bytes->at);
  SCOPED_BY(reader_free)
  reader r = {{bytes->at, bytes->at, bytes->at + bytes->count, .error = error}, .domain = domain};
  TRY(list_sections(&r));
  EACH_ITEM (part, r.sections) {
    if (span_is(part->name, "Dimension")) TRY(read_dimension(&r, part));
    if (span_is(part->name, "Vertices")) TRY(read_vertices(&r, part));
  }
  EACH_ITEM (part, r.sections) TRY(read_section(&r, part));
  if (!domain->cells.count) return REFUSE(error, "the file has no Edges, Triangles or Quadrilaterals");
  TRY(add_vertices(&r));
  TRY(groups_to_arrays(&r.groups, domain, error));
  return *r.skipped ? warn(&domain->warnings, "these sections of the file are ignored: %s", r.skipped)
                    : STRATA_OK;
}
