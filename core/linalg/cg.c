#include "linalg/cg.h"

#include "base/parallel.h"
#include "base/vec2.h"

enum { GRAIN = 16384 };

/* A difference below this share of its terms has lost too many digits. */
static const double CANCELLED = 1e-8;

typedef enum {
  CLEAR,
  RESIDUAL,
  Z_DOT_AD,
  DIRECTION,
  D_DOT_AD,
  ADVANCE,
  CONSTANT,
  ENERGY,
  ONES,
  SHIFTED,
  X_DOT_AD
} node_loop;

typedef struct {
  const cg *it;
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
  const cg *it = job->it;
  double *x = it->x, *r = it->r.at, *z = it->z.at, *d = it->d.at, *ad = it->ad.at;
  const double *b = it->b, factor = job->factor;
  const uint8_t *fixed = it->a->fixed;
  double first = 0, second = 0;
  switch (job->loop) {
    case CLEAR: EACH_NODE(r[i] = 0);
    case RESIDUAL: EACH_NODE(z[i] = r[i] = b[i] - r[i]);
    case Z_DOT_AD: EACH_NODE(first += z[i] * ad[i]);
    case DIRECTION: EACH_NODE(d[i] = z[i] + (factor != 0 ? factor * d[i] : 0), ad[i] = 0);
    case D_DOT_AD: EACH_NODE(first += d[i] * ad[i], second += d[i] * r[i]);
    case ADVANCE: EACH_NODE(x[i] += factor * d[i], z[i] = r[i] -= factor * ad[i]);
    case CONSTANT: EACH_NODE(d[i] = 1 - fixed[i], ad[i] = 0);
    case ONES: EACH_NODE(d[i] = 1, ad[i] = 0);
    case SHIFTED: EACH_NODE(d[i] = x[i] - factor, ad[i] = 0);
    case X_DOT_AD: EACH_NODE(first += x[i] * ad[i], second += ad[i]);
    case ENERGY: EACH_NODE(first += x[i] * (b[i] - r[i]));
  }
  job->sums[0][nodes.index] = first;
  job->sums[1][nodes.index] = second;
  return STRATA_OK;
}

/* Returns the loop's two sums. */
static vec2 over_nodes(const cg *it, node_loop loop, double factor) {
  node_job job = {it, loop, .factor = factor};
  parallel_for(it->a->threads, it->a->size, GRAIN, run_node_loop, &job, NULL);
  return (vec2){sum_pieces(job.sums[0]), sum_pieces(job.sums[1])};
}

strata_status cg_begin(cg *it, const linear_operator *a, const double *b, double *x) {
  double_list *const vectors[] = {&it->r, &it->z, &it->d, &it->ad};
  for (int i = 0; i < COUNT_OF(vectors); i++) TRY(RESIZE(*vectors[i], a->size));
  it->a = a;
  it->b = b;
  it->x = x;
  it->d_ad = 0;
  over_nodes(it, CLEAR, 0);
  operator_apply(a, x, it->r.at);
  over_nodes(it, RESIDUAL, 0);
  return STRATA_OK;
}

void cg_free(cg *it) {
  double *const vectors[] = {it->r.at, it->z.at, it->d.at, it->ad.at};
  for (int i = 0; i < COUNT_OF(vectors); i++) free(vectors[i]);
}

double cg_step(cg *it, bool accelerated) {
  over_nodes(it, DIRECTION, accelerated && it->d_ad > 0 ? -over_nodes(it, Z_DOT_AD, 0).x / it->d_ad : 0);
  operator_apply(it->a, it->d.at, it->ad.at);
  const vec2 products = over_nodes(it, D_DOT_AD, 0);
  it->d_ad = larger(0, products.x);
  const double alpha = !accelerated ? 1 : it->d_ad > 0 ? products.y / it->d_ad : 0;
  over_nodes(it, ADVANCE, alpha);
  return alpha;
}

void cg_step_by_constant(cg *it) {
  over_nodes(it, CONSTANT, 0);
  zero_between(it->d.at, it->a->size - it->a->modes, it->a->size, sizeof *it->d.at);
  null_space_clear(it->a->null_space, it->d.at);
  follow_masters(it->a->ties, it->d.at);
  it->a->apply_to_free(it->a->context, it->d.at, it->ad.at);
  apply_springs(it->a->ties, it->d.at, it->ad.at);
  const vec2 products = over_nodes(it, D_DOT_AD, 0);
  if (products.x > 0) over_nodes(it, ADVANCE, products.y / products.x);
  it->d_ad = 0;
}

double cg_energy(const cg *it) { return larger(0, over_nodes(it, ENERGY, 0).x); }

/* The least is at c = x.A1 / 1.A1. */
double cg_least_energy(cg *it, double energy) {
  it->d_ad = 0;
  over_nodes(it, ONES, 0);
  it->a->apply_to_free(it->a->context, it->d.at, it->ad.at);
  const vec2 products = over_nodes(it, X_DOT_AD, 0);
  if (products.y <= 0) return energy;
  const double c = products.x / products.y, least = energy - c * products.x;
  if (least > CANCELLED * energy) return least;
  over_nodes(it, SHIFTED, c);
  operator_apply(it->a, it->d.at, it->ad.at);
  return larger(0, over_nodes(it, D_DOT_AD, 0).x);
}
