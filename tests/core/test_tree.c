/* Bisection keeps its invariants under random refinement of random meshes. */
#include "base/map.h"
#include "domain/build.h"
#include "mesh/peaks.h"
#include "mesh/tree.h"
#include "support/runs.h"

typedef struct {
  start_mesh start;
  geometry geometry;
  tree mesh;
} fixture;

static void set_up(fixture *f, strata_domain *domain, int degree) {
  strata_error error;
  SCOPED_BY(warnings_free) warning_list warnings = {0};
  *f = (fixture){0};
  assert_ok(start_build(&f->start, domain, MERGE_AUTO, false, &warnings, &error));
  assert_int_equal(choose_peaks(&f->start), STRATA_OK);
  SCOPED edge_tags *none = allocate(f->start.triangles.count, sizeof *none);
  f->geometry.start = &f->start;
  assert_int_equal(geometry_measure(&f->geometry), STRATA_OK);
  assert_int_equal(tree_init(&f->mesh, &f->geometry, degree, none), STRATA_OK);
  strata_domain_destroy(domain);
}

static void tear_down(fixture *f) {
  tree_free(&f->mesh);
  geometry_free(&f->geometry);
  start_free(&f->start);
}

/* A hanging node would leave an inner edge without a twin, and so lengthen the boundary. */
static void check_tiling(const tree *mesh, double area, double perimeter) {
  const int p = mesh->layout.degree;
  SCOPED map edges = {0};
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < 3 * mesh->leaves.count; i++) {
      const int t = mesh->leaves.at[i / 3], e = i % 3, a = node_of(p, mesh, t, e),
                b = node_of(p, mesh, t, next3(e));
      const int twin = map_get(&edges, key_of(b, a));
      if (pass == 0) {
        assert_int_equal(map_get(&edges, key_of(a, b)), -1);
        assert_int_equal(map_set(&edges, key_of(a, b), i), STRATA_OK);
        area -= turn(corner_of(mesh, t, 0), corner_of(mesh, t, 1), corner_of(mesh, t, 2)) / 6;
        continue;
      }
      if (twin < 0) perimeter -= distance(mesh->points.at[a], mesh->points.at[b]);
      for (int j = 0; j <= p && twin >= 0; j++)
        assert_int_equal(node_of(p, mesh, t, edge_node(p, e, j)),
                         node_of(p, mesh, mesh->leaves.at[twin / 3], edge_node(p, twin % 3, p - j)));
      if (e == 0)
        assert_int_equal(across_base(mesh, t).triangle, twin < 0 ? NO_TRIANGLE : mesh->leaves.at[twin / 3]);
      if (e == 0 && twin >= 0) assert_int_equal(across_base(mesh, t).edge, twin % 3);
    }
  assert_near(area, 0, 1e-10);
  assert_near(perimeter, 0, 1e-10);
}

static void check_nodes_and_slots(const tree *mesh) {
  const int p = mesh->layout.degree;
  SCOPED bool *used = allocate(mesh->points.count, 1);
  SCOPED bool *taken = allocate(mesh->slots, 1);
  assert_int_equal(mesh->leaves.count, mesh->slots);
  for (int k = 0; k < mesh->leaves.count; k++) {
    const int t = mesh->leaves.at[k];
    const affine_map f = map_by_degree(p, mesh, t), root = start_map(mesh->geometry->start, root_of(mesh, t));
    assert_true(is_leaf(mesh, t) && !taken[slot_of(mesh, t)]);
    taken[slot_of(mesh, t)] = true;
    assert_near(ldexp(affine_area(&f), generation_of(mesh, t)) / affine_area(&root), 1, 1e-6);
    for (int i = 0; i < triangle_size(p); i++) {
      used[node_of(p, mesh, t, i)] = true;
      assert_near(
          distance(mesh->points.at[node_of(p, mesh, t, i)], affine_point(&f, mesh->layout.reference[i])), 0,
          1e-14);
    }
  }
  for (int i = 0; i < mesh->points.count; i++) assert_true(used[i]);
  assert_memory_equal(mesh->points.at, mesh->geometry->start->points.at,
                      (size_t)mesh->geometry->start->points.count * sizeof(vec2));
}

static void refine_at_random(fixture *f, uint64_t seed, double area, double perimeter) {
  for (int round = 0; round < 12; round++) {
    for (int i = 0; i < 12; i++) { /* favours the newest triangles, so that the grading gets deep */
      const int t = triangle_count(&f->mesh) - 1 - random_below(&seed, i % 3 ? 8 : triangle_count(&f->mesh));
      if (is_leaf(&f->mesh, t) && generation_of(&f->mesh, t) < 40)
        assert_int_equal(tree_divide(&f->mesh, t), STRATA_OK);
    }
    assert_int_equal(tree_list_leaves(&f->mesh), STRATA_OK);
    check_tiling(&f->mesh, area, perimeter);
    check_nodes_and_slots(&f->mesh);
  }
  tear_down(f);
}

TEST(random_refinement_of_random_meshes_is_conforming) {
  for (uint64_t seed = 1; seed <= 48; seed++) {
    fixture f;
    set_up(&f, square_domain(1 + (int)(seed % 7), seed), 1 + (int)(seed % MAX_DEGREE));
    refine_at_random(&f, seed, 1, 4);
  }
}

TEST(a_fan_whose_spokes_all_tie_refines_without_end_or_hanging_node) {
  const double xy[] = {0, 0,  5, 0,  4,  3,  3,  4, 0,  5, -3, 4, -4,
                       3, -5, 0, -4, -3, -3, -4, 0, -5, 3, -4, 4, -3};
  int corners[36];
  for (int i = 0; i < 12; i++) memcpy(corners + 3 * i, (int[]){0, 1 + i, 1 + (i + 1) % 12}, 3 * sizeof(int));
  fixture f;
  set_up(&f, triangle_domain(13, xy, 12, corners), 2);
  refine_at_random(&f, 7, 74, 8 * sqrt(10) + 4 * sqrt(2));
}

TEST(bases_are_long_edges_and_most_triangles_have_mates) {
  fixture f;
  set_up(&f, square_domain(20, 5), 1);
  int mated = 0;
  for (int t = 0; t < f.mesh.roots; t++) {
    mated += across_base(&f.mesh, root_triangle(t)).edge == 0;
    for (int e = 1; e < 3; e++)
      assert_true(start_edge_length(&f.start, t, 0) > 0.799 * start_edge_length(&f.start, t, e));
  }
  assert_true(mated > f.mesh.roots * 3 / 4);
  tear_down(&f);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(random_refinement_of_random_meshes_is_conforming),
      cmocka_unit_test(a_fan_whose_spokes_all_tie_refines_without_end_or_hanging_node),
      cmocka_unit_test(bases_are_long_edges_and_most_triangles_have_mates),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
