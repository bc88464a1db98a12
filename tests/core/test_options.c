/* What the panels and the manual assume of each row in the table of options. */
#include <ctype.h>

#include "problem/problem.h"
#include "support/runs.h"

static const strata_option *named(const char *name) {
  strata_error error;
  option_id id;
  assert_ok(find_option(name, &id, &error));
  return strata_option_at((int)id);
}

TEST(a_row_is_complete_and_its_label_spells_its_name) {
  const strata_option *o;
  for (int i = 0; (o = strata_option_at(i)); i++) {
    if (!o->label || !o->group || !o->help || !o->example) fail_msg("%s lacks a field", o->name);
    assert_ptr_equal(named(o->label), o);
    assert_true(o->label && isupper(*o->label) && !strpbrk(o->label, "_-"));
    strata_error error;
    double value;
    assert_ok(parse_option((option_id)i, o->default_value, &value, &error));
  }
}

TEST(the_rows_of_a_group_stand_together) {
  const char *groups[OPTION_COUNT];
  for (int i = 0; i < OPTION_COUNT; i++) groups[strata_option_at(i)->position] = strata_option_at(i)->group;
  for (int i = 0; i < OPTION_COUNT; i++)
    for (int k = i + 1; k < OPTION_COUNT; k++)
      if (!strcmp(groups[i], groups[k])) assert_string_equal(groups[i], groups[k - 1]);
}

TEST(a_condition_names_a_choice_and_some_of_its_words) {
  const strata_option *o;
  for (int i = 0; (o = strata_option_at(i)); i++) {
    assert_int_equal(!o->shown_if, !o->shown_for);
    if (!o->shown_if || !o->shown_for) continue;
    const strata_option *choice = named(o->shown_if);
    assert_string_equal(choice->name, o->shown_if);
    assert_int_equal(choice->type, STRATA_OPTION_CHOICE);
    int unknown = 1;
    for (const char *c = o->shown_for; *c; c++) unknown += *c == ' ';
    for (int k = 0; choice->choice(k); k++)
      unknown -= strstr(option(" %s ", o->shown_for), option(" %s ", choice->choice(k))) != NULL;
    if (unknown)
      fail_msg("%s is shown for '%s', which %s does not offer", o->name, o->shown_for, o->shown_if);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_row_is_complete_and_its_label_spells_its_name),
      cmocka_unit_test(the_rows_of_a_group_stand_together),
      cmocka_unit_test(a_condition_names_a_choice_and_some_of_its_words),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
