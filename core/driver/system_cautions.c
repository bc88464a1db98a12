#include "driver/system_cautions.h"

#include <float.h>

#include "driver/cautions.h"
#include "driver/polygons.h"
#include "driver/strategy.h"
#include "system/missed.h"

/* Of a table's range: how far beyond it an argument may go, as the discrete solution does at its ends. */
static const double BEYOND_TABLE = 0.01;

/* Of the energy: what may lie beyond it, as at a corner where the gradient is infinite. */
static const double SILENT_EXCURSION = 1e-3;

strata_status check_bodies(strata_run *run, const system_solution *s, bool final, strata_error *error) {
  const bool exact = !data_vary_anywhere(&run->form) && !run->geometry.patches.all.count;
  EACH_ITEM (b, s->bodies.all) {
    if (b->imbalance <= SILENT_IMBALANCE || !(final || exact)) continue;
    const point_text where = describe_vertex(&run->start, b->vertex);
    if (b->imbalance > MOST_IMBALANCE)
      return GIVE_UP(
          error,
          "there is no solution: the body at %s is free to move, so its loads must balance, but %.3g%% of "
          "them is left over: they sum to %.4g along x and %.4g along y, and their moment about the origin "
          "is %.4g. Hold it with rules for ux and uy, or balance the loads",
          where.text, 100 * b->imbalance, b->net_force.x, b->net_force.y, b->net_moment);
    if (final)
      TRY(warn(&run->warnings,
               "on the free body at %s, %.2g%% of the loads do not balance; that was taken off as a force on "
               "all of it",
               where.text, 100 * b->imbalance));
  }
  return STRATA_OK;
}

/* The energy gives a scale for the loads inside the domain, which are no column. */
static strata_status warn_of_leaks(strata_run *run, const system_solution *s, const double *residual) {
  const weak_form *form = &run->form;
  const system_estimate *e = &s->estimate;
  const double *fluxes = run->phases.at[run->phases.count - 1].row + FIRST_FLUX_COLUMN;
  const int m = form->system->fields, *group = form->system->group;
  EACH_ITEM (p, form->points) {
    const boundary_condition *own = &form->conditions.at[p->condition];
    double all = 0, stiffness = 0;
    bool periodic = false;
    if (own->kind != DIRICHLET) continue;
    EACH_ITEM (c, form->conditions) {
      all += group[c->field] == group[own->field] ? fabs(fluxes[c - form->conditions.at]) : 0;
      periodic |= c->kind == PERIODIC;
    }
    for (int k = 0; k < s->mesh.leaves.count; k++)
      stiffness = larger(stiffness, e->stiffness.at[(ptrdiff_t)k * m + own->field]);
    const double unit = sqrt(stiffness / e->weight[own->field]),
                 flux = periodic ? fluxes[p->condition] : residual[p->vertex * m + own->field];
    if (fabs(flux) >
        SILENT_LEAK * (all + unit * sqrt(e->variation)) +
            unit * (square(e->error) / sqrt(e->variation + DBL_MIN) + CLEAR_OF_NOISE * e->rounding))
      return warn_of_leak(run, p, flux);
  }
  return STRATA_OK;
}

/* The farthest that the solution goes beyond a table. */
typedef struct {
  const weak_terms *terms; /* NULL while it does not */
  const table_use *table;
  double value, excess;
  point_text where;
  double energy; /* of the leaves where it does */
} excursion;

static strata_status check_tables(const system_solution *s, const weak_terms *q, int leaf, int edge,
                                  sample *at, excursion *found, bool *beyond) {
  double local[MAX_RATED_LOCAL];
  if (!q->tables.count) return STRATA_OK;
  gather_solution(&s->solved, leaf, local);
  sample_leaf(at, &s->mesh, leaf, &sites_on(&s->solved.space, leaf)->rule[1 + edge], false);
  find_state(at, local);
  TRY(evaluate_program(at, &q->table_reach));
  for (int i = 0; i < at->values.count; i++) {
    const table_use *table = &q->tables.at[i / at->site->count];
    const double value = at->values.at[i],
                 excess = larger(table->first - value, value - table->last) / (table->last - table->first);
    *beyond |= excess > BEYOND_TABLE;
    if (excess > larger(found->excess, BEYOND_TABLE))
      *found = (excursion){q, table, value, excess, describe_sample(at, i % at->site->count), found->energy};
  }
  return STRATA_OK;
}

strata_status warn_of_tables(strata_run *run, const system_solution *s, bool solved) {
  SCOPED_BY(workspace_release) workspace *w = NULL;
  excursion found = {0};
  TRY(workspace_create(&w));
  for (int leaf = 0; leaf < s->mesh.leaves.count; leaf++) {
    bool beyond = false, on_edge = false;
    for (leaf_integrand it = {0}; next_integrand(&s->mesh, leaf, &it);)
      TRY(check_tables(s, it.q, leaf, it.edge, &w->sample, &found, it.edge == INSIDE ? &beyond : &on_edge));
    found.energy += on_edge || (beyond && !solved) ? INFINITY
                    : beyond                       ? s->estimate.of_leaf.at[leaf].energy
                                                   : 0;
  }
  if (!found.terms || found.energy < SILENT_EXCURSION * s->estimate.variation) return STRATA_OK;
  return warn(&run->warnings, "%s looks up %.4g at %s in a table that goes from %g to %g, so %s",
              found.terms->values.name[0], found.value, found.where.text, found.table->first,
              found.table->last,
              solved ? "the answer rests on values beyond it"
                     : "a solution may need values beyond it; table keeps its last value there, and spline "
                       "its last slope");
}

strata_status warn_of_estimate(strata_run *run, const system_solution *s) {
  const int leaf = s->estimate.coarse_for_waves;
  if (s->lacks_reference)
    return warn(&run->warnings,
                "the error is unknown, and this may be no solution of the equation at all: with one more "
                "degree, Newton's method "
                "finds none near it");
  if (leaf >= 0) {
    const affine_map map = leaf_map(&s->mesh.leaves, leaf);
    return warn(
        &run->warnings,
        "the error is unknown: the mesh is too coarse for the waves, as at %s, or the problem is at a "
        "resonance. Raise the "
        "degree or max_unknowns",
        describe_point(&run->geometry, s->mesh.leaves.at[leaf].root, affine_point(&map, CENTROID)).text);
  }
  if (run->option[OPTION_ERROR_BOUND] != BOUND_ON) return STRATA_OK;
  return warn(&run->warnings, "the error is only estimated. It has no guaranteed bound, because %s",
              kind_of_system(&run->form));
}

strata_status warn_of_poles(strata_run *run, const system_solution *s) {
  const uint32_t signs = all_signs(&s->solved);
  if (!(signs & opposite_signs(signs))) return STRATA_OK;
  return warn(
      &run->warnings,
      "a denominator of the equation is positive in some places and negative in others, so the "
      "solution passes through its pole. Unless that cancels, give an initial_value on the right side of it");
}

strata_status warn_of_held_points(strata_run *run) {
  EACH_ITEM (p, run->form.points)
    if (run->form.conditions.at[p->condition].kind == DIRICHLET)
      TRY(warn(&run->warnings,
               "%s holds a point, which has no size: its grip fades as the mesh is refined, so whatever "
               "pulls at it has a larger error than estimated. Hold an edge or a region",
               run->form.conditions.at[p->condition].data.name[0]));
  return STRATA_OK;
}

strata_status warn_of_system(strata_run *run, const system_solution *s, const double *residual,
                             const reading *quantities, strata_error *error) {
  TRY(check_bodies(run, s, true, error));
  TRY(warn_of_estimate(run, s));
  TRY(warn_of_poles(run, s));
  TRY(warn_of_leaks(run, s, residual));
  TRY(warn_of_point_sources(run));
  TRY(warn_of_system_polygons(run, &s->estimate));
  if (run->form.system->nonlinear) TRY(warn_of_tables(run, s, true));
  return warn_of_quantities(run, quantities);
}
