/* The problems and meshes of data/, built in. */
#include "io/problem_file.h"
#include "io/readers.h"

typedef struct {
  const char *name, *description, *text;
} built_in_file;

#include "gallery_files.h" /* PROBLEMS and MESHES, from embed.cmake */

const char *strata_gallery_name(int index) {
  return index >= 0 && index < COUNT_OF(PROBLEMS) ? PROBLEMS[index].name : NULL;
}

const char *strata_gallery_description(int index) {
  return strata_gallery_name(index) ? PROBLEMS[index].description : NULL;
}

strata_status strata_problem_load_gallery(strata_problem *problem, const char *name, strata_error *error) {
  suggestion guess = {.word = span_of(name)};
  char offer[800] = "";
  for (int i = 0; i < COUNT_OF(PROBLEMS); i++) {
    if (span_is(guess.word, PROBLEMS[i].name))
      return conclude(problem_parse(problem, PROBLEMS[i].text, BUILT_IN, error), error);
    suggest(&guess, PROBLEMS[i].name);
    list_word(offer, sizeof offer, PROBLEMS[i].name);
  }
  if (guess.best)
    return REFUSE(error, "the gallery has no '%.*s': did you mean %s?", SPAN_ARGUMENTS(guess.word),
                  guess.best);
  return REFUSE(error, "the gallery has no '%.*s'; it has %s", SPAN_ARGUMENTS(guess.word), offer);
}

strata_status strata_problem_read_domain(const strata_problem *problem, strata_domain **domain,
                                         strata_error *error) {
  const char *path = option_text(problem, OPTION_MESH);
  *domain = NULL;
  if (!*path) return REFUSE(error, "the problem names no mesh");
  if (strncmp(path, BUILT_IN, strlen(BUILT_IN)) != 0) return strata_domain_read(domain, path, error);
  for (int i = 0; i < COUNT_OF(MESHES); i++) {
    if (strcmp(path + strlen(BUILT_IN), MESHES[i].name) != 0) continue;
    SCOPED char_list bytes = {0};
    TRY(conclude(APPEND(bytes, MESHES[i].text, (ptrdiff_t)strlen(MESHES[i].text)), error));
    bytes.at[bytes.count] = '\0';
    return conclude(domain_parse(domain, path, &bytes, NULL, error), error);
  }
  return REFUSE(error, "there is no built-in mesh %s", path);
}
