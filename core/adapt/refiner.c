#include "adapt/refiner.h"

#include "domain/locate.h"

/* Below this share of its coordinates, a triangle's nodes would be misplaced by rounding. */
static const double LEAST_SHARE = 0x1p-44;

static strata_status move_to_stage(refiner *r, strata_error *error) {
  const int degree = degree_of(r->space), threads = r->space->most_threads;
  space_free(r->space);
  stage_free(&r->stage);
  TRY(stage_build(&r->stage, r->forest, forest_extent(r->forest), r->form));
  if (r->form->data.count) TRY(build_search(&r->stage.mesh));
  TRY(space_init(r->space, &r->stage.form, degree, threads, error));
  return space_judge_source(r->space, error);
}

strata_status refiner_init(refiner *r, space *s, forest *f, indicators *found, warning_list *warnings,
                           strata_error *error) {
  *r = (refiner){s, found, s->form, .settled = s->mesh.roots, .forest = f, .start_nodes = node_count(s)};
  TRY(ALLOCATE(r->finest, s->mesh.roots));
  TRY(ALLOCATE(r->vertices, r->form->start->points.count));
  TRY(find_finest(s, r->finest, warnings, error));
  return f ? move_to_stage(r, error) : STRATA_OK;
}

void refiner_free(refiner *r) {
  if (r->forest) space_free(r->space);
  stage_free(&r->stage);
  free(r->finest);
  free(r->vertices);
  free(r->chosen.at);
  free(r->doubtful.at);
  free(r->remembered.at);
}

static inline bool is_long_enough(vec2 from, vec2 to, double finest) {
  const vec2 base = minus(to, from);
  return inner(base, base) > larger(square(LEAST_SHARE) * inner(from, from), square(finest));
}

static inline bool can_divide_in_tree(const refiner *r, int t) {
  const tree *mesh = &r->space->mesh;
  return is_long_enough(corner_of(mesh, t, 0), corner_of(mesh, t, 1), r->finest[root_of(mesh, t)]);
}

bool can_divide(const refiner *r, int t) {
  if (!r->forest) return can_divide_in_tree(r, t);
  const forest_triangle *whole = &r->forest->triangles.at[t];
  const vec2 *points = r->forest->points.at;
  const int base = longest_edge_of(r->forest, whole);
  return is_long_enough(points[whole->v[base]], points[whole->v[next3(base)]], r->finest[whole->root]);
}

static strata_status divide_in_forest(refiner *r, int limit) {
  forest *f = r->forest;
  f->first_new = (int)f->triangles.count;
  for (ptrdiff_t i = 0; i < r->chosen.count && refiner_nodes(r) < limit; i++) {
    const int t = r->chosen.at[i];
    if (is_forest_leaf(f, forest_extent(f), t) && can_divide(r, t)) TRY(forest_divide(f, t));
  }
  return STRATA_OK;
}

strata_status refiner_divide_chosen(refiner *r, int limit, strata_error *error) {
  if (r->forest) return divide_in_forest(r, limit);
  tree *mesh = &r->space->mesh;
  for (ptrdiff_t i = 0; i < r->chosen.count && mesh->points.count < limit; i++) {
    const int t = r->chosen.at[i];
    if (!is_leaf(mesh, t)) continue;
    if (can_divide_in_tree(r, t))
      TRY(tree_divide(mesh, t));
    else
      r->found->priority.at[slot_of(mesh, t)] = 0;
  }
  return settle(r, error);
}

/* A floor is a doubt that the next division clears up. Other indicators may never make that division, so
 * under them each solve finds the floors anew. */
strata_status refiner_finish(refiner *r, strata_error *error) {
  space *s = r->space;
  if (r->forest) return refiner_nodes(r) > node_count(s) ? move_to_stage(r, error) : STRATA_OK;
  TRY(tree_list_leaves(&s->mesh));
  if (!r->found->kind->measure) return space_load(s, r->first_fresh, error);
  memset(s->floor.at, 0, (size_t)s->floor.count * sizeof *s->floor.at);
  r->first_fresh = 0;
  TRY(space_load(s, 0, error));
  return space_judge_source(s, error);
}
