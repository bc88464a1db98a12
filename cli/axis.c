#include "axis.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#define RANGE_FORMS "a range is FIRST:LAST:STEP, or FIRST:LAST:linN or FIRST:LAST:logN for N values"

/* Of a step: by so much the last value may miss the end of its range. */
static const long double SLACK = 1e-9L;

/* Its numbers have more digits than are printed, so that three steps of 0.1 come to 0.3. */
typedef struct {
  long double first, last, steps;
  bool logarithmic;
} range;

void axis_free(axis *a) {
  for (int i = 0; i < a->count; i++) free(a->values[i]);
  free(a->values);
  free(a->name);
}

static char *copy_trimmed(const char *begin, const char *end) {
  while (begin < end && *begin == ' ') begin++;
  while (begin < end && end[-1] == ' ') end--;
  return strndup(begin, (size_t)(end - begin));
}

static strata_status add_value(axis *a, const char *value, strata_error *error) {
  if (a->count == MAX_CASES) return REFUSE(error, "more than the limit of %d values", MAX_CASES);
  if (a->count == a->room) {
    char **more = realloc(a->values, (2 * (size_t)a->room + 8) * sizeof *more);
    TRY(enough_memory(more != NULL, error));
    a->values = more;
    a->room = 2 * a->room + 8;
  }
  TRY(enough_memory((a->values[a->count] = strdup(value)) != NULL, error));
  a->count++;
  return STRATA_OK;
}

/* Takes `prefix` and a decimal number off the text, if they are all that comes before a colon or the end. */
static bool take_number(const char **text, const char *prefix, long double *number) {
  if (strncmp(*text, prefix, strlen(prefix)) != 0) return false;
  const char *begin = *text + strlen(prefix);
  char *end;
  const long double value = strtold(begin, &end);
  const char *next = end + strspn(end, " ");
  if (end == begin || next != begin + strspn(begin, " 0123456789+-.eE") || (*next && *next != ':') ||
      fabsl(value) > DBL_MAX)
    return false;
  *number = value;
  *text = next;
  return true;
}

static strata_status divide_by_step(range *r, long double step, const char *text, strata_error *error) {
  if (step == 0) return REFUSE(error, "the step of %s is 0", text);
  r->steps = floorl((r->last - r->first) / step + SLACK);
  if (r->steps < 0) return REFUSE(error, "the step of %s leads away from its end", text);
  if (r->steps == 0 && r->first != r->last)
    return REFUSE(error, "the step of %s is longer than the range; " RANGE_FORMS, text);
  if (fabsl((r->last - r->first) / step - r->steps) > SLACK) r->last = r->first + r->steps * step;
  return STRATA_OK;
}

static strata_status parse_range(range *r, const char *text, strata_error *error) {
  const char *rest = text;
  long double step = 1, count = 0;
  const bool has_ends = take_number(&rest, "", &r->first) && take_number(&rest, ":", &r->last);
  r->logarithmic = take_number(&rest, ":log", &count);
  const bool counted = r->logarithmic || take_number(&rest, ":lin", &count);
  if (!counted) take_number(&rest, ":", &step);
  if (!has_ends || *rest) return REFUSE(error, "cannot read %s: " RANGE_FORMS ", all plain numbers", text);
  if (!counted) return divide_by_step(r, step, text, error);
  if (count < 2 || count != floorl(count))
    return REFUSE(error, "%s needs a whole number of values, at least 2", text);
  if (r->logarithmic && r->first * r->last <= 0)
    return REFUSE(error, "%s is logarithmic, so it cannot reach or cross 0", text);
  r->steps = count - 1;
  return STRATA_OK;
}

static long double value_in(const range *r, int step) {
  if (step == 0 || step == r->steps) return step ? r->last : r->first;
  if (r->logarithmic) return r->first * powl(r->last / r->first, step / r->steps);
  const long double unit = powl(10, ceill(log10l(fmaxl(fabsl(r->first), fabsl(r->last)))) - DBL_DIG);
  const long double value = r->first + (r->last - r->first) * step / r->steps;
  return r->first == r->last ? value : roundl(value / unit) * unit + 0; /* + 0 turns -0 into 0 */
}

static strata_status add_range(axis *a, const char *text, strata_error *error) {
  range r = {0};
  TRY(parse_range(&r, text, error));
  if (r.steps >= MAX_CASES) return REFUSE(error, "%s has more than the limit of %d values", text, MAX_CASES);
  for (int step = 0; step <= r.steps; step++) {
    char value[32];
    snprintf(value, sizeof value, "%.*Lg", DBL_DIG, value_in(&r, step));
    if (step && !strcmp(value, a->values[a->count - 1]))
      return REFUSE(error, "the values of %s do not differ in their first %d digits", text, DBL_DIG);
    TRY(add_value(a, value, error));
  }
  return STRATA_OK;
}

/* The next comma outside brackets, or the end. */
static const char *end_of_item(const char *text) {
  for (int depth = 0; *text && (*text != ',' || depth > 0); text++) depth += (*text == '(') - (*text == ')');
  return text;
}

static strata_status add_list(axis *a, const char *list, strata_error *error) {
  for (const char *begin = list, *end;; begin = end + 1) {
    end = end_of_item(begin);
    SCOPED char *item = copy_trimmed(begin, end);
    TRY(enough_memory(item != NULL, error));
    if (!*item) return REFUSE(error, "a value is missing");
    TRY(strchr(item, ':') && !strchr(item, '?') ? add_range(a, item, error) : add_value(a, item, error));
    if (!*end) return STRATA_OK;
  }
}

strata_status axis_parse(axis *a, const char *text, strata_error *error) {
  const char *equals = strchr(text, '=');
  if (!equals || equals == text + strspn(text, " "))
    return REFUSE(error, "expected a name and its values, such as k=1,2,5 or h=5:25:5");
  if (strpbrk(text, "\n\r")) return REFUSE(error, "it must be one line; separate the values with commas");
  TRY(enough_memory((a->name = copy_trimmed(text, equals)) != NULL, error));
  return add_list(a, equals + 1, error);
}
