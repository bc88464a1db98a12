#include "io/abaqus/sets.h"

#include "io/groups.h"

typedef struct {
  abaqus_model *model;
  const deck_line *line; /* that is being read */
  int set, scope;        /* that is being filled, and of the numbers and names in its data */
  map has;               /* by key_of(set, member) */
  map line_of;           /* by the key of an edge */
  map uses;              /* by the same: the number of its elements, less one; filled when first needed */
  bool has_gaps;         /* the card lists a number that nothing has */
  char with_gaps[256];   /* the names of such sets */
} reader;

static void reader_free(reader *r) {
  free(r->has.entries);
  free(r->line_of.entries);
  free(r->uses.entries);
}

#define FAULT(r, ...) LINE_FAULT((r)->model->deck, (r)->line, __VA_ARGS__)

static model_set *current(const reader *r) { return &r->model->sets.at[r->set]; }

/* A later card with the same name adds to the set. */
static strata_status open_set(reader *r, int scope, name_kind kind, span name, bool of_points) {
  abaqus_model *model = r->model;
  r->scope = scope;
  r->set = meaning_of(model, scope, kind, name);
  if (r->set >= 0 && current(r)->of_points != of_points)
    return FAULT(r, "the surface '%.*s' has both nodes and elements", SPAN_ARGUMENTS(name));
  if (r->set >= 0) return STRATA_OK;
  r->set = (int)model->sets.count;
  TRY(PUSH(model->sets, (model_set){name, kind, scope, of_points, false, false, {0}}));
  return define_name(model, scope, kind, name, r->set);
}

static strata_status add_member(reader *r, int member) {
  if (map_get(&r->has, key_of(r->set, member)) >= 0) return STRATA_OK;
  if (r->has.count == MAX_DOMAIN_ITEMS)
    return FAULT(r, "the sets pass the limit of %d members", MAX_DOMAIN_ITEMS);
  TRY(map_set(&r->has, key_of(r->set, member), 0));
  return PUSH(current(r)->members, member);
}

static const numbering *items_of(const reader *r, bool points) {
  return points ? &r->model->nodes : &r->model->elements;
}

/* Copies what a field stands for: a number, or a set that has been defined. */
static strata_status resolve(reader *r, span field, bool points, int_list *items) {
  const abaqus_model *model = r->model;
  const name_kind kind = points ? NODE_SET : ELEMENT_SET;
  span own = field;
  int scope = r->scope,
      set = parse_label(field) < 0 ? meaning_of(model, scope, kind, without_quotes(field)) : -1;
  items->count = 0;
  if (set < 0) scope = take_instance(model, scope, &own);
  if (parse_label(own) >= 0) {
    const int item = find_item(items_of(r, points), scope, parse_label(own));
    r->has_gaps |= item < 0;
    return item < 0 ? STRATA_OK : PUSH(*items, item);
  }
  if (set < 0) set = meaning_of(model, scope, kind, without_quotes(own));
  if (set < 0)
    return FAULT(r, "'%.*s' is neither a number nor %s set that comes before", SPAN_ARGUMENTS(field),
                 points ? "a node" : "an element");
  model_set *found = &model->sets.at[set];
  found->hidden |= found->internal && current(r)->kind == SURFACE;
  EACH_ITEM (member, found->members) TRY(PUSH(*items, *member));
  return STRATA_OK;
}

static strata_status read_list(reader *r, span fields) {
  SCOPED int_list items = {0};
  while (span_length(fields)) {
    const span field = next_field(&fields);
    if (!span_length(field)) continue;
    TRY(resolve(r, field, current(r)->of_points, &items));
    EACH_ITEM (item, items) TRY(add_member(r, *item));
  }
  return STRATA_OK;
}

/* A range may pass over numbers that nothing has, and so be far longer than the mesh. */
static strata_status read_range(reader *r, span fields) {
  const numbering *items = items_of(r, current(r)->of_points);
  const int first = parse_label(next_field(&fields)), last = parse_label(next_field(&fields));
  const span third = next_field(&fields);
  const int step = span_length(third) ? parse_label(third) : 1;
  if (first < 0 || last < first || step < 1 || span_length(next_field(&fields)))
    return FAULT(r, "GENERATE takes a first number, a last and a step, not '%.*s'",
                 SPAN_ARGUMENTS(r->line->text));
  const int steps = (last - first) / step;
  const bool by_label = steps < items->names.count;
  bool any = false;
  for (int i = 0; by_label ? i <= steps : i < items->names.count; i++) {
    const int item = by_label ? find_item(items, r->scope, first + i * step) : i;
    if (item < 0) continue;
    const item_name name = items->names.at[item];
    if (name.scope != r->scope || name.label < first || name.label > last || (name.label - first) % step)
      continue;
    TRY(add_member(r, item));
    any = true;
  }
  r->has_gaps |= !any;
  return STRATA_OK;
}

static strata_status add_nodes_of(reader *r, span elements) {
  const strata_domain *domain = r->model->domain;
  SCOPED int_list cells = {0};
  TRY(resolve(r, elements, false, &cells));
  EACH_ITEM (cell, cells)
    for (int k = 0; k < domain->cells.at[*cell].nodes; k++)
      TRY(add_member(r, domain->corners.at[domain->cells.at[*cell].first + k]));
  return STRATA_OK;
}

static strata_status read_set(reader *r, const card *c) {
  const input_deck *deck = r->model->deck;
  const bool points = c->kind == NSET_CARD, ranges = parameter_of(c->line, "GENERATE").begin;
  const span instance = parameter_of(c->line, "INSTANCE"), elements = parameter_of(c->line, "ELSET");
  span name;
  TRY(need_parameter(deck, c->line, points ? "NSET" : "ELSET", &name));
  if (span_is(name, "gmsh:bounding_entities")) return STRATA_OK; /* from meshio; these are no elements */
  TRY(ALLOW_PARAMETERS(deck, c->line, "NSET", "ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED",
                       "INPUT"));
  TRY(open_set(r, c->scope, points ? NODE_SET : ELEMENT_SET, name, points));
  current(r)->internal = parameter_of(c->line, "INTERNAL").begin;
  if (instance.begin && (r->scope = meaning_of(r->model, TOP_LEVEL, INSTANCE, instance)) < 0)
    return FAULT(r, "there is no instance '%.*s'", SPAN_ARGUMENTS(instance));
  if (points && elements.begin) TRY(add_nodes_of(r, elements));
  while (is_data(++r->line)) TRY((ranges ? read_range : read_list)(r, r->line->text));
  return STRATA_OK;
}

static strata_status read_defined_set(reader *r, const card *c) {
  const bool points = c->kind == NODE_CARD;
  const span name = parameter_of(c->line, points ? "NSET" : "ELSET");
  if (!name.begin || !span_length(name)) return STRATA_OK;
  TRY(open_set(r, c->scope, points ? NODE_SET : ELEMENT_SET, name, points));
  for (int cell = c->first; cell < c->end; cell++) TRY(add_member(r, cell));
  while (points && is_data(++r->line)) {
    span rest = r->line->text;
    TRY(add_member(r, find_item(&r->model->nodes, c->scope, parse_label(next_field(&rest)))));
  }
  return STRATA_OK;
}

static uint64_t key_of_edge(const strata_domain *domain, domain_cell cell, int edge) {
  const int *v = domain->corners.at + cell.first;
  return edge_key(v[edge], v[(edge + 1) % cell.size]);
}

static strata_status add_edge(reader *r, domain_cell cell, int edge) {
  strata_domain *domain = r->model->domain;
  const uint64_t key = key_of_edge(domain, cell, edge);
  if (map_get(&r->line_of, key) < 0) {
    const int *v = domain->corners.at + cell.first, nodes = cell.nodes > cell.size ? 3 : 2;
    const int line[3] = {v[edge], v[(edge + 1) % cell.size], nodes == 3 ? v[cell.size + edge] : 0};
    TRY(map_set(&r->line_of, key, strata_domain_cell_count(domain)));
    TRY(strata_domain_add_cells(domain, element_kind(2, nodes), 1, nodes, line, r->model->deck->error));
  }
  return add_member(r, map_get(&r->line_of, key));
}

static strata_status count_uses(reader *r) {
  const strata_domain *domain = r->model->domain;
  EACH_ITEM (cell, domain->cells)
    for (int edge = 0; is_surface(*cell) && edge < cell->size; edge++) {
      const uint64_t key = key_of_edge(domain, *cell, edge);
      TRY(map_set(&r->uses, key, map_get(&r->uses, key) + 1));
    }
  return STRATA_OK;
}

static strata_status add_free_edges(reader *r, domain_cell cell) {
  if (!r->uses.count) TRY(count_uses(r));
  for (int edge = 0; edge < cell.size; edge++)
    if (!map_get(&r->uses, key_of_edge(r->model->domain, cell, edge))) TRY(add_edge(r, cell, edge));
  return STRATA_OK;
}

/* The edges are S1, ... of a plane element and E1, ... of a shell. CalculiX calls a shell's two sides S1 and
 * S2, and its edges S3, ... */
static strata_status add_face(reader *r, int element, span face) {
  const domain_cell cell = r->model->domain->cells.at[element];
  const bool shell = r->model->is_shell.at[element];
  const char letter = (char)(span_length(face) == 2 ? to_lower(*face.begin) : 0);
  const int digit = letter == 's' || letter == 'e' ? parse_label((span){face.begin + 1, face.end}) : -1;
  const int edge = digit - (shell && letter == 's' ? 3 : 1);
  const bool whole = span_is(face, "SPOS") || span_is(face, "SNEG") || span_is(face, "SP") ||
                     span_is(face, "SN") || (digit > 0 && edge < 0) ||
                     (!span_length(face) && (shell || !is_surface(cell)));
  if (whole) return add_member(r, element);
  if (is_surface(cell) && (!span_length(face) || span_is(face, "EDGE"))) return add_free_edges(r, cell);
  if (is_surface(cell) && edge >= 0 && edge < cell.size) return add_edge(r, cell, edge);
  return FAULT(r, "element %d has no face '%.*s' that is an edge or a side",
               r->model->elements.names.at[element].label, SPAN_ARGUMENTS(face));
}

static strata_status read_surface(reader *r, const card *c) {
  const span type = parameter_of(c->line, "TYPE");
  const bool points = word_is(type, "NODE");
  SCOPED int_list items = {0};
  span name;
  TRY(need_parameter(r->model->deck, c->line, "NAME", &name));
  if ((type.begin && !points && !word_is(type, "ELEMENT")) || parameter_of(c->line, "COMBINE").begin ||
      parameter_of(c->line, "CROP").begin)
    return warn(&r->model->domain->warnings,
                "the surface '%.*s' is left out: it is not a list of faces or nodes", SPAN_ARGUMENTS(name));
  TRY(open_set(r, c->scope, SURFACE, name, points));
  while (is_data(++r->line)) {
    span rest = r->line->text;
    TRY(resolve(r, next_field(&rest), points, &items));
    const span face = next_field(&rest);
    EACH_ITEM (item, items) TRY(points ? add_member(r, *item) : add_face(r, *item, face));
  }
  return STRATA_OK;
}

static strata_status read_card(reader *r, const card *c) {
  r->line = c->line;
  r->has_gaps = false;
  TRY((c->kind <= ELEMENT_CARD ? read_defined_set : c->kind == SURFACE_CARD ? read_surface : read_set)(r, c));
  if (!r->has_gaps) return STRATA_OK;
  return list_name(r->with_gaps, sizeof r->with_gaps, current(r)->name, r->model->deck->error);
}

static strata_status add_instances(abaqus_model *model) {
  const ptrdiff_t first = model->sets.count - 1;
  for (int scope = 1; scope < model->scopes.count; scope++)
    TRY(PUSH(model->sets, (model_set){.name = model->scopes.at[scope].name, .kind = INSTANCE}));
  for (int cell = 0; cell < model->elements.names.count; cell++) {
    const int scope = model->elements.names.at[cell].scope;
    if (scope != TOP_LEVEL) TRY(PUSH(model->sets.at[first + scope].members, cell));
  }
  return STRATA_OK;
}

/* A surface may come before the sets that it names. */
strata_status read_sets(abaqus_model *model) {
  SCOPED_BY(reader_free) reader r = {.model = model};
  for (int surfaces = 0; surfaces < 2; surfaces++)
    EACH_ITEM (c, model->cards)
      if ((c->kind == SURFACE_CARD) == surfaces) TRY(read_card(&r, c));
  if (model->scopes.count > 2) TRY(add_instances(model));
  if (!*r.with_gaps) return STRATA_OK;
  return warn(&model->domain->warnings, "these sets list numbers that no node or element has: %s",
              r.with_gaps);
}
