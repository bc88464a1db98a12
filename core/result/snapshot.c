/* The mesh and the arrays of one phase. */
#include "form/background.h"
#include "form/evaluate.h"
#include "result/carried.h"
#include "result/coefficients.h"
#include "result/copies.h"
#include "result/flux_array.h"
#include "result/system_arrays.h"

enum { BATCH_POINTS = 1024 };

static void builder_free(snapshot_builder *b) {
  leaves_free(&b->leaves);
  free(b->raised_u);
  free(b->node_roots);
  free(b->originals.at);
  strata_snapshot_destroy(b->out);
}

/* ---- Points ---- */

typedef struct {
  const snapshot_builder *b;
  double *error; /* or NULL */
} point_arrays;

/* The user's own points keep their coordinates to the last bit. */
static void place_node(const snapshot_builder *b, int node) {
  const start_mesh *start = &b->run->start;
  double *xyz = b->out->points + 3 * (ptrdiff_t)node;
  if (node < start->points.count && !start->plane.level && !is_curved(&b->run->geometry, b->node_roots[node]))
    memcpy(xyz, start_row(start, node), 3 * sizeof *xyz);
  else
    geometry_position(&b->run->geometry, b->node_roots[node],
                      node_point(&b->leaves, b->node_roots[node], node), xyz);
}

static strata_status fill_points(void *context, piece nodes, strata_error *error) {
  (void)error;
  const point_arrays *job = context;
  const snapshot_builder *b = job->b;
  for (int node = nodes.begin; node < nodes.end; node++) place_node(b, node);
  for (int first = nodes.begin; job->error && first < nodes.end; first += BATCH_POINTS) {
    const int count = min_int(BATCH_POINTS, nodes.end - first);
    double x[BATCH_POINTS], y[BATCH_POINTS];
    for (int i = 0; i < count; i++) {
      const vec2 point = node_point(&b->leaves, b->node_roots[first + i], first + i);
      x[i] = point.x;
      y[i] = point.y;
    }
    TRY(form_evaluate(&b->form, &b->form.exact.code,
                      &(evaluation_points){count, 1, x, y, b->node_roots + first, NULL}, job->error + first));
    for (int i = first; i < first + count; i++) job->error[i] = b->u[i] - job->error[i];
  }
  return STRATA_OK;
}

static strata_status add_points(snapshot_builder *b) {
  point_arrays job = {.b = b};
  TRY(ALLOCATE(b->out->points, 3 * (ptrdiff_t)b->out->point_count));
  TRY(ALLOCATE(b->node_roots, b->out->point_count));
  for (int k = 0, n = triangle_size(b->out->degree); k < b->leaves.count; k++)
    for (int i = 0; i < n; i++) b->node_roots[b->leaves.nodes[(ptrdiff_t)k * n + i]] = b->leaves.at[k].root;
  TRY(add_fields(b));
  TRY(add_hierarchical_coefficients(b));
  if (b->form.has_exact)
    TRY(b->form.system ? add_field_errors(b)
                       : add_array(b, "error", STRATA_ON_POINTS, STRATA_DOUBLE, 1, &job.error));
  return parallel_for(b->threads, b->leaves.node_count, SNAPSHOT_GRAIN, fill_points, &job, NULL);
}

/* ---- Cells ---- */

typedef struct {
  const snapshot_builder *b;
  double *indicator;
  int *generation, *birth_phase;
} cell_arrays;

static int source_cell(const snapshot_builder *b, int k) {
  const weak_form *form = &b->form;
  if (form->background) {
    const affine_map map = leaf_map(&b->leaves, k);
    const int fine = background_at(form, b->leaves.at[k].root, affine_point(&map, CENTROID), -1);
    if (fine >= 0) return form->background->triangles.at[fine].cell;
  }
  return form->start->triangles.at[b->leaves.at[k].root].cell;
}

static strata_status fill_cells(void *context, piece cells, strata_error *error) {
  (void)error;
  const cell_arrays *job = context;
  const snapshot_builder *b = job->b;
  for (int k = cells.begin; k < cells.end; k++) {
    const phase *born = b->phase;
    while (!born->births && born > b->run->phases.at && is_within(&b->leaves.at[k], born[-1].extent)) born--;
    job->birth_phase[k] = born->births ? born->births[k] : (int)(born - b->run->phases.at);
    job->generation[k] = b->leaves.at[k].generation;
    job->indicator[k] = sqrt(b->phase->unit * b->phase->squared_indicators[k]);
    b->out->source_cells[k] = source_cell(b, k);
  }
  return STRATA_OK;
}

static strata_status add_cells(const snapshot_builder *b) {
  cell_arrays job = {.b = b};
  TRY(ALLOCATE(b->out->source_cells, b->out->cell_count));
  TRY(add_array(b, "error_indicator", STRATA_ON_CELLS, STRATA_DOUBLE, 1, &job.indicator));
  TRY(add_array(b, "generation", STRATA_ON_CELLS, STRATA_INT, 1, &job.generation));
  TRY(add_array(b, "birth_phase", STRATA_ON_CELLS, STRATA_INT, 1, &job.birth_phase));
  return parallel_for(b->threads, b->out->cell_count, SNAPSHOT_GRAIN, fill_cells, &job, NULL);
}

/* ---- The snapshot ---- */

static strata_status add_cell_copy(const snapshot_builder *b, const char *name, const double *values) {
  double *copy;
  TRY(add_array(b, name, STRATA_ON_CELLS, STRATA_DOUBLE, 1, &copy));
  memcpy(copy, values, (size_t)b->leaves.count * sizeof *copy);
  return STRATA_OK;
}

static strata_status add_goal_arrays(const snapshot_builder *b) {
  SCOPED double *of_system = NULL;
  if (!b->phase->dual) TRY(fields_at_nodes(b, &b->phase->dual_fields, &of_system));
  TRY(add_field_array(b, "dual", of_system ? of_system : b->phase->dual));
  TRY(add_cell_copy(b, "dual_indicator", b->phase->dual_indicators));
  return add_cell_copy(b, "goal_indicator", b->phase->goal_indicators);
}

/* What has the leaves' degrees. */
static const hp_function *modal_of(const phase *record) {
  return record->fields.count ? record->fields.at : &record->modal;
}

static strata_status take_leaves(snapshot_builder *b) {
  const hierarchy *mesh = hierarchy_of(b->run, b->phase);
  if (is_hp(b->run)) {
    layout highest;
    layout_init(&highest, modal_of(b->phase)->highest);
    b->raised = hierarchy_raised(mesh, &highest);
  }
  TRY(mesh->methods->leaves(is_hp(b->run) ? &b->raised : mesh, b->phase->extent, NULL, &b->leaves));
  if (b->phase->fields.count) {
    TRY(fields_at_nodes(b, &b->phase->fields, &b->raised_u));
  } else if (!b->phase->u) {
    TRY(ALLOCATE(b->raised_u, b->leaves.node_count));
    TRY(function_to_nodes(&b->phase->modal, &b->leaves, b->raised_u));
  }
  b->u = b->phase->u ? b->phase->u : b->raised_u;
  return STRATA_OK;
}

static strata_status add_degrees(const snapshot_builder *b) {
  int *degree;
  TRY(add_array(b, "degree", STRATA_ON_CELLS, STRATA_INT, 1, &degree));
  for (int k = 0; k < b->leaves.count; k++) degree[k] = modal_of(b->phase)->degree[k];
  return STRATA_OK;
}

static void choose_active(const snapshot_builder *b) {
  const equation_system *system = b->form.system;
  const bool solid = system && system->elastic;
  b->out->scalars = strata_snapshot_find(b->out, solid ? "von_mises" : strata_run_field(b->run, 0));
  b->out->vectors = strata_snapshot_find(b->out, solid    ? "displacement"
                                                 : system ? system->arrays.at->name
                                                          : "flux");
}

static strata_status build(snapshot_builder *b) {
  TRY(take_leaves(b));
  b->threads = threads_for(most_threads(b->run), b->leaves.node_count);
  TRY(ALLOCATE(b->out, 1));
  *b->out = (strata_snapshot){b->leaves.layout->degree, b->leaves.node_count, .cell_count = b->leaves.count};
  TRY(copy_nodes_at_jumps(b));
  TRY(add_points(b));
  TRY(add_cells(b));
  TRY(b->form.system ? add_derived_arrays(b) : add_flux_array(b));
  if (b->form.goal) TRY(add_goal_arrays(b));
  if (is_hp(b->run)) TRY(add_degrees(b));
  TRY(carry_input_arrays(b));
  if (b->originals.count) TRY(fill_copies(b));
  choose_active(b);
  if (b->originals.count) return STRATA_OK;
  b->out->cells = b->leaves.nodes;
  b->leaves.nodes = NULL;
  return STRATA_OK;
}

strata_status strata_snapshot_create(strata_snapshot **snapshot, const strata_run *run, int number,
                                     strata_error *error) {
  SCOPED_BY(builder_free) snapshot_builder b = {.run = run};
  *snapshot = NULL;
  TRY(find_phase(run, number, &b.phase, error));
  b.form = run->form;
  b.form.time = b.phase->row[COLUMN_TIME];
  TRY(conclude(build(&b), error));
  *snapshot = b.out;
  b.out = NULL;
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

const strata_array *strata_snapshot_scalars(const strata_snapshot *snapshot) { return snapshot->scalars; }
const strata_array *strata_snapshot_vectors(const strata_snapshot *snapshot) { return snapshot->vectors; }

const strata_array *strata_snapshot_find(const strata_snapshot *snapshot, const char *name) {
  for (ptrdiff_t i = 0; i < snapshot->arrays.count; i++)
    if (!strcmp(snapshot->arrays.at[i].name, name)) return &snapshot->arrays.at[i];
  return NULL;
}
