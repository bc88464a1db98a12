#include "io/gmsh_data.h"

#include <limits.h>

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

/* A step may come in several sections, one for each partition. */
strata_status data_to_arrays(const data_list *data, const map *point_of, const map *cell_of,
                             strata_domain *domain, strata_error *error) {
  SCOPED map last_step = {0}; /* by the address of an array's values */
  SCOPED map has_earlier = {0};
  double *values;
  for (ptrdiff_t i = 0; i < data->count; i++) {
    TRY(array_of(data->at[i], domain, &values, error));
    if (data->at[i].step > map_get(&last_step, (uintptr_t)values))
      TRY(map_set(&last_step, (uintptr_t)values, data->at[i].step));
  }
  for (ptrdiff_t i = 0; i < data->count; i++) {
    data_section section = data->at[i];
    TRY(array_of(section, domain, &values, error));
    if (section.step < map_get(&last_step, (uintptr_t)values))
      TRY(map_set(&has_earlier, (uintptr_t)values, 1));
    else
      TRY(read_values(&section, section.place == STRATA_ON_CELLS ? cell_of : point_of, values));
  }
  char names[256] = "";
  for (ptrdiff_t i = 0; i < domain->arrays.count; i++)
    if (map_get(&has_earlier, (uintptr_t)domain->arrays.at[i].values) > 0)
      list_word(names, sizeof names, domain->arrays.at[i].name);
  return *names ? warn(&domain->warnings, "only the last time step is read of the data %s", names)
                : STRATA_OK;
}
