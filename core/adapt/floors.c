/* Error that a local problem cannot see. */
#include "adapt/indicator.h"
#include "adapt/linear.h"
#include "adapt/local_problem.h"

enum { BATCH_POINTS = 512 };

/* What is left of g beside its projection on the polynomials of degree p. */
static void boundary_oscillation(int p, const edge_samples *samples, double length, double *mean_square,
                                 double *largest) {
  double coefficient[MAX_DEGREE + 1] = {0}, polynomial[MAX_DEGREE + 1];
  for (int q = 0; q < samples->count; q++) {
    legendre(p, 2 * samples->t[q] - 1, polynomial);
    for (int k = 0; k <= p; k++)
      coefficient[k] +=
          (2 * k + 1) * samples->weight[q] / length * (samples->g[q] - samples->g[0]) * polynomial[k];
  }
  *mean_square = *largest = 0;
  for (int q = 0; q < samples->count; q++) {
    legendre(p, 2 * samples->t[q] - 1, polynomial);
    const double rest = square(samples->g[q] - samples->g[0] - dot(p + 1, coefficient, polynomial));
    *mean_square += samples->weight[q] / length * rest;
    *largest = larger(*largest, rest);
  }
}

/* A bump in Dirichlet data costs the same energy however narrow it is; one in the flux acts as a source. */
static strata_status unseen_on_edges(const space *s, int t, double *unseen, strata_error *error) {
  const int p = degree_of(s);
  const double stiffness = s->elements.all.at[s->element.at[t]].stiffness;
  for (int k = 0; k < 3; k++) {
    const boundary_edge edge = edge_of(s->form, &s->mesh, t, k);
    if (!edge.condition || !varies(&edge.condition->data)) continue;
    const double length = distance(edge.from, edge.to);
    double mean_square, largest;
    edge_samples samples;
    TRY(sample_edge(s->form, s->basis, &edge, &samples, error));
    boundary_oscillation(p, &samples, length, &mean_square, &largest);
    const double resistance = stiffness * M_PI * (p + 1) + larger(samples.alpha[0], 0) * length;
    *unseen += is_dirichlet(&edge) ? stiffness * largest / 2 : square(length) * mean_square / resistance;
  }
  return STRATA_OK;
}

enum { MEAN_K, MEAN_INVERSE_K, MEAN_REACTION, MEANS };

static strata_status mean_coefficients(const space *s, int t, int depth, double mean[MEANS],
                                       strata_error *error) {
  const area_rule *rule = &s->basis->rule;
  const int root = root_of(&s->mesh, t), parts = 1 << depth;
  double x[BATCH_POINTS], y[BATCH_POINTS], k[COEFFICIENTS * BATCH_POINTS];
  dense_walk walk = {rule, tree_map(&s->mesh, t), .depth = depth};
  for (int points; (points = next_dense_points(&walk, BATCH_POINTS, x, y));) {
    TRY(sample_coefficients(s->form, &(evaluation_points){1, points, x, y, &root, NULL}, k, error));
    for (int i = 0; i < points; i++) {
      const double weight = rule->weight[i % rule->count] / parts, xx = k[K_XX * points + i],
                   yy = k[K_YY * points + i];
      mean[MEAN_K] += weight * (xx + yy);
      mean[MEAN_INVERSE_K] += weight * (xx + yy) / (xx * yy);
      mean[MEAN_REACTION] += weight * k[REACTION * points + i];
    }
  }
  return STRATA_OK;
}

static double disagreement(double a, double b) {
  const double share = a == b ? 0 : fabs(a - b) / larger(fabs(a), fabs(b));
  return share > 1e-11 ? share : 0;
}

/* Adds shares of a triangle's energy of diffusion, and of what a reaction of the given size has in it. */
static double energy_in_doubt(const space *s, int t, double of_diffusion, double reaction) {
  const int p = degree_of(s), n = triangle_size(p);
  double u[MAX_NODES] = {0}, change[MAX_NODES], load[MAX_NODES];
  gather(p, &s->mesh, t, s->u.at, u);
  for (int i = 0; i < n; i++) change[i] = u[i] - u[0];
  product(n, n, element_matrix(p, &s->elements, s->element.at[t]), change, load);
  return of_diffusion * fabs(dot(n, change, load)) + fabs(reaction) * area_of(s, t) * dot(n, u, u) / n;
}

/* The share of the coefficients that the element's rule missed is the share of its energy that is in doubt.
 */
static strata_status unseen_in_coefficients(const space *s, int t, double *unseen, strata_error *error) {
  const int depth = dense_depth(s, area_of(s, t));
  if (depth <= 1) return STRATA_OK;
  double seen[MEANS] = {0}, truth[MEANS] = {0};
  TRY(mean_coefficients(s, t, 1, seen, error));
  TRY(mean_coefficients(s, t, depth, truth, error));
  *unseen += energy_in_doubt(s, t,
                             larger(disagreement(seen[MEAN_K], truth[MEAN_K]),
                                    disagreement(seen[MEAN_INVERSE_K], truth[MEAN_INVERSE_K])),
                             disagreement(seen[MEAN_REACTION], truth[MEAN_REACTION]) > 0
                                 ? seen[MEAN_REACTION] - truth[MEAN_REACTION]
                                 : 0);
  return STRATA_OK;
}

/* A jump in the diffusion can pass between an edge and the rule's points. It then sets the corners apart from
 * the centre, and has about SLIVER of the triangle on its far side. There the energy is denser by up to the
 * ratio of the two sides. */
static strata_status unseen_beside_edges(const space *s, int t, double *unseen, strata_error *error) {
  const double SLIVER = 0.02, LEAST_JUMP = 0.003, MOST_JUMP = 10;
  const affine_map f = tree_map(&s->mesh, t);
  const int root = root_of(&s->mesh, t);
  double x[4], y[4], k[COEFFICIENTS][4], jump = 0;
  affine_points(&f, 4, (vec2[]){NEAR_CORNERS[0], NEAR_CORNERS[1], NEAR_CORNERS[2], {1.0 / 3, 1.0 / 3}}, x, y);
  TRY(sample_coefficients(s->form, &(evaluation_points){1, 4, x, y, &root, NULL}, (double *)k, error));
  for (int c = K_XX; c <= K_YY; c++) {
    if (disagreement((k[c][0] + k[c][1] + k[c][2]) / 3, k[c][3]) < LEAST_JUMP) continue;
    for (int i = 0; i < 3; i++) jump = larger(jump, larger(k[c][i] / k[c][3], k[c][3] / k[c][i]) - 1);
  }
  if (jump > 0) *unseen += energy_in_doubt(s, t, SLIVER * smaller(smaller(square(jump), jump), MOST_JUMP), 0);
  return STRATA_OK;
}

typedef struct {
  space *s;
  int first;
  const linear_triangle *linked; /* NULL on a start mesh, which knows its neighbours */
} inspection;

static side across_leg(const inspection *job, int t, int leg) {
  if (!job->linked) return start_across(&job->s->mesh, t >> 2, leg);
  const int across = job->linked[slot_of(&job->s->mesh, t)].neighbor[leg];
  return across < 0 ? (side){NO_TRIANGLE, 0} : (side){job->linked[across / 3].leaf, across % 3};
}

/* At degree 1 a base can lie where u is straight, as the diagonals do for x^2 - y^2. A new triangle has the
 * floor that its parent leaves it; one that has inherited none looks at its legs. */
static double unseen_beyond_base(const inspection *job, int t) {
  double unseen = 0;
  for (int leg = 1; leg < 3; leg++) {
    const side other = across_leg(job, t, leg);
    if (other.triangle == NO_TRIANGLE || tagged_edge(job->s->mesh.tags.at[t], leg) >= 0) continue;
    half h[2];
    set_up_half(1, job->s, (side){t, leg}, &h[0]);
    set_up_half(1, job->s, other, &h[1]);
    solve_base(1, 2, h);
    unseen += squared_error(1, &h[0]);
  }
  return unseen;
}

static strata_status inspect(void *context, piece items, strata_error *error) {
  const inspection *job = context;
  space *s = job->s;
  const bool variable = varies(&s->form->coefficients), look_ahead = job->first == 0 && degree_of(s) == 1;
  for (int j = job->first + items.begin; j < job->first + items.end; j++) {
    if (!variable && !look_ahead && !has_tags(&s->mesh, j)) continue;
    EACH_LEAF (t, &s->mesh, j) {
      double unseen = 0;
      if (s->mesh.tags.at[t]) TRY(unseen_on_edges(s, t, &unseen, error));
      if (variable) TRY(unseen_in_coefficients(s, t, &unseen, error));
      if (s->form->diffusion_may_jump) TRY(unseen_beside_edges(s, t, &unseen, error));
      if (look_ahead) unseen += unseen_beyond_base(job, t);
      s->floor.at[j] = larger(s->floor.at[j], unseen);
    }
  }
  return STRATA_OK;
}

strata_status raise_floors(space *s, int first, strata_error *error) {
  SCOPED linear_triangle *linked = NULL;
  if (first == 0 && degree_of(s) == 1) {
    for (int i = 0; i < 2 * s->mesh.slots; i++)
      TRY(elements_add_child(&s->elements, s->element.at[s->mesh.leaves.at[i / 2]], i % 2));
    TRY(elements_compute(&s->elements, s->threads, error));
    if (s->mesh.slots > s->mesh.roots) TRY(list_linear(s, &linked));
  }
  return parallel_for(s->threads, (int)s->mesh.pairs.count - first, 64, inspect,
                      &(inspection){s, first, linked}, error);
}
