#include "run/snapshot.h"

enum { GRAIN = 8192 };

static void exposure_free(exposure *e) {
  free(e->leaves.at);
  free(e->node_roots);
  strata_snapshot_destroy(e->out);
}

strata_status add_array(const exposure *e, const char *name, strata_place place, strata_type type,
                        int components, void *values_pointer) {
  return arrays_add(&e->out->arrays, (strata_array){name, place, type, components, NULL},
                    place == STRATA_ON_POINTS ? e->out->point_count : e->out->cell_count, values_pointer);
}

static void list_leaves(exposure *e, int t, int direction) {
  const tree *mesh = &e->space->mesh;
  for (; !is_leaf_in(mesh, e->phase, t); direction ^= 1) {
    list_leaves(e, mesh->child.at[t] + (direction ^ 1), direction ^ 1);
    t = mesh->child.at[t] + direction;
  }
  e->leaves.at[e->leaves.count++] = t;
}

/* ---- Cells ---- */

typedef struct {
  const exposure *e;
  double *indicator;
  int *generation, *birth_phase;
} cell_arrays;

KERNEL void fill_cells(int p, const cell_arrays *job, piece cells) {
  const exposure *e = job->e;
  const tree *mesh = &e->space->mesh;
  for (int c = cells.begin; c < cells.end; c++) {
    const int t = e->leaves.at[c];
    for (int i = 0; i < triangle_size(p); i++)
      e->out->cells[(ptrdiff_t)c * triangle_size(p) + i] = node_of(p, mesh, t, i);
    const phase *born = e->phase;
    while (born > e->run->phases.at && born[-1].pairs > t >> 2) born--;
    e->out->source_cells[c] = mesh->start->triangles.at[root_of(mesh, t)].cell;
    job->indicator[c] = sqrt(e->phase->unit * e->phase->squared_indicators[slot_of(mesh, t)]);
    job->generation[c] = generation_of(mesh, t);
    job->birth_phase[c] = (int)(born - e->run->phases.at);
  }
}

static strata_status cell_piece(void *context, piece cells, strata_error *error) {
  (void)error;
  const cell_arrays *job = context;
  BY_DEGREE(job->e->out->degree, fill_cells, job, cells);
  return STRATA_OK;
}

static strata_status add_cells(exposure *e) {
  cell_arrays job = {.e = e};
  TRY(RESERVE(e->leaves, e->out->cell_count));
  for (int root = 0; root < e->space->mesh.roots; root++) list_leaves(e, 4 * root, 0);
  TRY(ALLOCATE(e->out->cells, (ptrdiff_t)e->out->cell_count * triangle_size(e->out->degree)));
  TRY(ALLOCATE(e->out->source_cells, e->out->cell_count));
  TRY(add_array(e, "error_indicator", STRATA_ON_CELLS, STRATA_DOUBLE, 1, &job.indicator));
  TRY(add_array(e, "generation", STRATA_ON_CELLS, STRATA_INT, 1, &job.generation));
  TRY(add_array(e, "birth_phase", STRATA_ON_CELLS, STRATA_INT, 1, &job.birth_phase));
  return parallel_for(e->space->threads, e->out->cell_count, GRAIN, cell_piece, &job, NULL);
}

/* ---- Nodes ---- */

typedef struct {
  const exposure *e;
  double *coefficient, *error;
  int *level;
} node_arrays;

KERNEL void fill_red_nodes(int p, const node_arrays *job, piece pairs) {
  const exposure *e = job->e;
  const tree *mesh = &e->space->mesh;
  const int n = triangle_size(p);
  for (int j = mesh->roots + pairs.begin; j < mesh->roots + pairs.end; j++)
    for (int s = 0; s < sides_of(&mesh->pairs.at[j]); s++) {
      const int *nodes = pair_nodes(p, mesh, j);
      double black[MAX_NODES], coarse[MAX_HALF_RED];
      for (int i = 0; i < n; i++) black[i] = e->phase->u[nodes[mesh->layout.half_in_pair[s][i]]];
      product(half_red_size(p), n, e->space->basis->red_values, black, coarse);
      for (int i = 0; i < (s ? own_red_size(p) : half_red_size(p)); i++) {
        const int node = nodes[mesh->layout.half_in_pair[s][n + i]];
        job->coefficient[node] = e->phase->u[node] - coarse[i];
        job->level[node] = mesh->pairs.at[j].level;
        e->node_roots[node] = mesh->pairs.at[j].root[s];
      }
    }
}

static strata_status pair_piece(void *context, piece pairs, strata_error *error) {
  (void)error;
  const node_arrays *job = context;
  BY_DEGREE(job->e->out->degree, fill_red_nodes, job, pairs);
  return STRATA_OK;
}

/* A column of the start mesh's rows at a node. The user's own points keep their values to the last bit. */
static double inherited_value(const exposure *e, int node, int column) {
  const start_mesh *start = &e->run->start;
  if (node < start->points.count) return start_row(start, node)[column];
  const frame f = start_frame(start, e->node_roots[node]);
  return start_point_value(start, column, e->node_roots[node],
                           frame_reference(&f, e->space->mesh.points.at[node]));
}

static strata_status node_piece(void *context, piece nodes, strata_error *error) {
  (void)error;
  enum { BATCH = 1024 };
  const node_arrays *job = context;
  const exposure *e = job->e;
  const plane *surface = &e->run->start.plane;
  for (int first = nodes.begin; first < nodes.end; first += BATCH) {
    const int count = min_int(BATCH, nodes.end - first);
    double x[BATCH], y[BATCH];
    for (int i = 0; i < count; i++) {
      double *xyz = e->out->points + 3 * (ptrdiff_t)(first + i);
      xyz[0] = x[i] = e->space->mesh.points.at[first + i].x;
      xyz[1] = y[i] = e->space->mesh.points.at[first + i].y;
      xyz[2] = surface->origin[2];
      for (int k = 0; k < 3 && !surface->level; k++) xyz[k] = inherited_value(e, first + i, k);
    }
    if (!job->error) continue;
    TRY(equation_evaluate(&e->run->eq, &e->run->eq.exact.code,
                          &(sites){count, 1, x, y, e->node_roots + first, NULL}, job->error + first));
    for (int i = first; i < first + count; i++) job->error[i] = e->phase->u[i] - job->error[i];
  }
  return STRATA_OK;
}

static strata_status add_nodes(exposure *e) {
  const tree *mesh = &e->space->mesh;
  const int count = e->out->point_count, p = e->out->degree;
  node_arrays job = {.e = e};
  TRY(ALLOCATE(e->out->points, 3 * (ptrdiff_t)count));
  TRY(ALLOCATE(e->node_roots, count));
  TRY(arrays_add_copy(&e->out->arrays, &(strata_array){"u", STRATA_ON_POINTS, STRATA_DOUBLE, 1, e->phase->u},
                      count));
  TRY(add_array(e, "hierarchical_coefficient", STRATA_ON_POINTS, STRATA_DOUBLE, 1, &job.coefficient));
  TRY(add_array(e, "level", STRATA_ON_POINTS, STRATA_INT, 1, &job.level));
  if (e->run->eq.has_exact) TRY(add_array(e, "error", STRATA_ON_POINTS, STRATA_DOUBLE, 1, &job.error));
  memcpy(job.coefficient, e->phase->u, (size_t)mesh->start_nodes * sizeof *job.coefficient);
  for (int root = 0; root < mesh->roots; root++)
    for (int i = 0; i < triangle_size(p); i++) e->node_roots[node_of(p, mesh, 4 * root, i)] = root;
  TRY(parallel_for(e->space->threads, e->phase->pairs - mesh->roots, GRAIN, pair_piece, &job, NULL));
  return parallel_for(e->space->threads, count, GRAIN, node_piece, &job, NULL);
}

/* ---- The input's arrays ---- */

/* One that has the name of an array of ours becomes input_<name>. */
static strata_status add_like(const exposure *e, const strata_array *model, strata_type type,
                              void *values_pointer) {
  SCOPED char_list name = {0};
  for (;;) {
    const ptrdiff_t prefix = name.count;
    TRY(APPEND(name, model->name, (ptrdiff_t)strlen(model->name) + 1));
    if (!arrays_find(&e->out->arrays, name.at, model->place)) break;
    name.count = prefix;
    TRY(APPEND(name, "input_", 6));
  }
  return add_array(e, name.at, model->place, type, model->components, values_pointer);
}

static strata_status carry_cell_array(const exposure *e, const strata_array *array) {
  const size_t size = type_size(array->type) * (size_t)array->components;
  char *values;
  TRY(add_like(e, array, array->type, &values));
  for (int c = 0; c < e->out->cell_count; c++)
    if (e->out->source_cells[c] >= 0)
      memcpy(values + (size_t)c * size, (const char *)array->values + (size_t)e->out->source_cells[c] * size,
             size);
  return STRATA_OK;
}

static strata_status carry_point_array(const exposure *e, const strata_array *array, int first_column) {
  double *values;
  TRY(add_like(e, array, STRATA_DOUBLE, &values));
  for (int node = 0; node < e->out->point_count; node++)
    for (int k = 0; k < array->components; k++) *values++ = inherited_value(e, node, first_column + k);
  return STRATA_OK;
}

static strata_status expose(exposure *e) {
  TRY(ALLOCATE(e->out, 1));
  *e->out = (strata_snapshot){degree_of(e->space), e->phase->nodes, .cell_count = e->phase->slots};
  TRY(add_nodes(e));
  TRY(add_cells(e));
  TRY(add_flux(e));
  const strata_array *array;
  for (int i = 0, column = 3; (array = arrays_at(&e->run->start.arrays, i)); i++) {
    TRY(array->place == STRATA_ON_CELLS ? carry_cell_array(e, array) : carry_point_array(e, array, column));
    if (array->place == STRATA_ON_POINTS) column += array->components;
  }
  return STRATA_OK;
}

strata_status strata_snapshot_create(strata_snapshot **snapshot, const strata_run *run, int number,
                                     strata_error *error) {
  SCOPED_BY(exposure_free) exposure e = {run, .space = &run->space};
  *snapshot = NULL;
  TRY(find_phase(run, number, &e.phase, error));
  TRY(conclude(expose(&e), error));
  *snapshot = e.out;
  e.out = NULL;
  return STRATA_OK;
}

void strata_snapshot_destroy(strata_snapshot *snapshot) {
  if (!snapshot) return;
  free(snapshot->points);
  free(snapshot->cells);
  free(snapshot->source_cells);
  arrays_free(&snapshot->arrays);
  free(snapshot);
}

int strata_snapshot_degree(const strata_snapshot *snapshot) { return snapshot->degree; }
int strata_snapshot_point_count(const strata_snapshot *snapshot) { return snapshot->point_count; }
const double *strata_snapshot_points(const strata_snapshot *snapshot) { return snapshot->points; }
int strata_snapshot_cell_count(const strata_snapshot *snapshot) { return snapshot->cell_count; }
const int *strata_snapshot_cells(const strata_snapshot *snapshot) { return snapshot->cells; }
const int *strata_snapshot_source_cells(const strata_snapshot *snapshot) { return snapshot->source_cells; }
const strata_array *strata_snapshot_array(const strata_snapshot *snapshot, int index) {
  return arrays_at(&snapshot->arrays, index);
}

const strata_array *strata_snapshot_find(const strata_snapshot *snapshot, const char *name) {
  for (ptrdiff_t i = 0; i < snapshot->arrays.count; i++)
    if (!strcmp(snapshot->arrays.at[i].name, name)) return &snapshot->arrays.at[i];
  return NULL;
}
