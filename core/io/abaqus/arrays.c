#include "io/abaqus/arrays.h"

#include "io/groups.h"

/* Whether the node set has just the nodes of the element set. `marks` is all 0, before and after. */
static bool has_nodes_of(const strata_domain *domain, const model_set *nodes, const model_set *elements,
                         uint8_t *marks) {
  enum { LISTED = 1, USED };
  bool same = true;
  EACH_ITEM (point, nodes->members) marks[*point] = LISTED;
  EACH_ITEM (cell, elements->members)
    for (int k = 0; same && k < domain->cells.at[*cell].nodes; k++) {
      uint8_t *mark = &marks[domain->corners.at[domain->cells.at[*cell].first + k]];
      same = *mark;
      if (same) *mark = USED;
    }
  EACH_ITEM (point, nodes->members) {
    same = same && marks[*point] == USED;
    marks[*point] = 0;
  }
  return same;
}

/* Abaqus/CAE writes each set both as nodes and as elements. Those of an edge are the elements beside it,
 * which have other nodes too; those of a region say all. */
static strata_status hide_nodes_of_regions(abaqus_model *model) {
  SCOPED uint8_t *marks = NULL;
  TRY(ALLOCATE(marks, model->nodes.names.count));
  EACH_ITEM (set, model->sets) {
    const int twin = set->kind == NODE_SET ? meaning_of(model, set->scope, ELEMENT_SET, set->name) : -1;
    if (twin >= 0 && !model->sets.at[twin].hidden)
      set->hidden |= has_nodes_of(model->domain, set, &model->sets.at[twin], marks);
  }
  return STRATA_OK;
}

/* Turns points into vertex cells, and drops the members that are not in the mesh, such as reference points.
 */
static strata_status keep_cells(abaqus_model *model) {
  enum { NOT_USED = 0, NO_CELL = -1 }; /* no vertex is cell 0 */
  strata_domain *domain = model->domain;
  SCOPED int *cell_at = NULL;
  TRY(ALLOCATE(cell_at, model->nodes.names.count));
  EACH_ITEM (point, domain->corners) cell_at[*point] = NO_CELL;
  EACH_ITEM (set, model->sets) {
    ptrdiff_t kept = 0;
    for (ptrdiff_t i = 0; i < set->members.count && !set->hidden; i++) {
      const int member = set->members.at[i];
      if (set->of_points ? cell_at[member] == NOT_USED : !domain->cells.at[member].nodes) continue;
      if (set->of_points && cell_at[member] == NO_CELL) {
        cell_at[member] = strata_domain_cell_count(domain);
        TRY(strata_domain_add_cells(domain, STRATA_VERTICES, 1, 1, &member, model->deck->error));
      }
      set->members.at[kept++] = set->of_points ? cell_at[member] : member;
    }
    set->members.count = kept;
  }
  return STRATA_OK;
}

/* For each word, the one scope whose sets have it as their name. */
enum { NO_OWNER = -1, MANY_OWNERS = -2 };

static strata_status find_owners(const abaqus_model *model, int **owners) {
  TRY(ALLOCATE(*owners, model->words.count));
  for (ptrdiff_t word = 0; word < model->words.count; word++) (*owners)[word] = NO_OWNER;
  EACH_ITEM (set, model->sets) {
    int *owner = &(*owners)[find_word(model, set->name)];
    if (set->members.count) *owner = *owner == NO_OWNER || *owner == set->scope ? set->scope : MANY_OWNERS;
  }
  return STRATA_OK;
}

static const char *suffix_of(const abaqus_model *model, const model_set *set) {
  for (name_kind kind = SURFACE; kind < set->kind; kind++) {
    const int rival = meaning_of(model, set->scope, kind, set->name);
    if (rival >= 0 && model->sets.at[rival].members.count)
      return set->kind == NODE_SET ? "_nodes" : set->kind == ELEMENT_SET ? "_elements" : "_instance";
  }
  return "";
}

/* Keeps the text terminated. */
static strata_status append_text(char_list *text, span more) {
  for (const char *c = more.begin; c < more.end; c++) TRY(PUSH(*text, *c));
  TRY(PUSH(*text, '\0'));
  text->count--;
  return STRATA_OK;
}

static strata_status add_array(abaqus_model *model, const model_set *set, bool qualified,
                               const char *suffix) {
  SCOPED char_list name = {0};
  if (qualified) TRY(append_text(&name, model->scopes.at[set->scope].name));
  if (qualified) TRY(append_text(&name, span_of(".")));
  TRY(append_text(&name, set->name));
  TRY(append_text(&name, span_of(suffix)));
  while (arrays_find(&model->domain->arrays, name.at, STRATA_ON_CELLS)) TRY(append_text(&name, span_of("_")));
  unsigned char *inside;
  TRY(add_file_array(model->domain, span_of(name.at),
                     (strata_array){.place = STRATA_ON_CELLS, .type = STRATA_BYTE, .components = 1}, &inside,
                     model->deck->error));
  EACH_ITEM (cell, set->members) inside[*cell] = 1;
  return STRATA_OK;
}

/* The names that stay as they are come first, so that no other takes one. */
strata_status sets_to_arrays(abaqus_model *model) {
  SCOPED int *owners = NULL;
  char empty[256] = "";
  TRY(hide_nodes_of_regions(model));
  TRY(keep_cells(model));
  TRY(find_owners(model, &owners));
  for (int changed = 0; changed < 2; changed++)
    EACH_ITEM (set, model->sets) {
      const int owner = owners[find_word(model, set->name)];
      const bool qualified = set->scope != TOP_LEVEL && owner == MANY_OWNERS;
      const char *suffix = suffix_of(model, set);
      if (set->members.count && (qualified || *suffix) == changed)
        TRY(add_array(model, set, qualified, suffix));
      if (changed && owner == NO_OWNER && !set->hidden)
        TRY(list_name(empty, sizeof empty, set->name, model->deck->error));
    }
  return *empty ? warn(&model->domain->warnings, "these sets have nothing of the mesh in them: %s", empty)
                : STRATA_OK;
}
