#include "transient/gauge.h"

#include <float.h>

#include "fem/point_sources.h"
#include "system/layer.h"
#include "system/missed.h"
#include "transient/path.h"

/* As a share of the coefficients: an error below this may be rounding. */
static const double NOISE = 300 * DBL_EPSILON;

/* A step's error counts at most so often, or no step could pass a jump whose time is unknown. */
static const double MOST_LIVES = 2000;

static const double WAVE_LIVES[2] = {3, 700}, SKIPPED_LIVES = 3;

void gauge_free(gauge *g) {
  reference_destroy(g->tables);
  free(g->at.at);
}

strata_status find_masses(sample *s, double (*masses)[MAX_ORDER]) {
  const equation_system *system = s->form->system;
  double volume = 0;
  TRY(evaluate_program(s, &system->in_time.masses));
  for (int q = 0; q < s->site->count; q++) volume += s->weight[q];
  for (int k = 0; k < MAX_ORDER * system->fields; k++)
    masses[k / MAX_ORDER][k % MAX_ORDER] = long_dot(s->site->count, s->weight, value_row(s, k)) / volume;
  return STRATA_OK;
}

/* ---- Measuring ---- */

typedef struct {
  gauge *g;
  const integrator *stepped;
  const double *misfit;
  bool data_vary;
} measurement;

/* Of one field's coefficients, less a constant. */
static double integral_of_square(const sample *s, const double *local, double less) {
  const int count = s->site->count;
  double values[MAX_RULE], sum = 0;
  block_product(count, shape_count(s->site), PARTS * count, s->site->trials.at + BY_VALUE * count, local,
                values);
  for (int q = 0; q < count; q++) sum += s->weight[q] * square(values[q] - less);
  return sum;
}

/* With what a layer at a wall hides, if the Peclet number there is given. */
static double tail_on_leaf(const gauge *g, int leaf, const double *local, double peclet) {
  const int p = g->solution->solved.space.degree.at[leaf], top = g->solution->reference.space.degree.at[leaf];
  double spectrum[MAX_DEGREE + 1] = {0};
  add_spectrum(g->tables, top, local, 1, spectrum);
  return larger(1, layer_factor(spectrum, p, top, peclet)) * tail_of(spectrum, p, top);
}

/* The state and the step's difference on a leaf, with what is known of the leaf. */
typedef struct {
  double state[MAX_RATED_LOCAL], difference[MAX_ORDER][MAX_LOCAL];
  double masses[MAX_FIELDS][MAX_ORDER], stiffness[MAX_FIELDS];
  leaf_character found;
} leaf_view;

static void measure_field(const measurement *job, const sample *s, int leaf, int field, const leaf_view *v,
                          field_gauge *own) {
  const gauge *g = job->g;
  const modal_space *space = &g->solution->reference.space;
  const int n = shapes_on(space, leaf), m = space->fields;
  const double *u = v->state + field * n, *rate = u + m * n, capacity = v->masses[field][0],
               inertia = v->masses[field][1], reaction = fabs(v->found.of_field[field].reaction),
               volume = v->found.volume * poincare(g->solution->solved.space.degree.at[leaf]),
               *misfit = job->misfit ? job->misfit + (ptrdiff_t)leaf * m + field : NULL;
  own->noise = square(NOISE) * v->stiffness[field] * dot(3, u, u);
  own->lack =
      v->stiffness[field] * (tail_on_leaf(g, leaf, u, peclet_at_wall(space->mesh, leaf, field, &v->found)) +
                             (misfit ? *misfit / volume : 0));
  own->decay = !s->form->system->in_time.smoothed[field] ? 0
               : capacity > 0 ? larger(0, v->stiffness[field] / volume - reaction) / capacity
                              : INFINITY;
  own->change = reaction * integral_of_square(s, u, g->initial_mean[field]);
  own->level = reaction * integral_of_square(s, u, 0);
  const double apart = job->stepped ? integral_of_square(s, v->difference[0] + field * n, 0) : 0;
  own->step_mass = (inertia > 0 ? inertia : capacity) * apart;
  own->step_growth = larger(0, -v->found.of_field[field].reaction) * apart;
  own->capacity = inertia > 0 ? 0 : capacity * v->found.volume;
  if (inertia == 0) return;
  own->lack +=
      inertia * (volume * tail_on_leaf(g, leaf, rate, 0) + (misfit ? misfit[space->degree.count * m] : 0));
  own->variation += inertia * integral_of_square(s, rate, 0);
  if (job->stepped) own->step_kinetic = inertia * integral_of_square(s, v->difference[1] + field * n, 0);
}

static strata_status measure_leaf(void *context, workspace *w, int leaf, strata_error *error) {
  const measurement *job = context;
  const discrete_problem *d = &job->g->solution->reference;
  const system_mesh *mesh = d->space.mesh;
  const int m = d->space.fields, p = job->g->solution->solved.space.degree.at[leaf],
            order = m * shapes_on(&d->space, leaf);
  const triangle t = leaf_triangle(&mesh->leaves, leaf);
  field_gauge *own = job->g->at.at + (ptrdiff_t)leaf * m;
  double pair[2][MAX_LOCAL], missed[MAX_FIELDS] = {0}, skipped[MAX_FIELDS] = {0}, at_corners[3 * MAX_FIELDS];
  group_sums norms[2] = {0}, variation = {0};
  leaf_view v;
  gather_solution(d, leaf, v.state);
  for (int k = 0; job->stepped && k < mesh->form->system->in_time.order; k++)
    gather_local(&d->space, leaf, job->stepped->difference.at + k * d->x.count, v.difference[k]);
  memcpy(pair[0], v.state, (size_t)order * sizeof(double));
  if (job->stepped) memcpy(pair[1], v.difference[0], (size_t)order * sizeof(double));
  TRY(add_leaf_norms(d, w, leaf, job->stepped ? 2 : 1, pair, norms, &variation, p, &v.found, error));
  for (int field = 0; field < m; field++) v.stiffness[field] = stiffness_of(&v.found, field, t.area, p);
  if (job->data_vary)
    TRY(weigh_missed(d, w, leaf, job->g->tables, &v.found, v.stiffness, missed, at_corners, error));
  if (job->stepped && may_skip(mesh->form)) TRY(add_skipped(job->stepped, w, leaf, skipped, error));
  sample_leaf(&w->sample, mesh, leaf, sites_on(&d->space, leaf)->rule, false);
  if (mesh->form->system->in_time.masses.depends & ON_SOLUTION) find_state(&w->sample, v.state);
  TRY(find_masses(&w->sample, v.masses));
  const double weight = mesh->form->has_point_source ? weight_near_sources(mesh->form, &t) : 1;
  for (int field = 0; field < m; field++) {
    own[field] = (field_gauge){.missed = missed[field],
                               .skipped = skipped[field],
                               .variation = weight * fabs(variation.of_group[field]),
                               .step_energy = weight * norms[1].of_group[field]};
    measure_field(job, &w->sample, leaf, field, &v, &own[field]);
    own[field].lack = larger(0, weight * own[field].lack - own[field].noise);
    own[field].missed = larger(0, own[field].missed - own[field].noise);
  }
  return STRATA_OK;
}

strata_status gauge_update(gauge *g, weak_form *form, const integrator *stepped, const double *misfit,
                           strata_error *error) {
  const modal_space *space = &g->solution->reference.space;
  if (!g->tables) TRY(reference_create(&g->tables));
  TRY(RESIZE(g->at, space->degree.count * space->fields));
  form->shift = 1 / g->end_time;
  TRY(for_each_leaf(space, measure_leaf, &(measurement){g, stepped, misfit, data_vary_anywhere(form)},
                    error));
  memset(g->of_group, 0, sizeof g->of_group);
  EACH_ITEM (own, g->at) {
    field_gauge *sum = &g->of_group[form->system->group[(own - g->at.at) % space->fields]];
    *sum = (field_gauge){sum->lack + own->lack,
                         sum->missed + own->missed,
                         0,
                         sum->variation + own->variation,
                         sum->change + own->change,
                         sum->level + own->level,
                         sum->step_energy + own->step_energy,
                         sum->step_mass + own->step_mass,
                         sum->step_kinetic + own->step_kinetic,
                         sum->step_growth + own->step_growth,
                         sum->skipped + own->skipped,
                         sum->capacity + own->capacity,
                         sum->noise + own->noise};
    if (!isfinite(sum->variation + sum->level + sum->lack))
      return GIVE_UP(error, "the solution is too large for double precision");
  }
  return STRATA_OK;
}

/* ---- Judging ---- */

double size_of_group(const gauge *g, int group) {
  return g->of_group[group].variation + smaller(g->of_group[group].change, g->of_group[group].level);
}

static double surviving(const yardstick *by, double decay) {
  return by->until_frame > 0
             ? larger(1 / (1 + decay * by->until_frame), by->step / (by->step + by->until_frame))
             : 1;
}

static double relative(double squared, double size) {
  return squared > 0 ? squared / larger(size, DBL_MIN) : 0;
}

double leaf_error(const gauge *g, const yardstick *by, int leaf) {
  const equation_system *system = g->solution->mesh.form->system;
  const field_gauge *own = g->at.at + (ptrdiff_t)leaf * system->fields;
  double sum = 0;
  for (int field = 0; field < system->fields; field++)
    sum += relative((own[field].lack + own[field].missed) * square(surviving(by, own[field].decay)),
                    by->size[system->group[field]]);
  return smaller(sum, 1e100);
}

/* How often a step's error counts. A wave of frequency z/h cannot lose more than itself, which is
 * WAVE_LIVES[0] + WAVE_LIVES[1]/z^4 times that. */
static double lives_of(const gauge *g, const yardstick *by, int group) {
  const dynamics *in_time = &g->solution->mesh.form->system->in_time;
  const double ratio = g->of_group[group].step_energy / g->of_group[group].step_mass,
               squared_phase = square(by->step) * (in_time->order_of[group] == 2 ? ratio : square(ratio)),
               lives = in_time->smoothed[group] ? 1 / (ratio * by->step)
                                                : WAVE_LIVES[0] + WAVE_LIVES[1] / square(squared_phase);
  return fmax(1, fmin(fmin(MOST_LIVES, g->end_time / by->step), lives)) *
         (in_time->smoothed[group] ? surviving(by, ratio) : 1);
}

/* Such an error grows with the solution, so it counts against the present size, however small that is. */
static bool grows(const field_gauge *own) { return 2 * own->step_growth > own->step_energy; }

/* Where given values move, the two results differ in their rates as they do nowhere else. So there the
 * kinetic energy is taken as the rest's. */
double step_error(const gauge *g, const yardstick *by) {
  double sum = 0;
  for (int group = 0; group < g->solution->reference.space.fields; group++) {
    const field_gauge *own = &g->of_group[group];
    const bool moves = g->solution->mesh.form->system->in_time.rules_change;
    const double squared = own->step_energy +
                           (moves ? smaller(own->step_kinetic, own->step_energy) : own->step_kinetic) -
                           own->noise;
    if (squared > 0)
      sum += grows(own) ? relative(squared * square(fmin(MOST_LIVES, g->end_time / by->step)),
                                   smaller(by->size[group], own->variation + own->level))
                        : relative(squared * square(lives_of(g, by, group)), by->size[group]);
    if (own->capacity > 0)
      sum += relative(square(SKIPPED_LIVES * by->step * own->skipped) / (own->capacity * g->end_time),
                      by->size[group]);
  }
  return sum;
}
