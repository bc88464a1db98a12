#include "bridge/texts.h"

#include "bridge/support.h"
#include "vtkc/fill.h"
#include "vtkc/read.h"

/* The array of a set that continues `model`, or NULL. */
static vtkAbstractArray *counterpart(vtkDataObject *set, vtkc_layout model) {
  vtkAbstractArray *array = vtkc_array_named(set, VTKC_CELLS, model.name);
  if (!array) return NULL;
  const vtkc_layout own = vtkc_array_layout(set, array);
  return own.type == VTKC_TEXT && own.components == model.components &&
                 own.count >= vtkc_count(set, VTKC_CELLS)
             ? array
             : NULL;
}

static strata_status collect_texts(vtkDataObject *parts, vtkc_layout model, const char ***texts,
                                   strata_error *error) {
  ptrdiff_t count = 0;
  for (int part = 0; part < vtkc_part_count(parts); part++)
    count += vtkc_count(vtkc_part(parts, part), VTKC_CELLS) * model.components;
  TRY(ALLOCATE(*texts, count, error));
  const char **next = *texts;
  for (int part = 0; part < vtkc_part_count(parts); part++) {
    vtkDataObject *set = vtkc_part(parts, part);
    vtkAbstractArray *array = counterpart(set, model);
    const ptrdiff_t own = vtkc_count(set, VTKC_CELLS) * model.components;
    for (ptrdiff_t i = 0; i < own; i++) *next++ = array ? vtkc_get_text(array, i) : "";
  }
  return STRATA_OK;
}

static strata_status pass_text(vtkDataObject *parts, vtkc_layout layout, const int *sources,
                               vtkDataObject *grid, strata_error *error) {
  if (layout.type != VTKC_TEXT || vtkc_array_named(grid, VTKC_CELLS, layout.name)) return STRATA_OK;
  SCOPED const char **given = NULL;
  SCOPED const char **passed = NULL;
  const ptrdiff_t width = layout.components;
  layout.count = vtkc_count(grid, VTKC_CELLS);
  TRY(collect_texts(parts, layout, &given, error));
  TRY(ALLOCATE(passed, layout.count * width, error));
  for (ptrdiff_t i = 0; i < layout.count * width; i++)
    passed[i] = sources[i / width] < 0 ? "" : given[sources[i / width] * width + i % width];
  return enough_memory(vtkc_add_array(grid, VTKC_CELLS, layout, passed, NULL), error);
}

strata_status pass_texts(vtkDataObject *parts, const int *sources, vtkDataObject *grid, strata_error *error) {
  for (int part = 0; part < vtkc_part_count(parts); part++) {
    vtkDataObject *set = vtkc_part(parts, part);
    vtkAbstractArray *array;
    for (int i = 0; (array = vtkc_array_at(set, VTKC_CELLS, i)); i++)
      TRY(pass_text(parts, vtkc_array_layout(set, array), sources, grid, error));
  }
  return STRATA_OK;
}
