/* Where K is constant, it is the identity in other coordinates. There (phi, -phi' / lambda) turns by lambda
 * times the angle. From one triangle to the next, phi and k phi' are continuous, with k = sqrt(det K). */
#include "bound/exponents.h"

#include "bound/projection.h"
#include "bound/space.h"

/* A polygon for a curve has exponents nearer to 1 than this, and no one would call them singular. */
static const double SINGULAR = 0.98;

enum { HALVINGS = 30 };

typedef struct {
  double angle, k;
} sector;
typedef LIST(sector) sector_list;

/* Pruefer's angle of (phi, -phi' / lambda) after all sectors, and the trace of the matrix that carries it
 * round. */
static vec2 go_through(const sector_list *sectors, double lambda, double angle) {
  vec2 columns[2] = {{1, 0}, {0, 1}};
  for (ptrdiff_t i = 0; i < sectors->count; i++) {
    const double turned = lambda * sectors->at[i].angle, c = cos(turned), s = sin(turned),
                 ratio = sectors->at[i].k / sectors->at[(i + 1) % sectors->count].k,
                 whole = M_PI * rint((angle += turned) / M_PI);
    if (i + 1 < sectors->count) angle = whole + atan(ratio * tan(angle - whole));
    for (int j = 0; j < 2; j++)
      columns[j] = (vec2){c * columns[j].x - s * columns[j].y, ratio * (s * columns[j].x + c * columns[j].y)};
  }
  return (vec2){angle, columns[0].x + columns[1].y};
}

/* Whether lambda is the least exponent or beyond it. */
static bool has_passed(const broken_space *space, const fan *f, const sector_list *sectors, double lambda) {
  const blade first = f->blades.at[0], last = f->blades.at[f->blades.count - 1];
  const bool from_held = !f->closure && space->sides[spoke_side(first.corner, first.entry)].held,
             to_held = space->sides[spoke_side(last.corner, !last.entry)].held;
  const double start = from_held ? -M_PI / 2 : 0;
  const vec2 end = go_through(sectors, lambda, start);
  if (f->closure) return f->closure * end.y >= 2 || end.x >= (f->closure > 0 ? 2 : 1) * M_PI;
  return end.x - start >= (from_held == to_held ? M_PI : M_PI / 2);
}

/* K of each corner, just inside it. */
static strata_status sample_corners(const broken_space *space, double **k, strata_error *error) {
  const int count = space->leaves.count;
  SCOPED double *xy = NULL;
  SCOPED int *roots = NULL;
  TRY(ALLOCATE(xy, 6 * (ptrdiff_t)count));
  TRY(ALLOCATE(roots, count));
  TRY(ALLOCATE(*k, 3 * (ptrdiff_t)count * COEFFICIENTS));
  for (int i = 0; i < count; i++) {
    const affine_map map = leaf_map(&space->leaves, i);
    affine_points(&map, 3, NEAR_CORNERS, xy + 3 * i, xy + 3 * (count + i));
    roots[i] = space->leaves.at[i].root;
  }
  return form_sample(space->d->form, &space->d->form->coefficients,
                     &(evaluation_points){count, 3, xy, xy + 3 * count, roots, NULL}, *k, error);
}

/* A K that is zero or infinite at the vertex, as on the axis, seems to jump there. It is taken as constant.
 */
static sector sector_of(const broken_space *space, const double *k, int corner, bool *degenerate) {
  const int leaf = corner / 3, c = corner % 3, count = 3 * space->leaves.count;
  const tensor own = tensor_at(k, count, corner);
  const vec2 tip = leaf_point(&space->leaves, leaf, c),
             a = whitened(own, minus(leaf_point(&space->leaves, leaf, next3(c)), tip)),
             b = whitened(own, minus(leaf_point(&space->leaves, leaf, previous3(c)), tip));
  for (int other = 3 * leaf; other < 3 * leaf + 3; other++)
    *degenerate |= fabs(log(tensor_size(tensor_at(k, count, other)) / tensor_size(own))) > 4;
  return (sector){atan2(cross(a, b), inner(a, b)), tensor_size(own)};
}

/* Most vertices are inside one material of a flat domain. */
static bool is_plain(const broken_space *space, const double *k, const fan *f) {
  const int count = 3 * space->leaves.count;
  EACH_ITEM (b, f->blades) {
    for (int i = K_XX; i <= K_XY; i++)
      if (k[i * count + b->corner] != k[i * count + f->blades.at[0].corner]) return false;
    if (space->leaves.at[b->corner / 3].tags) return false;
  }
  return f->closure && !space->d->form->start->plane.surface;
}

static strata_status examine(const broken_space *space, const double *k, const fan *f, sector_list *sectors,
                             singular_list *found) {
  bool degenerate = false;
  sectors->count = 0;
  EACH_ITEM (b, f->blades) TRY(PUSH(*sectors, sector_of(space, k, b->corner, &degenerate)));
  if (degenerate || !has_passed(space, f, sectors, SINGULAR)) return STRATA_OK;
  double low = 0, high = SINGULAR;
  for (int i = 0; i < HALVINGS; i++)
    *(has_passed(space, f, sectors, (low + high) / 2) ? &high : &low) = (low + high) / 2;
  EACH_ITEM (b, f->blades) {
    const int root = space->leaves.at[b->corner / 3].root;
    for (int c = 0; c < 3; c++)
      if (space->d->form->start->triangles.at[root].v[c] == corner_node(space, b->corner))
        TRY(PUSH(*found, (singular_corner){root, c, high, singular_factor(space->degree, high)}));
  }
  return STRATA_OK;
}

strata_status find_singular_vertices(const discretization *d, const linear_operator *a, singular_list *found,
                                     strata_error *error) {
  SCOPED_BY(space_free) broken_space space = {d, .a = a};
  SCOPED fan f = {0};
  SCOPED sector_list sectors = {0};
  SCOPED double *k = NULL;
  SCOPED bool *done = NULL;
  TRY(space_init(&space, 0));
  TRY(sample_corners(&space, &k, error));
  TRY(ALLOCATE(done, 3 * (ptrdiff_t)space.leaves.count));
  for (int corner = 0; corner < 3 * space.leaves.count; corner++) {
    if (done[corner] || region_of(&space, corner / 3)) continue;
    TRY(walk_fan(&space, corner, &f));
    EACH_ITEM (b, f.blades) done[b->corner] = true;
    if (!is_plain(&space, k, &f)) TRY(examine(&space, k, &f, &sectors, found));
  }
  return STRATA_OK;
}
