/* The search tree misses nothing, and finds few others even among long thin triangles. */
#include "domain/search.h"
#include "support/check.h"

enum { COUNT = 20000 };

static void fan(const void *context, int item, vec2 corners[3]) {
  (void)context;
  corners[0] = (vec2){0, 0};
  for (int k = 0; k < 2; k++) corners[1 + k] = (vec2){1, (double)(item + k) / COUNT};
}

static void slanted_comb(const void *context, int item, vec2 corners[3]) {
  (void)context;
  const double x = (double)item / COUNT;
  corners[0] = (vec2){x, 0};
  corners[1] = (vec2){x + 0.5 / COUNT, 0};
  corners[2] = (vec2){x + 1, 1};
}

static void scattered(const void *context, int item, vec2 corners[3]) {
  uint64_t seed = (uint64_t)item * (uint64_t)item * 0x9E3779B97F4A7C15U;
  const vec2 at = {*(const double *)context + random_real(&seed), random_real(&seed)};
  for (int k = 0; k < 3; k++)
    corners[k] = plus(at, (vec2){random_real(&seed) / 200, random_real(&seed) / 200});
}

static bool lists(const int_list *found, int item) {
  for (ptrdiff_t i = 0; i < found->count; i++)
    if (found->at[i] == item) return true;
  return false;
}

/* Searches along edge 1 of each triangle, and returns the mean number of finds. */
static double mean_finds(corner_source shape, double offset) {
  SCOPED_BY(search_free) search_tree tree = {0};
  SCOPED int_list found = {0};
  double finds = 0;
  assert_false(search_build(&tree, COUNT, shape, &offset));
  for (int item = 0; item < COUNT; item++) {
    vec2 p[3];
    shape(&offset, item, p);
    assert_false(search_near(&tree, p[1], p[2], 0, &found));
    assert_true(lists(&found, item));
    finds += (double)found.count;
    assert_false(
        search_near(&tree, plus(p[2], (vec2){6e-5, 8e-5}), plus(p[2], (vec2){6e-5, 8e-5}), 1.001e-4, &found));
    assert_true(lists(&found, item));
  }
  return finds / COUNT;
}

/* A tree of plain boxes would find a good part of all the triangles. */
TEST(a_fan_and_a_comb_are_searched_quickly) {
  assert_between(mean_finds(fan, 0), 1, 50);
  assert_between(mean_finds(slanted_comb, 0), 1, 50);
}

/* It rounds the coordinates by 1e-9, which is next to nothing beside triangles of 1/200. */
TEST(an_offset_does_no_harm) {
  const double finds = mean_finds(scattered, 0);
  assert_between(finds, 1, 50);
  assert_near(mean_finds(scattered, 5e6) / finds, 1, 0.01);
}

static bool cross_each_other(vec2 a, vec2 b, vec2 p, vec2 q) {
  return turn(a, b, p) * turn(a, b, q) < 0 && turn(p, q, a) * turn(p, q, b) < 0;
}

TEST(a_segment_finds_every_triangle_that_it_crosses) {
  const corner_source shapes[] = {fan, slanted_comb, scattered};
  const double offset = 0;
  uint64_t seed = 5;
  for (int s = 0; s < COUNT_OF(shapes); s++) {
    SCOPED_BY(search_free) search_tree tree = {0};
    SCOPED int_list found = {0};
    int crossed = 0;
    assert_false(search_build(&tree, COUNT, shapes[s], &offset));
    for (int trial = 0; trial < 50; trial++) {
      const vec2 a = {random_real(&seed), random_real(&seed)};
      const vec2 b = plus(a, (vec2){(random_real(&seed) - 0.5) / 20, (random_real(&seed) - 0.5) / 20});
      assert_false(search_near(&tree, a, b, 0, &found));
      for (int item = 0; item < COUNT; item++) {
        vec2 p[3];
        shapes[s](&offset, item, p);
        if (!cross_each_other(a, b, p[0], p[1]) && !cross_each_other(a, b, p[1], p[2])) continue;
        assert_true(lists(&found, item));
        crossed++;
      }
    }
    assert_true(crossed > 0);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_fan_and_a_comb_are_searched_quickly),
      cmocka_unit_test(an_offset_does_no_harm),
      cmocka_unit_test(a_segment_finds_every_triangle_that_it_crosses),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
