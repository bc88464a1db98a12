#include "hp/cycle.h"

enum { GRAIN = 256, MOST_QUADS = (MAX_DEGREE + 2) / 4 };

static const quad REVERSAL = {1, -1, 1, -1};

KERNEL int quads_for(int modes) { return (modes + 3) / 4; }
static inline quad *quads_at(const double_list *list, int place) { return (quad *)list->at + place; }

void cycle_free(degree_cycle *cycle) {
  tree_operator_free(&cycle->linear);
  free(cycle->edges.at);
  free(cycle->inverses.at);
  free(cycle->rims.at);
  free(cycle->rim_of_leaf.at);
}

/* ---- Following the system ---- */

typedef struct {
  const degree_cycle *cycle;
  const int *edges;
} inversion;

VECTORIZED strata_status invert_piece(void *context, piece items, strata_error *error) {
  (void)error;
  const inversion *job = context;
  for (int k = items.begin; k < items.end; k++) {
    const free_edge *edge = &job->cycle->edges.at[job->edges[k]];
    const int size = edge->modes;
    double block[MAX_DEGREE * MAX_DEGREE] = {0};
    for (int s = 0; s < 2 && edge->half[s].rows; s++) {
      const int p = edge->half[s].degree, n = element_shapes(p);
      const double *own = edge->half[s].rows + edge->half[s].edge * (p - 1) * n;
      for (int j = 0; j < size; j++)
        for (int i = 0; i < size; i++) block[j * size + i] += (s ? reversal(i + j) : 1) * own[j * n + i];
    }
    invert(size, block);
    for (int j = 0; j < size; j++)
      memcpy(quads_at(&job->cycle->inverses, edge->inverse + j * quads_for(size)), block + j * size,
             (size_t)size * sizeof *block);
  }
  return STRATA_OK;
}

static edge_half half_at(const degree_cycle *cycle, int side) {
  if (side < 0) return (edge_half){0};
  const hp_element *e = element_on(&cycle->system->elements, side / 3);
  return (edge_half){rim_block(e) + side % 3 * (e->key.degree - 1), cycle->rim_of_leaf.at[side / 3],
                     e->key.degree, (int16_t)(side % 3)};
}

static int kind_of_side(const degree_cycle *cycle, int side) {
  return side < 0 ? -1 : 3 * cycle->system->elements.of_leaf.at[side / 3] + side % 3;
}

/* Edges between the same elements share an inverse. `fresh` gets the first that has each. */
static strata_status list_edges(degree_cycle *cycle, int_list *fresh) {
  const hp_space *space = &cycle->system->space;
  SCOPED map known = {0};
  cycle->edges.count = cycle->inverses.count = 0;
  for (int i = 0; i < space->sides.count; i++) {
    const hp_side *s = &space->sides.at[i];
    if (s->flipped || s->held || s->degree == 1) continue;
    const uint64_t key = key_of(kind_of_side(cycle, i), kind_of_side(cycle, s->other));
    free_edge edge = {
        {half_at(cycle, i), half_at(cycle, s->other)}, s->first, s->degree - 1, map_get(&known, key)};
    if (edge.inverse < 0) {
      TRY(map_set(&known, key, edge.inverse = (int)(cycle->inverses.count / 4)));
      TRY(EXTEND(cycle->inverses, cycle->inverses.count + 4 * edge.modes * quads_for(edge.modes)));
      TRY(PUSH(*fresh, (int)cycle->edges.count));
    }
    TRY(PUSH(cycle->edges, edge));
  }
  return STRATA_OK;
}

static strata_status update(void *context, strata_error *error) {
  degree_cycle *cycle = context;
  const hp_space *space = &cycle->system->space;
  const preconditioner linear = tree_operator_cycle(&cycle->linear);
  SCOPED int_list fresh = {0};
  int quads = 0;
  TRY(linear.update(linear.context, error));
  TRY(RESIZE(cycle->rim_of_leaf, space->leaves.count));
  for (int k = 0; k < space->leaves.count; k++) {
    cycle->rim_of_leaf.at[k] = quads;
    quads += 1 + 3 * quads_for(space->degree.at[k] - 1);
  }
  TRY(RESIZE(cycle->rims, 4 * (ptrdiff_t)quads));
  TRY(list_edges(cycle, &fresh));
  return parallel_for(space->threads, (int)fresh.count, GRAIN, invert_piece, &(inversion){cycle, fresh.at},
                      NULL);
}

/* ---- The cycle ---- */

#define EACH_QUAD(q) _Pragma("GCC unroll 3") for (int(q) = 0; (q) < quads; (q)++)

/* So many quads of those rows of a Schur complement, times the leaf's copy. Beyond the edge's own they are
 * other entries of the element, which nothing uses. */
KERNEL void apply_rows(int quads, int p, const double *rows, const quad *copy, quad *out) {
  const int n = element_shapes(p), width = 4 * quads_for(p - 1);
  const double *x = (const double *)copy;
  quad sums[3][MOST_QUADS];
#pragma GCC unroll 3
  for (int e = 0; e < 3; e++)
    EACH_QUAD(q) sums[e][q] = ((const quad *)(rows + (3 * (p - 1) + e) * n))[q] * x[e];
  for (int j = 0; j < p - 1; j++) {
#pragma GCC unroll 3
    for (int e = 0; e < 3; e++)
      EACH_QUAD(q) sums[e][q] += ((const quad *)(rows + (e * (p - 1) + j) * n))[q] * x[4 + e * width + j];
  }
  EACH_QUAD(q) out[q] = sums[0][q] + sums[1][q] + sums[2][q];
}

static inline quad *own_modes(const degree_cycle *cycle, const edge_half *h) {
  return quads_at(&cycle->rims, h->rim + 1 + h->edge * quads_for(h->degree - 1));
}

/* The edge's entries of z have its residual. The last relaxation replaces that by its correction. */
KERNEL void relax(int quads, const degree_cycle *cycle, const free_edge *edge, bool last, double *z) {
  const edge_half *a = &edge->half[0], *b = &edge->half[1];
  const quad *inverse = quads_at(&cycle->inverses, edge->inverse);
  quad sum[MOST_QUADS], other[MOST_QUADS], change[MOST_QUADS], *own = own_modes(cycle, a);
  apply_rows(quads, a->degree, a->rows, quads_at(&cycle->rims, a->rim), sum);
  if (b->rows) {
    apply_rows(quads, b->degree, b->rows, quads_at(&cycle->rims, b->rim), other);
    EACH_QUAD(q) sum[q] += REVERSAL * other[q];
  }
  EACH_QUAD(q) change[q] = own[q];
  for (int j = 0; j < edge->modes; j++)
    EACH_QUAD(q) change[q] += inverse[j * quads + q] * (z[edge->first + j] - ((const double *)sum)[j]);
  EACH_QUAD(q) own[q] = change[q];
  if (b->rows) EACH_QUAD(q) own_modes(cycle, b)[q] = REVERSAL * change[q];
  for (int j = 0; last && j < edge->modes; j++) z[edge->first + j] = ((const double *)own)[j];
}

VECTORIZED void sweep(const degree_cycle *cycle, bool back, double *z) {
  for (ptrdiff_t i = 0; i < cycle->edges.count; i++) {
    const free_edge *edge = &cycle->edges.at[back ? cycle->edges.count - 1 - i : i];
    switch (quads_for(edge->modes)) {
      case 1: relax(1, cycle, edge, back, z); break;
      case 2: relax(2, cycle, edge, back, z); break;
      default: relax(MOST_QUADS, cycle, edge, back, z);
    }
  }
}

VECTORIZED strata_status correct_vertices(degree_cycle *cycle, cholesky *coarse, double *z) {
  const hp_space *space = &cycle->system->space;
  for (int k = 0; k < space->leaves.count; k++) {
    const int p = space->degree.at[k];
    quad sum;
    apply_rows(1, p, rim_block(element_on(&cycle->system->elements, k)) + 3 * (p - 1),
               quads_at(&cycle->rims, cycle->rim_of_leaf.at[k]), &sum);
    scatter_vertices(space, k, (double[]){-sum[0], -sum[1], -sum[2]}, z);
  }
  TRY(v_cycle(&cycle->linear.multigrid, coarse, z));
  for (int k = 0; k < space->leaves.count; k++)
    gather_vertices(space, k, z, (double *)quads_at(&cycle->rims, cycle->rim_of_leaf.at[k]));
  return STRATA_OK;
}

static strata_status apply(void *context, cholesky *coarse, double *z) {
  degree_cycle *cycle = context;
  const hp_system *system = cycle->system;
  zero_between(cycle->rims.at, 0, cycle->rims.count, sizeof *z);
  for (int i = system->space.leaves.node_count; i < system->space.size; i++)
    z[i] *= !system->given.fixed.at[i];
  sweep(cycle, false, z);
  TRY(correct_vertices(cycle, coarse, z));
  sweep(cycle, true, z);
  return STRATA_OK;
}

static strata_status coarsen(void *context, matrix_source *matrix) {
  const preconditioner linear = tree_operator_cycle(&((degree_cycle *)context)->linear);
  return linear.coarsen(linear.context, matrix);
}

preconditioner cycle_in_degree(degree_cycle *cycle) {
  return (preconditioner){cycle, update, apply, coarsen, GOES_BELOW};
}
