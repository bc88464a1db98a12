/* Reading text in any encoding, and the helpers for messages. */
#include <unistd.h>

#include "base/file.h"
#include "base/text.h"
#include "support/check.h"
#include "support/scratch.h"

static void check_decoded(const char *bytes, size_t size, const char *expected) {
  SCOPED char_list text = {0};
  strata_error error;
  assert_ok(read_file(scratch_bytes("text", bytes, size), 1000, &text, &error));
  assert_ok(decode_text(&text, &error));
  assert_string_equal(text.at, expected);
  assert_int_equal(text.count, strlen(expected));
}
#define assert_decoded(bytes, expected) check_decoded(bytes, sizeof(bytes) - 1, expected)

TEST(every_common_encoding_becomes_utf8) {
  assert_decoded("", "");
  assert_decoded("\xEF\xBB\xBFü\r\ny\rz\n\x1A", "ü\ny\nz\n");
  assert_decoded("1\u00A02", "1 2");
  assert_decoded("K\xFChl \x80 \x96", "Kühl € –");
  assert_decoded("\xFF\xFE\xC0\x03\x35\xD8\x65\xDC\r\0\n\0", "π𝑥\n");
  assert_decoded("\xFE\xFF\x03\xC0\xD8\x35\xDC\x65", "π𝑥");
  assert_decoded("x\0\xFC\0", "xü");
  assert_decoded("\0x\0\xFC", "xü");
  assert_decoded("\xFF\xFE\0\0\x65\xD4\x01\0", "𝑥");
  assert_decoded("\0\0\xFE\xFF\0\x01\xD4\x65", "𝑥");
}

TEST(malformed_text_never_comes_out_as_malformed_utf8) {
  assert_decoded("\xE0\x80\xAF", "à€¯");
  assert_decoded("\xED\xA0\xA1", "í ¡");
  assert_decoded("\xF4\xA1\xA1\xA1", "ô¡¡¡");
  assert_decoded("a\xC3", "aÃ");
  assert_decoded("x\0\x65\xDC", "x\uFFFD");
}

TEST(a_binary_file_is_refused_with_the_line) {
  SCOPED char_list text = {0};
  strata_error error;
  assert_ok(read_file(scratch_bytes("text", "one\ntwo\0", 8), 1000, &text, &error));
  assert_int_equal(decode_text(&text, &error), STRATA_BAD_INPUT);
  assert_contains(error.message, "line 2: this is not text");
}

static strata_error read_fault(const char *path, ptrdiff_t limit) {
  SCOPED char_list bytes = {0};
  strata_error error;
  assert_int_equal(read_file(path, limit, &bytes, &error), STRATA_BAD_INPUT);
  assert_contains(error.message, path);
  return error;
}

TEST(a_file_that_cannot_be_read_says_why) {
  assert_contains(read_fault(scratch_path("absent"), 1000).message, "No such file");
  assert_contains(read_fault(scratch_path("."), 1 << 20).message, "Is a directory");
  assert_contains(read_fault("/dev/zero", 1 << 20).message, "larger than the limit of 1 MiB");
}

TEST(a_mesh_file_past_the_limit_is_refused_unread) {
  strata_error error;
  strata_domain *domain;
  const char *path = scratch_text("sparse.msh", "");
  assert_int_equal(truncate(path, ((off_t)4 << 30) + 1), 0);
  assert_int_equal(strata_domain_read(&domain, path, &error), STRATA_BAD_INPUT);
  assert_contains(error.message, "larger than the limit of 4096 MiB");
}

TEST(numbers_are_decimal_and_correctly_rounded) {
  static const struct {
    const char *text;
    int length;
    double value;
  } cases[] = {{"0.1,", 3, 0.1}, {"-.5e1x", 5, -5}, {"+3.", 3, 3},
               {"1e", 1, 1},     {"0x1p3", 1, 0},   {"9007199254740993", 16, 9007199254740992.0},
               {"inf", 0, 7},    {"nan", 0, 7},     {" 1", 0, 7},
               {"-.", 0, 7}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    double value = 7;
    assert_int_equal(scan_number(cases[i].text, &value) - cases[i].text, cases[i].length);
    assert_near(value, cases[i].value, 0);
  }
}

static const char *guess(const char *word) {
  static const char *const candidates[] = {"degree", "tolerance", "max_unknowns", "diffusion", "diffusion_y"};
  suggestion s = {.word = span_of(word)};
  for (int i = 0; i < COUNT_OF(candidates); i++) suggest(&s, candidates[i]);
  return s.best ? s.best : "";
}

TEST(a_suggestion_is_close_or_absent) {
  assert_string_equal(guess("degre"), "degree");
  assert_string_equal(guess("Tolreance"), "tolerance");
  assert_string_equal(guess("tol"), "tolerance");
  assert_string_equal(guess("difusion_y"), "diffusion_y");
  assert_string_equal(guess("colour"), "");
}

TEST(long_text_is_cut_between_words_or_characters) {
  char list[24] = "", text[128] = "x";
  for (int i = 0; i < 9; i++) list_word(list, sizeof list, "word");
  assert_string_equal(list, "word, word, word, ...");
  for (char *end = text + 1; end < text + 120;) end = stpcpy(end, "ü");
  assert_int_equal(span_shown_length(span_of(text)), 79);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_common_encoding_becomes_utf8),
      cmocka_unit_test(malformed_text_never_comes_out_as_malformed_utf8),
      cmocka_unit_test(a_binary_file_is_refused_with_the_line),
      cmocka_unit_test(a_file_that_cannot_be_read_says_why),
      cmocka_unit_test(a_mesh_file_past_the_limit_is_refused_unread),
      cmocka_unit_test(numbers_are_decimal_and_correctly_rounded),
      cmocka_unit_test(a_suggestion_is_close_or_absent),
      cmocka_unit_test(long_text_is_cut_between_words_or_characters),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
