#include "strategies.h"

static bool is_list(const strata_option *option, const char *text) {
  return text && option->type >= STRATA_OPTION_INTEGER &&
         (strchr(text, ',') || (option->type == STRATA_OPTION_CHOICE && !strcmp(text, "all")));
}

/* Takes over the text. */
static strata_status add_list(strategies *all, const strata_option *option, char **text,
                              strata_error *error) {
  if (all->count == MAX_LISTS) return REFUSE(error, "at most %d flags can have lists", MAX_LISTS);
  value_list *list = &all->lists[all->count++];
  *list = (value_list){option, .text = *text};
  *text = NULL;
  if (!list->text || !strcmp(list->text, "all")) {
    for (; option->choice(list->count); list->count++)
      list->values[list->count] = option->choice(list->count);
    return STRATA_OK;
  }
  for (char *rest = list->text; rest;) {
    if (list->count == MAX_VALUES)
      return REFUSE(error, "%s lists more than %d values", option->name, MAX_VALUES);
    rest += strspn(rest, " ");
    list->values[list->count++] = strsep(&rest, ",");
  }
  return STRATA_OK;
}

strata_status strategies_take(strategies *all, arguments *given, strata_error *error) {
  for (int i = 0; i < option_count(); i++)
    if (is_list(strata_option_at(i), given->values[i]))
      TRY(add_list(all, strata_option_at(i), &given->values[i], error));
  const int marking = option_of_flag("marking");
  if (all->count) return STRATA_OK;
  if (given->values[marking])
    return REFUSE(error, "there is nothing to compare: give a flag a list, such as --marking %s,uniform",
                  given->values[marking]);
  return add_list(all, strata_option_at(marking), &given->values[marking], error);
}

void strategies_free(strategies *all) {
  for (int i = 0; i < all->count; i++) free(all->lists[i].text);
}

strata_status strategies_check(const strategies *all, strata_problem *problem, strata_error *error) {
  for (const value_list *list = all->lists; list < all->lists + all->count; list++)
    for (int k = 0; k < list->count; k++)
      TRY(strata_problem_set(problem, list->option->name, list->values[k], error));
  return STRATA_OK;
}

/* Spaces separate the words. */
static bool is_set_to(const strata_problem *problem, const char *option, const char *words) {
  const char *value = strata_problem_get(problem, option);
  for (size_t length; *words; words += length + (words[length] == ' ')) {
    length = strcspn(words, " ");
    if (length == strlen(value) && !strncmp(words, value, length)) return true;
  }
  return false;
}

/* An option has an effect only while its owner, if it has one, is set to one of these values. */
typedef struct {
  const char *owner, *values;
} dependence;

/* That is while a panel shows it, except that a panel shows the solver under every division. */
static dependence dependence_of(const strata_option *option) {
  return strcmp(option->name, "solver") != 0 ? (dependence){option->shown_if, option->shown_for}
                                             : (dependence){"division", "newest_vertex"};
}

static bool is_unmet(const strata_problem *problem, dependence d) {
  return d.owner && !is_set_to(problem, d.owner, d.values);
}

bool has_no_effect(const strata_problem *problem, const strata_option *option) {
  return is_unmet(problem, dependence_of(option)) ||
         (is_set_to(problem, "marking", "uniform") &&
          (!strcmp(option->name, "indicator") || !strcmp(option->name, "norm")));
}

strata_status refuse_no_effect(const strata_problem *problem, const strata_option *option,
                               strata_error *error) {
  const dependence d = dependence_of(option);
  return is_unmet(problem, d)
             ? REFUSE(error, "%s has no effect without --%s %s", option->name, d.owner, d.values)
             : REFUSE(error, "%s has no effect under --marking uniform", option->name);
}

strata_status strategies_apply(const strategies *all, strata_problem *problem, char name[NAME_SIZE],
                               strata_error *error) {
  for (const value_list *list = all->lists; list < all->lists + all->count; list++)
    TRY(strata_problem_set(problem, list->option->name, list->values[list->current], error));
  bool repeats = false;
  *name = '\0';
  for (const value_list *list = all->lists; list < all->lists + all->count; list++) {
    const char *option = list->option->name;
    const bool bare = list->option->type == STRATA_OPTION_CHOICE;
    const size_t used = strlen(name);
    if (has_no_effect(problem, list->option)) {
      repeats |= list->current > 0;
      TRY(strata_problem_set(problem, option, NULL, error));
    } else {
      snprintf(name + used, NAME_SIZE - used, "%s%s%s%s", used ? " " : "", bare ? "" : option,
               bare ? "" : "=", strata_problem_get(problem, option));
    }
  }
  if (!*name) return refuse_no_effect(problem, all->lists[0].option, error);
  if (repeats) *name = '\0';
  return STRATA_OK;
}

bool strategies_next(strategies *all) {
  for (int i = all->count - 1; i >= 0; i--) {
    if (++all->lists[i].current < all->lists[i].count) return true;
    all->lists[i].current = 0;
  }
  return false;
}
