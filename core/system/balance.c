#include "system/balance.h"

/* Integrals of a vector field against the free motions of a body, and of those against each other. */
typedef struct {
  double moment[MOTIONS], size[MOTIONS], mass[MOTIONS * MOTIONS];
  double net[3]; /* along x and y, and about the origin */
} projection;

static void add_moment(projection *p, const body *b, vec2 point, int field, double value) {
  p->net[field] += value;
  p->net[2] += value * (field ? point.x : -point.y);
  for (int k = 0; k < b->free; k++) {
    p->moment[k] += value * free_motion_at(b, k, point, field);
    p->size[k] += fabs(value) * hypot(free_motion_at(b, k, point, 0), free_motion_at(b, k, point, 1));
  }
}

static void add_mass(projection *p, const body *b, const sample *s) {
  for (int i = 0; i < 2 * s->site->count; i++) {
    double z[MOTIONS];
    for (int k = 0; k < b->free; k++) z[k] = free_motion_at(b, k, sample_position(s, i / 2), i % 2);
    for (int k = 0; k < b->free * b->free; k++)
      p->mass[k] += s->weight[i / 2] * z[k / b->free] * z[k % b->free];
  }
}

/* Turns the moments into the coefficients of the projection. */
static void solve_projection(projection *p, const body *b) {
  eliminate(b->free, b->free, p->mass);
  solve_eliminated(b->free, p->mass, p->moment);
}

static double projection_at(const projection *p, const body *b, vec2 point, int field) {
  double sum = 0;
  for (int k = 0; k < b->free; k++) sum += p->moment[k] * free_motion_at(b, k, point, field);
  return sum;
}

/* A stress does no work on a rigid motion, so only the factors of v itself count. */
static void add_load_moments(projection *p, const body *b, const sample *s, const weak_terms *q,
                             double factor) {
  for (int k = 0; k < q->rows; k++)
    for (int i = 0; i < s->site->count && q->row[k] % STATE_ROWS == 0; i++)
      add_moment(p, b, sample_position(s, i), q->row[k] / STATE_ROWS,
                 -factor * s->weight[i] * value_row(s, k)[i]);
}

static strata_status add_leaf_loads(projection *p, const body *b, const discrete_problem *d, int leaf,
                                    sample *s, strata_error *error) {
  static const double REST[MAX_LOCAL] = {0};
  const system_mesh *mesh = d->space.mesh;
  const site *rules = sites_on(&d->space, leaf)->rule;
  for (leaf_integrand it = {0}; next_integrand(mesh, leaf, &it);) {
    TRY(sample_integrand(s, mesh, leaf, &rules[1 + it.edge], REST, it.q, false, error));
    if (it.edge == INSIDE) add_mass(p, b, s);
    add_load_moments(p, b, s, it.q, it.factor);
  }
  return STRATA_OK;
}

static void add_point_loads(projection *of_body, const body_table *bodies, const discrete_problem *d) {
  const system_mesh *mesh = d->space.mesh;
  EACH_ITEM (load, d->given.loads) {
    int side = 0;
    while (mesh->corner.at[side] != load->index / 2) side++;
    const int root = mesh->leaves.at[side / 3].root;
    const body *b = body_of(bodies, mesh->form->start, root);
    const vec3 at =
        geometry_map(mesh->form->geometry, root, leaf_point(&mesh->leaves, side / 3, side % 3)).at;
    add_moment(&of_body[b - bodies->all.at], b, flattened(at), load->index % 2, load->value);
  }
}

static void add_relief(const projection *p, const body *b, discrete_problem *d, int leaf, sample *s) {
  double local[MAX_LOCAL] = {0}, force[MAX_RULE];
  sample_leaf(s, d->space.mesh, leaf, &sites_on(&d->space, leaf)->rule[0], false);
  for (int field = 0; field < 2; field++) {
    for (int q = 0; q < s->site->count; q++) force[q] = -projection_at(p, b, sample_position(s, q), field);
    add_local_load(s, force, local + field * shapes_on(&d->space, leaf));
  }
  scatter_local(&d->space, leaf, local, d->relief.at);
}

strata_status balance_bodies(body_table *bodies, discrete_problem *d, strata_error *error) {
  const system_mesh *mesh = d->space.mesh;
  SCOPED projection *loads = NULL;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  TRY(ALLOCATE(loads, bodies->all.count));
  TRY(workspace_create(&w));
  d->relief.count = 0;
  TRY(EXTEND(d->relief, vector_size(&d->space)));
  for (int k = 0; k < mesh->leaves.count; k++) {
    const body *b = body_of(bodies, mesh->form->start, mesh->leaves.at[k].root);
    if (b->free) TRY(add_leaf_loads(&loads[b - bodies->all.at], b, d, k, &w->sample, error));
  }
  add_point_loads(loads, bodies, d);
  EACH_ITEM (b, bodies->all) {
    projection *p = &loads[b - bodies->all.at];
    b->imbalance = 0;
    b->net_force = (vec2){p->net[0], p->net[1]};
    b->net_moment = p->net[2];
    for (int k = 0; k < b->free; k++)
      if (p->size[k] > 0) b->imbalance = larger(b->imbalance, fabs(p->moment[k]) / p->size[k]);
    solve_projection(p, b);
  }
  for (int k = 0; k < mesh->leaves.count; k++) {
    const body *b = body_of(bodies, mesh->form->start, mesh->leaves.at[k].root);
    if (b->free) add_relief(&loads[b - bodies->all.at], b, d, k, &w->sample);
  }
  return STRATA_OK;
}

strata_status centre_bodies(const body_table *bodies, discrete_problem *d) {
  const system_mesh *mesh = d->space.mesh;
  const start_mesh *start = mesh->form->start;
  SCOPED projection *means = NULL;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  TRY(ALLOCATE(means, bodies->all.count));
  TRY(workspace_create(&w));
  sample *s = &w->sample;
  for (int k = 0; k < mesh->leaves.count; k++) {
    const body *b = body_of(bodies, start, mesh->leaves.at[k].root);
    projection *p = &means[b - bodies->all.at];
    double local[MAX_LOCAL];
    gather_local(&d->space, k, d->x.at, local);
    sample_leaf(s, mesh, k, &sites_on(&d->space, k)->rule[0], false);
    find_values(s, local);
    add_mass(p, b, s);
    for (int i = 0; i < 2 * s->site->count; i++)
      add_moment(p, b, sample_position(s, i / 2), i % 2,
                 s->weight[i / 2] * state_row(s->state, s, i % 2 * STATE_ROWS)[i / 2]);
  }
  EACH_ITEM (b, bodies->all) solve_projection(&means[b - bodies->all.at], b);
  EACH_ITEM (pin, d->pins) {
    const int own = bodies->of_vertex[pin->index / 2];
    pin->value -=
        projection_at(&means[own], &bodies->all.at[own], start->points.at[pin->index / 2], pin->index % 2);
  }
  return STRATA_OK;
}
