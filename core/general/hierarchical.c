#include "general/hierarchical.h"

#include "fem/oscillation.h"
#include "fem/point_sources.h"
#include "fem/seam_error.h"

enum { GRAIN = 256 };

VECTORIZED void set_up_leaf_half(const assembled_problem *problem, const double *u, side at, half *h) {
  leaf_values(&problem->leaves, at.triangle, u, h->u);
  const int p = problem->leaves.layout->degree;
  BY_DEGREE(p, set_up_half, problem->elements.basis,
            element_action(p, &problem->elements, half_element(problem, at)), at.edge,
            leaf_load(problem, at.triangle), h);
}

strata_status solve_leaf_problem(const assembled_problem *problem, const double *u, int k, half h[2],
                                 base_data *data, strata_error *error) {
  const discretization *d = problem->setting;
  const triangle t = leaf_triangle(&problem->leaves, k);
  const side other = leaf_across(&problem->leaves, k, 0);
  const bool has_condition = tagged_edge(t.tags, 0) >= 0;
  set_up_leaf_half(problem, u, (side){k, 0}, &h[0]);
  if (other.triangle != NO_TRIANGLE) set_up_leaf_half(problem, u, other, &h[1]);
  data->dirichlet = false;
  if (has_condition) TRY(sample_base(d->form, d->basis, &t, data, error));
  BY_DEGREE(d->basis->layout.degree, solve_halves, other.triangle == NO_TRIANGLE ? 1 : 2, d->basis,
            has_condition ? data : NULL, h);
  return STRATA_OK;
}

typedef struct {
  const assembled_problem *problem;
  const double *u;
  double *oscillation;
  const double *seams;
  const double *at_vertex; /* for each corner of the start mesh: its singular factor, or 0 */
  leaf_indicator *found;
} measurement;

static strata_status add_leg_terms(const measurement *job, int k, const triangle *t, double *sum,
                                   strata_error *error) {
  const assembled_problem *problem = job->problem;
  for (int leg = 1; leg < 3; leg++) {
    const side other = leaf_across(&problem->leaves, k, leg);
    const bool alone = other.triangle == NO_TRIANGLE;
    if (!has_leg_term(problem->elements.form, t, leg, alone)) continue;
    half h[2];
    set_up_leaf_half(problem, job->u, (side){k, leg}, &h[0]);
    if (!alone) set_up_leaf_half(problem, job->u, other, &h[1]);
    TRY(add_leg_term(&problem->elements, t, leg, 2 - alone, h, sum, error));
  }
  return STRATA_OK;
}

static strata_status find_oscillation(void *context, piece items, strata_error *error) {
  const measurement *job = context;
  const assembled_problem *problem = job->problem;
  for (int k = items.begin; k < items.end; k++) {
    const triangle t = leaf_triangle(&problem->leaves, k);
    double u[MAX_NODES], sum;
    leaf_values(&problem->leaves, k, job->u, u);
    TRY(data_terms(&problem->elements, leaf_element(problem, k), &t, u, false, &sum, error));
    if (problem->leaves.layout->degree == 1) TRY(add_leg_terms(job, k, &t, &sum, error));
    job->oscillation[k] = larger(problem->oscillation.at[k], sum);
  }
  return STRATA_OK;
}

static double weight_of(const measurement *job, int k) {
  const leaf_mesh *leaves = &job->problem->leaves;
  const weak_form *form = job->problem->setting->form;
  const int root = leaves->at[k].root;
  double weight =
      form->has_point_source ? weight_near_sources(form, (triangle[]){leaf_triangle(leaves, k)}) : 1;
  for (int i = 0; i < 9; i++)
    if (leaf_nodes(leaves, k)[i / 3] == form->start->triangles.at[root].v[i % 3])
      weight *= larger(1, job->at_vertex[3 * root + i % 3]);
  return weight;
}

static strata_status measure_piece(void *context, piece items, strata_error *error) {
  const measurement *job = context;
  const int p = job->problem->leaves.layout->degree;
  for (int k = items.begin; k < items.end; k++) {
    const side other = leaf_across(&job->problem->leaves, k, 0);
    half h[2];
    base_data data;
    TRY(solve_leaf_problem(job->problem, job->u, k, h, &data, error));
    const double own = larger(job->oscillation[k], squared_error(p, &h[0]));
    const double across =
        other.triangle == NO_TRIANGLE
            ? own
            : larger(job->oscillation[other.edge ? k : other.triangle], squared_error(p, &h[1]));
    const double weight = weight_of(job, k);
    job->found[k] = (leaf_indicator){.squared = weight * own + job->seams[k],
                                     .pair_mean = weight * (own + across) / 2 + job->seams[k]};
  }
  return STRATA_OK;
}

strata_status measure_hierarchical(const assembled_problem *problem, const double *u, leaf_indicator *found,
                                   strata_error *error) {
  SCOPED double *oscillation = NULL;
  SCOPED double *seams = NULL;
  SCOPED double *at_vertex = NULL;
  TRY(ALLOCATE(oscillation, problem->leaves.count));
  TRY(ALLOCATE(seams, problem->leaves.count));
  TRY(add_seam_terms(problem->setting, &problem->coupling, &problem->leaves, u, seams, error));
  TRY(ALLOCATE(at_vertex, side_count(problem->setting->form->start)));
  EACH_ITEM (at, *problem->setting->singular) at_vertex[3 * at->root + at->corner] = at->factor;
  measurement job = {problem, u, oscillation, seams, at_vertex, found};
  TRY(parallel_for(leaf_threads(problem), problem->leaves.count, GRAIN, find_oscillation, &job, error));
  return parallel_for(leaf_threads(problem), problem->leaves.count, GRAIN, measure_piece, &job, error);
}
