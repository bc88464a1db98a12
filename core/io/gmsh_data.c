#include "io/gmsh_data.h"

#include <limits.h>

#include "base/kernel.h"
#include "io/groups.h"

static data_section read_header(scanner *s, strata_place place) {
  span name = span_of("data");
  int64_t tags[3] = {0, 1, 0}; /* the time step, the components, the entries */
  for (int i = 0, count = scan_fits(s, scan_text_integer(s)); i < count; i++) {
    const span line = scan_name(s);
    if (!i) name = line;
  }
  for (int left = scan_fits(s, scan_text_integer(s)); left > 0 && !s->status; left--) scan_text_real(s);
  for (int i = 0, count = scan_fits(s, scan_text_integer(s)); i < count && !s->status; i++) {
    const int64_t tag = scan_text_integer(s);
    if (i < 3) tags[i] = tag;
  }
  if (tags[1] < 1 || tags[1] > 9) SCAN_FAULT(s, "data have 1 to 9 components, not %lld", (long long)tags[1]);
  const int entries = scan_fits(s, tags[2]);
  return (data_section){*s, place, name, (int)(tags[0] & INT_MAX), (int)tags[1], entries};
}

/* Stores the values of the tags that `item_of` knows. */
static strata_status read_values(data_section *section, const map *item_of, double *values) {
  scanner *s = &section->in;
  for (int left = section->entries; left > 0 && !s->status; left--) {
    const ptrdiff_t item = map_get(item_of, (uint64_t)scan_int(s));
    for (int k = 0; k < section->components; k++) {
      const double value = scan_real(s);
      if (values && item >= 0) values[item * section->components + k] = value;
    }
  }
  return s->status;
}

strata_status defer_data(data_list *data, scanner *s, strata_place place) {
  data_section section = read_header(s, place);
  TRY(PUSH(*data, section));
  TRY(read_values(&section, &(map){0}, NULL));
  *s = section.in;
  return STRATA_OK;
}

static strata_status array_of(data_section section, strata_domain *domain, double **values,
                              strata_error *error) {
  const strata_array model = {
      .place = section.place, .type = STRATA_DOUBLE, .components = section.components};
  return add_file_array(domain, section.name, model, values, error);
}

static ptrdiff_t surface_count(const strata_domain *domain) {
  ptrdiff_t count = 0;
  EACH_ITEM (cell, domain->cells) count += is_surface(*cell);
  return count;
}

/* Both maps go by the address of an array's values. */
static strata_status warn_of_data(strata_domain *domain, const map *has_earlier, const map *entries,
                                  ptrdiff_t nodes) {
  const ptrdiff_t surfaces = surface_count(domain);
  char stepped[256] = "", partial[256] = "";
  EACH_ITEM (array, domain->arrays) {
    const int given = map_get(entries, (uintptr_t)array->values);
    if (map_get(has_earlier, (uintptr_t)array->values) > 0) list_word(stepped, sizeof stepped, array->name);
    if (given >= 0 && given < (array->place == STRATA_ON_CELLS ? surfaces : nodes))
      list_word(partial, sizeof partial, array->name);
  }
  if (*stepped) TRY(warn(&domain->warnings, "only the last time step is read of the data %s", stepped));
  if (!*partial) return STRATA_OK;
  return warn(&domain->warnings, "some nodes or elements have no value in the data %s, and get 0", partial);
}

/* A step may come in several sections, one for each partition. */
strata_status data_to_arrays(const data_list *data, const map *point_of, const map *cell_of,
                             strata_domain *domain, strata_error *error) {
  SCOPED map last_step = {0}; /* by the address of an array's values */
  SCOPED map has_earlier = {0};
  SCOPED map entries = {0};
  double *values;
  for (ptrdiff_t i = 0; i < data->count; i++) {
    TRY(array_of(data->at[i], domain, &values, error));
    if (data->at[i].step > map_get(&last_step, (uintptr_t)values))
      TRY(map_set(&last_step, (uintptr_t)values, data->at[i].step));
  }
  for (ptrdiff_t i = 0; i < data->count; i++) {
    data_section section = data->at[i];
    TRY(array_of(section, domain, &values, error));
    if (section.step < map_get(&last_step, (uintptr_t)values)) {
      TRY(map_set(&has_earlier, (uintptr_t)values, 1));
      continue;
    }
    TRY(read_values(&section, section.place == STRATA_ON_CELLS ? cell_of : point_of, values));
    TRY(map_set(&entries, (uintptr_t)values,
                max_int(0, map_get(&entries, (uintptr_t)values)) + section.entries));
  }
  return warn_of_data(domain, &has_earlier, &entries, point_of->count);
}
