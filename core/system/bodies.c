#include "system/bodies.h"

#include "base/sets.h"

/* A motion is free if the conditions hold it by less than this share of the one that they hold best. */
static const double FREE = 1e-12;

void bodies_free(body_table *bodies) {
  free(bodies->all.at);
  free(bodies->of_vertex);
}

/* ---- Pieces ---- */

static strata_status join_vertices(body_table *bodies, const weak_form *form) {
  const start_mesh *start = form->start;
  TRY(sets_create(&bodies->of_vertex, start->points.count));
  int *sets = bodies->of_vertex;
  for (int side = 0; side < side_count(start); side++) {
    const int partner = label_of(start, side)->partner;
    sets_join(sets, side_vertex(start, side, 0), side_vertex(start, side, 1));
    if (partner >= 0) sets_join(sets, side_vertex(start, side, 0), side_vertex(start, partner, 0));
  }
  for (int v = 0; v < start->points.count;
       v++) { /* a set's first member comes first, and has its body by then */
    if (sets[v] == v) TRY(PUSH(bodies->all, (body){v, .centre = start->points.at[v]}));
    sets[v] = sets[v] == v ? (int)bodies->all.count - 1 : sets[sets[v]];
    body *own = &bodies->all.at[sets[v]];
    own->radius = larger(own->radius, distance(own->centre, start->points.at[v]));
  }
  return STRATA_OK;
}

const body *find_unheld(const body_table *bodies, const discrete_problem *d, int *field) {
  const int m = d->space.fields;
  EACH_ITEM (b, bodies->all)
    for (*field = 0; *field < m; ++*field) {
      bool held = false;
      for (int v = b->vertex; v < d->space.mesh->form->start->points.count && !held; v++)
        held = &bodies->all.at[bodies->of_vertex[v]] == b && d->given.fixed.at[v * m + *field];
      if (!held) return b;
    }
  return NULL;
}

/* ---- Free motions ---- */

/* The sum of z z' over all that the conditions ask to vanish. */
typedef double restraint[MOTIONS][MOTIONS];

static void restrain(restraint sum, const double z[MOTIONS]) {
  for (int k = 0; k < MOTIONS * MOTIONS; k++)
    sum[k / MOTIONS][k % MOTIONS] += z[k / MOTIONS] * z[k % MOTIONS];
}

/* A load that follows the displacement, such as a spring's. A nonlinear one may have no slope at rest. */
static void restrain_by_load(restraint sum, const body *b, const sample *s, const weak_terms *q) {
  for (int i = 0; i < 2 * s->site->count; i++) {
    double force[MOTIONS] = {0}, z[MOTIONS], size = 0;
    EACH_ITEM (own, q->slots) {
      if (own->row != i % 2 * STATE_ROWS || own->column % STATE_ROWS) continue;
      const double slope =
          q->nonlinear && own->column == own->row ? 1 : slot_row(s, q, own - q->slots.at)[i / 2];
      motions_at(b, sample_position(s, i / 2), own->column / STATE_ROWS, z);
      for (int k = 0; k < MOTIONS; k++) force[k] += slope * z[k];
      size += fabs(slope);
    }
    for (int k = 0; k < MOTIONS && size > 0; k++) force[k] /= size;
    restrain(sum, force);
  }
}

static strata_status restrain_by_leaf(restraint sum, const body *b, const system_mesh *mesh,
                                      const degree_sites *sites, int leaf, sample *s, strata_error *error) {
  static const double REST[MAX_LOCAL] = {0};
  const weak_terms *q = &mesh->form->system->equation;
  TRY(sample_integrand(s, mesh, leaf, &sites->rule[0], REST, q, true, error));
  restrain_by_load(sum, b, s, q);
  for (int k = 0; mesh->leaves.at[leaf].tags && k < 6; k++) {
    const site *edge = &sites->rule[1 + k / 2];
    const boundary_condition *rule = rule_on(mesh, k % 2, 3 * leaf + k / 2);
    double factor, z[MOTIONS];
    if ((q = flux_rule_on(mesh, k % 2, 3 * leaf + k / 2, &factor))) {
      TRY(sample_integrand(s, mesh, leaf, edge, REST, q, true, error));
      restrain_by_load(sum, b, s, q);
    } else if (rule && rule->kind == DIRICHLET) { /* a curve holds more than its ends do */
      sample_leaf(s, mesh, leaf, edge, false);
      motions_at(b, sample_position(s, edge->count / 2), k % 2, z);
      restrain(sum, z);
    }
  }
  return STRATA_OK;
}

static void restrain_by_vertices(restraint *sums, const body_table *bodies, const discrete_problem *d) {
  const vec2_list *points = &d->space.mesh->form->start->points;
  double z[MOTIONS], master[MOTIONS];
  for (int i = 0; i < 2 * points->count; i++) {
    motions_at(&bodies->all.at[bodies->of_vertex[i / 2]], points->at[i / 2], i % 2, z);
    if (d->given.fixed.at[i]) restrain(sums[bodies->of_vertex[i / 2]], z);
  }
  EACH_ITEM (t, d->given.ties.all) {
    if (t->node >= 2 * points->count || t->master >= 2 * points->count) continue;
    const int own = bodies->of_vertex[t->node / 2];
    const bool joins = own != bodies->of_vertex[t->master / 2];
    motions_at(&bodies->all.at[own], points->at[t->node / 2], t->node % 2, z);
    motions_at(&bodies->all.at[own], points->at[t->master / 2], t->master % 2, master);
    for (int k = 0; k < MOTIONS && !joins; k++) z[k] -= t->sign * master[k];
    restrain(sums[own], z);
  }
}

/* Elimination with the largest pivot, on the combinations that it has made. What has no pivot is free. */
static void find_free_motions(body *b, restraint sum) {
  double combination[MOTIONS][MOTIONS] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
  const double least = FREE * larger(sum[0][0], larger(sum[1][1], sum[2][2]));
  bool held[MOTIONS] = {false};
  for (int step = 0; step < MOTIONS; step++) {
    int k = -1;
    for (int i = 0; i < MOTIONS; i++)
      if (!held[i] && sum[i][i] > (k < 0 ? least : sum[k][k])) k = i;
    if (k < 0) break;
    held[k] = true;
    for (int i = 0; i < MOTIONS; i++) {
      const double multiplier = held[i] ? 0 : sum[i][k] / sum[k][k];
      for (int j = 0; j < MOTIONS; j++) {
        sum[i][j] -= multiplier * sum[k][j];
        combination[i][j] -= multiplier * combination[k][j];
      }
    }
  }
  for (int i = 0; i < MOTIONS; i++)
    if (!held[i]) memcpy(b->motion[b->free++], combination[i], sizeof *combination);
}

/* Each pin goes where its motion is largest, and the later motions are changed so as not to move it. */
static void choose_pins(body_table *bodies, const vec2_list *points) {
  for (int k = 0; k < MOTIONS; k++) {
    EACH_ITEM (b, bodies->all) b->pin[k] = 2 * b->vertex;
    for (int i = 0; i < 2 * points->count; i++) {
      body *b = &bodies->all.at[bodies->of_vertex[i / 2]];
      if (fabs(free_motion_at(b, k, points->at[i / 2], i % 2)) >
          fabs(free_motion_at(b, k, points->at[b->pin[k] / 2], b->pin[k] % 2)))
        b->pin[k] = i;
    }
    EACH_ITEM (b, bodies->all)
      for (int later = k + 1; later < b->free; later++) {
        const vec2 at = points->at[b->pin[k] / 2];
        const double share =
            free_motion_at(b, later, at, b->pin[k] % 2) / free_motion_at(b, k, at, b->pin[k] % 2);
        for (int j = 0; j < MOTIONS; j++) b->motion[later][j] -= share * b->motion[k][j];
      }
  }
}

strata_status find_bodies(body_table *bodies, const discrete_problem *d, strata_error *error) {
  const system_mesh *mesh = d->space.mesh;
  const weak_form *form = mesh->form;
  TRY(join_vertices(bodies, form));
  if (!form->system->elastic) return STRATA_OK;
  SCOPED restraint *sums = NULL;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  TRY(ALLOCATE(sums, bodies->all.count));
  TRY(workspace_create(&w));
  restrain_by_vertices(sums, bodies, d);
  for (int k = 0; k < mesh->leaves.count; k++) {
    const body *b = body_of(bodies, form->start, mesh->leaves.at[k].root);
    TRY(restrain_by_leaf(sums[b - bodies->all.at], b, mesh, sites_on(&d->space, k), k, &w->sample, error));
  }
  EACH_ITEM (b, bodies->all) {
    for (int k = 0; k < MOTIONS && form->geometry->axisymmetric; k += 2) sums[b - bodies->all.at][k][k] += 1;
    find_free_motions(b, sums[b - bodies->all.at]);
    bodies->free += b->free;
  }
  choose_pins(bodies, &form->start->points);
  return STRATA_OK;
}

strata_status pin_bodies(const body_table *bodies, discrete_problem *d) {
  if (d->pins.count) return STRATA_OK;
  EACH_ITEM (b, bodies->all)
    for (int k = 0; k < b->free; k++) TRY(PUSH(d->pins, (point_value){b->pin[k], 0}));
  return STRATA_OK;
}
