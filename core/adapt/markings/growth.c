/* Divides the triangles with the largest indicators until the nodes have grown by a factor (thesis,
 * section 2.4).
 *
 * Children cannot be measured from here, so a phase is several steps with a solve after each. A step takes
 * the triangles that no child is expected to outrank. nested/sweeps.h does the same between two solves. Where
 * solves are dear, children compete with the indicators that are forecast for them. */
#include "adapt/ranking.h"

/* For how many generations a smooth leaf's forecast is trusted. */
enum { FORESIGHT = 3 };

typedef struct {
  double indicator;
  int cell;
  int vertex;      /* a singular one that it has, or NO_VERTEX */
  int generations; /* that it may yet be divided by */
} prospect;

/* A binary heap, with the largest indicator first. */
typedef LIST(prospect) queue;

static strata_status enqueue(queue *q, prospect added) {
  ptrdiff_t place = q->count;
  TRY(PUSH(*q, added));
  for (; place && q->at[(place - 1) / 2].indicator < added.indicator; place = (place - 1) / 2)
    q->at[place] = q->at[(place - 1) / 2];
  q->at[place] = added;
  return STRATA_OK;
}

static prospect dequeue(queue *q) {
  const prospect first = q->at[0], last = q->at[--q->count];
  ptrdiff_t place = 0;
  for (ptrdiff_t child = 1; child < q->count; place = child, child = 2 * child + 1) {
    child += child + 1 < q->count && q->at[child + 1].indicator > q->at[child].indicator;
    if (q->at[child].indicator <= last.indicator) break;
    q->at[place] = q->at[child];
  }
  q->at[place] = last;
  return first;
}

static strata_status enqueue_children(const marker *m, const indicator_field *found, prospect parent,
                                      queue *q) {
  const cell_record own = hierarchy_cell(m->mesh, parent.cell);
  for (int cell = own.first_child; cell < own.first_child + own.children; cell++) {
    const cell_record child = hierarchy_cell(m->mesh, cell);
    const int v = parent.vertex;
    const bool keeps = child.vertex[0] == v || child.vertex[1] == v || child.vertex[2] == v;
    const double indicator =
        parent.indicator * (keeps ? sqrt(m->vertices.at[v].rate) : smooth_shrinkage(m, found));
    TRY(enqueue(q, (prospect){indicator, cell, keeps ? v : NO_VERTEX,
                              v != NO_VERTEX && !keeps ? FORESIGHT : parent.generations - 1}));
  }
  return STRATA_OK;
}

static strata_status divide_by_forecast(const marker *m, const indicator_field *found,
                                        const ranking *ranked) {
  SCOPED queue q = {0};
  EACH_ITEM (c, *ranked)
    TRY(PUSH(q, (prospect){c->indicator, c->cell, c->vertex,
                           c->vertex == NO_VERTEX ? FORESIGHT : m->vertices.at[c->vertex].trusted}));
  for (bool first = true;
       q.count && q.at[0].generations && (first || hierarchy_extent(m->mesh).nodes < m->nodes);
       first = false) {
    prospect next = dequeue(&q);
    TRY(m->mesh->methods->divide(m->mesh, &(int_list){&next.cell, 1, 1}, INT_MAX, NULL));
    TRY(enqueue_children(m, found, next, &q));
  }
  return STRATA_OK;
}

strata_status refine_by_growth(marker *m, const indicator_field *found) {
  SCOPED ranking ranked = {0};
  TRY(rank_leaves(m, found, true, &ranked));
  TRY(found->dear && m->mesh->tree
          ? divide_by_forecast(m, found, &ranked)
          : divide_leading(m, &ranked, count_above(&ranked, smooth_shrinkage(m, found)), m->nodes));
  m->predicted = NAN;
  m->unfinished = hierarchy_extent(m->mesh).nodes < m->nodes;
  return STRATA_OK;
}
