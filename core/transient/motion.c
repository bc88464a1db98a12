#include "transient/motion.h"

#include "mesh/division.h"
#include "mesh/rebuild.h"
#include "system/finer.h"
#include "system/integrals.h"
#include "system/missed.h"
#include "system/transfer.h"
#include "transient/conserve.h"

static strata_status take_hierarchy(motion *m, strata_error *error) {
  system_solution *s = &m->base;
  s->mesh.hierarchy = m->mesh;
  TRY(RESIZE(s->degree, hierarchy_extent(m->mesh).cells));
  memset(s->degree.at, m->degree, (size_t)s->degree.count);
  for (int k = 0; k < 2; k++) m->integrators[k].factored = 0;
  TRY(form_set_time(m->form, m->time, error));
  TRY(follow_mesh(s, error));
  if (data_vary_anywhere(m->form)) TRY(prepare_finer_rule(&s->reference.space));
  return RESIZE(m->births, s->mesh.leaves.count);
}

strata_status motion_init(motion *m, weak_form *form, int degree, int threads, interruption interrupt,
                          strata_error *error) {
  *m = (motion){
      .form = form,
      .degree = degree,
      {{form, &m->base.jacobians[SOLVED], .order = 3}, {form, &m->base.jacobians[REFERENCE], .order = 4}},
      {.solution = &m->base}};
  TRY(ALLOCATE(m->mesh, 1));
  TRY(hierarchy_init(m->mesh, division_at(0), form->geometry, 1));
  TRY(system_solution_init(&m->base, form, m->mesh, degree, threads, true, interrupt));
  TRY(take_hierarchy(m, error));
  EACH_ITEM (birth, m->births) *birth = 0;
  return STRATA_OK;
}

void motion_free(motion *m) {
  system_solution_free(&m->base);
  hierarchy_destroy(&m->mesh);
  for (int k = 0; k < 2; k++) integrator_free(&m->integrators[k]);
  gauge_free(&m->gauge);
  free(m->births.at);
}

/* ---- Another mesh ---- */

typedef struct {
  hierarchy *mesh;
  leaf_mesh leaves;
  field_list states[2];
  int_list births;
  int *over; /* for each of its leaves, the new one that has its centroid */
  workspace *w;
} earlier_mesh;

static void earlier_free(earlier_mesh *old) {
  hierarchy_destroy(&old->mesh);
  leaves_free(&old->leaves);
  for (int k = 0; k < 2; k++) fields_free(&old->states[k]);
  free(old->births.at);
  free(old->over);
  workspace_release(&old->w);
}

static strata_status export_state(const discrete_problem *d, field_list *fields) {
  SCOPED double *state = NULL;
  TRY(ALLOCATE(state, state_size(d)));
  read_state(d, state);
  return export_vectors(&d->space, (int)(state_size(d) / d->x.count), state, fields);
}

static void add_integrals(const discrete_problem *d, const sample *s, const double *local, int leaf,
                          double sign, double *lost) {
  const int m = d->space.fields, count = rated_fields(s->form->system);
  double integrals[(1 + MAX_ORDER) * MAX_FIELDS];
  integrate_fields(s, count, local, integrals);
  for (int k = 0; k < count; k++)
    lost[(k / m * d->space.degree.count + leaf) * m + k % m] += sign * integrals[k];
}

/* Only a leaf that is coarser than before, or has a lower degree, can lose anything. */
static strata_status keep_integrals(discrete_problem *d, const earlier_mesh *old, const field_list *state) {
  const system_mesh *mesh = d->space.mesh;
  sample *s = &old->w->sample;
  SCOPED double *lost = NULL;
  SCOPED bool *loses = NULL;
  double local[MAX_RATED_LOCAL];
  bool any = false;
  TRY(ALLOCATE(lost, state->count * mesh->leaves.count));
  TRY(ALLOCATE(loses, mesh->leaves.count));
  for (int k = 0; k < old->leaves.count; k++) {
    const int leaf = old->over[k], degree = state->at->degree[k],
              gain = mesh->leaves.at[leaf].generation - old->leaves.at[k].generation;
    if (gain > 0 || (gain == 0 && d->space.degree.at[leaf] >= degree)) continue;
    const triangle t = leaf_triangle(&old->leaves, k);
    local_of_fields((int)state->count, state->at, k, degree, local);
    sample_triangle(s, mesh->form, &t, -1, mesh->tables.of_degree[degree]->rule, false);
    add_integrals(d, s, local, leaf, 1, lost);
    any = loses[leaf] = true;
  }
  for (int leaf = 0; leaf < mesh->leaves.count; leaf++) {
    if (!loses[leaf]) continue;
    gather_solution(d, leaf, local);
    sample_leaf(s, mesh, leaf, sites_on(&d->space, leaf)->rule, false);
    add_integrals(d, s, local, leaf, -1, lost);
  }
  return any ? restore_integrals(d, lost) : STRATA_OK;
}

static strata_status import_state(discrete_problem *d, const earlier_mesh *old, const field_list *fields,
                                  bool conforms) {
  SCOPED double *state = NULL;
  TRY(ALLOCATE(state, state_size(d)));
  TRY(interpolate_fields(&d->space, &(origin){old->mesh, hierarchy_extent(old->mesh), &old->leaves},
                         (int)fields->count / d->space.fields, fields->at, state));
  write_state(d, state);
  if (conforms) conform(&d->given, d->x.at);
  return keep_integrals(d, old, fields);
}

strata_status motion_remesh(motion *m, const int *gain, strata_error *error) {
  SCOPED_BY(earlier_free) earlier_mesh old = {m->mesh, m->base.mesh.leaves, .births = m->births};
  const leaf_mesh *leaves = &m->base.mesh.leaves;
  m->mesh = NULL;
  m->base.mesh.leaves = (leaf_mesh){0};
  m->births = (int_list){0};
  for (int k = 0; k < 2; k++) TRY(export_state(problem_of(m, k), &old.states[k]));
  TRY(hierarchy_rebuild(&m->mesh, old.mesh, &old.leaves, gain, 1));
  TRY(take_hierarchy(m, error));
  TRY(workspace_create(&old.w));
  TRY(ALLOCATE(old.over, old.leaves.count));
  EACH_ITEM (birth, m->births) *birth = m->frame;
  for (int k = 0; k < old.leaves.count; k++) {
    const int leaf = old.over[k] =
        leaf_under(&(origin){m->mesh, m->base.mesh.extent, leaves}, &old.leaves, k);
    if (leaves->at[leaf].generation == old.leaves.at[k].generation) m->births.at[leaf] = old.births.at[k];
  }
  for (int k = 0; k < 2; k++) TRY(import_state(problem_of(m, k), &old, &old.states[k], m->settled));
  /* The given values have their own fit on the new mesh, but their rates have not. */
  m->settled &= m->form->system->in_time.order == 1 || !m->form->system->in_time.rules_change;
  return STRATA_OK;
}
