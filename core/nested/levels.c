#include "nested/levels.h"

typedef struct {
  level_table *levels;
  const tree *mesh;
  const uint8_t *fixed;
  const partition *cut;
} sorting;

void levels_clear(level_table *levels) {
  for (ptrdiff_t l = 0; l < levels->all.count; l++)
    for (level_part *part = levels->all.at[l].parts; part <= levels->all.at[l].parts + SEAM; part++) {
      void *const lists[] = {part->pairs.at, part->edges.at, part->vertices.at, part->fringe.at};
      for (int i = 0; i < COUNT_OF(lists); i++) free(lists[i]);
    }
  levels->all.count = levels->top.count = levels->late.count = levels->sorted_pairs = 0;
}

void levels_free(level_table *levels) {
  levels_clear(levels);
  free(levels->all.at);
  free(levels->residuals.at);
  free(levels->late.at);
  free(levels->top.at);
}

KERNEL strata_status add_vertex(sorting job, int vertex, int l) {
  while (job.levels->top.at[vertex] < l && !job.fixed[vertex]) {
    int_list *vertices =
        &job.levels->all.at[++job.levels->top.at[vertex]].parts[job.cut->owner.at[vertex]].vertices;
    TRY(PUSH(*vertices, vertex));
  }
  return STRATA_OK;
}

KERNEL strata_status add_edge(int p, sorting job, int t, level *home) {
  const tree *mesh = job.mesh;
  const int other = across_on_level(mesh, t).triangle;
  int part = job.cut->part.at[pair_of(t)];
  if (other != NO_TRIANGLE) {
    if (other < t && level_of(mesh, other) == level_of(mesh, t)) return STRATA_OK; /* listed by the other */
    part = common_part(part, job.cut->part.at[pair_of(other)]);
  }
  if (job.fixed[node_of(p, mesh, t, edge_node(p, 0, 1))]) return STRATA_OK;
  return PUSH(home->parts[part].edges, t);
}

KERNEL strata_status add_vertices(int p, sorting job, int j) {
  const int l = job.mesh->pairs.at[j].level, midpoint = pair_vertex(p, job.mesh, j, 4);
  job.levels->top.at[midpoint] = (uint16_t)(job.fixed[midpoint] ? 0 : l);
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++) TRY(add_vertex(job, pair_vertex(p, job.mesh, j, i), l));
  return STRATA_OK;
}

KERNEL strata_status add_pair(int p, sorting job, int j) {
  const tree *mesh = job.mesh;
  const pair divided = mesh->pairs.at[j];
  level *home = &job.levels->all.at[divided.level];
  if (p > 1)
    EACH_CHILD (t, j, children_of(&divided)) TRY(add_edge(p, job, t, home));
  for (int s = 0; s < sides_of(&divided); s++)
    if (RARELY(level_of(mesh, divided.parent[s]) + 1 < divided.level))
      TRY(PUSH(job.levels->late, divided.parent[s]));
  home->pairs++;
  int_list *pairs = &home->parts[job.cut->part.at[j]].pairs;
  return PUSH(*pairs, j);
}

/* Adds t to the fringe of the levels above its own and below `end`, as far as one of its vertices is black.
 */
KERNEL strata_status add_fringe(int p, sorting job, int part, int t, int end) {
  const tree *mesh = job.mesh;
  int top = 0;
  for (int corner = 0; corner < 3; corner++)
    top = max_int(top, job.levels->top.at[node_of(p, mesh, t, corner)]);
  for (int l = level_of(mesh, t) + 1; l <= top && l < end; l++) {
    int_list *fringe = &job.levels->all.at[l].parts[part].fringe;
    TRY(PUSH(*fringe, t));
  }
  return STRATA_OK;
}

KERNEL strata_status add_pairs(int p, sorting job, bool vertices) {
  const tree *mesh = job.mesh;
  for (int j = max_int(job.levels->sorted_pairs, mesh->roots); j < mesh->pairs.count; j++)
    if (mesh->pairs.at[j].level) TRY(vertices ? add_vertices(p, job, j) : add_pair(p, job, j));
  return STRATA_OK;
}

/* Two jobs that each walk the new pairs in order, and can do so side by side. */
static strata_status sort_pairs(void *context, piece which, strata_error *error) {
  (void)error;
  const sorting *job = context;
  const int p = job->mesh->layout.degree;
  return which.index ? BY_DEGREE(p, add_pairs, *job, true) : BY_DEGREE(p, add_pairs, *job, false);
}

KERNEL strata_status add_late(int p, sorting job) {
  EACH_ITEM (t, job.levels->late)
    TRY(add_fringe(p, job, job.cut->part.at[pair_of(*t)], *t, level_of(job.mesh, first_child(job.mesh, *t))));
  return STRATA_OK;
}

KERNEL strata_status add_leaves(int p, sorting job, const int_list *pairs, int part) {
  const tree *mesh = job.mesh;
  for (ptrdiff_t k = 0; k < pairs->count; k++) {
    const int j = pairs->at[k];
    int top = 0;
    for (int i = 0; i < PAIR_VERTICES; i++)
      top = max_int(top, job.levels->top.at[pair_vertex(p, mesh, j, i)]);
    if (top > mesh->pairs.at[j].level)
      EACH_LEAF (t, mesh, j) TRY(add_fringe(p, job, part, t, INT_MAX));
  }
  return STRATA_OK;
}

static strata_status sort_leaves(void *context, piece part, strata_error *error) {
  (void)error;
  const sorting *job = context;
  return BY_DEGREE(job->mesh->layout.degree, add_leaves, *job, &job->cut->with_leaves[part.index],
                   part.index);
}

#define EACH_PART(part, levels)     \
  EACH_ITEM (level_, (levels)->all) \
    for (level_part * (part) = level_->parts; (part) <= level_->parts + SEAM; (part)++)

static strata_status make_room(level_table *levels, int p) {
  ptrdiff_t total = 1;
  EACH_PART(part, levels)
  total += part->pairs.count * inner_size(p) + part->edges.count * (p - 1) + part->vertices.count;
  TRY(RESIZE(levels->residuals, total));
  double *next = levels->residuals.at;
  EACH_PART(part, levels) {
    part->inner_residual = next;
    part->edge_residual = part->inner_residual + part->pairs.count * inner_size(p);
    part->vertex_residual = part->edge_residual + part->edges.count * (p - 1);
    next = part->vertex_residual + part->vertices.count;
  }
  return STRATA_OK;
}

strata_status levels_update(level_table *levels, const tree *mesh, const uint8_t *fixed, const partition *cut,
                            int threads) {
  sorting job = {levels, mesh, fixed, cut};
  if (levels->is_cut != cut->is_cut) levels_clear(levels);
  levels->is_cut = cut->is_cut;
  TRY(EXTEND(levels->top, node_count(mesh)));
  TRY(EXTEND(levels->all, mesh->top_level + 1));
  EACH_PART(part, levels) part->fringe.count = 0;
  TRY(parallel_for(threads, 2, 1, sort_pairs, &job, NULL));
  levels->sorted_pairs = pair_count(mesh);
  TRY(BY_DEGREE(mesh->layout.degree, add_late, job));
  TRY(for_each_part(threads, node_count(mesh), sort_leaves, &job, NULL));
  return make_room(levels, mesh->layout.degree);
}
