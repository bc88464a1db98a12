#include "domain/groups.h"

static const char *const TAG_ARRAYS[3] = {NULL, "marker", "region"};

void groups_free(group_table *groups) {
  free(groups->physical.at);
  free(groups->elementary.at);
  free(groups->names.at);
}

strata_status add_file_array(strata_domain *domain, span name, strata_array model, void *values_pointer,
                             strata_error *error) {
  SCOPED char_list text = {0};
  TRY(APPEND(text, name.begin, (ptrdiff_t)span_length(name)));
  TRY(decode_text(&text, error)); /* the names in a binary file have not been through it */
  model.name = text.count ? text.at : "unnamed";
  const strata_array *old = arrays_find(&domain->arrays, model.name, model.place);
  if (old && old->type == model.type && old->components == model.components) {
    memcpy(values_pointer, &old->values, sizeof old->values);
    return STRATA_OK;
  }
  if (domain->arrays.count == MAX_FILE_ARRAYS)
    return REFUSE(error, "more than the limit of %d groups and arrays", MAX_FILE_ARRAYS);
  return arrays_add(&domain->arrays, model,
                    model.place == STRATA_ON_CELLS ? domain->cells.count : domain->xyz.count / 3,
                    values_pointer);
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
                                       int dimension, strata_error *error) {
  int *tags;
  TRY(add_tags(groups, domain, dimension, &tags, error));
  for (ptrdiff_t i = 0; tags && i < groups->physical.count; i++) {
    const membership m = groups->physical.at[i];
    if (m.dimension != dimension || tags[m.cell] == m.tag) continue;
    char name[40];
    format(name, sizeof name, "%s_%d", TAG_ARRAYS[dimension], m.tag);
    TRY(add_group(arrays, domain, (group_name){dimension, m.tag, span_of(name)}, error));
  }
  return STRATA_OK;
}

strata_status groups_to_arrays(const group_table *groups, strata_domain *domain, strata_error *error) {
  SCOPED_BY(group_arrays_free) group_arrays arrays = {0};
  for (ptrdiff_t i = 0; i < groups->names.count; i++) {
    group_name group = groups->names.at[i];
    if (span_is(group.name, "region")) group.name = span_of("region_group");
    if (span_is(group.name, "marker")) group.name = span_of("marker_group");
    if (group.dimension == 1 || group.dimension == 2) TRY(add_group(&arrays, domain, group, error));
  }
  for (int dimension = 2; dimension >= 1; dimension--)
    TRY(add_hidden_groups(&arrays, groups, domain, dimension, error));
  for (ptrdiff_t i = 0; i < groups->physical.count && arrays.members.count; i++) {
    const int array =
        map_get(&arrays.known, key_of(groups->physical.at[i].dimension, groups->physical.at[i].tag));
    if (array >= 0) arrays.members.at[array][groups->physical.at[i].cell] = 1;
  }
  return STRATA_OK;
}
