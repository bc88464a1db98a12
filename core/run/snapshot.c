#include "run/snapshot.h"

static void exposure_free(exposure *e) {
  view_free(&e->view);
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
  const tree *mesh = e->view.mesh;
  for (; !was_leaf(mesh, e->view.phase->pairs, t); direction ^= 1) {
    list_leaves(e, mesh->child.at[t] + (direction ^ 1), direction ^ 1);
    t = mesh->child.at[t] + direction;
  }
  e->leaves.at[e->leaves.count++] = t;
}

static int source_cell(const phase_view *view, int t) {
  const int root = root_of(view->mesh, t);
  if (view->form->background) {
    const affine_map f = tree_map(view->mesh, t);
    const int fine = background_at(view->form, root, affine_point(&f, (vec2){1.0 / 3, 1.0 / 3}), -1);
    if (fine >= 0) return view->form->background->triangles.at[fine].cell;
  }
  return view->mesh->start->triangles.at[root].cell;
}

typedef struct {
  const exposure *e;
  double *indicator, *error;
  lineage_arrays lineage;
} own_arrays;

KERNEL void fill_cells(int p, const own_arrays *job, piece cells) {
  const exposure *e = job->e;
  const tree *mesh = e->view.mesh;
  for (int c = cells.begin; c < cells.end; c++) {
    const int t = e->leaves.at[c];
    for (int i = 0; i < triangle_size(p); i++)
      e->out->cells[(ptrdiff_t)c * triangle_size(p) + i] = node_of(p, mesh, t, i);
    e->out->source_cells[c] = source_cell(&e->view, t);
    job->indicator[c] = sqrt(e->view.phase->unit * e->view.phase->squared_indicators[slot_of(mesh, t)]);
  }
}

static strata_status cell_piece(void *context, piece cells, strata_error *error) {
  (void)error;
  const own_arrays *job = context;
  BY_DEGREE(job->e->out->degree, fill_cells, job, cells);
  return STRATA_OK;
}

static strata_status node_piece(void *context, piece nodes, strata_error *error) {
  (void)error;
  enum { BATCH = 1024 };
  const own_arrays *job = context;
  const exposure *e = job->e;
  const plane *surface = &e->run->start.plane;
  for (int first = nodes.begin; first < nodes.end; first += BATCH) {
    const int count = min_int(BATCH, nodes.end - first);
    double x[BATCH], y[BATCH];
    for (int i = 0; i < count; i++) {
      double *xyz = e->out->points + 3 * (ptrdiff_t)(first + i);
      xyz[0] = x[i] = e->view.mesh->points.at[first + i].x;
      xyz[1] = y[i] = e->view.mesh->points.at[first + i].y;
      xyz[2] = surface->origin[2];
      for (int k = 0; k < 3 && !surface->level; k++) xyz[k] = inherited_value(e, first + i, k);
    }
    if (!job->error) continue;
    TRY(form_evaluate(e->view.form, &e->view.form->exact.code,
                      &(evaluation_points){count, 1, x, y, e->node_roots + first, NULL}, job->error + first));
    for (int i = first; i < first + count; i++) job->error[i] = e->view.phase->u[i] - job->error[i];
  }
  return STRATA_OK;
}

static strata_status add_own_arrays(const exposure *e, own_arrays *job) {
  TRY(arrays_add_copy(&e->out->arrays,
                      &(strata_array){"u", STRATA_ON_POINTS, STRATA_DOUBLE, 1, e->view.phase->u},
                      e->out->point_count));
  TRY(add_array(e, "hierarchical_coefficient", STRATA_ON_POINTS, STRATA_DOUBLE, 1,
                &job->lineage.coefficient));
  TRY(add_array(e, "level", STRATA_ON_POINTS, STRATA_INT, 1, &job->lineage.level));
  if (e->view.form->has_exact) TRY(add_array(e, "error", STRATA_ON_POINTS, STRATA_DOUBLE, 1, &job->error));
  TRY(add_array(e, "error_indicator", STRATA_ON_CELLS, STRATA_DOUBLE, 1, &job->indicator));
  TRY(add_array(e, "generation", STRATA_ON_CELLS, STRATA_INT, 1, &job->lineage.generation));
  return add_array(e, "birth_phase", STRATA_ON_CELLS, STRATA_INT, 1, &job->lineage.birth_phase);
}

static strata_status make_room(exposure *e) {
  const phase *record = e->view.phase;
  TRY(ALLOCATE(e->out, 1));
  *e->out = (strata_snapshot){e->view.mesh->layout.degree, record->nodes, .cell_count = record->slots};
  TRY(ALLOCATE(e->out->points, 3 * (ptrdiff_t)record->nodes));
  TRY(ALLOCATE(e->out->cells, (ptrdiff_t)record->slots * triangle_size(e->out->degree)));
  TRY(ALLOCATE(e->out->source_cells, record->slots));
  TRY(ALLOCATE(e->node_roots, record->nodes));
  return RESERVE(e->leaves, record->slots);
}

static strata_status expose(exposure *e) {
  const tree *mesh = e->view.mesh;
  const int p = mesh->layout.degree;
  own_arrays job = {.e = e};
  TRY(make_room(e));
  TRY(add_own_arrays(e, &job));
  for (int root = 0; root < mesh->roots; root++) {
    list_leaves(e, 4 * root, 0);
    for (int i = 0; i < triangle_size(p); i++) e->node_roots[node_of(p, mesh, 4 * root, i)] = root;
  }
  memcpy(job.lineage.coefficient, e->view.phase->u, (size_t)mesh->start_nodes * sizeof(double));
  (e->run->forest.kind ? trace_forest : trace_tree)(e, &job.lineage);
  TRY(parallel_for(e->threads, e->out->point_count, SNAPSHOT_GRAIN, node_piece, &job, NULL));
  TRY(parallel_for(e->threads, e->out->cell_count, SNAPSHOT_GRAIN, cell_piece, &job, NULL));
  TRY(add_flux(e));
  return carry_input_arrays(e);
}

strata_status strata_snapshot_create(strata_snapshot **snapshot, const strata_run *run, int number,
                                     strata_error *error) {
  SCOPED_BY(exposure_free) exposure e = {run, .threads = max_int(1, run->space.threads)};
  *snapshot = NULL;
  TRY(view_phase(&e.view, run, number, error));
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
