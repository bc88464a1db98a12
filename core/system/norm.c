#include "system/norm.h"

static bool is_reaction(slot own) { return own.row == own.column && own.row % STATE_ROWS == 0; }

/* density += factor times the slot's term. */
static void add_term(const sample *s, const weak_terms *q, const slot *own, const double *state,
                     double factor, double *density) {
  const int count = s->site->count;
  const double *slope = slot_row(s, q, own - q->slots.at), *a = state + own->row * count,
               *b = state + own->column * count;
  const bool reacts = is_reaction(*own);
  for (int i = 0; i < count; i++) density[i] += factor * (reacts ? fabs(slope[i]) : slope[i]) * a[i] * b[i];
}

void find_norm_density(const sample *s, const weak_terms *q, const double *state, const double *weight,
                       double *density) {
  zero_between(density, 0, s->site->count, sizeof *density);
  EACH_ITEM (own, q->slots)
    if (own->in_norm) add_term(s, q, own, state, weight[own->row / STATE_ROWS], density);
}

/* The `variation` leaves out what a constant changes, and may be NULL. About an axis, a solid's ux has no
 * such term. */
static void add_norm(const sample *s, const weak_terms *q, const double *state, double factor,
                     group_sums *all, group_sums *variation) {
  const equation_system *system = s->form->system;
  EACH_ITEM (own, q->slots) {
    double density[MAX_RULE];
    if (!own->in_norm) continue;
    zero_between(density, 0, s->site->count, sizeof *density);
    add_term(s, q, own, state, factor, density);
    const double sum = long_dot(s->site->count, s->weight, density);
    all->of_group[system->group[own->row / STATE_ROWS]] += sum;
    if (variation && (!is_reaction(*own) || (system->elastic && s->form->geometry->axisymmetric)))
      variation->of_group[system->group[own->row / STATE_ROWS]] += sum;
  }
}

/* A solid can be stressed without strain, as by heat between walls. So its variation is at least this, which
 * the energy of a strain that causes the stress exceeds. */
static double energy_of_stress(const sample *s, const weak_terms *q, const leaf_character *found) {
  double sum = 0;
  for (int k = 0; k < q->rows; k++)
    for (int i = 0; i < s->site->count && q->row[k] % STATE_ROWS; i++)
      sum += s->weight[i] * square(value_row(s, k)[i]);
  return sum / (4 * found->of_field[0].strongest);
}

strata_status add_leaf_norms(const discrete_problem *d, workspace *w, int leaf, int count,
                             double (*locals)[MAX_LOCAL], group_sums *all, group_sums *variation, int degree,
                             leaf_character *found, strata_error *error) {
  const system_mesh *mesh = d->space.mesh;
  const int m = d->space.fields;
  sample *s = &w->sample;
  double solution[MAX_RATED_LOCAL];
  gather_solution(d, leaf, solution);
  for (leaf_integrand it = {0}; next_integrand(mesh, leaf, &it);) {
    const bool inside = it.edge == INSIDE;
    if (!it.q->slots.count) continue;
    TRY(sample_integrand(s, mesh, leaf, &sites_on(&d->space, leaf)->rule[1 + it.edge], solution, it.q, true,
                         error));
    if (inside && found) find_character(s, degree, found);
    for (int i = 0; i < count; i++) {
      find_values(s, locals[i]);
      add_norm(s, it.q, s->state, it.factor, &all[i], i == 0 && inside ? variation : NULL);
    }
    if (inside && found && variation && mesh->form->system->elastic)
      variation->of_group[0] = larger(variation->of_group[0], energy_of_stress(s, it.q, found));
  }
  for (int i = 0; i < count * m; i++) all[i / m].of_group[i % m] = fabs(all[i / m].of_group[i % m]);
  return STRATA_OK;
}

void add_spectrum(const reference_tables *tables, int degree, const double *local, double factor,
                  double *spectrum) {
  const int n = triangle_size(degree);
  double shapes[MAX_NODES], c[MAX_NODES];
  memcpy(shapes, local, (size_t)n * sizeof *shapes);
  shapes[1] -= local[0];
  shapes[2] -= local[0];
  block_product(n, n, MAX_NODES, tables->to_orthonormal, shapes, c);
  for (int k = 1; k <= degree; k++)
    spectrum[k] += factor * long_dot(k + 1, c + triangle_size(k - 1), c + triangle_size(k - 1));
}

/* At a singularity like r^a the error at degree k is like k^-4a, which this allows down to a = 1/4. */
double decay_of(const double *spectrum, int degree) {
  const double slowest = (degree - 1.0) / degree;
  return spectrum[degree] < slowest * spectrum[degree - 1] ? spectrum[degree] / spectrum[degree - 1]
         : spectrum[degree] > 0                            ? slowest
                                                           : 0;
}

double tail_of(const double *spectrum, int p, int top) {
  double tail = spectrum[top] / (1 - decay_of(spectrum, top));
  for (int k = p + 1; k < top; k++) tail += spectrum[k];
  return tail;
}
