#include "adapt/singular.h"

/* The factor on a squared indicator for each generation is 2^-a where u is like r^a. */
static const double FASTEST_RATE = 0.4, SLOWEST_RATE = 0.97;

/* Appends the leaves under t that have its corner. */
static strata_status list_at_corner(const tree *mesh, int t, int corner, int_list *leaves) {
  const int first = mesh->child.at[t];
  if (first < 0) return PUSH(*leaves, t);
  if (corner != 0) TRY(list_at_corner(mesh, first, corner - 1, leaves));
  return corner == 1 ? STRATA_OK : list_at_corner(mesh, first + 1, corner == 0, leaves);
}

static int vertex_at(const tree *mesh, int corner) {
  return mesh->start->triangles.at[corner / 3].v[corner % 3];
}

static strata_status observe(refiner *r, vertex_record *now) {
  const tree *mesh = &r->space->mesh;
  for (int corner = 0; corner < 3 * mesh->roots; corner++) {
    vertex_record *record = &now[vertex_at(mesh, corner)];
    r->chosen.count = 0;
    TRY(list_at_corner(mesh, corner / 3 * 4, corner % 3, &r->chosen));
    for (ptrdiff_t i = 0; i < r->chosen.count; i++) {
      const int t = r->chosen.at[i];
      record->squared = larger(record->squared, r->found->unit * r->found->priority.at[slot_of(mesh, t)]);
      record->generation = max_int(record->generation, generation_of(mesh, t));
    }
  }
  return STRATA_OK;
}

/* A rate is trusted for about twice as many generations as it was seen over. */
static int generations_needed(vertex_record before, vertex_record now, int p, double threshold) {
  const int advance = now.generation - before.generation;
  if (advance < 2 || before.squared == 0 || now.squared <= threshold * (1 << p)) return 0;
  const double rate = smaller(pow(now.squared / before.squared, 1.0 / advance), SLOWEST_RATE);
  return rate < FASTEST_RATE ? 0
                             : (int)smaller(2 * advance + 2, ceil(log(threshold / now.squared) / log(rate)));
}

typedef struct {
  int corner, generations;
} order;
typedef LIST(order) order_list;

static strata_status plan(refiner *r, double threshold, order_list *orders) {
  const tree *mesh = &r->space->mesh;
  SCOPED vertex_record *now = NULL;
  TRY(ALLOCATE(now, mesh->start->points.count));
  TRY(observe(r, now));
  for (int corner = 0; corner < 3 * mesh->roots; corner++) {
    const int v = vertex_at(mesh, corner),
              needed = generations_needed(r->vertices[v], now[v], degree_of(r->space), threshold);
    if (needed > 0) TRY(PUSH(*orders, (order){corner, needed}));
  }
  memcpy(r->vertices, now, (size_t)mesh->start->points.count * sizeof *now);
  return STRATA_OK;
}

strata_status grade_singular_vertices(refiner *r, double threshold, int limit, strata_error *error) {
  SCOPED order_list orders = {0};
  TRY(plan(r, threshold * r->found->unit, &orders));
  for (int done = 0; node_count(r->space) < limit; done++) {
    r->chosen.count = 0;
    for (const order *o = orders.at; o && o < orders.at + orders.count; o++)
      if (done < o->generations)
        TRY(list_at_corner(&r->space->mesh, o->corner / 3 * 4, o->corner % 3, &r->chosen));
    if (!r->chosen.count) break;
    TRY(refiner_divide_chosen(r, limit, error));
  }
  return STRATA_OK;
}
