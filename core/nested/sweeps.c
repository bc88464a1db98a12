#include "nested/sweeps.h"

#include "nested/prolongate.h"

/* A bucket is an eighth of an octave: the leading bits of a float. */
enum { PER_OCTAVE = 8, BUCKET_SHIFT = 20, BUCKETS = 256 * PER_OCTAVE };

enum { GRAIN = 8192 };

/* A threshold reckons with this many generations. Few leaves need more, and those are singular anyway. */
enum { FORESIGHT = 4 };

/* The share of the remaining nodes that each round aims for; later ones aim for all. The first is small,
 * since it meets the leaves whose children will be divided again. Below SMALL_MESH nodes rounds are cheap,
 * and what compatibility adds to them is hard to foresee, so there are more. */
static const double ROUND_SHARES[] = {0.2, 0.75}, SMALL_ROUND_SHARE = 0.3;
enum { SMALL_MESH = 4000, SMALL_ROUNDS = 8 };

/* Grading goes by extrapolation, so it leaves the rest of the new nodes to indicators that were measured. */
static const double MOST_GRADED = 0.8;

/* ---- Thresholds ---- */

typedef struct {
  int at_least[BUCKETS + 1]; /* how many leaves are in each bucket or above it */
} census;

static int bucket_of(float squared) {
  uint32_t bits;
  memcpy(&bits, &squared, sizeof bits);
  return (int)(bits >> BUCKET_SHIFT) & (BUCKETS - 1);
}

static float least_in(int bucket) {
  const uint32_t bits = (uint32_t)bucket << BUCKET_SHIFT;
  float squared;
  memcpy(&squared, &bits, sizeof squared);
  return squared;
}

/* The leaves are counted in so many shares, for threads. */
enum { SHARES = 8 };

typedef struct {
  const float_list *squared;
  int in_bucket[SHARES][BUCKETS];
} tally;

static strata_status count_share(void *context, piece share, strata_error *error) {
  (void)error;
  tally *job = context;
  const ptrdiff_t count = job->squared->count, end = count * share.end / SHARES;
  for (ptrdiff_t slot = count * share.begin / SHARES; slot < end; slot++)
    job->in_bucket[share.index][bucket_of(job->squared->at[slot])]++;
  return STRATA_OK;
}

static strata_status take_census(const float_list *squared, int threads, census *c) {
  const int shares = threads > 1 ? SHARES : 1;
  SCOPED tally *job = malloc(sizeof *job);
  if (!job) return STRATA_NO_MEMORY;
  job->squared = squared;
  zero_between(job->in_bucket, 0, shares, sizeof *job->in_bucket);
  TRY(parallel_for(threads, SHARES, SHARES / shares, count_share, job, NULL));
  c->at_least[BUCKETS] = 0;
  for (int b = BUCKETS - 1; b >= 0; b--) {
    c->at_least[b] = c->at_least[b + 1];
    for (int k = 0; k < shares; k++) c->at_least[b] += job->in_bucket[k][b];
  }
  return STRATA_OK;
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

static double share_of_round(int round, int target) {
  if (target < SMALL_MESH) return round < SMALL_ROUNDS ? SMALL_ROUND_SHARE : 1;
  return round < COUNT_OF(ROUND_SHARES) ? ROUND_SHARES[round] : 1;
}

/* ---- Sweeps ---- */

typedef struct {
  hierarchy *hierarchy;
  tree *mesh;
  element_cache *elements;
  tree_loads *loads;
  tree_indicators *found;
  double_list *u;
  int_list chosen, refused;
  byte_list measured; /* the bits of a leaf_set */
} sweeper;

static void sweeper_free(sweeper *s) {
  free(s->chosen.at);
  free(s->refused.at);
  free(s->measured.at);
}

static int bucket_of_leaf(const sweeper *s, int t) {
  return bucket_of(s->found->pair_mean.at[leaf_slot(s->mesh, t)]);
}

/* Call it after dividing. A leaf that could not be divided is not chosen again. */
static strata_status follow_divisions(sweeper *s, strata_error *error) {
  TRY(prolongate(s->elements, s->loads, s->found, s->u, error));
  for (; s->refused.count; s->refused.count--) {
    const int t = s->refused.at[s->refused.count - 1];
    if (is_leaf(s->mesh, t)) s->found->pair_mean.at[leaf_slot(s->mesh, t)] = 0;
  }
  return STRATA_OK;
}

typedef struct {
  const sweeper *s;
  int threshold;
  piece chosen[MAX_PIECES]; /* each at the start of its own items */
} choice;

static strata_status choose_piece(void *context, piece items, strata_error *error) {
  (void)error;
  choice *job = context;
  const sweeper *s = job->s;
  const int *leaves = s->mesh->leaves.at, threshold = job->threshold;
  int end = items.begin;
  for (int i = items.begin; i < items.end; i++) {
    s->chosen.at[end] = leaves[i];
    end += bucket_of_leaf(s, leaves[i]) >= threshold;
  }
  job->chosen[items.index] = (piece){items.begin, end, items.index};
  return STRATA_OK;
}

static strata_status choose_leaves(sweeper *s, int threshold) {
  choice job = {s, .threshold = threshold};
  TRY(tree_list_leaves(s->mesh));
  TRY(RESERVE(s->chosen, s->mesh->leaves.count));
  TRY(parallel_for(threads_of(s->elements), (int)s->mesh->leaves.count, GRAIN, choose_piece, &job, NULL));
  s->chosen.count = 0;
  for (const piece *at = job.chosen; at < job.chosen + MAX_PIECES;
       s->chosen.count += at->end - at->begin, at++)
    memmove(s->chosen.at + s->chosen.count, s->chosen.at + at->begin,
            (size_t)(at->end - at->begin) * sizeof(int));
  return STRATA_OK;
}

/* Near a singularity children keep most of their parent's indicator. So those that are expected to come near
 * the threshold are measured, and chosen if they reach it. */
static strata_status choose_children(sweeper *s, int first_pair, int near, int threshold,
                                     strata_error *error) {
  const tree *mesh = s->mesh;
  int_list *chosen = &s->chosen;
  TRY(EXTEND(s->measured, pair_count(mesh)));
  TRY(RESERVE(*chosen, triangle_count(mesh) - pair_child(first_pair, 0)));
  s->measured.count = first_pair; /* so that the next call clears these bits */
  chosen->count = 0;
  for (int j = first_pair; j < pair_count(mesh); j++) {
    const int leaves = leaves_of(mesh, j); /* they have inherited alike */
    if (!leaves || bucket_of_leaf(s, first_in_bits(j, leaves)) < near) continue;
    s->measured.at[j] = (uint8_t)leaves;
    EACH_LEAF (t, mesh, j) chosen->at[chosen->count++] = t;
  }
  double total;
  const int count = (int)chosen->count;
  TRY(measure_leaves(s->loads, s->u->at, (leaf_set){count, chosen->at, s->measured.at}, s->found, &total,
                     error));
  chosen->count = 0;
  for (int i = 0; i < count; i++)
    if (bucket_of_leaf(s, chosen->at[i]) >= threshold) chosen->at[chosen->count++] = chosen->at[i];
  return STRATA_OK;
}

static strata_status sweep(sweeper *s, int threshold, int near, int target, strata_error *error) {
  TRY(choose_leaves(s, threshold));
  for (; s->chosen.count; near = 0) {
    const int first_pair = pair_count(s->mesh);
    TRY(s->hierarchy->methods->divide(s->hierarchy, &s->chosen, target, &s->refused));
    TRY(follow_divisions(s, error));
    if (node_count(s->mesh) >= target) break;
    TRY(choose_children(s, first_pair, near, threshold, error));
  }
  return STRATA_OK;
}

static strata_status observe_vertices(sweeper *s, vertex_rates *vertices) {
  const start_mesh *start = s->mesh->geometry->start;
  TRY(rates_begin(vertices, start));
  for (int i = 0; i < 3 * s->mesh->roots; i++) {
    s->chosen.count = 0;
    TRY(s->hierarchy->methods->cells_at_corner(s->hierarchy, i / 3, i % 3, &s->chosen));
    for (const int *t = s->chosen.at; t < s->chosen.at + s->chosen.count; t++)
      rates_observe(&vertices->at[start->triangles.at[i / 3].v[i % 3]],
                    s->found->unit * s->found->pair_mean.at[leaf_slot(s->mesh, *t)],
                    generation_of(s->mesh, *t));
  }
  rates_end(vertices);
  return STRATA_OK;
}

/* Divides toward each singular vertex as often as should bring its indicators down to the threshold. */
static strata_status grade(sweeper *s, vertex_rates *vertices, double threshold, int limit,
                           strata_error *error) {
  SCOPED int *divisions = NULL;
  const int first_pair = pair_count(s->mesh);
  TRY(observe_vertices(s, vertices));
  TRY(ALLOCATE(divisions, vertices->count));
  for (ptrdiff_t i = 0; i < vertices->count; i++) {
    const vertex_rate *v = &vertices->at[i];
    const double excess = v->now.squared / (threshold * s->found->unit);
    if (v->rate > 0 && excess > 1 << degree_of(s->elements))
      divisions[i] = (int)smaller(v->trusted, ceil(-log(excess) / log(v->rate)));
  }
  TRY(grade_toward(s->hierarchy, divisions, limit, &s->refused));
  TRY(follow_divisions(s, error));
  return choose_children(s, first_pair, 0, 0, error);
}

strata_status grow_in_sweeps(marker *m, element_cache *elements, tree_loads *loads, tree_indicators *found,
                             double_list *u, strata_error *error) {
  SCOPED_BY(sweeper_free) sweeper s = {m->mesh, elements->mesh, elements, loads, found, .u = u};
  const int p = degree_of(elements), before = node_count(s.mesh), target = m->nodes;
  census c;
  TRY(take_census(&found->pair_mean, threads_of(elements), &c));
  const int last = threshold_for(&c, p, target - before), near = target < SMALL_MESH ? 0 : last - PER_OCTAVE;
  TRY(grade(&s, &m->vertices, least_in(last), before + (int)(MOST_GRADED * (target - before)), error));
  for (int round = 0; node_count(s.mesh) < target; round++) {
    if (round) TRY(take_census(&found->pair_mean, threads_of(elements), &c));
    if (!c.at_least[1]) break;
    const int threshold = threshold_for(&c, p, share_of_round(round, target) * (target - node_count(s.mesh)));
    TRY(sweep(&s, threshold, near, target, error));
  }
  return STRATA_OK;
}
