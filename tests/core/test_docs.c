/* The reference pages keep up with the code. */
#include "base/file.h"
#include "base/text.h"
#include "support/runs.h"

static void read_page(const char *path, char_list *text) {
  strata_error error;
  assert_ok(read_file(option("%s/%s", SOURCE_FOLDER, path), 1 << 20, text, &error));
}

TEST(every_gallery_problem_is_listed) {
  SCOPED char_list page = {0};
  read_page("docs/gallery.md", &page);
  for (int i = 0; strata_gallery_name(i); i++)
    assert_contains(page.at, option("`%s`", strata_gallery_name(i)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_gallery_problem_is_listed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
