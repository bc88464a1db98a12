#include "io/abaqus/mesh.h"

#include "io/abaqus/assembly.h"
#include "io/abaqus/types.h"
#include "io/groups.h"

static strata_status add_item(const abaqus_model *model, numbering *items, const deck_line *line, int scope,
                              span field) {
  const char *what = items == &model->nodes ? "node" : "element";
  const int label = parse_label(field);
  if (label < 0)
    return LINE_FAULT(model->deck, line, "expected the %s's number and a comma, not '%.*s'", what,
                      SPAN_ARGUMENTS(field));
  if (find_item(items, scope, label) >= 0)
    return LINE_FAULT(model->deck, line, "%s %d is given twice", what, label);
  TRY(map_set(&items->index_of, key_of(scope, label), (int)items->names.count));
  return PUSH(items->names, (item_name){scope, label});
}

static vec3 position_of(const abaqus_model *model, int point) {
  return vec3_of(model->domain->xyz.at + 3 * (ptrdiff_t)point);
}

/* The direction cosines of a normal may follow the coordinates. */
static strata_status read_node(abaqus_model *model, const deck_line *line, int scope, bool cylindrical) {
  span rest = line->text;
  const span label = next_field(&rest);
  double v[6];
  TRY(read_reals(model->deck, line, rest, COUNT_OF(v), v));
  if (fmax(fabs(v[3]), fmax(fabs(v[4]), fabs(v[5]))) > 1)
    return LINE_FAULT(model->deck, line, "'%.*s' has over three coordinates; numbers take a decimal point",
                      SPAN_ARGUMENTS(line->text));
  const model_scope turn = {.axis = {0, 0, 1}, .degrees = v[1]};
  const vec3 at = place_node(&model->scopes.at[scope],
                             cylindrical ? place_node(&turn, (vec3){v[0], 0, v[2]}) : vec3_of(v));
  const int known = find_item(&model->nodes, scope, parse_label(label));
  if (known >= 0 && distance3(position_of(model, known), at) == 0) return STRATA_OK;
  TRY(add_item(model, &model->nodes, line, scope, label));
  return strata_domain_add_points(model->domain, 1, (double[3]){at.x, at.y, at.z}, model->deck->error);
}

static strata_status read_nodes(abaqus_model *model, const card *c) {
  TRY(ALLOW_PARAMETERS(model->deck, c->line, "NSET", "INPUT", "SYSTEM"));
  const span system = parameter_of(c->line, "SYSTEM");
  if (system.begin && !word_is(system, "R") && !word_is(system, "C"))
    return LINE_FAULT(model->deck, c->line, "*NODE cannot be read with SYSTEM=%.*s, only with R or C",
                      SPAN_ARGUMENTS(system));
  for (const deck_line *line = c->line + 1; is_data(line); line++)
    TRY(read_node(model, line, c->scope, word_is(system, "C")));
  return STRATA_OK;
}

/* meshio calls every quadrilateral CAX4P, and a line of three nodes B33H. */
static bool is_from_meshio(const input_deck *deck) {
  static const char MARK[] = "written by meshio";
  if (!keyword_is(deck->lines.at, "*HEADING")) return false;
  for (const deck_line *line = deck->lines.at + 1; is_data(line); line++)
    if (!strncmp(line->text.begin, MARK, strlen(MARK))) return true;
  return false;
}

static strata_status read_type(abaqus_model *model, const deck_line *line, span *name, abaqus_type *type) {
  TRY(need_parameter(model->deck, line, "TYPE", name));
  *type = abaqus_type_of(*name);
  if (span_is(*name, "B33H") && is_from_meshio(model->deck)) type->nodes = 3;
  if (type->family == SOLID_FAMILY)
    return LINE_FAULT(model->deck, line,
                      "%.*s elements are solids; mesh a section with plane or axisymmetric elements, or the "
                      "surface with shells, or convert the file with meshio and take a slice in ParaView",
                      SPAN_ARGUMENTS(*name));
  if (type->family == UNKNOWN_FAMILY)
    return LINE_FAULT(model->deck, line,
                      "the element type %.*s is not a line, triangle or quadrilateral that Strata knows; one "
                      "of the same shape will do, such as T2D2, CPS3 or CPS4",
                      SPAN_ARGUMENTS(*name));
  if (type->family == LUMPED_FAMILY)
    return warn(&model->domain->warnings, "the %.*s elements are left out", SPAN_ARGUMENTS(*name));
  if (type->family != AXISYMMETRIC_FAMILY || is_from_meshio(model->deck)) return STRATA_OK;
  return warn(&model->domain->warnings,
              "the file's elements are axisymmetric, which counts only under coordinates = axisymmetric");
}

/* Abaqus lists the middle node between the ends. meshio keeps the order of whatever it has read. */
static void put_middle_last(const abaqus_model *model, int v[3], bool any_order) {
  const vec3 first = position_of(model, v[0]);
  const int second = v[1];
  if (any_order && distance3(first, position_of(model, v[1])) > distance3(first, position_of(model, v[2])))
    return;
  v[1] = v[2];
  v[2] = second;
}

/* Moves `line` to the element's last. */
static strata_status read_element(abaqus_model *model, const deck_line **line, int scope, span name,
                                  abaqus_type type) {
  span rest = (*line)->text;
  const span label = next_field(&rest);
  int v[MAX_ABAQUS_NODES] = {0}, count = 0;
  TRY(add_item(model, &model->elements, *line, scope, label));
  while (type.nodes) {
    if (!span_length(rest) && count < type.nodes && rest.end[-1] == ',' && is_data(*line + 1))
      rest = (++*line)->text;
    if (!span_length(rest) || count > MAX_ABAQUS_NODES) break;
    span field = next_field(&rest);
    if (count >= type.nodes) {
      count += span_length(field) && parse_label(field) != 0;
      continue;
    }
    const span given = field;
    const int owner = take_instance(model, scope, &field);
    if ((v[count++] = find_item(&model->nodes, owner, parse_label(field))) < 0)
      return LINE_FAULT(model->deck, *line, "element %.*s uses node '%.*s', which is not in the file",
                        SPAN_ARGUMENTS(label), SPAN_ARGUMENTS(given));
  }
  if (count < type.nodes || count > type.nodes + (type.family == BEAM_FAMILY))
    return LINE_FAULT(model->deck, *line, "element %.*s has too %s nodes: %.*s takes %d",
                      SPAN_ARGUMENTS(label), count < type.nodes ? "few" : "many", SPAN_ARGUMENTS(name),
                      type.nodes);
  if (type.corners == 2 && type.nodes == 3) put_middle_last(model, v, span_is(name, "B33H"));
  TRY(PUSH(model->is_shell, type.family == SHELL_FAMILY));
  return strata_domain_add_cells(model->domain, element_kind(type.corners, type.nodes), 1, type.nodes, v,
                                 model->deck->error);
}

static strata_status read_elements(abaqus_model *model, const card *c) {
  span name;
  abaqus_type type;
  if (!is_data(c->line + 1)) return STRATA_OK;
  TRY(read_type(model, c->line, &name, &type));
  TRY(ALLOW_PARAMETERS(model->deck, c->line, "TYPE", "ELSET", "INPUT"));
  for (const deck_line *line = c->line + 1; is_data(line); line++)
    TRY(read_element(model, &line, c->scope, name, type));
  return STRATA_OK;
}

strata_status read_nodes_and_elements(abaqus_model *model) {
  EACH_ITEM (c, model->cards)
    if (c->kind == NODE_CARD) TRY(read_nodes(model, c));
  EACH_ITEM (c, model->cards) {
    c->first = strata_domain_cell_count(model->domain);
    if (c->kind == ELEMENT_CARD) TRY(read_elements(model, c));
    c->end = strata_domain_cell_count(model->domain);
  }
  if (model->domain->corners.count) return STRATA_OK;
  return REFUSE(model->deck->error, "the file has no *ELEMENT with lines, triangles or quadrilaterals");
}
