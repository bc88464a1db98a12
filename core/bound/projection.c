#include "bound/projection.h"

#include "fem/composite.h"
#include "fem/edge.h"
#include "fem/hidden.h"

/* A fragment is halved if it has this share of the doubt. So there are never many of one size. */
static const double NOTABLE = 0.01;

/* Of the whole's remainder: so much doubt is the tail of a series that falls fast. */
static const double SETTLED = 0.1;

/* A leaf that a jump cuts is halved at least so many times, and none more often than the second. */
enum { CUT_DEPTH = 4, MAX_DEPTH = 60 };

/* Doubt lies along a line if so many fragments of one size are halved for it. It is a pole if the logarithm
 * of the data rises that much in each of some strides of halvings. */
enum { ALONG_A_LINE = 8, POLE_STRIDE = 8, POLE_STRIDES = 5 };
static const double POLE_GROWTH = 0.2;

/* A peak is climbed until a step changes the data by less than the first share, or is the second share of the
 * coordinates. It is a pole if the data are like r^-a, with a over the third times half the dimension. That
 * leaves a bound to the 1/r of a cone in u. */
static const double FLAT_TOP = 0.01, LEAST_STEP = 0x1p-48, SUPERCRITICAL = 1.03;

/* The share of a leaf that a point near its corner stands for. */
static const double CORNER_SHARE = 0.005;

void projector_free(projector *pr) {
  EACH_ITEM (s, pr->all) free(s->storage);
  free(pr->all.at);
  free(pr->parts.at);
  free(pr->level.at);
  free(pr->next.at);
}

/* ---- Samples ---- */

static strata_status take_samples(projector *pr, const integrand *in, const modal_rule *kind, int count,
                                  const vec2 *points, int *index, strata_error *error) {
  if (pr->used == pr->all.count) {
    const int p = in->kind->degree, most_points = max_int(25, (p + 2) * (p + 2));
    TRY(PUSH(pr->all, (samples){0}));
    TRY(ALLOCATE(pr->all.at[pr->used].storage,
                 (1 + TERMS + COEFFICIENTS + triangle_size(p + 1)) * most_points));
  }
  samples *s = &pr->all.at[ *index = pr->used++];
  double *modes = s->storage + (1 + TERMS + COEFFICIENTS) * count;
  const bool tabulated = points == kind->rule.point;
  if (!tabulated) evaluate_modes(kind, count, points, modes);
  *s = (samples){s->storage,
                 count,
                 tabulated ? kind->values : modes,
                 s->storage,
                 s->storage + count,
                 s->storage + (1 + TERMS) * count};
  const strata_status status = in->sample(in->context, points, s, error);
  if (status == STRATA_OK || status == STRATA_NO_MEMORY) return status;
  vec2 moved[MAX_RULE];
  const affine_map among = affine_of(points[0], points[count / 2], points[count - 1]);
  for (int q = 0; q < count; q++) moved[q] = off_pole(points[q], &among);
  return in->sample(in->context, moved, s, error);
}

static strata_status sample_fragment(projector *pr, const integrand *in, const modal_rule *kind, fragment *f,
                                     int depth, strata_error *error) {
  const area_rule *rule = &kind->rule;
  const double share = depth ? ldexp(1, -depth) : 1;
  vec2 points[MAX_RULE];
  for (int q = 0; depth && q < rule->count; q++) points[q] = affine_point(&f->map, rule->point[q]);
  TRY(take_samples(pr, in, kind, rule->count, depth ? points : rule->point, &f->samples, error));
  for (int q = 0; q < rule->count; q++) pr->all.at[f->samples].weight[q] = share * rule->weight[q];
  return STRATA_OK;
}

/* Adds to the coefficients of the first `modes`, which have those values at the samples. */
VECTORIZED void add_moments(const samples *s, int terms, int modes, const double *values,
                            const double *weight, double coefficient[TERMS][MAX_MODES]) {
  const int count = s->count;
  for (int t = 0; t < terms; t++) {
    double weighted[MAX_RULE];
    for (int q = 0; q < count; q++) weighted[q] = weight[q] * s->terms[t * count + q];
    for (int i = 0; i < modes; i++) {
      double sum = 0;
#pragma omp simd reduction(+ : sum)
      for (int q = 0; q < count; q++) sum += weighted[q] * values[i * count + q];
      coefficient[t][i] += sum;
    }
  }
}

/* The squares of what that polynomial leaves of the scalar and of the flux, summed over the samples. */
VECTORIZED vec2 misfit(const samples *s, int terms, int modes, const double *values,
                       double coefficient[TERMS][MAX_MODES]) {
  const int count = s->count;
  double left[TERMS][MAX_RULE], scalar = 0, flux = 0;
  for (int t = 0; t < (terms == 1 ? 1 : TERMS); t++) {
    product(count, modes, values, coefficient[t], left[t]);
    for (int q = 0; q < count; q++) left[t][q] -= s->terms[t * count + q];
  }
#pragma omp simd reduction(+ : scalar)
  for (int q = 0; q < count; q++) scalar += s->weight[q] * square(left[SCALAR_TERM][q]);
  if (terms == 1) return (vec2){scalar, 0};
#pragma omp simd reduction(+ : flux)
  for (int q = 0; q < count; q++)
    flux += s->weight[q] *
            inverse_square(tensor_at(s->k, count, q), (vec2){left[FLUX_TERMS][q], left[FLUX_TERMS + 1][q]});
  return (vec2){scalar, flux};
}

/* As a squared error, roughly. */
static double weigh(const integrand *in, const samples *s, vec2 rest) {
  return rest.x * poincare_constant(in->kind, in->terms == 1 ? in->k : tensor_at(s->k, s->count, 0)) + rest.y;
}

/* What a polynomial on the fragment leaves: of degree p + 1, unless the rule has only p + 2 points each way
 * and would find it to fit any function of one of them. */
static double doubt_of(const integrand *in, const samples *s) {
  const modal_rule *kind = in->kind;
  const int modes =
      kind->on_edge || kind->rule.count > square(kind->degree + 2) ? kind->more_modes : kind->modes;
  double local[TERMS][MAX_MODES];
  for (int t = 0; t < in->terms; t++) zero_between(local[t], 0, modes, sizeof(double));
  add_moments(s, in->terms, modes, kind->values, kind->rule.weight, local);
  return weigh(in, s, misfit(s, in->terms, modes, kind->values, local));
}

static void sum_up(projector *pr, const integrand *in) {
  const int modes = in->kind->modes;
  const samples *s;
  vec2 rest = {0, 0};
  for (int t = 0; t < in->terms; t++) zero_between(pr->coefficient[t], 0, modes, sizeof(double));
  for (int i = 0; i < pr->parts.count && (s = samples_at(pr, i)); i++)
    add_moments(s, in->terms, modes, s->modes, s->weight, pr->coefficient);
  for (int i = 0; (s = samples_at(pr, i)); i++)
    rest = plus(rest, misfit(s, in->terms, modes, s->modes, pr->coefficient));
  pr->scalar_rest = rest.x;
  pr->flux_rest = rest.y;
}

/* ---- Fragments ---- */

static strata_status push_halves(const integrand *in, fragment_list *list, const affine_map *whole) {
  for (int which = 0; which < 2; which++)
    TRY(PUSH(*list, (fragment){.map = half_of(whole, which, in->kind->on_edge)}));
  return STRATA_OK;
}

static void step_down(projector *pr) {
  const fragment_list done = pr->level;
  pr->level = pr->next;
  pr->next = done;
  pr->next.count = 0;
}

static bool can_halve(const integrand *in, const fragment *f, int depth) {
  const affine_map map = triangle_map(in->t);
  const double size = (norm(map.e1) + norm(map.e2)) * norm(f->map.e1);
  return depth < (in->kind->on_edge ? MAX_DEPTH / 2 : MAX_DEPTH) && size > 0x1p-36 * norm(map.origin);
}

/* The mean of log |scalar|, which a sample that is nearly on a pole hardly moves. */
static double magnitude_of(const samples *s) {
  double sum = 0, count = 0;
  for (int q = 0; q < s->count; q++) {
    if (s->terms[q] == 0) continue;
    sum += log(fabs(s->terms[q]));
    count++;
  }
  return count ? sum / count : -INFINITY;
}

/* No number of fragments can follow a pole along a line. So where the doubt lies along one, the data are
 * watched down one fragment, for as long as they grow. */
static strata_status look_along_line(projector *pr, const integrand *in, fragment f, int depth,
                                     strata_error *error) {
  const int used = pr->used;
  double before = magnitude_of(&pr->all.at[f.samples]);
  for (int step = 1; !pr->unbounded && can_halve(in, &f, depth); step++) {
    fragment half[2];
    pr->used = used;
    depth++;
    for (int i = 0; i < 2; i++) {
      half[i].map = half_of(&f.map, i, false);
      TRY(sample_fragment(pr, in, in->kind, &half[i], depth, error));
      half[i].doubt = doubt_of(in, &pr->all.at[half[i].samples]);
    }
    f = half[half[1].doubt > half[0].doubt];
    if (step % POLE_STRIDE) continue;
    const double now = magnitude_of(&pr->all.at[f.samples]);
    if (!(now > before + POLE_GROWTH)) return STRATA_OK;
    pr->unbounded |= step == POLE_STRIDES * POLE_STRIDE;
    before = now;
  }
  return STRATA_OK;
}

static vec2 highest_sample(const projector *pr, const integrand *in) {
  vec2 top = {0, 0};
  double height = -1;
  EACH_ITEM (f, pr->parts)
    for (int q = 0; q < in->kind->rule.count; q++) {
      const double own = fabs(pr->all.at[f->samples].terms[q]);
      if (own > height) top = affine_point(&f->map, in->kind->rule.point[q]);
      height = larger(height, own);
    }
  return top;
}

/* Compass search for the greatest |scalar|, in the directions of the leaf's sides. */
static strata_status climb(projector *pr, const integrand *in, double least_step, vec2 *top, bool *flat,
                           strata_error *error) {
  static const vec2 WAYS[] = {{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}};
  const int used = pr->used, count = in->kind->on_edge ? 3 : COUNT_OF(WAYS);
  int moves = 0;
  *flat = false;
  for (double step = 0.25; step > least_step && !*flat; pr->used = used) {
    vec2 points[COUNT_OF(WAYS)];
    int index, best = 0;
    for (int i = 0; i < count; i++) {
      const vec2 to = {top->x + step * WAYS[i].x, top->y + step * WAYS[i].y};
      points[i] = to.x > 0 && (to.y > 0 || in->kind->on_edge) && to.x + to.y < 1 ? to : *top;
    }
    TRY(take_samples(pr, in, in->kind, count, points, &index, error));
    const double *values = pr->all.at[index].terms;
    double change = 0;
    for (int i = 1; i < count; i++) {
      best = fabs(values[i]) > fabs(values[best]) ? i : best;
      change = larger(change, fabs(values[i] - values[0]));
    }
    *flat = change <= FLAT_TOP * fabs(values[0]);
    *top = points[best];
    moves = best && moves < count ? moves + 1 : 0;
    if (!moves) step /= 2;
  }
  return STRATA_OK;
}

/* Fragments lose a pole at a point whenever a sample happens to lie near it. So the highest peak is climbed,
 * and the data are compared on two tiny copies of the leaf around it. */
static strata_status look_at_peak(projector *pr, const integrand *in, strata_error *error) {
  const affine_map map = triangle_map(in->t);
  const double size = norm(map.e1) + norm(map.e2), least_step = LEAST_STEP * (1 + norm(map.origin) / size);
  const double shares[2] = {smaller(0x1p-4, 0x1p8 * least_step), smaller(1, 0x1p16 * least_step)};
  vec2 top = highest_sample(pr, in);
  bool flat;
  TRY(climb(pr, in, least_step, &top, &flat, error));
  if (flat) return STRATA_OK;
  double magnitudes[2];
  for (int i = 0; i < 2; i++) {
    const double t = shares[i];
    fragment copy = {.map = {between(top, (vec2){0, 0}, t), {t, 0}, {0, in->kind->on_edge ? 0 : t}}};
    TRY(sample_fragment(pr, in, in->kind, &copy, 1, error));
    magnitudes[i] = magnitude_of(&pr->all.at[copy.samples]);
  }
  const double exponent = (magnitudes[0] - magnitudes[1]) / log(shares[1] / shares[0]);
  pr->unbounded |= isfinite(exponent) && exponent >= SUPERCRITICAL * (in->kind->on_edge ? 0.5 : 1);
  return STRATA_OK;
}

/* The worst fragment is also followed while its doubt grows, toward a narrow peak or a pole. */
static strata_status refine(projector *pr, const integrand *in, int depth, strata_error *error) {
  double earlier[2] = {INFINITY, INFINITY}, settled = 0, all = 0;
  fragment on_line = {0};
  int line_depth = 0;
  for (int growths = 0; pr->level.count; depth++, step_down(pr)) {
    double sum = 0, worst = 0;
    EACH_ITEM (f, pr->level) {
      TRY(sample_fragment(pr, in, in->kind, f, depth, error));
      sum += f->doubt = doubt_of(in, &pr->all.at[f->samples]);
      worst = larger(worst, f->doubt);
    }
    const bool grows = worst > earlier[depth % 2] || isinf(earlier[depth % 2]);
    growths = grows ? growths + 1 : 0;
    earlier[depth % 2] = worst;
    all = larger(all, settled + sum);
    bool followed = !grows;
    fragment worst_one = {0};
    EACH_ITEM (f, pr->level) {
      const bool wanted = f->doubt > in->negligible.rough &&
                          (f->doubt > NOTABLE * all || (!followed && f->doubt == worst)),
                 halved = wanted && can_halve(in, f, depth);
      followed |= f->doubt == worst;
      if (f->doubt == worst) worst_one = *f;
      pr->unbounded |= wanted && !halved && growths > CUT_DEPTH;
      pr->rough |= halved;
      settled += halved ? 0 : f->doubt;
      TRY(halved ? push_halves(in, &pr->next, &f->map) : PUSH(pr->parts, *f));
    }
    if (line_depth || pr->next.count < 2 * ALONG_A_LINE || in->kind->on_edge) continue;
    on_line = worst_one;
    line_depth = depth;
  }
  if (pr->rough && !pr->unbounded) TRY(look_at_peak(pr, in, error));
  return line_depth ? look_along_line(pr, in, on_line, line_depth, error) : STRATA_OK;
}

/* Where the data can jump, samples the places that a rule would miss: the corners, and any part that
 * fem/hidden.h finds. */
static strata_status probe(projector *pr, const integrand *in, strata_error *error) {
  const affine_map map = triangle_map(in->t);
  vec2 points[5];
  double shares[5];
  int count = 0;
  bool cut = false;
  for (int i = 0; i < 2; i++) {
    hidden_part part = {0};
    if (in->data[i]) TRY(find_hidden_part(in->form, in->data[i], in->t, in->edge, &part));
    cut |= part.cut;
    if (part.share == 0) continue;
    points[count] = affine_inverse(&map, part.inside);
    if (in->edge >= 0)
      points[count].x = distance(part.inside, in->t->corner[in->edge]) /
                        distance(in->t->corner[next3(in->edge)], in->t->corner[in->edge]);
    shares[count++] = part.share;
  }
  if (!cut) return STRATA_OK;
  for (int c = 0; c < (in->edge < 0 ? 3 : 2); c++) {
    points[count] = NEAR_CORNERS[c];
    shares[count++] = CORNER_SHARE;
  }
  TRY(take_samples(pr, in, in->kind, count, points, &pr->probes, error));
  memcpy(pr->all.at[pr->probes].weight, shares, (size_t)count * sizeof *shares);
  return STRATA_OK;
}

/* As densely as the load is integrated. */
static int least_depth(const projector *pr, const integrand *in) {
  const geometry *g = in->form->geometry;
  if (!in->data[0] && !in->data[1]) return 0;
  const int dense = in->edge < 0
                        ? dense_depth(g, in->kind->rule.count, in->t->area)
                        : edge_depth(in->form, (boundary_edge[]){edge_of(in->form, in->t, in->edge)});
  return max_int(dense, pr->probes < 0 ? 0 : CUT_DEPTH);
}

/* Whether what the projection leaves is far less than its terms of degree p, as it is for smooth data. */
static bool falls_fast(const projector *pr, const integrand *in, const samples *s, double rest) {
  const int modes = in->kind->modes;
  vec2 top = {0, 0};
  for (int i = in->kind->on_edge ? modes - 1 : triangle_size(in->kind->degree - 1); i < modes; i++) {
    top.x += square(pr->coefficient[SCALAR_TERM][i]);
    if (in->terms > 1)
      top.y += inverse_square(tensor_at(s->k, s->count, 0),
                              (vec2){pr->coefficient[FLUX_TERMS][i], pr->coefficient[FLUX_TERMS + 1][i]});
  }
  return rest <= SETTLED / 4 * weigh(in, s, top);
}

strata_status project(projector *pr, const integrand *in, strata_error *error) {
  fragment whole = {.map = {{0, 0}, {1, 0}, {0, !in->kind->on_edge}}};
  pr->parts.count = pr->level.count = pr->next.count = pr->used = 0;
  pr->probes = -1;
  pr->unbounded = pr->rough = false;
  TRY(probe(pr, in, error));
  int depth = least_depth(pr, in);
  for (const modal_rule *kind = in->quick; !depth; kind = in->kind) {
    TRY(sample_fragment(pr, in, kind, &whole, 0, error));
    TRY(PUSH(pr->parts, whole));
    sum_up(pr, in);
    const samples *s = &pr->all.at[whole.samples];
    const double rest = weigh(in, s, (vec2){pr->scalar_rest, pr->flux_rest});
    if (rest <= in->negligible.rough) return STRATA_OK;
    depth = kind->rule.count == in->kind->rule.count;
    if ((depth || rest <= in->negligible.smooth) && falls_fast(pr, in, s, rest)) return STRATA_OK;
    if (depth && doubt_of(in, s) <= larger(SETTLED * rest, in->negligible.rough)) return STRATA_OK;
    pr->parts.count = 0;
  }
  TRY(PUSH(pr->level, whole));
  for (int i = 0; i < depth; i++, step_down(pr))
    EACH_ITEM (f, pr->level) TRY(push_halves(in, &pr->next, &f->map));
  TRY(refine(pr, in, depth, error));
  sum_up(pr, in);
  return STRATA_OK;
}
