#include "system/finer.h"

#include "fem/composite.h"
#include "fem/hidden.h"

/* A leaf that a jump cuts is sampled on at least 2^CUT_DEPTH parts, and one that a kink may cut on
 * 2^KINK_DEPTH. */
enum { CUT_DEPTH = 3, KINK_DEPTH = 2 };

/* The parts are tabulated for leaves up to this share of the domain. */
static const double TABULATED = 1.0 / 16;

strata_status prepare_finer_rule(const modal_space *space) {
  const geometry *g = space->mesh->form->geometry;
  for (int k = 0; k < space->degree.count; k++) {
    degree_sites *sites = space->mesh->tables.of_degree[space->degree.at[k]];
    TRY(prepare_parts(sites, max_int(CUT_DEPTH, dense_depth(g, sites->rule->count,
                                                            smaller(leaf_area(&space->mesh->leaves, k),
                                                                    TABULATED * g->area)))));
  }
  return STRATA_OK;
}

/* Part 1 is the whole, and part k has the halves 2k and 2k + 1. */
static strata_status add_parts(const finer_rule *f, const affine_map *part, int number, int depth,
                               double share, strata_error *error) {
  const degree_sites *sites = f->mesh->tables.of_degree[f->rule->degree];
  for (int k = 0; depth && k < 2; k++) {
    const affine_map half = half_of(part, k, f->rule->edge != INSIDE);
    TRY(add_parts(f, &half, 2 * number + k, depth - 1, share / 2, error));
  }
  if (depth) return STRATA_OK;
  if (f->rule->edge == INSIDE && number < sites->parts.count)
    return f->add(f->context, &sites->parts.at[number], 1, error);
  TRY(site_on_part(&f->w->site, f->rule, part, share));
  return f->add(f->context, &f->w->site, 1, error);
}

strata_status add_finer_difference(const finer_rule *f, int depth, strata_error *error) {
  const triangle t = leaf_triangle(&f->mesh->leaves, f->leaf);
  const affine_map map = triangle_map(&t), whole = whole_part(f->rule->edge);
  hidden_part hidden;
  TRY(find_hidden_part(f->mesh->form, f->data, &t, f->rule->edge, &hidden));
  for (int k = 0; hidden.share > 0 && k < 2; k++) {
    TRY(site_at_point(&f->w->site, f->rule->degree, f->rule->edge,
                      affine_inverse(&map, k ? hidden.outside : hidden.inside)));
    TRY(f->add(f->context, &f->w->site, k ? -hidden.share : hidden.share, error));
  }
  depth = max_int(depth, hidden.cut ? CUT_DEPTH : f->kinked ? KINK_DEPTH : 0);
  if (!depth) return STRATA_OK;
  TRY(f->add(f->context, f->rule, -1, error));
  return add_parts(f, &whole, 1, depth, 1, error);
}
