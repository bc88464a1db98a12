#include "mesh/rebuild.h"

typedef struct {
  int *wanted; /* first, so that it can be SCOPED; for each of the model's cells, the highest generation
                  wanted in it */
  const hierarchy *model;
  hierarchy *mesh;
} replay;

static int gather_wanted(const replay *job, int cell) {
  const cell_record own = hierarchy_cell(job->model, cell);
  for (int child = own.first_child; child < own.first_child + own.children; child++)
    job->wanted[cell] = max_int(job->wanted[cell], gather_wanted(job, child));
  return job->wanted[cell];
}

/* `twin` is the model's cell in the same place, or the leaf around it. */
static strata_status grow_under(const replay *job, int cell, int twin) {
  hierarchy *mesh = job->mesh;
  const cell_record own = hierarchy_cell(mesh, cell);
  if (own.generation >= job->wanted[twin]) return STRATA_OK;
  const cell_record model = hierarchy_cell(job->model, twin);
  if (!own.children && !model.children && !mesh->methods->can_divide(mesh, cell)) return STRATA_OK;
  if (!own.children) TRY(mesh->methods->force(mesh, cell));
  const int first = own.children ? own.first_child : hierarchy_cell(mesh, cell).first_child;
  TRY(grow_under(job, first, model.children ? model.first_child : twin));
  return grow_under(job, first + 1, model.children ? model.first_child + 1 : twin);
}

strata_status hierarchy_rebuild(hierarchy **rebuilt, const hierarchy *model, const leaf_mesh *leaves,
                                const int *gain, int degree) {
  const int roots = (int)model->geometry->start->triangles.count;
  SCOPED replay job = {.model = model};
  TRY(ALLOCATE(job.wanted, hierarchy_extent(model).cells));
  TRY(ALLOCATE(*rebuilt, 1));
  job.mesh = *rebuilt;
  TRY(hierarchy_init(job.mesh, model->division, model->geometry, degree));
  memcpy(job.mesh->finest, model->finest, (size_t)roots * sizeof *model->finest);
  for (int k = 0; k < leaves->count; k++)
    job.wanted[leaves->at[k].cell] = leaves->at[k].generation + (gain ? gain[k] : 0);
  for (int root = 0; root < roots; root++) {
    const int cell = model->methods->cell_of_root(root);
    gather_wanted(&job, cell);
    TRY(grow_under(&job, cell, cell));
  }
  return STRATA_OK;
}

void hierarchy_destroy(hierarchy **mesh) {
  if (*mesh) hierarchy_free(*mesh);
  free(*mesh);
  *mesh = NULL;
}
