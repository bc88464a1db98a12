#include "system/estimate.h"

#include <float.h>

#include "fem/point_sources.h"
#include "system/layer.h"
#include "system/missed.h"

/* The reference follows a wave while k h/p is below this, which is three nodes to a wavelength; and while it
 * differs from the solution by less than that share. */
static const double MOST_PHASE = 2, MOST_WAVE_ERROR = 0.5;

/* The share of a wave's error that stays where it shows, since quadrature and given values can cause it too.
 */
static const double KEPT_OF_WAVE = 0.2;

/* A variation counts as at least so many times its rounding. */
static const double ABOVE_ROUNDING = 3e4;

void estimate_free(system_estimate *e) {
  reference_destroy(e->tables);
  free(e->coarse.at);
  free(e->of_leaf.at);
  free(e->of_group.at);
  free(e->stiffness.at);
  free(e->missed.at);
}

void find_spectrum(const system_estimate *e, int leaf, const double *x, const double *weight,
                   double *spectrum) {
  const modal_space *space = &e->reference->space;
  double local[MAX_LOCAL];
  gather_local(space, leaf, x, local);
  zero_between(spectrum, 0, MAX_DEGREE + 1, sizeof *spectrum);
  for (int field = 0; field < space->fields; field++)
    add_spectrum(e->tables, space->degree.at[leaf], local + field * shapes_on(space, leaf),
                 weight[field] * e->stiffness.at[(ptrdiff_t)leaf * space->fields + field], spectrum);
}

void find_own_spectrum(const system_estimate *e, int leaf, double *spectrum) {
  const double one = 1;
  const vector_family all = e->family.count ? e->family : (vector_family){1, e->reference->x.at, &one};
  zero_between(spectrum, 0, MAX_DEGREE + 1, sizeof *spectrum);
  for (int k = 0; k < all.count; k++) {
    double own[MAX_DEGREE + 1];
    find_spectrum(e, leaf, all.vectors + k * e->reference->x.count, e->weight, own);
    for (int degree = 0; degree <= MAX_DEGREE; degree++) spectrum[degree] += all.weights[k] * own[degree];
  }
}

double missed_share(const system_estimate *e, int leaf, const double *z) {
  const modal_space *space = &e->reference->space;
  const int m = space->fields;
  double sum = 0;
  for (int k = 0; e->missed.count && k < 3 * m; k++)
    sum +=
        e->missed.at[3 * (ptrdiff_t)leaf * m + k] * z[space->mesh->corner.at[3 * leaf + k % 3] * m + k / 3];
  return fabs(sum);
}

/* ---- One leaf ---- */

/* Multiplies the squared differences by what lies beyond the reference. Returns the slowest decay. Without
 * `found` it sees no layers, as is right where the difference may have been carried there. */
static double saturate(const system_estimate *e, int leaf, const double *fine, const leaf_character *found,
                       group_sums *squared) {
  const modal_space *space = &e->reference->space;
  const int *group = space->mesh->form->system->group, top = space->degree.at[leaf];
  double slowest = 0;
  for (int first = 0; first < space->fields; first++) {
    double spectrum[MAX_DEGREE + 1] = {0}, seen = 0, peclet = 0;
    for (int field = first; field < space->fields; field++) {
      if (group[field] != first) continue;
      add_spectrum(e->tables, top, fine + field * triangle_size(top), 1, spectrum);
      if (found) peclet = larger(peclet, peclet_at_wall(space->mesh, leaf, field, found));
    }
    for (int k = e->solved->space.degree.at[leaf] + 1; k <= top; k++) seen += spectrum[k];
    const double decay = decay_of(spectrum, top),
                 beyond = seen > 0 ? spectrum[top] / seen * decay / (1 - decay) : 0;
    squared->of_group[first] *=
        larger(1 + beyond, layer_factor(spectrum, e->solved->space.degree.at[leaf], top, peclet));
    slowest = larger(slowest, decay);
  }
  return slowest;
}

static void gather_difference(const modal_space *space, int leaf, const double *fine, const double *coarse,
                              double *of_fine, double *of_coarse, double *difference) {
  gather_local(space, leaf, fine, of_fine);
  gather_local(space, leaf, coarse, of_coarse);
  for (int i = 0; i < space->fields * shapes_on(space, leaf); i++) difference[i] = of_fine[i] - of_coarse[i];
}

typedef struct {
  double *energies; /* first, so that it can be SCOPED; for each leaf and field: of ENERGY_KINDS */
  system_estimate *e;
  double *phases; /* for each leaf: k h/p, and k; in the same allocation */
} survey_job;

enum { WHOLE, VARIATION, ROUNDING, ENERGY_KINDS };

static strata_status add_missed(system_estimate *e, workspace *w, int leaf, const leaf_character *found,
                                group_sums *squared, strata_error *error) {
  const equation_system *system = e->reference->space.mesh->form->system;
  const ptrdiff_t first = (ptrdiff_t)leaf * system->fields;
  double of_field[MAX_FIELDS];
  TRY(weigh_missed(e->reference, w, leaf, e->tables, found, e->stiffness.at + first, of_field,
                   e->missed.at + 3 * first, error));
  for (int field = 0; field < system->fields; field++)
    squared->of_group[system->group[field]] += of_field[field];
  return STRATA_OK;
}

static double longest_edge(const leaf_mesh *leaves, int k) {
  const affine_map f = leaf_map(leaves, k);
  return larger(larger(norm(f.e1), norm(f.e2)), distance(f.e1, f.e2));
}

static strata_status estimate_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  const survey_job *job = context;
  system_estimate *e = job->e;
  const modal_space *space = &e->reference->space;
  const system_mesh *mesh = space->mesh;
  const int m = space->fields, p = e->solved->space.degree.at[leaf], top = space->degree.at[leaf];
  const triangle t = leaf_triangle(&mesh->leaves, leaf);
  double fine[MAX_LOCAL], locals[2][MAX_LOCAL],
      *energies = job->energies + (ptrdiff_t)leaf * m * ENERGY_KINDS;
  group_sums sums[2] = {0}, variation = {0};
  leaf_character found = {0};
  gather_difference(space, leaf, e->reference->x.at, e->coarse.at, fine, locals[0], locals[1]);
  TRY(add_leaf_norms(e->reference, w, leaf, 2, locals, sums, &variation, p, &found, error));
  e->of_leaf.at[leaf] = (leaf_estimate){
      .decay = (float)saturate(e, leaf, fine, mesh->form->analysis == TRANSIENT ? NULL : &found, &sums[1])};
  const double longest = longest_edge(&mesh->leaves, leaf),
               slenderness = larger(1, square(longest) / (4 * t.area));
  for (int field = 0; field < m; field++) {
    const field_character *own = &found.of_field[field];
    const double *corners = fine + field * triangle_size(top),
                 stiffness = stiffness_of(&found, field, t.area, p);
    e->stiffness.at[(ptrdiff_t)leaf * m + field] = stiffness;
    e->of_leaf.at[leaf].peclet = (float)larger(e->of_leaf.at[leaf].peclet, smaller(own->peclet, FLT_MAX));
    energies[ENERGY_KINDS * mesh->form->system->group[field] + ROUNDING] +=
        square(DBL_EPSILON * top) * (slenderness * stiffness + own->strongest * found.volume / t.area) *
        (1 + smaller(own->peclet, 1e6)) * dot(3, corners, corners);
  }
  if (e->missed.count) TRY(add_missed(e, w, leaf, &found, &sums[1], error));
  const double weight = mesh->form->has_point_source ? weight_near_sources(mesh->form, &t) : 1;
  for (int field = 0; field < m; field++) {
    e->of_group.at[(ptrdiff_t)leaf * m + field] = weight * sums[1].of_group[field];
    energies[ENERGY_KINDS * field + WHOLE] = sums[0].of_group[field];
    energies[ENERGY_KINDS * field + VARIATION] = weight * fabs(variation.of_group[field]);
  }
  const double wave_number = sqrt(found.squared_wave_number);
  job->phases[2 * (ptrdiff_t)leaf + 1] = wave_number;
  job->phases[2 * (ptrdiff_t)leaf] = wave_number * longest / top;
  return STRATA_OK;
}

/* ---- All leaves ---- */

static void weigh_groups(system_estimate *e, const double *energies) {
  const modal_space *space = &e->reference->space;
  const int m = space->fields;
  double sums[MAX_FIELDS * ENERGY_KINDS] = {0}, size[MAX_FIELDS], largest = 0, rounding = 0;
  for (ptrdiff_t i = 0; i < space->degree.count * m * ENERGY_KINDS; i++)
    sums[i % (m * ENERGY_KINDS)] += energies[i];
  e->energy = e->variation = 0;
  for (int g = 0; g < m; g++) {
    sums[ENERGY_KINDS * g + VARIATION] = larger(sums[ENERGY_KINDS * g + VARIATION], e->least_variation[g]);
    size[g] = larger(sums[ENERGY_KINDS * g + VARIATION],
                     square(ABOVE_ROUNDING) * sums[ENERGY_KINDS * g + ROUNDING]);
    largest = larger(largest, size[g]);
  }
  for (int g = 0; g < m; g++) {
    const double own = size[space->mesh->form->system->group[g]];
    e->weight[g] = own > 0 ? largest / own : 1;
    e->energy += e->weight[g] * sums[ENERGY_KINDS * g + WHOLE];
    e->variation = larger(e->variation, e->weight[g] * sums[ENERGY_KINDS * g + VARIATION]);
    rounding += e->weight[g] * sums[ENERGY_KINDS * g + ROUNDING];
  }
  e->rounding = sqrt(rounding);
}

/* A wave's error shows far from the leaves that cause it. So it is shared out by what each leaf lacks of the
 * reference. */
static strata_status share_wave_error(system_estimate *e) {
  const modal_space *space = &e->reference->space;
  SCOPED double *lack = NULL;
  double total = 0;
  TRY(ALLOCATE(lack, space->degree.count));
  for (int k = 0; k < space->degree.count; k++) {
    double spectrum[MAX_DEGREE + 1];
    find_own_spectrum(e, k, spectrum);
    for (int degree = e->solved->space.degree.at[k] + 1; degree <= space->degree.at[k]; degree++)
      lack[k] += spectrum[degree];
    lack[k] = smaller(lack[k] / (1 - e->of_leaf.at[k].decay), e->of_leaf.at[k].squared);
    total += lack[k];
  }
  for (int k = 0; k < space->degree.count && total > 0; k++) {
    double *own = &e->of_leaf.at[k].squared;
    *own = (1 - KEPT_OF_WAVE) * square(e->error) * (lack[k] / total) + KEPT_OF_WAVE * *own;
  }
  return STRATA_OK;
}

/* A leaf that cannot follow the wave has at least its share of the whole variation as its error. */
static strata_status judge_waves(system_estimate *e, const double *phases) {
  const system_mesh *mesh = e->reference->space.mesh;
  ptrdiff_t worst = 0;
  double largest = 0;
  for (ptrdiff_t k = 0; k < mesh->leaves.count; k++) {
    if (phases[2 * k] > phases[2 * worst]) worst = k;
    largest = larger(largest, phases[2 * k + 1]);
  }
  e->coarse_for_waves = -1;
  if (mesh->form->analysis == TRANSIENT || largest * mesh->form->start->plane.diameter <= M_PI ||
      e->error == 0)
    return STRATA_OK;
  TRY(share_wave_error(e));
  for (int k = 0; k < mesh->leaves.count; k++)
    if (phases[2 * (ptrdiff_t)k] > MOST_PHASE)
      e->of_leaf.at[k].squared =
          larger(e->of_leaf.at[k].squared, larger(e->variation, square(e->error)) *
                                               leaf_area(&mesh->leaves, k) / mesh->form->geometry->area);
  if (phases[2 * worst] > MOST_PHASE ||
      e->error > MOST_WAVE_ERROR * sqrt(e->variation) + ABOVE_ROUNDING * e->rounding)
    e->coarse_for_waves = (int)worst;
  return STRATA_OK;
}

strata_status estimate_system(system_estimate *e, strata_error *error) {
  const modal_space *space = &e->reference->space;
  const ptrdiff_t leaves = space->degree.count, m = space->fields;
  SCOPED survey_job job = {.e = e};
  if (!e->tables) TRY(reference_create(&e->tables));
  TRY(RESIZE(e->coarse, vector_size(space)));
  TRY(RESIZE(e->of_leaf, leaves));
  TRY(RESIZE(e->of_group, leaves * m));
  TRY(RESIZE(e->stiffness, leaves * m));
  e->missed.count = 0;
  if (data_vary_anywhere(space->mesh->form)) TRY(EXTEND(e->missed, 3 * leaves * m));
  TRY(ALLOCATE(job.energies, leaves * (m * ENERGY_KINDS + 2)));
  job.phases = job.energies + leaves * m * ENERGY_KINDS;
  copy_between(&e->solved->space, e->solved->x.at, space, e->coarse.at);
  TRY(for_each_leaf(space, estimate_leaf, &job, error));
  weigh_groups(e, job.energies);
  double total = 0;
  for (ptrdiff_t i = 0; i < leaves * m; i++) {
    e->of_leaf.at[i / m].squared += e->weight[i % m] * e->of_group.at[i];
    e->of_leaf.at[i / m].energy += e->weight[i % m] * job.energies[i * ENERGY_KINDS + VARIATION];
    total += e->weight[i % m] * e->of_group.at[i];
  }
  if (!isfinite(total + e->energy)) return GIVE_UP(error, "the solution is too large for double precision");
  e->error = sqrt(total);
  return judge_waves(e, job.phases);
}

typedef struct {
  const system_estimate *e;
  const double *fine, *coarse;
  double *of_group;
} comparison;

static strata_status compare_on_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  const comparison *job = context;
  const discrete_problem *reference = job->e->reference;
  const int m = reference->space.fields;
  double fine[MAX_LOCAL], coarse[MAX_LOCAL], difference[1][MAX_LOCAL];
  group_sums squared = {0};
  gather_difference(&reference->space, leaf, job->fine, job->coarse, fine, coarse, difference[0]);
  TRY(add_leaf_norms(reference, w, leaf, 1, difference, &squared, NULL, 0, NULL, error));
  const double share = share_of_reference(saturate(job->e, leaf, fine, NULL, &squared));
  for (int field = 0; field < m; field++)
    job->of_group[(ptrdiff_t)leaf * m + field] = share * squared.of_group[field];
  return STRATA_OK;
}

strata_status compare_functions(const system_estimate *e, const double *fine, const double *coarse,
                                double *of_group, strata_error *error) {
  return for_each_leaf(&e->reference->space, compare_on_leaf, &(comparison){e, fine, coarse, of_group},
                       error);
}
