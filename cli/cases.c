#include "cases.h"

#include "strategies.h"

enum { MAX_SAMPLES = 64 };

void cases_free(cases *all) {
  for (int i = 0; i < all->variable_count; i++) axis_free(&all->variables[i].axis);
  free(all->variables);
}

const char *value_in_case(const variable *v, int index) {
  return v->axis.values[index / v->period % v->axis.count];
}

/* Steps of a prime above MAX_CASES come to no case twice. */
int sample_case(const cases *all, int turn) {
  return turn < MAX_SAMPLES && turn < all->count ? (int)(turn * 2654435761LL % all->count) : -1;
}

static strata_status assign(const variable *v, const char *value, strata_problem *problem,
                            strata_error *error) {
  return v->option ? strata_problem_set(problem, v->option->name, value, error)
                   : strata_problem_set_definition(problem, v->axis.name, value, error);
}

/* Backwards, so that new definitions stand in the order of their flags. */
strata_status cases_apply(const cases *all, int index, strata_problem *problem, strata_error *error) {
  for (int i = all->variable_count - 1; i >= 0; i--)
    TRY(assign(&all->variables[i], value_in_case(&all->variables[i], index), problem, error));
  return STRATA_OK;
}

static strata_status check_option(const strata_option *option, strata_error *error) {
  if (option->type == STRATA_OPTION_LINES)
    return REFUSE(error, "%s has lines, which cannot be varied; vary a name that they use", option->name);
  if (option->type == STRATA_OPTION_PATH) return REFUSE(error, "all cases of a sweep have the same mesh");
  return strcmp(option->name, "threads") ? STRATA_OK : REFUSE(error, "threads never change a result");
}

/* A name of the user's hides that of an option. */
static strata_status add_variable(cases *all, const char *text, const strata_problem *problem,
                                  strata_error *error) {
  variable *v = &all->variables[all->variable_count++];
  TRY(axis_parse(&v->axis, text, error));
  const int option = option_of_flag(v->axis.name);
  if (option >= 0 && !strata_problem_mentions(problem, v->axis.name)) v->option = strata_option_at(option);
  if (v->option) TRY(check_option(v->option, error));
  if (v->option) memcpy(v->axis.name, v->option->name, strlen(v->option->name));
  if (v->axis.count > MAX_CASES / all->count)
    return REFUSE(error, "with it there are more than the limit of %d cases", MAX_CASES);
  all->count *= v->axis.count;
  v->period = 1;
  for (variable *earlier = all->variables; earlier < v; earlier++) {
    if (!strcmp(earlier->axis.name, v->axis.name)) return REFUSE(error, "%s is varied twice", v->axis.name);
    earlier->period *= v->axis.count;
  }
  return STRATA_OK;
}

static strata_status check_values(const variable *v, strata_problem *problem, strata_error *error) {
  for (int k = 0; k < (v->option ? v->axis.count : 1); k++) TRY(assign(v, v->axis.values[k], problem, error));
  return STRATA_OK;
}

/* If no case can be set up, that is the failure to report. */
static strata_status check_used(const cases *all, const char *name, strata_problem *problem,
                                const strata_domain *domain, strata_error *error) {
  bool any_run = false, used = false;
  for (int turn = 0; !used && sample_case(all, turn) >= 0; turn++) {
    strata_run *run;
    TRY(cases_apply(all, sample_case(all, turn), problem, error));
    TRY(enough_memory(strata_run_create(&run, problem, domain, NULL) != STRATA_NO_MEMORY, error));
    any_run |= run != NULL;
    used = run && strata_run_uses(run, name);
    strata_run_destroy(run);
  }
  if (used || !any_run) return STRATA_OK;
  return REFUSE(
      error, "no coefficient, rule, curve or quantity uses %s, so its values would all give one row", name);
}

static strata_status check_matters(const cases *all, const variable *v, strata_problem *problem,
                                   const strata_domain *domain, strata_error *error) {
  if (!v->option) return check_used(all, v->axis.name, problem, domain, error);
  for (int turn = 0; sample_case(all, turn) >= 0; turn++) {
    TRY(cases_apply(all, sample_case(all, turn), problem, error));
    if (!has_no_effect(problem, v->option)) return STRATA_OK;
  }
  return refuse_no_effect(problem, v->option, error);
}

static strata_status blame(strata_status status, const char *flag, strata_error *error) {
  if (status != STRATA_BAD_INPUT) return status;
  const strata_error cause = *error;
  return REFUSE(error, "--vary %.80s: %s", flag, cause.message);
}

strata_status cases_take(cases *all, const arguments *given, strata_problem *problem,
                         const strata_domain *domain, strata_error *error) {
  TRY(ALLOCATE(all->variables, given->varied_count, error));
  all->count = 1;
  for (int i = 0; i < given->varied_count; i++)
    TRY(blame(add_variable(all, given->varied[i], problem, error), given->varied[i], error));
  for (int i = 0; i < given->varied_count; i++)
    TRY(blame(check_values(&all->variables[i], problem, error), given->varied[i], error));
  for (int i = 0; i < given->varied_count; i++)
    TRY(blame(check_matters(all, &all->variables[i], problem, domain, error), given->varied[i], error));
  return STRATA_OK;
}
