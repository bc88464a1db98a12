#include "support/interval.h"

#include "adapt/markings/bulk.h"
#include "fem/quadrature.h"

#include "support/check.h"

enum { HIGHEST_DEGREE = 8, PIECES = 4 };

typedef struct {
  double from, to;
  int degree;
  double squared_error;
} segment;
typedef LIST(segment) segment_list;

/* The finite element solution's derivative is the projection of u' on polynomials of degree p - 1. At x = 0
 * the distance of a power from those is Muentz's product; elsewhere it is integrated. */
static double squared_error(double alpha, double from, double to, int p) {
  if (from == 0) {
    double distance = square(alpha) * pow(to, 2 * alpha - 1) / (2 * alpha - 1);
    for (int k = 0; k < p; k++) distance *= square((alpha - 1 - k) / (alpha + k));
    return distance;
  }
  static line_rule rule;
  if (!rule.count) gauss_rule(&rule, MAX_GAUSS);
  const int pieces = p == 1 ? 1 : PIECES, count = pieces * MAX_GAUSS;
  double rest[PIECES * MAX_GAUSS], weight[PIECES * MAX_GAUSS],
      polynomial[PIECES * MAX_GAUSS][HIGHEST_DEGREE + 1], sum = 0;
  for (int q = 0; q < count; q++) {
    const int piece = q / MAX_GAUSS;
    const double t = (piece + rule.point[q % MAX_GAUSS]) / pieces;
    rest[q] = alpha * pow(from + t * (to - from), alpha - 1);
    weight[q] = rule.weight[q % MAX_GAUSS] / pieces;
    legendre(p, 2 * t - 1, polynomial[q]);
  }
  for (int k = 0; k < p; k++) {
    double coefficient = 0;
    for (int q = 0; q < count; q++) coefficient += (2 * k + 1) * weight[q] * rest[q] * polynomial[q][k];
    for (int q = 0; q < count; q++) rest[q] -= coefficient * polynomial[q][k];
  }
  for (int q = 0; q < count; q++) sum += (to - from) * weight[q] * square(rest[q]);
  return sum;
}

static segment segment_of(const interval_problem *problem, double from, double to, int degree) {
  return (segment){from, to, degree, squared_error(problem->alpha, from, to, degree)};
}

static bool is_singular(const interval_problem *problem, const segment *s) {
  return s->from == 0 && problem->alpha < s->degree + 0.5;
}

static bool doubles_degree(const interval_problem *problem, const segment *s) {
  return problem->scheme >= HP_SHARP && s->from > 0 && s->degree < HIGHEST_DEGREE;
}

static int halvings(const interval_problem *problem, const segment *s) {
  const bool graded = problem->scheme != PLAIN && is_singular(problem, s);
  return graded ? graded_divisions(exp2(-2 * s->degree), exp2(1 - 2 * problem->alpha)) : 1;
}

/* The predicted factor on a segment's squared error: equations 10, 12, 21 and 23. */
static double reduction(const interval_problem *problem, const segment *s) {
  const double theta = (sqrt(s->to) - sqrt(s->from)) / (sqrt(s->to) + sqrt(s->from));
  if (!doubles_degree(problem, s))
    return problem->scheme == PLAIN && is_singular(problem, s) ? exp2(1 - 2 * problem->alpha)
                                                               : exp2(-2 * s->degree);
  return problem->scheme == HP_SHARP ? square(pow(theta, s->degree) / exp2(problem->alpha))
                                     : pow((s->to - s->from) / 2, 2 * s->degree);
}

static void refine_segment(const interval_problem *problem, segment_list *grid, int i) {
  segment s = grid->at[i];
  if (doubles_degree(problem, &s)) {
    grid->at[i] = segment_of(problem, s.from, s.to, 2 * s.degree);
    return;
  }
  for (int k = halvings(problem, &s); k > 0; k--) {
    const double middle = (s.from + s.to) / 2;
    assert_false(PUSH(*grid, segment_of(problem, middle, s.to, s.degree)));
    s.to = middle;
  }
  grid->at[i] = segment_of(problem, s.from, s.to, s.degree);
}

static void rank_segments(const interval_problem *problem, const segment_list *grid, ranking *ranked) {
  ranked->squared_error = ranked->elements = 0;
  assert_false(RESIZE(*ranked, grid->count));
  for (int i = 0; i < grid->count; i++) {
    const segment *s = &grid->at[i];
    ranked->at[i] =
        (candidate){sqrt(s->squared_error), s->squared_error * (1 - reduction(problem, s)),
                    s->degree * halvings(problem, s) - (problem->undercounts && s->from == 0), .leaf = i};
    ranked->squared_error += s->squared_error;
    ranked->elements += s->degree;
  }
  sort_ranking(ranked);
}

interval_result refine_interval(interval_problem problem) {
  SCOPED segment_list grid = {0};
  SCOPED ranking ranked = {0};
  interval_result result = {0};
  assert_false(PUSH(grid, segment_of(&problem, 0, 1, problem.degree)));
  for (double predicted = NAN;;) {
    rank_segments(&problem, &grid, &ranked);
    const double miss = fabs(predicted - ranked.squared_error / square(result.error));
    result = (interval_result){ranked.elements, sqrt(ranked.squared_error), result.levels + 1,
                               result.work + ranked.elements, fmax(result.worst_prediction, miss)};
    if (result.error <= problem.tolerance || result.levels == problem.levels) return result;
    const int count = problem.measure ? count_efficient(&ranked, problem.measure)
                                      : count_bulk(&ranked, problem.bulk_fraction);
    predicted = 1;
    for (int i = 0; i < count; i++) {
      predicted -= ranked.at[i].gain / ranked.squared_error;
      refine_segment(&problem, &grid, ranked.at[i].leaf);
    }
  }
}

int geometric_unknowns(double alpha, double error) {
  const double q = 0.5, slope = (alpha - 0.5) * log(q) / log((1 - sqrt(q)) / (1 + sqrt(q))); /* equation 25 */
  for (int n = 1;; n++) {
    double sum = 0;
    int unknowns = 0;
    for (int j = 0; j < n; j++) {
      const int p = min_int(HIGHEST_DEGREE, 1 + (int)(slope * j));
      sum += squared_error(alpha, j ? pow(q, n - j) : 0, pow(q, n - j - 1), p);
      unknowns += p;
    }
    if (sum <= square(error)) return unknowns;
  }
}
