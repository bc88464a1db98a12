/* The command says so when it runs out of memory, and ends with status 1. Each of its files is then as it
 * was, or complete and right for the phases that were finished. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bridge/plate.h"
#include "support/check.h"
#include "support/faults.h"
#include "support/scratch.h"
#include "vtkc/read.h"

/* The linker's --wrap fixes these names. */
int command_main(int count, char **words) __asm__("__real_main");
int test_main(void) __asm__("__wrap_main");

enum { TEXT_SIZE = 1 << 16, PHASES = 3 };
static const char OLD[] = "an older file";

typedef struct {
  int status;
  char messages[2048];
} outcome;

static outcome run_command(char **words) {
  outcome result = {0};
  int count = 0;
  while (words[count]) count++;
  const int terminal = dup(STDERR_FILENO), log = memfd_create("messages", 0);
  assert_true(terminal >= 0 && dup2(log, STDERR_FILENO) >= 0);
  result.status = command_main(count, words);
  assert_true(dup2(terminal, STDERR_FILENO) >= 0);
  assert_true(pread(log, result.messages, sizeof result.messages - 1, 0) >= 0);
  close(log);
  close(terminal);
  return result;
}

static int count_files(const char *pattern) {
  glob_t found = {0};
  const int count = glob(pattern, 0, NULL, &found) ? 0 : (int)found.gl_pathc;
  globfree(&found);
  return count;
}

/* `check` looks at the files, and puts back what was there before. */
static void fail_each_allocation_of(char **words, void (*check)(bool succeeded)) {
  int count = 0;
  for (bool failed = true; failed; count++) {
    fail_allocation_after(count);
    const outcome result = run_command(words);
    failed = allocation_failed();
    if (result.status != failed || (failed ? !strstr(result.messages, "memory") : *result.messages))
      fail_msg("allocation %d: status %d: %s", count, result.status, result.messages);
    assert_int_equal(count_files("*.part*") + count_files("*/*.part*"), 0);
    check(!failed);
  }
  assert_true(count > 200);
}

static void read_text(const char *path, char text[TEXT_SIZE]) {
  FILE *file = fopen(path, "re");
  assert_non_null(file);
  text[fread(text, 1, TEXT_SIZE - 1, file)] = '\0';
  assert_true(feof(file));
  assert_int_equal(fclose(file), 0);
}

static int occurrences(const char *begin, const char *end, const char *part) {
  int count = 0;
  for (; (begin = strstr(begin, part)) && begin < end; begin++) count++;
  return count;
}

/* Returns the number of rows that have a solution. */
static int check_rows(const char *text) {
  assert_contains(text, ",integral,");
  const char *end = strchr(text, '\n');
  const int commas = occurrences(text, end, ","), column = occurrences(text, strstr(text, "integral"), ",");
  int rows = 0;
  while (end[1]) {
    const char *cell = end + 1;
    assert_non_null(end = strchr(cell, '\n'));
    assert_int_equal(occurrences(cell, end, ","), commas);
    if (occurrences(cell, end, ",out_of_memory,")) continue;
    for (int k = 0; k < column; k++) cell = strchr(cell, ',') + 1;
    assert_near(strtod(cell, NULL), PLATE_INTEGRAL, PLATE_TOLERANCE);
    rows++;
  }
  assert_true(rows > 0);
  return rows;
}

/* Returns the number of rows, which is 0 for the older file. */
static int check_history(const char *path) {
  static char text[TEXT_SIZE];
  read_text(path, text);
  scratch_text(path, OLD);
  return strcmp(text, OLD) ? check_rows(text) : 0;
}

static void check_grid(const char *path, bool labels) {
  vtkDataObject *grid = read_data(path);
  assert_near(check_plate(grid), 2, PLATE_TOLERANCE);
  if (labels) check_labels(grid);
  vtkc_release(grid);
  assert_int_equal(remove(path), 0);
}

static void check_last_phase(bool succeeded) {
  const int rows = check_history("history.csv");
  if (succeeded) assert_int_equal(rows, PHASES);
  if (rows || count_files("last.vtu")) check_grid("last.vtu", true);
}

TEST(solving_on_blocks_to_a_grid_and_a_history) {
  scratch_text("history.csv", OLD);
  fail_each_allocation_of((char *[]){"strata", "solve", "plate.ini", "--mesh", "plate.vtm", "--definitions",
                                     "a = 10", "--definitions", "b = if(steel, a, 1)", "--diffusion=b",
                                     "--output", "last.vtu", "--csv", "history.csv", "-q", NULL},
                          check_last_phase);
}

static void check_series(bool succeeded) {
  static char text[TEXT_SIZE];
  if (succeeded || count_files("all*")) {
    read_text("all.pvd", text);
    assert_contains(text, "</VTKFile>");
    const int phases = occurrences(text, text + TEXT_SIZE, "<DataSet");
    assert_in_range(phases, succeeded ? PHASES : 1, PHASES);
    for (char path[] = "all/phase_0.vtu", *digit = strchr(path, '0'); *digit < '0' + phases; ++*digit)
      check_grid(path, false);
    assert_true(!rmdir("all") && !remove("all.pvd"));
  }
}

static const char OBJ[] = "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 2 1 0\nv 1 1 0\nv 0 1 0\nf 1 2 5 6\nf 2 3 4 5\n";

TEST(solving_on_utf16_to_a_series) {
  char wide[2 * sizeof OBJ] = "\xFF\xFE";
  for (size_t i = 0; OBJ[i]; i++) wide[2 + 2 * i] = OBJ[i];
  scratch_bytes("wide.obj", wide, sizeof wide);
  fail_each_allocation_of((char *[]){"strata", "solve", "plate.ini", "--mesh", "wide.obj", "--diffusion",
                                     "if(x < 1, 10, 1)", "--output", "all.pvd", "-q", NULL},
                          check_series);
}

static void check_curves(bool succeeded) {
  const int rows = check_history("curves.csv");
  assert_int_equal(rows % PHASES, 0);
  if (succeeded) assert_int_equal(rows, 2 * PHASES);
}

TEST(comparing_to_a_file_of_curves) {
  scratch_text("curves.csv", OLD);
  fail_each_allocation_of((char *[]){"strata", "compare", "plate.ini", "--mesh", "plate.vtm", "--degree",
                                     "1,2", "--csv", "curves.csv", "-q", NULL},
                          check_curves);
}

/* The steel conducts ten times as well as the wood in each case, so all have the same solution. */
static char *SWEEP[] = {
    "strata", "sweep",     "plate.ini", "--mesh",       "plate.vtm", "--diffusion", "if(steel, 10*a, a)",
    "--vary", "a=1:2,2*2", "--vary",    "max_phases=1", "--csv",     "sweep.csv",   "--resume",
    "-q",     NULL};

/* Leaves the heading and the last case alone, so that the next sweep has to put its rows in order. */
static void check_sweep(bool succeeded) {
  static char text[TEXT_SIZE];
  read_text("sweep.csv", text);
  assert_in_range(check_rows(text), succeeded ? 3 : 1, 3);
  char *last = strstr(text, "\n3,");
  assert_non_null(last);
  strchr(last + 1, '\n')[1] = '\0';
  memmove(strchr(text, '\n'), last, strlen(last) + 1);
  scratch_text("sweep.csv", text);
}

TEST(resuming_a_sweep) {
  assert_int_equal(run_command(SWEEP).status, 0);
  check_sweep(true);
  fail_each_allocation_of(SWEEP, check_sweep);
}

int test_main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(solving_on_blocks_to_a_grid_and_a_history),
      cmocka_unit_test(solving_on_utf16_to_a_series),
      cmocka_unit_test(comparing_to_a_file_of_curves),
      cmocka_unit_test(resuming_a_sweep),
  };
  write_plate();
  return cmocka_run_group_tests(tests, NULL, NULL);
}
