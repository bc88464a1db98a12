#include "bound/drains.h"

/* Links wait in queues by their conductance, which falls by so many octaves from one to the next. */
enum { QUEUES = 64, OCTAVES = 3 };

void drainage_free(drainage *dr) {
  free(dr->of_node.at);
  free(dr->basins.at);
  free(dr->node);
  free(dr->polarity);
  free(dr->flow);
}

/* ---- Growing the forest ---- */

typedef struct {
  drainage *dr;
  fan f;
  bool *queued;           /* for each leaf */
  int_list queue[QUEUES]; /* a corner through which a leaf was reached, or -1 - a side in contact */
  int head[QUEUES];
  uint64_t waiting; /* a bit for each queue that has any */
  int top_octave;
  map last_corner;   /* a conductor's master -> its last entry in `chain` */
  LIST(drain) chain; /* a corner on a conductor, and the entry before it */
} growth;

static void growth_free(growth *g) {
  free(g->f.blades.at);
  free(g->queued);
  for (int i = 0; i < QUEUES; i++) free(g->queue[i].at);
  free(g->last_corner.entries);
  free(g->chain.at);
}

static int octave_of(double value) { return (int)(bits_of(value) >> 52); }

static strata_status enqueue(growth *g, int link, double conductance) {
  const int index = max_int(0, min_int((g->top_octave - octave_of(conductance)) / OCTAVES, QUEUES - 1));
  g->waiting |= (uint64_t)1 << index;
  return PUSH(g->queue[index], link);
}

/* Makes a corner's fan part of the last node. */
static strata_status take_fan(growth *g, int corner, int polarity) {
  drainage *dr = g->dr;
  TRY(walk_fan(dr->space, corner, &g->f));
  EACH_ITEM (b, g->f.blades)
    if (b->corner == corner) polarity *= b->sign;
  EACH_ITEM (b, g->f.blades) {
    dr->node[b->corner] = (int)dr->of_node.count - 1;
    dr->polarity[b->corner] = (int8_t)(polarity * b->sign);
    if (g->queued[b->corner / 3]) continue;
    g->queued[b->corner / 3] = true;
    TRY(enqueue(g, b->corner, dr->elements->of_leaf[b->corner / 3].scale));
  }
  return STRATA_OK;
}

static strata_status reach(growth *g, int corner, int parent) {
  drainage *dr = g->dr;
  const broken_space *space = dr->space;
  if (dr->polarity[corner]) return STRATA_OK;
  const int polarity = parent < 0 ? 1 : dr->polarity[parent], master = conductor_at(space, corner);
  TRY(PUSH(dr->of_node, (drain){corner, parent}));
  TRY(take_fan(g, corner, polarity));
  if (master < 0) return STRATA_OK;
  const double sign = polarity * space->conductor[corner_node(space, corner)].sign;
  for (int i = map_get(&g->last_corner, (uint64_t)master); i >= 0 && g->chain.at; i = g->chain.at[i].to) {
    const int other = g->chain.at[i].from;
    if (!dr->polarity[other])
      TRY(take_fan(g, other, (int)(sign * space->conductor[corner_node(space, other)].sign)));
  }
  return STRATA_OK;
}

static strata_status cross_leaf(growth *g, int corner) {
  const drainage *dr = g->dr;
  const int first = corner - corner % 3;
  for (int side = first; side < first + 3; side++) TRY(reach(g, side, corner));
  for (int side = first; dr->least->of_side && side < first + 3; side++)
    if (dr->space->sides[side].contact && dr->least->of_side[side] > 0)
      TRY(enqueue(g, -1 - side, smaller(dr->least->of_side[side], dr->elements->of_leaf[side / 3].scale)));
  return STRATA_OK;
}

static strata_status spread(growth *g) {
  while (g->waiting) {
    const int index = __builtin_ctzll(g->waiting), link = g->queue[index].at[g->head[index]++];
    if (g->head[index] == g->queue[index].count) {
      g->waiting &= g->waiting - 1;
      g->queue[index].count = g->head[index] = 0;
    }
    const joint *j = link < 0 ? &g->dr->space->sides[-1 - link] : NULL;
    TRY(j ? reach(g, j->other, end_corner(-1 - link, !j->along)) : cross_leaf(g, link));
  }
  return STRATA_OK;
}

static strata_status chain_conductors(growth *g) {
  const broken_space *space = g->dr->space;
  for (int corner = 0; space->conductor && corner < 3 * space->leaves.count; corner++) {
    const int master = conductor_at(space, corner);
    if (master < 0) continue;
    TRY(PUSH(g->chain, (drain){corner, map_get(&g->last_corner, (uint64_t)master)}));
    TRY(map_set(&g->last_corner, (uint64_t)master, (int)g->chain.count - 1));
  }
  return STRATA_OK;
}

static strata_status reach_sinks(growth *g) {
  const broken_space *space = g->dr->space;
  for (int side = 0; side < 3 * space->leaves.count; side++) {
    const bool fixed = space->sides[side].held && conductor_at(space, side) < 0;
    if (fixed || g->dr->elements->of_leaf[side / 3].absorbs) TRY(reach(g, side, -1));
    if (fixed) TRY(reach(g, end_corner(side, 1), -1));
  }
  return STRATA_OK;
}

/* ---- Basins ---- */

/* The one that a corner is in, or NULL. */
static basin *basin_of(const drainage *dr, int corner) {
  ptrdiff_t low = -1, high = dr->basins.count;
  while (high - low > 1)
    *(dr->basins.at[(low + high) / 2].first <= dr->node[corner] ? &low : &high) = (low + high) / 2;
  return low < 0 ? NULL : &dr->basins.at[low];
}

/* Part 0 of a leaf is its inside, and the others are its edges. */
static double absorption_of(const drainage *dr, int leaf, int part) {
  const int side = 3 * leaf + part - 1;
  if (!part) return larger(0, dr->least->of_leaf[leaf].c);
  return dr->least->of_side && !dr->space->sides[side].contact ? larger(0, dr->least->of_side[side]) : 0;
}

static double area_of_leaf(const broken_space *space, int leaf) {
  const triangle t = leaf_triangle(&space->leaves, leaf);
  double integrals[MAX_NODES], area = 0;
  integrate_basis(space->d->basis, space->d->form->geometry, &t, integrals);
  for (int i = 0; i < triangle_size(space->degree); i++) area += integrals[i];
  return area;
}

static void survey_basins(const drainage *dr) {
  for (int k = 0; k < dr->space->leaves.count; k++) {
    basin *b = basin_of(dr, 3 * k);
    if (!b) continue;
    for (int part = 0; part < 4; part++) b->absorption += absorption_of(dr, k, part);
    if (b->absorption == 0) b->area += area_of_leaf(dr->space, k);
    for (int side = 3 * k; side < 3 * k + 3; side++)
      if (dr->polarity[side] != dr->polarity[end_corner(side, 1)]) b->odd_side = side;
  }
}

strata_status drainage_init(drainage *dr) {
  const int count = dr->space->leaves.count;
  SCOPED_BY(growth_free) growth g = {.dr = dr};
  TRY(ALLOCATE(dr->node, 3 * (ptrdiff_t)count));
  TRY(ALLOCATE(dr->polarity, 3 * (ptrdiff_t)count));
  TRY(ALLOCATE(dr->flow, 3 * (ptrdiff_t)count));
  TRY(ALLOCATE(g.queued, count));
  for (int k = 0; k < count; k++)
    g.top_octave = max_int(g.top_octave, octave_of(dr->elements->of_leaf[k].scale));
  TRY(chain_conductors(&g));
  TRY(reach_sinks(&g));
  TRY(spread(&g));
  for (int corner = 0; corner < 3 * count; corner++) {
    if (dr->polarity[corner]) continue;
    TRY(PUSH(dr->basins, (basin){(int)dr->of_node.count, .odd_side = -1}));
    TRY(reach(&g, corner, -1));
    TRY(spread(&g));
  }
  if (dr->basins.count) survey_basins(dr);
  return STRATA_OK;
}

/* ---- Draining ---- */

typedef struct {
  double *surplus; /* of each node, times the polarity; first, so that it can be SCOPED */
  drainage *dr;
  residual *r;
  bool settle;
} draining;

static void add_surplus(const draining *job, int corner, double amount) {
  job->surplus[job->dr->node[corner]] += job->dr->polarity[corner] * amount;
}

/* A hat function has only modes of degree 0 and 1. */
static void find_surpluses(const draining *job) {
  const broken_space *space = job->dr->space;
  const int p = space->degree;
  const double *ramp = space->tables->ramp;
  for (int k = 0; k < space->leaves.count; k++) {
    const double *moments = moments_of(space, job->r, k);
    for (int c = 0; c < 3; c++) {
      const double *own = moments + edge_moments(p, c), *before = moments + edge_moments(p, previous3(c));
      add_surplus(job, 3 * k + c,
                  dot(3, space->tables->hat[c], moments) + ramp[0] * (own[0] + before[0]) +
                      ramp[1] * (own[1] - before[1]));
    }
  }
}

static void add_to_mean(const draining *job, int leaf, int part, double amount) {
  const broken_space *space = job->dr->space;
  if (job->settle)
    moments_of(space, job->r, leaf)[part ? edge_moments(space->degree, part - 1) : 0] += amount;
}

static void take_from_leaf(const draining *job, int leaf, int part, double amount) {
  add_to_mean(job, leaf, part, -amount);
  for (int c = 0; c < 3; c++)
    add_surplus(job, 3 * leaf + c, !part ? -amount / 3 : c == previous3(part - 1) ? 0 : -amount / 2);
}

static strata_status empty_basins(const draining *job, drain_cost *cost) {
  drainage *dr = job->dr;
  SCOPED double *totals = NULL;
  TRY(ALLOCATE(totals, dr->basins.count));
  for (ptrdiff_t i = 0; i < dr->basins.count; i++) {
    const basin *b = &dr->basins.at[i];
    for (int node = b->first; node < (i + 1 < dr->basins.count ? b[1].first : dr->of_node.count); node++)
      totals[i] += job->surplus[node];
    if (b->odd_side >= 0) {
      const double flow = dr->flow[b->odd_side] = dr->polarity[b->odd_side] * totals[i] / 2;
      add_surplus(job, b->odd_side, -flow);
      add_surplus(job, end_corner(b->odd_side, 1), flow);
    } else if (b->absorption > 0) {
      cost->absorbed += totals[i] / b->absorption * totals[i];
    }
  }
  for (int k = 0; k < dr->space->leaves.count; k++) {
    const basin *b = basin_of(dr, 3 * k);
    if (!b || b->odd_side >= 0) continue;
    const double total = dr->polarity[3 * k] * totals[b - dr->basins.at];
    if (b->absorption == 0) take_from_leaf(job, k, 0, total * (area_of_leaf(dr->space, k) / b->area));
    for (int part = 0; b->absorption > 0 && part < 4; part++)
      take_from_leaf(job, k, part, total * (absorption_of(dr, k, part) / b->absorption));
  }
  return STRATA_OK;
}

/* It leaves one side and enters the other evenly, and half of it flows along each to the corner. */
static void cross_contact(const draining *job, int side, double amount, drain_cost *cost) {
  const joint *j = &job->dr->space->sides[side];
  add_to_mean(job, side / 3, 1 + side % 3, -amount);
  add_to_mean(job, j->other / 3, 1 + j->other % 3, amount);
  job->dr->flow[side] += amount / 2;
  job->dr->flow[j->other] += j->along ? -amount / 2 : amount / 2;
  cost->contacts += amount / job->dr->least->of_side[side] * amount;
}

strata_status drain_residual(drainage *dr, residual *r, bool settle, drain_cost *cost) {
  SCOPED draining job = {NULL, dr, r, settle};
  *cost = (drain_cost){0, 0, 0};
  TRY(ALLOCATE(job.surplus, dr->of_node.count));
  zero_between(dr->flow, 0, 3 * (ptrdiff_t)dr->space->leaves.count, sizeof *dr->flow);
  find_surpluses(&job);
  if (dr->basins.count) TRY(empty_basins(&job, cost));
  for (ptrdiff_t node = dr->of_node.count - 1; node >= 0; node--) {
    const drain d = dr->of_node.at[node];
    if (d.to < 0) continue;
    const double amount = dr->polarity[d.from] * job.surplus[node];
    add_surplus(&job, d.to, amount);
    cost->effort += amount / dr->elements->of_leaf[d.from / 3].scale * amount;
    if (d.from / 3 != d.to / 3)
      cross_contact(&job, d.from, amount, cost);
    else if (d.to == end_corner(d.from, 1))
      dr->flow[d.from] += amount;
    else
      dr->flow[d.to] -= amount;
  }
  return STRATA_OK;
}
