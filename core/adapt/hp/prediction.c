/* Each leaf takes the divisions and the degree for which its predicted squared error, plus a price for each
 * unknown, is least. That is the least error that so many unknowns can have. The price is the highest that
 * reaches the step's aim. Degrees may fall, so an early choice does not last. */
#include <limits.h>

#include "adapt/hp_strategy.h"

/* How far a prediction is trusted: in degrees, in generations, and in generations toward a singular vertex.
 */
enum { MOST_RAISE = 3, MOST_GENERATIONS = 3, MOST_GRADING = 60 };

/* The children of a smooth leaf have this^k of its squared error at degree k. In the limit it is 1/2. */
static const double SMOOTH_FACTOR = 0.6;

/* Its division cannot be undone, and makes neighbours divide too. So it must be better by this factor. */
static const double REGRET = 1.6;

/* A child that lacks its parent's singular vertex: its tail[1] as a share of what the other child loses, and
 * its decay_rate. */
static const double RING_SHARE = 0.5, RING_RATE = 3;

/* A step adds at least this share to the unknowns, unless less reaches its error. */
static const double LEAST_GROWTH = 1.03;

/* Of the error. A step gains less than it predicts, so it aims beyond the end of a phase. */
static const double AIMED_REDUCTION = PHASE_REDUCTION / 2;

enum { HALVINGS = 9 };

typedef struct {
  double error[MAX_DEGREE + 1]; /* squared, at each degree */
  double kept;                  /* the share of it that stays at a singular vertex in a generation; else 0 */
  double beyond_linear;         /* there: its tail[1] */
  int vertex, generations;      /* that it may yet be divided by */
} forecast;

static forecast forecast_of(const marker *m, int cell, const leaf_decay *leaf) {
  const hierarchy *mesh = m->mesh;
  const int p = leaf->degree;
  const bool singular = is_singular_leaf(leaf);
  const double smooth = exp(-decay_rate(leaf));
  forecast f = {.kept = singular ? exp2(-leaf->exponent) : 0, leaf->tail[1], leaf->vertex};
  double error = leaf->tail[p];
  for (int k = 1; k <= MAX_DEGREE; k++) {
    if (k > p && k <= p + MOST_RAISE) error *= singular ? pow((k - 1.0) / k, 4 * leaf->exponent) : smooth;
    f.error[k] = k >= p ? error : m->may_lower && !leaf->coefficients_vary ? leaf->tail[k] : INFINITY;
  }
  if (mesh->methods->can_divide(mesh, cell)) f.generations = singular ? MOST_GRADING : MOST_GENERATIONS;
  for (int k = 1; k <= MAX_DEGREE && !f.generations; k++) f.error[k] -= error; /* which nothing can remove */
  return f;
}

KERNEL forecast child_of(const forecast *parent, bool at_vertex) {
  const bool smooth = parent->kept == 0, keeps = !smooth && at_vertex;
  const double ring = RING_SHARE * (1 - parent->kept) * parent->beyond_linear;
  forecast f;
  f.kept = keeps ? parent->kept : 0;
  f.beyond_linear = parent->beyond_linear * f.kept;
  f.vertex = keeps ? parent->vertex : NO_VERTEX;
  f.generations = smooth || keeps ? max_int(0, parent->generations - 1) : 0;
  f.error[0] = INFINITY;
  if (keeps)
    for (int k = 1; k <= MAX_DEGREE; k++) f.error[k] = parent->error[k] * parent->kept;
  else if (smooth)
    for (int k = 1; k <= MAX_DEGREE; k++) f.error[k] = parent->error[k] * (0.5 * pow(SMOOTH_FACTOR, k));
  else
    for (int k = 1; k <= MAX_DEGREE; k++) f.error[k] = ring * exp(RING_RATE * (1 - k));
  return f;
}

typedef struct {
  double error, unknowns;
  int degree; /* 0 if it is divided */
} plan;

typedef struct {
  marker *m;
  const decay_field *found;
  forecast *of_leaf;
  int *leaf_of_cell, cells; /* of the mesh that was solved */
  double price;
  double prices[MAX_DEGREE + 1]; /* of a leaf of each degree; infinite where there may be none */
} planner;

static void planner_free(planner *pl) {
  free(pl->of_leaf);
  free(pl->leaf_of_cell);
}

static void set_price(planner *pl, double price) {
  pl->price = price;
  for (int k = 1; k <= MAX_DEGREE; k++)
    pl->prices[k] =
        k < pl->found->least_degree || k > pl->found->most_degree ? INFINITY : price * unknowns_at(k);
}

static double cost_of(const planner *pl, plan p) { return p.error + pl->price * p.unknowns; }

KERNEL plan best_degree(const planner *pl, const forecast *f) {
  int best = pl->found->least_degree;
  double least = INFINITY;
  for (int k = 1; k <= MAX_DEGREE; k++) {
    const double cost = f->error[k] + pl->prices[k];
    best = cost < least ? k : best;
    least = smaller(cost, least);
  }
  return (plan){f->error[best], unknowns_at(best), best};
}

static plan best_plan(const planner *pl, const forecast *f) {
  const plan whole = best_degree(pl, f);
  if (!f->generations || cost_of(pl, whole) < 2 * pl->prices[pl->found->least_degree]) return whole;
  const forecast first = child_of(f, true);
  if (f->kept == 0 && 2 * cost_of(pl, best_degree(pl, &first)) >= cost_of(pl, whole))
    return whole; /* nor will more */
  const plan one = best_plan(pl, &first),
             other = f->kept > 0 ? best_plan(pl, (forecast[]){child_of(f, false)}) : one,
             divided = {one.error + other.error, one.unknowns + other.unknowns, 0};
  return cost_of(pl, divided) * (f->kept > 0 ? 1 : REGRET) < cost_of(pl, whole) ? divided : whole;
}

static plan plan_all(const planner *pl) {
  plan sum = {0, 0, 0};
  for (int k = 0; k < pl->found->leaves->count; k++) {
    const plan own = best_plan(pl, &pl->of_leaf[k]);
    sum = (plan){sum.error + own.error, sum.unknowns + own.unknowns, 0};
  }
  return sum;
}

static void find_price(planner *pl, plan now) {
  const double error = now.error * square(larger(AIMED_REDUCTION, pl->m->enough)),
               unknowns = now.unknowns * larger(LEAST_GROWTH, (double)pl->m->nodes / pl->found->unknowns);
  double low = 1e-3 * error / unknowns, high = now.error;
  for (int i = 0; i < HALVINGS; i++) {
    set_price(pl, sqrt(low) * sqrt(high));
    const plan sum = plan_all(pl);
    *(sum.error <= error || sum.unknowns >= unknowns ? &low : &high) = pl->price;
  }
  set_price(pl, low);
}

static forecast forecast_for(const planner *pl, int cell) {
  if (cell < pl->cells) return pl->of_leaf[pl->leaf_of_cell[cell]];
  const cell_record own = hierarchy_cell(pl->m->mesh, cell);
  const forecast parent = forecast_for(pl, own.parent);
  const int v = parent.vertex;
  return child_of(&parent, own.vertex[0] == v || own.vertex[1] == v || own.vertex[2] == v);
}

/* Lists the leaves under a cell that are to be divided. */
static strata_status choose_under(const planner *pl, int cell, int_list *chosen) {
  const cell_record own = hierarchy_cell(pl->m->mesh, cell);
  for (int c = 0; c < own.children; c++) TRY(choose_under(pl, own.first_child + c, chosen));
  return own.children || best_plan(pl, (forecast[]){forecast_for(pl, cell)}).degree ? STRATA_OK
                                                                                    : PUSH(*chosen, cell);
}

static strata_status divide(const planner *pl) {
  hierarchy *mesh = pl->m->mesh;
  SCOPED int_list chosen = {0};
  for (int k = 0; k < pl->found->leaves->count; k++)
    if (!best_plan(pl, &pl->of_leaf[k]).degree) TRY(PUSH(chosen, pl->found->leaves->at[k].cell));
  for (int before = 0; chosen.count && before < hierarchy_extent(mesh).leaves;) {
    before = hierarchy_extent(mesh).leaves;
    TRY(mesh->methods->divide(mesh, &chosen, INT_MAX, NULL));
    SCOPED int_list divided = chosen;
    chosen = (int_list){0};
    EACH_ITEM (cell, divided) TRY(choose_under(pl, *cell, &chosen));
  }
  return STRATA_OK;
}

strata_status refine_by_prediction(marker *m, const decay_field *found) {
  SCOPED_BY(planner_free) planner pl = {m, found, .cells = hierarchy_extent(m->mesh).cells};
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  plan now = {0, 0, 0};
  TRY(ALLOCATE(pl.of_leaf, found->leaves->count));
  TRY(ALLOCATE(pl.leaf_of_cell, pl.cells));
  for (int k = 0; k < found->leaves->count; k++) {
    const leaf_decay *leaf = &found->at[k];
    pl.of_leaf[k] = forecast_of(m, found->leaves->at[k].cell, leaf);
    pl.leaf_of_cell[found->leaves->at[k].cell] = k;
    now = (plan){now.error + pl.of_leaf[k].error[leaf->degree], now.unknowns + unknowns_at(leaf->degree), 0};
  }
  if (!(now.error > 0)) return STRATA_OK;
  find_price(&pl, now);
  TRY(divide(&pl));
  TRY(hierarchy_leaves(m->mesh, &leaves));
  double error = 0;
  for (int k = 0; k < leaves.count; k++) {
    const plan own = best_degree(&pl, (forecast[]){forecast_for(&pl, leaves.at[k].cell)});
    TRY(set_degree(m, found, leaves.at[k].cell, own.degree));
    error += own.error;
  }
  m->predicted = sqrt(error / now.error);
  return STRATA_OK;
}
