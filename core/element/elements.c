/* Which triangles share an element. */
#include "element/elements.h"

static const uint8_t CHILD_SHAPE[4][2] = {{1, 2}, {3, 0}, {0, 3}, {2, 1}};

void elements_init(element_table *table, const weak_form *form, const layout *l, const basis *tables) {
  *table = (element_table){form, l, tables, .conditioning = {.least_diffusion = INFINITY}};
}

void elements_free(element_table *table) {
  free(table->all.at);
  free(table->reference_tensor);
  free(table->matrices.at);
  free(table->shared.entries);
}

/* Keeps the tags of Robin edges, the only ones that change a matrix. */
static edge_tags robin_tags(const weak_form *form, int root, edge_tags tags) {
  for (int edge = 0; edge < 3; edge++) {
    const boundary_condition *rule = condition_on(form, root, tagged_edge(tags, edge));
    if (!rule || !rule->robin) tags &= (edge_tags) ~(3 << 2 * edge);
  }
  return tags;
}

strata_status elements_add_root(element_table *table, edge_tags tags) {
  const int root = (int)table->all.count;
  return PUSH(table->all, (element){start_map(table->form->start, root),
                                    root,
                                    {NO_ELEMENT, NO_ELEMENT},
                                    .tags = robin_tags(table->form, root, tags)});
}

strata_status elements_add_child(element_table *table, int parent, int child) {
  const element *old = &table->all.at[parent];
  if (old->child[child] != NO_ELEMENT) return STRATA_OK;
  const element fresh = {affine_child(&old->map, child), old->root,
                         {NO_ELEMENT, NO_ELEMENT},       (uint16_t)(old->generation + 1),
                         CHILD_SHAPE[old->shape][child], .tags = child_tags(old->tags, child)};
  const bool shared = !varies(&table->form->coefficients) && !fresh.tags;
  const uint64_t key =
      key_of(fresh.root, fresh.shape + (table->form->has_reaction ? 4 * fresh.generation : 0));
  int index = shared ? map_get(&table->shared, key) : NO_ELEMENT;
  if (index == NO_ELEMENT) {
    index = (int)table->all.count;
    TRY(PUSH(table->all, fresh));
    if (shared) TRY(map_set(&table->shared, key, index));
  }
  table->all.at[parent].child[child] = index;
  return STRATA_OK;
}
