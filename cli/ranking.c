#include "ranking.h"

#include <math.h>

/* Strategies take very different steps. So the fit is to points spread evenly along the curve, on logarithmic
 * axes, over its last factor of SPAN in the unknowns: four doublings, with eight intervals in each. */
enum { SPAN = 16, SAMPLES = 33 };

static double log_at(const strata_run *run, int phase, const char *column) {
  return log(strata_run_history(run, phase, column));
}

/* The phase from which on the error is finite. An estimate is not, on a mesh that is too coarse for waves. */
static int first_finite(const strata_run *run, const char *column) {
  int phase = strata_run_phase_count(run) - 1;
  while (phase > 0 && isfinite(strata_run_history(run, phase - 1, column))) phase--;
  return phase;
}

static double log_error_at(const strata_run *run, const char *column, double log_unknowns) {
  int k = first_finite(run, column) + 1;
  while (k + 1 < strata_run_phase_count(run) && log_at(run, k, "unknowns") < log_unknowns) k++;
  const double from = log_at(run, k - 1, "unknowns"),
               share = (log_unknowns - from) / (log_at(run, k, "unknowns") - from);
  return (1 - share) * log_at(run, k - 1, column) + share * log_at(run, k, column);
}

static double best_rate(int degree, const char *column) {
  return (degree + !strcmp(column, "max_error")) / 2.0;
}

ranking_row fit_convergence(const strata_problem *problem, const strata_run *run, const char *column) {
  const bool hp = !strcmp(strata_problem_get(problem, "adaptivity"), "hp");
  ranking_row row = {.degree = hp ? EVERY_DEGREE : (int)strtod(strata_problem_get(problem, "degree"), NULL),
                     .phases = strata_run_phase_count(run),
                     .unknowns = strata_run_history(run, -1, "unknowns"),
                     .error = strata_run_history(run, -1, column),
                     .work = strata_run_history(run, -1, "work"),
                     .seconds = strata_run_history(run, -1, "seconds")};
  const char *reason = strata_run_stop_reason(run);
  if (strcmp(reason, "max_unknowns") != 0 && strcmp(reason, "tolerance") != 0)
    snprintf(row.early, sizeof row.early, "%s", reason);
  const double end = log(fmin(row.unknowns, strtod(strata_problem_get(problem, "max_unknowns"), NULL))),
               begin = fmax(end - log(SPAN), log_at(run, first_finite(run, column), "unknowns"));
  double x[SAMPLES], y[SAMPLES], mean_x = 0, mean_y = 0, moment = 0, spread = 0;
  for (int i = 0; i < SAMPLES; i++) {
    const double log_unknowns = begin + (end - begin) * i / (SAMPLES - 1);
    mean_x += (x[i] = hp ? exp(log_unknowns / 3) : log_unknowns) / SAMPLES;
    mean_y += (y[i] = log_error_at(run, column, log_unknowns)) / SAMPLES;
  }
  for (int i = 0; i < SAMPLES; i++) {
    moment += (x[i] - mean_x) * y[i];
    spread += (x[i] - mean_x) * (x[i] - mean_x);
  }
  row.rate = end > begin ? -moment / spread : NAN;
  row.constant = exp(mean_y + (hp ? row.rate : best_rate(row.degree, column)) * mean_x);
  row.score = hp ? row.constant * exp(-row.rate * x[SAMPLES - 1]) : row.constant;
  return row;
}

static int by_rank(const void *a, const void *b) {
  const ranking_row *p = a, *q = b;
  const double x = isnan(p->score) ? INFINITY : p->score, y = isnan(q->score) ? INFINITY : q->score;
  if (p->degree != q->degree) return p->degree - q->degree;
  if (!*p->early != !*q->early) return *p->early ? 1 : -1;
  return x != y ? (x > y) - (x < y) : strcmp(p->name, q->name);
}

/* A run of one phase has no curve to fit. */
static void print_fit(const ranking_row *row, double best) {
  if (isfinite(row->constant + row->rate))
    printf("%10.4g%7.3f%10.2f", row->constant, row->rate, row->score / best);
  else
    printf("%10s%7s%10s", "-", "-", "-");
}

static void print_heading(int degree, const char *column, int width) {
  const bool hp = degree == EVERY_DEGREE;
  if (hp)
    printf("%s = c exp(-rate N^(1/3)) under hp\n\n", column);
  else
    printf("%s = c N^-%g at degree %d\n\n", column, best_rate(degree, column), degree);
  printf("%-*s%10s%7s%10s%10s%11s%8s%11s%9s\n", width, "strategy", "c", "rate", hp ? "e/e_best" : "c/c_best",
         "unknowns", "error", "phases", "work", "seconds");
}

void print_ranking(ranking_row *all, int count, const char *column) {
  int width = (int)strlen("strategy");
  for (int i = 0; i < count; i++) width = (int)fmax(width, (double)strlen(all[i].name));
  qsort(all, (size_t)count, sizeof *all, by_rank);
  for (const ranking_row *row = all, *best = NULL; row < all + count; row++) {
    if (!best || best->degree != row->degree) {
      if (best) putchar('\n');
      print_heading(row->degree, column, width);
      best = row;
    }
    printf("%-*s", width, row->name);
    print_fit(row, best->score);
    printf("%10.0f%11.3e%8d%11.0f%9.3f", row->unknowns, row->error, row->phases, row->work, row->seconds);
    if (*row->early) printf("  (%s)", row->early);
    putchar('\n');
  }
}
