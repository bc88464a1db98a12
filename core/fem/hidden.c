#include "fem/hidden.h"

#include "fem/basis.h"

/* The samples see a part that has a corner, and this share of a triangle or that of an edge. */
static const double VISIBLE = 1.0 / 64, VISIBLE_ON_EDGE = 1.0 / 8;

/* Along a jump the undecided pieces grow in number, so only this many are followed, each standing for
 * several. The last are about 1e-7 of the triangle across. */
enum { BEAM = 32, MAX_DEPTH = 48 };

enum { FEW_REGISTERS = 32 };

static const vec2 CORNERS[3] = {{0, 0}, {1, 0}, {0, 1}};

typedef struct {
  const weak_form *form;
  const program *steps;
  int root, root_edge;
  range *registers;
  double visible;     /* the least share that is */
  double first_value; /* NaN until a piece is decided */
  double share[2];    /* of the pieces with that value, and of those with another */
  vec2 witness[2];
} search;

/* False if the piece is to be halved. One about which nothing is known is dropped. */
static bool decide(search *s, const affine_map *piece, double share) {
  double x[3], y[3];
  affine_points(piece, 3, CORNERS, x, y);
  const bool constant = is_constant_between(
      s->form, s->steps, &(evaluation_points){1, 3, x, y, &s->root, s->root_edge < 0 ? NULL : &s->root_edge},
      s->registers);
  const double value = s->registers[result_register(s->steps, 0)].least;
  if (!constant) return !isfinite(value);
  if (isnan(s->first_value)) s->first_value = value;
  const int kind = value != s->first_value;
  if (s->share[kind] == 0) s->witness[kind] = affine_point(piece, CENTROID);
  s->share[kind] += share;
  return true;
}

static strata_status find_visible_share(search *s, const affine_map *whole) {
  double x[3], y[3], steps[3];
  affine_points(whole, 3, CORNERS, x, y);
  TRY(form_evaluate(s->form, s->steps,
                    &(evaluation_points){1, 3, x, y, &s->root, s->root_edge < 0 ? NULL : &s->root_edge},
                    steps));
  s->visible = steps[0] == steps[1] && steps[0] == steps[2] ? 1
               : s->root_edge < 0                           ? VISIBLE
                                                            : VISIBLE_ON_EDGE;
  return STRATA_OK;
}

static void descend(search *s, affine_map whole) {
  affine_map pieces[BEAM] = {whole}, undecided[2 * BEAM];
  double each = 1;
  for (int count = 1, depth = 0; count && depth < (s->root_edge < 0 ? MAX_DEPTH : MAX_DEPTH / 2); depth++) {
    int halves = 0;
    each /= 2;
    for (int i = 0; i < 2 * count; i++) {
      undecided[halves] = half_of(&pieces[i / 2], i % 2, s->root_edge >= 0);
      halves += !decide(s, &undecided[halves], each);
    }
    const double less = smaller(s->share[0], s->share[1]);
    if (less >= s->visible || less >= halves * each) break;
    count = min_int(halves, BEAM);
    each *= (double)halves / count;
    for (int i = 0; i < count; i++) pieces[i] = undecided[i * halves / count];
  }
}

strata_status find_hidden_part(const weak_form *form, const expressions *q, const triangle *t, int edge,
                               hidden_part *found) {
  range few[FEW_REGISTERS];
  SCOPED range *many = NULL;
  found->share = 0;
  found->cut = false;
  if (!q->steps.results) return STRATA_OK;
  if (q->steps.registers > FEW_REGISTERS) TRY(ALLOCATE(many, q->steps.registers));
  search s = {form,
              &q->steps,
              t->root,
              edge < 0 ? -1 : tagged_edge(t->tags, edge),
              many ? many : few,
              .first_value = NAN};
  const affine_map map = triangle_map(t);
  const vec2 from = affine_point(&map, edge < 0 ? NEAR_CORNERS[0] : along_edge(edge, NEAR_CORNERS[0].x)),
             to = affine_point(&map, edge < 0 ? NEAR_CORNERS[1] : along_edge(edge, NEAR_CORNERS[1].x));
  const affine_map whole = affine_of(from, to, edge < 0 ? affine_point(&map, NEAR_CORNERS[2]) : from);
  if (decide(&s, &whole, 1)) return STRATA_OK;
  TRY(find_visible_share(&s, &whole));
  descend(&s, whole);
  const int less = s.share[1] < s.share[0];
  *found =
      (hidden_part){s.share[less] < s.visible ? s.share[less] : 0, s.witness[less], s.witness[!less], true};
  return STRATA_OK;
}

strata_status sample_hidden_part(const weak_form *form, const expressions *q, const triangle *t, int edge,
                                 const hidden_part *found, double *values, strata_error *error) {
  const int root_edge = edge < 0 ? -1 : tagged_edge(t->tags, edge);
  return form_sample(form, q,
                     &(evaluation_points){1, 2, (double[]){found->inside.x, found->outside.x},
                                          (double[]){found->inside.y, found->outside.y}, &t->root,
                                          edge < 0 ? NULL : &root_edge},
                     values, error);
}
