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

/* The same in a forest. */
static strata_status list_at_vertex(const forest *f, int t, int vertex, int_list *leaves) {
  const forest_triangle *whole = &f->triangles.at[t];
  if (whole->v[0] != vertex && whole->v[1] != vertex && whole->v[2] != vertex) return STRATA_OK;
  for (int c = 0; c < whole->children; c++) TRY(list_at_vertex(f, whole->child + c, vertex, leaves));
  return whole->children ? STRATA_OK : PUSH(*leaves, t);
}

static int vertex_at(const start_mesh *start, int corner) {
  return start->triangles.at[corner / 3].v[corner % 3];
}

static strata_status observe(refiner *r) {
  const tree *mesh = &r->space->mesh;
  for (ptrdiff_t v = 0; v < r->form->start->points.count; v++) r->vertices[v].now = (vertex_state){0};
  for (int corner = 0; corner < 3 * mesh->roots; corner++) {
    if (vertex_at(mesh->start, corner) >= r->form->start->points.count) continue; /* a stage has more */
    vertex_state *now = &r->vertices[vertex_at(mesh->start, corner)].now;
    r->chosen.count = 0;
    TRY(list_at_corner(mesh, corner / 3 * 4, corner % 3, &r->chosen));
    for (ptrdiff_t i = 0; i < r->chosen.count; i++) {
      const int t = r->chosen.at[i];
      now->squared = larger(now->squared, r->found->unit * r->found->priority.at[slot_of(mesh, t)]);
      now->generation = max_int(now->generation, leaf_generation(r, t));
    }
  }
  return STRATA_OK;
}

/* Shapes repeat after two generations. A rate is trusted for about twice as many as it was seen over. */
strata_status watch_vertices(refiner *r) {
  TRY(observe(r));
  for (vertex_record *v = r->vertices; v < r->vertices + r->form->start->points.count; v++) {
    const int advance = v->now.generation - v->before.generation;
    if (v->before.squared > 0) {
      if (advance < 2) continue;
      const double rate = smaller(pow(v->now.squared / v->before.squared, 1.0 / advance), SLOWEST_RATE);
      v->rate = rate < FASTEST_RATE ? 0 : rate;
      v->trusted = 2 * advance + 2;
    }
    v->before = v->now;
  }
  return STRATA_OK;
}

static strata_status choose_at_corner(refiner *r, int corner) {
  return r->forest ? list_at_vertex(r->forest, corner / 3, vertex_at(r->form->start, corner), &r->chosen)
                   : list_at_corner(&r->space->mesh, corner / 3 * 4, corner % 3, &r->chosen);
}

strata_status grade_toward(refiner *r, const int *divisions, int limit, strata_error *error) {
  SCOPED int_list corners = {0};
  for (int corner = 0; corner < 3 * r->form->start->triangles.count; corner++)
    if (divisions[vertex_at(r->form->start, corner)] > 0) TRY(PUSH(corners, corner));
  for (int done = 0; refiner_nodes(r) < limit; done++) {
    r->chosen.count = 0;
    for (ptrdiff_t i = 0; i < corners.count; i++)
      if (done < divisions[vertex_at(r->form->start, corners.at[i])]) TRY(choose_at_corner(r, corners.at[i]));
    if (!r->chosen.count) break;
    TRY(refiner_divide_chosen(r, limit, error));
  }
  return STRATA_OK;
}

strata_status grade_singular_vertices(refiner *r, double threshold, int limit, strata_error *error) {
  SCOPED int *divisions = NULL;
  TRY(ALLOCATE(divisions, r->form->start->points.count));
  TRY(watch_vertices(r));
  for (ptrdiff_t i = 0; i < r->form->start->points.count; i++) {
    const vertex_record *v = &r->vertices[i];
    const double excess = v->now.squared / (threshold * r->found->unit);
    if (v->rate > 0 && excess > 1 << degree_of(r->space))
      divisions[i] = (int)smaller(v->trusted, ceil(-log(excess) / log(v->rate)));
  }
  return grade_toward(r, divisions, limit, error);
}
