#include "driver/polygons.h"

#include "form/evaluate.h"
#include "geometry/fit.h"

/* The turn of a heptagon, in degrees: Gmsh's coarsest circle. */
static const double COARSEST_CIRCLE = 52;

/* The gradient is taken this share of the way from a side to its triangle's centroid. */
static const double BESIDE = 1e-3;

typedef struct {
  int side;
  double area; /* between it and the curve */
  double turn;
} sliver;

typedef struct {
  LIST(sliver) all; /* first, so that a survey can be SCOPED */
  const start_mesh *start;
  double corner_angle;
} survey;

/* By Simpson's rule. */
static strata_status note_sliver(void *context, const fitted_side *fitted) {
  survey *found = context;
  if (!fitted->evident || (fitted->turn > found->corner_angle && !fitted->is_arc)) return STRATA_OK;
  const chord_curve *c = fitted->curve;
  const vec3 from = side_end(found->start, fitted->side, 0), to = side_end(found->start, fitted->side, 1);
  double area = 0;
  for (int k = 0; k < 3; k++)
    area += (k == 1 ? 4 : 1) *
            norm3(cross3(curve_offset(c, fraction_along(c->from, c->to, between3(from, to, k / 2.0))),
                         minus3(to, from))) /
            6;
  return PUSH(found->all, (sliver){fitted->side, area, fitted->turn});
}

/* A point just inside a side, and its cell. */
typedef struct {
  int side, cell;
  vec2 point;
} probe;

static probe probe_of(const strata_run *run, int side) {
  const vec2 point =
      between(along_side(&run->start, side, 0.5), start_centroid(&run->start, side / 3), BESIDE);
  return (probe){side, hierarchy_locate(&run->mesh, hierarchy_extent(&run->mesh), side / 3, point), point};
}

/* The parts of the energy's density that jump each by itself: from the gradient along the side, from the flux
 * across it, and from the source. `level` stands for the zero of u. */
static strata_status density_at_probe(const weak_form *form, const leaf_mesh *leaves, const double *u,
                                      probe at, double level, vec3 *density) {
  const int root = at.side / 3;
  const evaluation_points where = {1, 1, &at.point.x, &at.point.y, &root, NULL};
  const location place = leaves_locate(leaves, at.cell, at.point);
  double k[COEFFICIENTS], f;
  TRY(form_pull_back(form, &form->coefficients, &where, k));
  TRY(form_pull_back(form, &form->source, &where, &f));
  const vec2 along = minus(along_side(form->start, at.side, 1), along_side(form->start, at.side, 0)),
             normal = {along.y, -along.x}, gradient = slope_at(leaves, u, place),
             flow = times_diffusion(k, 1, 0, gradient);
  const double across = square(inner(flow, normal)) / inner(normal, times_diffusion(k, 1, 0, normal)),
               value = value_at(leaves, u, place);
  *density = (vec3){inner(flow, gradient) - across, across, 2 * (f - k[REACTION] * value) * (value - level)};
  return STRATA_OK;
}

/* Turns each sliver's area into its change of the energy. */
static strata_status weigh_slivers(const strata_run *run, const nodal_view *view, survey *found) {
  SCOPED int_list cells = {0};
  SCOPED_BY(leaves_free) leaf_mesh leaves = {0};
  EACH_ITEM (at, found->all) {
    TRY(PUSH(cells, probe_of(run, at->side).cell));
    if (side_across(&run->start, at->side) >= 0)
      TRY(PUSH(cells, probe_of(run, side_across(&run->start, at->side)).cell));
  }
  TRY(run->mesh.methods->leaves(view->d->mesh, hierarchy_extent(&run->mesh), &cells, &leaves));
  TRY(leaves_index(&leaves));
  double level = 0;
  for (int v = 0; v < run->start.points.count; v++) level += view->u[v] / (double)run->start.points.count;
  EACH_ITEM (at, found->all) {
    const int across = side_across(&run->start, at->side);
    const bool held = condition_on(&run->form, at->side / 3, at->side % 3) &&
                      condition_on(&run->form, at->side / 3, at->side % 3)->kind == DIRICHLET;
    vec3 own, other = {0, 0, 0};
    TRY(density_at_probe(&run->form, &leaves, view->u, probe_of(run, at->side), level, &own));
    if (across >= 0)
      TRY(density_at_probe(&run->form, &leaves, view->u, probe_of(run, across), level, &other));
    at->area *= fabs(own.x - other.x) + fabs(own.y - other.y) + (held ? 0 : fabs(own.z - other.z));
  }
  return STRATA_OK;
}

static strata_status find_slivers(strata_run *run, survey *found) {
  SCOPED_BY(bending_free) bending straight = {0};
  *found = (survey){.start = &run->start, run->option[OPTION_CORNER_ANGLE]};
  if (run->start.plane.surface || run->form.interpolates || run->option[OPTION_CURVED_EDGES] == CURVED_OFF)
    return STRATA_OK;
  TRY(bending_init(&straight, &run->geometry));
  return fit_curves(&straight, larger(found->corner_angle, COARSEST_CIRCLE), note_sliver, found);
}

static strata_status warn_of_slivers(strata_run *run, const survey *found, double variation,
                                     double relative) {
  const sliver *worst = found->all.at;
  double change = 0, turn = 0;
  EACH_ITEM (at, found->all) {
    change += at->area;
    turn = larger(turn, at->turn);
    if (at->area > worst->area) worst = at;
  }
  if (!(change > variation * larger(run->option[OPTION_TOLERANCE], relative))) return STRATA_OK;
  char angle[40] = "";
  if (turn > found->corner_angle + 0.01)
    format(angle, sizeof angle, " with corner_angle = %.0f", ceil(turn + 0.5));
  return warn(&run->warnings,
              "straight edges seem to sample a curve, as at %s. The answer is the polygon's, about %.2g%% "
              "from the curve's, and the mesh "
              "is refined at its corners. curved_edges = fit%s follows the curve; curved_edges = off says "
              "that the polygon is meant",
              describe_side(&run->start, worst->side).text, 100 * change / variation, angle);
}

strata_status warn_of_polygons(strata_run *run, solution *s, strata_error *error) {
  SCOPED survey found = {0};
  nodal_view view;
  TRY(find_slivers(run, &found));
  if (!found.all.count) return STRATA_OK;
  TRY(view_solution(s, &view, error));
  TRY(weigh_slivers(run, &view, &found));
  return warn_of_slivers(run, &found, s->variation, relative_estimate(s));
}

/* The mean over the leaf that is beside a side. */
static double energy_density(const strata_run *run, const system_estimate *e, int side) {
  const leaf_mesh *leaves = &e->reference->space.mesh->leaves;
  const probe at = probe_of(run, side);
  const int leaf = leaves_locate(leaves, at.cell, at.point).leaf;
  return e->of_leaf.at[leaf].energy / leaf_area(leaves, leaf);
}

strata_status warn_of_system_polygons(strata_run *run, const system_estimate *e) {
  SCOPED survey found = {0};
  TRY(find_slivers(run, &found));
  EACH_ITEM (at, found.all) {
    const int across = side_across(&run->start, at->side);
    at->area *= fabs(energy_density(run, e, at->side) - (across < 0 ? 0 : energy_density(run, e, across)));
  }
  return found.all.count ? warn_of_slivers(run, &found, e->variation, e->error / sqrt(e->variation))
                         : STRATA_OK;
}
