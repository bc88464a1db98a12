#include "hp/indicator.h"

#include "fem/oscillation.h"

enum { GRAIN = 128 };

typedef struct {
  const hp_system *system;
  const hp_load *load;
  const double *x;
  const hp_function *u;
  double *residuals; /* at the space's places: of the local problem, with its inner modes eliminated */
  double *squared;
} measurement;

static double *residual_of(const measurement *job, int leaf) {
  return job->residuals + job->system->space.place.at[leaf];
}

/* Takes the steps from `first` up to `end` of the elimination, and returns the energy that they account for.
 */
KERNEL double eliminate_load(int m, int first, int end, const double *restrict a, double *restrict r) {
  double energy = 0;
  for (int j = first; j < end; j++) {
    energy += r[j] * a[j * m + j] * r[j];
    for (int i = j + 1; i < m; i++) r[i] -= a[j * m + i] * r[j];
  }
  return energy;
}

VECTORIZED strata_status find_residuals(void *context, piece leaves, strata_error *error) {
  (void)error;
  const measurement *job = context;
  const hp_space *space = &job->system->space;
  for (int k = leaves.begin; k < leaves.end; k++) {
    const int p = space->degree.at[k], m = local_size(p), inner = inner_shapes(p);
    const hp_element *e = element_on(&job->system->elements, k);
    double rim[MAX_RIM], *r = residual_of(job, k);
    gather_rim(p, space, k, job->x, rim);
    block_product(m, rim_shapes(p), element_shapes(p), element_at(e, inner, first_rim_shape(p)), rim, r);
    for (int i = 0; i < m; i++) r[i] = job->load->of_leaf.at[space->place.at[k] + inner + i] - r[i];
    job->squared[k] = eliminate_load(m, 0, p - 1, local_matrix(e), r);
  }
  return STRATA_OK;
}

/* What crosses a contact is a load on both its sides. */
static strata_status add_contact(const measurement *job, const seam_edge *s, strata_error *error) {
  const hp_space *space = &job->system->space;
  const int degree = space->sides.at[number_of_side(s->at[0])].degree;
  double jump[MAX_DEGREE + 1];
  contact_matrix mass;
  jump_across(space, s, job->x, jump);
  TRY(integrate_contact(space, s, degree + 1, mass, error));
  for (int which = 0; which < 2; which++)
    for (int k = 2, leaf = s->at[which].triangle; k <= degree + 1; k++)
      residual_of(job, leaf)[local_mode(space->degree.at[leaf], s->at[which].edge, k)] +=
          (which ? 1 : -1) * mode_sign(&space->sides.at[number_of_side(s->at[which])], k) *
          dot(degree + 1, mass[k], jump);
  return STRATA_OK;
}

/* Beyond the modes that both leaves try, the flux of u is taken to be right. */
KERNEL void share_residuals(const measurement *job, int side, double *r) {
  const hp_space *space = &job->system->space;
  const hp_side *s = &space->sides.at[side];
  const int p = space->degree.at[side / 3], e = side % 3;
  for (int k = s->degree + 2; k <= p + 1; k++) r[local_mode(p, e, k)] = 0;
  if (s->other < 0 || !s->sign) return;
  const int across = s->other / 3;
  const double scale = element_on(&job->system->elements, side / 3)->scale,
               share = scale / (scale + element_on(&job->system->elements, across)->scale),
               *other = residual_of(job, across);
  for (int k = 2; k <= s->degree + 1; k++) {
    double *own = &r[local_mode(p, e, k)];
    *own = share * (*own + s->sign * mode_sign(s, k) * mode_sign(&space->sides.at[s->other], k) *
                               other[local_mode(space->degree.at[across], s->other % 3, k)]);
  }
}

static strata_status find_oscillation(const measurement *job, int leaf, double *oscillation,
                                      strata_error *error) {
  const hp_space *space = &job->system->space;
  const hp_element *e = element_on(&job->system->elements, leaf);
  const triangle t = leaf_triangle(&space->leaves, leaf);
  const double *c = coefficients_of(job->u, leaf), corners[3] = {c[0], c[0] + c[1], c[0] + c[2]};
  data_error found;
  TRY(find_data_error(
      &(solved_triangle){space->d->form, &tables_of(space, leaf)->nodal, &t, e->scale, corners, false},
      &found, error));
  *oscillation = found.plain + e->scale * job->system->given.jumps.at[leaf] +
                 found.of_square * dot(3, corners, corners) / 3;
  if (found.of_energy != 0)
    *oscillation += found.of_energy * fabs(energy_on_leaf(job->system, job->u, leaf, c[0]));
  return STRATA_OK;
}

VECTORIZED strata_status measure_piece(void *context, piece leaves, strata_error *error) {
  const measurement *job = context;
  const hp_space *space = &job->system->space;
  const weak_form *form = space->d->form;
  for (int k = leaves.begin; k < leaves.end; k++) {
    const int p = space->degree.at[k], m = local_size(p);
    const leaf *own = &space->leaves.at[k];
    const double weight = weight_of_leaf(space, k);
    double r[MAX_SHAPES], oscillation = 0;
    memcpy(r, residual_of(job, k), (size_t)m * sizeof *r);
    for (int e = 0; e < 3; e++) share_residuals(job, 3 * k + e, r);
    job->squared[k] += eliminate_load(m, p - 1, m, local_matrix(element_on(&job->system->elements, k)), r);
    if (has_data_terms(form, own->root, own->tags)) TRY(find_oscillation(job, k, &oscillation, error));
    job->squared[k] =
        oscillation + (condition_over(space, k) ? 0 : larger(job->squared[k], job->load->oscillation.at[k]));
    job->squared[k] *= weight;
  }
  return STRATA_OK;
}

strata_status measure_indicators(const hp_system *system, const hp_load *load, const double *x,
                                 const hp_function *u, double *squared, strata_error *error) {
  const hp_space *space = &system->space;
  SCOPED double *residuals = NULL;
  TRY(ALLOCATE(residuals, load->of_leaf.count));
  measurement job = {system, load, x, u, residuals, squared};
  TRY(parallel_for(space->threads, space->leaves.count, GRAIN, find_residuals, &job, error));
  EACH_ITEM (s, space->coupling.seam)
    if (s->condition->kind == CONTACT) TRY(add_contact(&job, s, error));
  return parallel_for(space->threads, space->leaves.count, GRAIN, measure_piece, &job, error);
}
