/* The reference pages keep up with the code. */
#include "base/file.h"
#include "base/text.h"
#include "support/runs.h"

static void read_page(const char *path, char_list *text) {
  strata_error error;
  assert_ok(read_file(option("%s/%s", SOURCE_FOLDER, path), 1 << 20, text, &error));
}

TEST(every_option_has_a_row_with_its_default_and_every_choice_is_named) {
  SCOPED char_list page = {0};
  read_page("docs/options.md", &page);
  const strata_option *o;
  for (int i = 0; (o = strata_option_at(i)); i++) {
    assert_contains(page.at, *o->default_value ? option("| `%s` | `%s` |", o->name, o->default_value)
                                               : option("| `%s` | none |", o->name));
    for (int k = 0; o->choice && o->choice(k); k++) assert_contains(page.at, option("`%s`", o->choice(k)));
  }
}

TEST(every_gallery_problem_is_listed) {
  SCOPED char_list page = {0};
  read_page("docs/gallery.md", &page);
  for (int i = 0; strata_gallery_name(i); i++)
    assert_contains(page.at, option("`%s`", strata_gallery_name(i)));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_option_has_a_row_with_its_default_and_every_choice_is_named),
      cmocka_unit_test(every_gallery_problem_is_listed),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
