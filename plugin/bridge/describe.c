#include "bridge/describe.h"

#include <stdio.h>
#include <string.h>

/* Items are left out whole, so that no character is cut in two. */
static bool append(char *text, size_t size, const char *separator, const char *const item[3]) {
  const size_t used = strlen(text), room = size - used - sizeof "...";
  const int length =
      snprintf(text + used, room + 1, "%s%s%s%s", used ? separator : "", item[0], item[1], item[2]);
  if (length >= 0 && (size_t)length <= room) return true;
  memcpy(text + used, "...", sizeof "...");
  return false;
}

static bool needs_quotes(const char *name) {
  static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
  return name[strspn(name, PLAIN)] || (*name >= '0' && *name <= '9');
}

static bool append_name(char *text, size_t size, const strata_array *array, int component) {
  const char *quote = !needs_quotes(array->name) ? "" : strchr(array->name, '"') ? "'" : "\"";
  char ending[16];
  if (array->components == 1)
    snprintf(ending, sizeof ending, "%s", quote);
  else if (array->components <= 3)
    snprintf(ending, sizeof ending, "_%c%s", "XYZ"[component], quote);
  else
    snprintf(ending, sizeof ending, "_%d%s", component, quote);
  return append(text, size, ", ", (const char *[]){quote, array->name, ending});
}

void describe_names(const solve_job *job, char *text, size_t size) {
  snprintf(text, size, "x, y, z, r, theta");
  const strata_array *array;
  for (int i = 0; job->domain && (array = strata_domain_array(job->domain, i)); i++)
    for (int component = 0; component < array->components; component++)
      if (!append_name(text, size, array, component)) return;
}

void describe_equation(const solve_job *job, char *text, size_t size) {
  *text = '\0';
  const strata_option *option;
  for (int i = 0; job->problem && (option = strata_option_at(i)); i++) {
    const char *value = strata_problem_get(job->problem, option->name);
    const bool lines = option->type == STRATA_OPTION_LINES;
    if ((!lines && option->type != STRATA_OPTION_FORMULA) || !strcmp(value, option->default_value)) continue;
    if (!append(text, size, "\n", (const char *[]){lines ? "" : option->name, lines ? "" : " = ", value}))
      return;
  }
}
