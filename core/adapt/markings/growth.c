/* Divides the triangles with the largest indicators until the nodes have grown by a factor (thesis, section
 * 2.4). The thesis takes one pair at a time from buckets of indicators. Here the buckets only count, and give
 * a threshold; a round then sweeps over all triangles above it, and over their children while those are. */
#include "adapt/marking.h"
#include "adapt/singular.h"

/* A bucket is an eighth of an octave: the leading bits of a float. */
enum { PER_OCTAVE = 8, BUCKET_SHIFT = 20, BUCKETS = 256 * PER_OCTAVE, FORESIGHT = 4 };

/* On a small mesh rounds are cheap, and what compatibility adds to them is hard to foresee. */
enum { SMALL_MESH = 4000 };

typedef struct {
  int at_least[BUCKETS + 1]; /* how many leaves are in each bucket or above it */
} census;

static int bucket_of(float priority) {
  uint32_t bits;
  memcpy(&bits, &priority, sizeof bits);
  return (int)(bits >> BUCKET_SHIFT) & (BUCKETS - 1);
}

static float least_in(int bucket) {
  const uint32_t bits = (uint32_t)bucket << BUCKET_SHIFT;
  float priority;
  memcpy(&priority, &bits, sizeof priority);
  return priority;
}

static void take_census(const float_list *priority, census *c) {
  *c = (census){{0}};
  for (ptrdiff_t slot = 0; slot < priority->count; slot++) c->at_least[bucket_of(priority->at[slot])]++;
  for (int b = BUCKETS - 1; b >= 0; b--) c->at_least[b] += c->at_least[b + 1];
}

/* The highest threshold that would add that many nodes if the solution were smooth; never bucket 0. */
static int threshold_for(const census *c, int p, double nodes) {
  const int generation = PER_OCTAVE * octaves_per_generation(p);
  for (int b = BUCKETS - 1; b > 1; b--) {
    double bisections = 0;
    for (int k = 0; k < FORESIGHT && b + k * generation < BUCKETS; k++)
      bisections += (double)(1 << k) * c->at_least[b + k * generation];
    if (bisections * red_size(p) / 2 >= nodes) return b;
  }
  return 1;
}

static int bucket_of_leaf(const refiner *r, int t) {
  return bucket_of(r->found->priority.at[~r->space->mesh.child.at[t]]);
}

static strata_status choose_leaves(refiner *r, int threshold) {
  const int_list *leaves = &r->space->mesh.leaves;
  TRY(RESIZE(r->chosen, leaves->count));
  ptrdiff_t count = 0;
  for (ptrdiff_t i = 0; i < leaves->count; i++) {
    r->chosen.at[count] = leaves->at[i];
    count += bucket_of_leaf(r, leaves->at[i]) >= threshold;
  }
  r->chosen.count = count;
  return STRATA_OK;
}

/* Near a singularity children keep most of their parent's indicator. So those that are expected to come near
 * the threshold are measured, and chosen if they reach it. */
static strata_status choose_children(refiner *r, int first_pair, int near, int threshold,
                                     strata_error *error) {
  const tree *mesh = &r->space->mesh;
  const ptrdiff_t clean = r->doubtful.count;
  TRY(RESIZE(r->doubtful, mesh->pairs.count));
  TRY(RESERVE(r->chosen, 4 * (mesh->pairs.count - first_pair)));
  memset(r->doubtful.at + clean, 0, (size_t)(mesh->pairs.count - clean));
  r->doubtful.count = first_pair;
  r->chosen.count = 0;
  for (int j = first_pair; j < mesh->pairs.count; j++) {
    const int leaves = mesh->leaf_bits.at[j]; /* they have inherited alike */
    if (!leaves || bucket_of_leaf(r, 4 * j + __builtin_ctz(leaves)) < near) continue;
    r->doubtful.at[j] = (uint8_t)leaves;
    EACH_LEAF (t, mesh, j) r->chosen.at[r->chosen.count++] = t;
  }
  double total;
  TRY(hierarchical_indicator(r->space, (leaf_set){(int)r->chosen.count, r->chosen.at, r->doubtful.at},
                             r->found, &total, error));
  const ptrdiff_t measured = r->chosen.count;
  r->chosen.count = 0;
  for (ptrdiff_t i = 0; i < measured; i++)
    if (bucket_of_leaf(r, r->chosen.at[i]) >= threshold) r->chosen.at[r->chosen.count++] = r->chosen.at[i];
  return STRATA_OK;
}

static strata_status sweep(refiner *r, int threshold, int near, int target, strata_error *error) {
  TRY(choose_leaves(r, threshold));
  for (; r->chosen.count; near = 0) {
    const int first_pair = r->settled;
    TRY(refiner_divide_chosen(r, target, error));
    if (node_count(r->space) >= target) break;
    TRY(choose_children(r, first_pair, near, threshold, error));
  }
  return STRATA_OK;
}

/* The share of the remaining nodes that a round aims for. */
static double share_of_round(int round, int target) {
  if (target < SMALL_MESH) return round < 8 ? 0.3 : 1;
  return round == 0 ? 0.2 : round == 1 ? 0.75 : 1;
}

strata_status refine_by_growth(refiner *r, const marking_goal *goal, strata_error *error) {
  if (r->forest || r->found->kind->measure || r->form->interpolates) return grow_by_a_step(r, goal, error);
  const int p = degree_of(r->space), before = node_count(r->space), first_pair = r->settled,
            target = goal->nodes;
  census c;
  take_census(&r->found->priority, &c);
  const int last = threshold_for(&c, p, target - before), near = target < SMALL_MESH ? 0 : last - PER_OCTAVE;
  TRY(grade_singular_vertices(r, least_in(last), before + (int)(0.8 * (target - before)), error));
  TRY(choose_children(r, first_pair, 0, 0, error));
  for (int round = 0; node_count(r->space) < target; round++) {
    if (round) take_census(&r->found->priority, &c);
    if (!c.at_least[1]) break;
    TRY(tree_list_leaves(&r->space->mesh));
    TRY(sweep(r, threshold_for(&c, p, share_of_round(round, target) * (target - node_count(r->space))), near,
              target, error));
  }
  return STRATA_OK;
}
