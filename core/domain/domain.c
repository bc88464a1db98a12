#include "domain/domain.h"

size_t type_size(strata_type type) {
  return type == STRATA_DOUBLE ? sizeof(double) : type == STRATA_INT ? sizeof(int) : 1;
}

int lagrange_order(strata_cell_kind kind, int nodes) {
  const int corners = 2 + (int)kind - STRATA_LAGRANGE_CURVE;
  for (int n = 1; n <= MAX_CELL_ORDER; n++)
    if (nodes == (corners == 2 ? n + 1 : corners == 3 ? (n + 1) * (n + 2) / 2 : (n + 1) * (n + 1))) return n;
  return corners > 2 && nodes % corners == 0 && nodes <= corners * MAX_CELL_ORDER ? nodes / corners : 0;
}

static domain_cell cell_of(strata_cell_kind kind, int first, int nodes) {
  if (kind <= STRATA_STRIP) return (domain_cell){first, nodes, kind, nodes, kind};
  if (kind == STRATA_VERTICES || !nodes) return (domain_cell){first, 0, STRATA_POLYGON, nodes, kind};
  return (domain_cell){first, 2 + (int)kind - STRATA_LAGRANGE_CURVE,
                       kind == STRATA_LAGRANGE_CURVE ? STRATA_POLYLINE : STRATA_POLYGON, nodes, kind};
}

bool has_surface(const strata_domain *domain) {
  for (ptrdiff_t i = 0; i < domain->cells.count; i++)
    if (is_surface(domain->cells.at[i])) return true;
  return false;
}

static void array_free(const strata_array *array) {
  free((void *)array->name);
  free((void *)array->values);
}

const strata_array *arrays_find(const array_list *arrays, const char *name, strata_place place) {
  for (ptrdiff_t i = 0; i < arrays->count; i++)
    if (arrays->at[i].place == place && !strcmp(arrays->at[i].name, name)) return &arrays->at[i];
  return NULL;
}

strata_status arrays_add(array_list *arrays, strata_array model, ptrdiff_t count, void *values_pointer) {
  TRY(RESERVE(*arrays, arrays->count + 1));
  const strata_array *old = arrays_find(arrays, model.name, model.place);
  model.name = copy_text(model.name, strlen(model.name));
  model.values = allocate(count * model.components, type_size(model.type));
  if (!model.name || !model.values) {
    array_free(&model);
    return STRATA_NO_MEMORY;
  }
  if (old) array_free(old);
  arrays->at[old ? old - arrays->at : arrays->count++] = model;
  memcpy(values_pointer, &model.values, sizeof model.values);
  return STRATA_OK;
}

strata_status arrays_add_copy(array_list *arrays, const strata_array *array, ptrdiff_t count) {
  void *values;
  TRY(arrays_add(arrays, *array, count, &values));
  if (count)
    memcpy(values, array->values, (size_t)count * (size_t)array->components * type_size(array->type));
  return STRATA_OK;
}

void arrays_free(array_list *arrays) {
  for (ptrdiff_t i = 0; i < arrays->count; i++) array_free(&arrays->at[i]);
  RELEASE(*arrays);
}

strata_status strata_domain_create(strata_domain **domain, strata_error *error) {
  return conclude(ALLOCATE(*domain, 1), error);
}

void strata_domain_destroy(strata_domain *domain) {
  if (!domain) return;
  free(domain->xyz.at);
  free(domain->cells.at);
  free(domain->corners.at);
  arrays_free(&domain->arrays);
  warnings_free(&domain->warnings);
  free(domain);
}

static strata_status check_room(const strata_domain *domain, ptrdiff_t present, ptrdiff_t more,
                                const void *items, strata_error *error) {
  if (domain->arrays.count) return REFUSE(error, "points and cells must be added before arrays");
  if (more < 0 || (more && !items)) return REFUSE(error, "a count is negative or its values are missing");
  if (present + more > MAX_DOMAIN_ITEMS)
    return REFUSE(error, "the domain passes the limit of %d points or corners of cells", MAX_DOMAIN_ITEMS);
  return STRATA_OK;
}

strata_status strata_domain_add_points(strata_domain *domain, int count, const double *xyz,
                                       strata_error *error) {
  TRY(check_room(domain, domain->xyz.count / 3, count, xyz, error));
  return count ? conclude(APPEND(domain->xyz, xyz, 3 * (ptrdiff_t)count), error) : STRATA_OK;
}

strata_status strata_domain_add_cells(strata_domain *domain, strata_cell_kind kind, int count, int size,
                                      const int *points, strata_error *error) {
  const ptrdiff_t corners = (ptrdiff_t)count * size;
  TRY(check_room(domain, domain->cells.count, size < 0 ? size : count, domain, error));
  TRY(check_room(domain, domain->corners.count, corners, points, error));
  if ((unsigned)kind > STRATA_LAGRANGE_QUADRILATERAL)
    return REFUSE(error, "%d is not a kind of cell", (int)kind);
  if (kind >= STRATA_LAGRANGE_CURVE && size && !lagrange_order(kind, size))
    return REFUSE(error, "cell %td has %d nodes, which fits no order from 1 to %d", domain->cells.count, size,
                  MAX_CELL_ORDER);
  for (ptrdiff_t i = 0; i < corners; i++)
    if (points[i] < 0 || points[i] >= domain->xyz.count / 3)
      return REFUSE(error, "cell %td uses point %d, but there are %td points", domain->cells.count + i / size,
                    points[i], domain->xyz.count / 3);
  const int first = (int)domain->corners.count;
  if (RESERVE(domain->cells, domain->cells.count + count) ||
      (corners && APPEND(domain->corners, points, corners)))
    return conclude(STRATA_NO_MEMORY, error);
  for (int i = 0; i < count; i++)
    domain->cells.at[domain->cells.count++] = cell_of(kind, first + i * size, size);
  return STRATA_OK;
}

strata_status check_array(const strata_array *array, strata_error *error) {
  if (!array->name || !*array->name || !array->values || array->components < 1 ||
      (unsigned)array->type > STRATA_BYTE || (unsigned)array->place > STRATA_ON_CELLS)
    return REFUSE(error, "an array needs a name, a place, a type, values and at least one component");
  return STRATA_OK;
}

strata_status strata_domain_add_array(strata_domain *domain, const strata_array *array, strata_error *error) {
  TRY(check_array(array, error));
  return conclude(arrays_add_copy(&domain->arrays, array, tuple_count(domain, array->place)), error);
}

int strata_domain_point_count(const strata_domain *domain) { return (int)(domain->xyz.count / 3); }
const double *strata_domain_points(const strata_domain *domain) { return domain->xyz.at; }
int strata_domain_cell_count(const strata_domain *domain) { return (int)domain->cells.count; }

const int *strata_domain_cell_nodes(const strata_domain *domain, int cell, strata_cell_kind *kind,
                                    int *size) {
  static const int no_points[1];
  if (cell < 0 || cell >= domain->cells.count) return NULL;
  *kind = domain->cells.at[cell].given;
  *size = domain->cells.at[cell].nodes;
  return *size ? domain->corners.at + domain->cells.at[cell].first : no_points;
}

const int *strata_domain_cell(const strata_domain *domain, int cell, strata_cell_kind *kind, int *size) {
  const int *points = strata_domain_cell_nodes(domain, cell, kind, size);
  if (!points) return NULL;
  *kind = domain->cells.at[cell].kind;
  *size = domain->cells.at[cell].size;
  return points;
}

const strata_array *strata_domain_array(const strata_domain *domain, int index) {
  return arrays_at(&domain->arrays, index);
}

const char *strata_domain_warning(const strata_domain *domain, int index) {
  return index >= 0 && index < domain->warnings.count ? domain->warnings.at[index] : NULL;
}

strata_status strata_domain_add_warning(strata_domain *domain, const char *text, strata_error *error) {
  return text ? conclude(warn(&domain->warnings, "%s", text), error) : REFUSE(error, "the text is missing");
}
