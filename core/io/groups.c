#include "io/groups.h"

#include "base/file.h"
#include "io/file_limits.h"

static const char *const TAG_ARRAYS[3] = {"point_marker", "marker", "region"};

void groups_free(group_table *groups) {
  free(groups->physical.at);
  free(groups->elementary.at);
  free(groups->names.at);
}

static strata_status check_array_limits(const strata_domain *domain, strata_array model,
                                        strata_error *error) {
  if (domain->arrays.count == MAX_FILE_ARRAYS)
    return REFUSE(error, "more than the limit of %d groups and arrays", MAX_FILE_ARRAYS);
  ptrdiff_t values = tuple_count(domain, model.place) * model.components;
  for (ptrdiff_t i = 0; i < domain->arrays.count; i++)
    values += tuple_count(domain, domain->arrays.at[i].place) * domain->arrays.at[i].components;
  if (values <= MAX_FILE_VALUES) return STRATA_OK;
  return REFUSE(error, "the groups and arrays pass the limit of %d values", MAX_FILE_VALUES);
}

/* The names in a binary file have not been decoded. */
static strata_status decode_name(span name, char_list *text, strata_error *error) {
  if (!span_length(name)) name = span_of("unnamed");
  const ptrdiff_t length = name.end - name.begin;
  *text = (char_list){copy_text(name.begin, span_length(name)), length, length + 1};
  return text->at ? decode_text(text, error) : STRATA_NO_MEMORY;
}

strata_status list_name(char *list, size_t size, span name, strata_error *error) {
  SCOPED char_list text = {0};
  TRY(decode_name(name, &text, error));
  list_word(list, size, text.at);
  return STRATA_OK;
}

strata_status add_file_array(strata_domain *domain, span name, strata_array model, void *values_pointer,
                             strata_error *error) {
  SCOPED char_list text = {0};
  TRY(decode_name(name, &text, error));
  for (const strata_array *old; (old = arrays_find(&domain->arrays, text.at, model.place));) {
    if (old->type == model.type && old->components == model.components) {
      memcpy(values_pointer, &old->values, sizeof old->values);
      return STRATA_OK;
    }
    TRY(APPEND(text, "_", 1));
    text.at[text.count] = '\0';
  }
  model.name = text.at;
  TRY(check_array_limits(domain, model, error));
  return arrays_add(&domain->arrays, model, tuple_count(domain, model.place), values_pointer);
}

static strata_status add_tags(const group_table *groups, strata_domain *domain, int dimension, int **tags,
                              strata_error *error) {
  *tags = NULL;
  for (int entities = 0; entities < 2 && !*tags; entities++) {
    const membership *all = entities ? groups->elementary.at : groups->physical.at;
    for (ptrdiff_t i = (entities ? groups->elementary.count : groups->physical.count) - 1; i >= 0; i--) {
      if (all[i].dimension != dimension) continue;
      const strata_array model = {.place = STRATA_ON_CELLS, .type = STRATA_INT, .components = 1};
      if (!*tags) TRY(add_file_array(domain, span_of(TAG_ARRAYS[dimension]), model, tags, error));
      (*tags)[all[i].cell] = all[i].tag;
    }
  }
  return STRATA_OK;
}

/* Gives a group its array, unless it has one. `known` leads from a group to its place in `members`. */
typedef struct {
  map known;
  LIST(unsigned char *) members;
} group_arrays;

static void group_arrays_free(group_arrays *arrays) {
  free(arrays->known.entries);
  free(arrays->members.at);
}

static strata_status add_group(group_arrays *arrays, strata_domain *domain, group_name group,
                               strata_error *error) {
  if (map_get(&arrays->known, key_of(group.dimension, group.tag)) >= 0) return STRATA_OK;
  unsigned char *members;
  TRY(add_file_array(domain, group.name,
                     (strata_array){.place = STRATA_ON_CELLS, .type = STRATA_BYTE, .components = 1}, &members,
                     error));
  TRY(map_set(&arrays->known, key_of(group.dimension, group.tag), (int)arrays->members.count));
  return PUSH(arrays->members, members);
}

static strata_status add_hidden_groups(group_arrays *arrays, const group_table *groups, strata_domain *domain,
                                       int *const tags[3], strata_error *error) {
  for (ptrdiff_t i = 0; i < groups->physical.count; i++) {
    const membership m = groups->physical.at[i];
    if (!tags[m.dimension] || tags[m.dimension][m.cell] == m.tag) continue;
    char name[40];
    format(name, sizeof name, "%s_%d", TAG_ARRAYS[m.dimension], m.tag);
    TRY(add_group(arrays, domain, (group_name){m.dimension, m.tag, span_of(name)}, error));
  }
  return STRATA_OK;
}

static strata_status add_named_groups(group_arrays *arrays, const group_table *groups, strata_domain *domain,
                                      strata_error *error) {
  SCOPED map filled = {0};
  char empty[256] = "";
  for (ptrdiff_t i = 0; i < groups->physical.count; i++)
    TRY(map_set(&filled, key_of(groups->physical.at[i].dimension, groups->physical.at[i].tag), 0));
  for (ptrdiff_t i = 0; i < groups->names.count; i++) {
    const group_name group = groups->names.at[i];
    bool has_cells = false;
    for (int dimension = 0; dimension <= 2; dimension++) {
      const bool found = map_get(&filled, key_of(dimension, group.tag)) >= 0;
      if (group.dimension == ANY_DIMENSION ? !found : group.dimension != dimension) continue;
      TRY(add_group(arrays, domain, (group_name){dimension, group.tag, group.name}, error));
      has_cells = has_cells || found;
    }
    if (!has_cells) TRY(list_name(empty, sizeof empty, group.name, error));
  }
  if (!*empty) return STRATA_OK;
  return warn(&domain->warnings, "the file has no elements in the physical groups %s%s", empty,
              groups->physical.count ? ""
                                     : ": Gmsh drops every element's group when it writes format 2 with "
                                       "Mesh.SaveAll (-save_all); turn that off, or save as format 4.1");
}

strata_status groups_to_arrays(const group_table *groups, strata_domain *domain, strata_error *error) {
  SCOPED_BY(group_arrays_free) group_arrays arrays = {0};
  int *tags[3] = {NULL};
  for (int dimension = 2; dimension >= 0; dimension--)
    TRY(add_tags(groups, domain, dimension, &tags[dimension], error));
  TRY(add_named_groups(&arrays, groups, domain, error));
  TRY(add_hidden_groups(&arrays, groups, domain, tags, error));
  for (ptrdiff_t i = 0; i < groups->physical.count && arrays.members.count; i++) {
    const membership m = groups->physical.at[i];
    const int array = map_get(&arrays.known, key_of(m.dimension, m.tag));
    if (array >= 0) arrays.members.at[array][m.cell] = 1;
  }
  return STRATA_OK;
}
