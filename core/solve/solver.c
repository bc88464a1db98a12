#include "solve/solver.h"

enum { MAX_CYCLES = 40, MAX_REFINEMENTS = 6, GRAIN = 16384 };

/* A cycle whose correction CG has to shorten this much is not to be trusted. That happens where coarse
 * triangles have missed a jump in the coefficients. */
static const double LEAST_LENGTH = 0.1;

void solver_init(solver *sv, space *s, bool direct, interruption interrupt) {
  *sv = (solver){s, direct, interrupt, .system.space = s, .multigrid.space = s};
}

void solver_free(solver *sv) {
  system_free(&sv->system);
  floating_free(&sv->pieces);
  multigrid_free(&sv->multigrid);
  direct_destroy(sv->factor);
  double *const vectors[] = {sv->b.at, sv->r.at, sv->z.at, sv->d.at, sv->ad.at};
  for (int i = 0; i < COUNT_OF(vectors); i++) free(vectors[i]);
}

/* ---- Loops over the nodes ---- */

typedef enum { CLEAR, RESIDUAL, Z_DOT_AD, DIRECTION, D_DOT_AD, ADVANCE, CONSTANT, ENERGY } node_loop;

typedef struct {
  const solver *sv;
  node_loop loop;
  double factor;
  double sums[2][MAX_PIECES];
} node_job;

#define EACH_NODE(...)                                                                             \
  _Pragma("omp simd reduction(+ : first, second)") for (int i = nodes.begin; i < nodes.end; i++) { \
    __VA_ARGS__;                                                                                   \
  }                                                                                                \
  break

VECTORIZED strata_status run_node_loop(void *context, piece nodes, strata_error *error) {
  (void)error;
  node_job *job = context;
  const solver *sv = job->sv;
  double *u = sv->space->u.at, *b = sv->b.at, *r = sv->r.at, *z = sv->z.at, *d = sv->d.at, *ad = sv->ad.at;
  const uint8_t *fixed = sv->space->fixed.at;
  const double factor = job->factor;
  double first = 0, second = 0;
  switch (job->loop) {
    case CLEAR: EACH_NODE(b[i] = r[i] = 0);
    case RESIDUAL: EACH_NODE(z[i] = r[i] = b[i] - r[i]);
    case Z_DOT_AD: EACH_NODE(first += z[i] * ad[i]);
    case DIRECTION: EACH_NODE(d[i] = z[i] + (factor != 0 ? factor * d[i] : 0), ad[i] = 0);
    case D_DOT_AD: EACH_NODE(first += d[i] * ad[i], second += d[i] * r[i]);
    case ADVANCE: EACH_NODE(u[i] += factor * d[i], z[i] = r[i] -= factor * ad[i]);
    case CONSTANT: EACH_NODE(d[i] = 1 - fixed[i], ad[i] = 0);
    case ENERGY: EACH_NODE(first += u[i] * (b[i] - r[i]));
  }
  job->sums[0][nodes.index] = first;
  job->sums[1][nodes.index] = second;
  return STRATA_OK;
}

/* Returns the loop's two sums. */
static vec2 over_nodes(const solver *sv, node_loop loop, double factor) {
  node_job job = {sv, loop, .factor = factor};
  parallel_for(sv->space->threads, node_count(sv->space), GRAIN, run_node_loop, &job, NULL);
  return (vec2){sum_pieces(job.sums[0]), sum_pieces(job.sums[1])};
}

double solver_energy(const solver *sv) { return larger(0, over_nodes(sv, ENERGY, 0).x); }

/* ---- The iteration ---- */

/* Energies are squares, so they vanish long before the values do. */
static bool underflows(const solver *sv) {
  bool some = false;
  for (int i = 0; sv->exact && sv->step == 0 && i < node_count(sv->space); i++) {
    if (fabs(sv->space->u.at[i]) > 1e-140) return false;
    some |= sv->d.at[i] != 0;
  }
  return some;
}

static strata_status factor_leaves(solver *sv, strata_error *error) {
  sv->exact = true;
  sv->d_ad = sv->step = 0;
  return direct_factor(&sv->factor, sv->space, &sv->pieces, error);
}

typedef struct {
  solver *sv;
  bool recut;
} preparation;

/* Two jobs that each walk the whole mesh in order, and can do so side by side. */
static strata_status sort_mesh(void *context, piece job, strata_error *error) {
  (void)error;
  const preparation *state = context;
  solver *sv = state->sv;
  if (job.index == 0)
    return sv->exact ? STRATA_OK : multigrid_update(&sv->multigrid, &sv->system.cut, state->recut);
  TRY(system_update(&sv->system));
  return sv->exact ? STRATA_OK : stencils_assign(&sv->multigrid.stencils, sv->space);
}

static strata_status prepare(solver *sv, strata_error *error) {
  preparation state = {.sv = sv};
  TRY(floating_update(&sv->pieces, sv->space));
  if (!sv->factor) sv->floating_at_start = sv->pieces.floating;
  /* Only a factorisation shows whether a system with negative terms is definite. */
  sv->direct |= sv->space->elements.conditioning.negative || sv->pieces.floating != sv->floating_at_start;
  sv->exact = !sv->factor || sv->direct;
  TRY(partition_update(&sv->system.cut, &sv->space->mesh, &state.recut));
  TRY(parallel_for(sv->space->threads, 2, 1, sort_mesh, &state, error));
  return sv->exact ? factor_leaves(sv, error) : stencils_compute(&sv->multigrid.stencils, sv->space);
}

strata_status solver_begin(solver *sv, strata_error *error) {
  const int nodes = node_count(sv->space);
  double_list *const vectors[] = {&sv->b, &sv->r, &sv->z, &sv->d, &sv->ad};
  for (int i = 0; i < COUNT_OF(vectors); i++) TRY(RESIZE(*vectors[i], nodes));
  TRY(prepare(sv, error));
  over_nodes(sv, CLEAR, 0);
  TRY(system_load(&sv->system, sv->b.at, error));
  floating_balance(&sv->pieces, sv->b.at);
  system_apply(&sv->system, sv->space->u.at, sv->r.at);
  over_nodes(sv, RESIDUAL, 0);
  sv->d_ad = sv->step = sv->cycles = 0;
  sv->stalled = false;
  sv->algebraic_error = INFINITY;
  return STRATA_OK;
}

/* One cycle. With CG the direction is made conjugate to the last one explicitly, since the V-cycle is not
 * symmetric (Notay's flexible CG). */
static strata_status iterate(solver *sv, bool accelerated) {
  if (sv->interrupt.ask) TRY(sv->interrupt.ask(sv->interrupt.context));
  TRY(sv->exact ? direct_solve(sv->factor, sv->z.at) : v_cycle(&sv->multigrid, sv->factor, sv->z.at));
  over_nodes(sv, DIRECTION, accelerated && sv->d_ad > 0 ? -over_nodes(sv, Z_DOT_AD, 0).x / sv->d_ad : 0);
  system_apply(&sv->system, sv->d.at, sv->ad.at);
  const vec2 products = over_nodes(sv, D_DOT_AD, 0);
  sv->d_ad = larger(0, products.x);
  const double length = !accelerated ? 1 : sv->d_ad > 0 ? products.y / sv->d_ad : 0;
  over_nodes(sv, ADVANCE, length);
  sv->step = larger(1, fabs(length)) * sqrt(sv->d_ad);
  sv->stalled = fabs(length) < LEAST_LENGTH;
  sv->cycles += !sv->exact;
  return STRATA_OK;
}

strata_status solver_cycle(solver *sv, int cycles) {
  for (int i = 0; i < cycles; i++) TRY(iterate(sv, false));
  floating_center(&sv->pieces, sv->space->u.at);
  return STRATA_OK;
}

/* A step shows little of an error that the cycle barely reduces. By how much it can understate the error
 * grows with the distortion of the triangles and the contrast of the diffusion. */
static double caution(const solver *sv) {
  const conditioning *h = &sv->space->elements.conditioning;
  return sv->exact ? 1 : larger(1, larger(h->distortion, sqrt(h->most_diffusion / h->least_diffusion)) / 2);
}

/* If the steps go on shrinking by the factor c, those still to come add up to c / sqrt(1 - c^2) of the last.
 * After a phase's first step, c is the earlier phases', and trusted a little less each time. */
static void estimate_error(solver *sv, double previous_step) {
  if (previous_step == 0 && (sv->exact || sv->contraction == 0)) return;
  const double seen = smaller(previous_step > 0 ? sv->step / previous_step : 1.05 * sv->contraction, 0.99);
  if (!sv->exact) sv->contraction = larger(seen, 0.9 * sv->contraction);
  const double c = sv->exact ? seen : sv->contraction;
  sv->algebraic_error = caution(sv) * sv->step * c / sqrt(1 - c * c);
}

strata_status solver_converge(solver *sv, double target, double noise, strata_error *error) {
  for (int refinements = 0; sv->algebraic_error > target && refinements < MAX_REFINEMENTS;
       refinements += sv->exact) {
    if ((sv->cycles >= MAX_CYCLES || sv->stalled) && !sv->exact) {
      sv->direct = true;
      TRY(factor_leaves(sv, error));
    }
    const double previous_step = sv->step;
    TRY(iterate(sv, true));
    if (!isfinite(sv->step)) return GIVE_UP(error, "the solution is too large for double precision");
    if (underflows(sv))
      return GIVE_UP(error, "the solution is too small for double precision: use other units");
    if (sv->step <= noise)
      sv->algebraic_error = 0;
    else
      estimate_error(sv, previous_step);
  }
  floating_center(&sv->pieces, sv->space->u.at);
  return STRATA_OK;
}

/* w is 1 at the free nodes and 0 at the others. Without a reaction, A w vanishes away from the boundary. */
void solver_balance(solver *sv) {
  const space *s = sv->space;
  if (sv->exact || sv->pieces.floating) return;
  over_nodes(sv, CONSTANT, 0);
  if (s->form->has_reaction)
    system_apply(&sv->system, sv->d.at, sv->ad.at);
  else
    system_apply_on(s, &sv->system.outer, sv->d.at, sv->ad.at);
  const vec2 products = over_nodes(sv, D_DOT_AD, 0);
  if (products.x > 0) over_nodes(sv, ADVANCE, products.y / products.x);
  sv->d_ad = 0;
}
