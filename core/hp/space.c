#include "hp/space.h"

#include <limits.h>

#include "adapt/hp_strategy.h"

void hp_space_free(hp_space *space) {
  reference_destroy(space->tables);
  leaves_free(&space->leaves);
  coupling_free(&space->coupling);
  free(space->degree.at);
  free(space->sides.at);
  free(space->place.at);
  free(space->links.at);
  free(space->first_link.at);
}

static int side_across_seams(const void *space, int side) {
  return ((const hp_space *)space)->sides.at[side].other;
}

static strata_status place_leaves(hp_space *space) {
  const weak_form *form = space->d->form;
  const bool integrates =
      form->has_source || form->varying || form->has_regions || has_metric(form->geometry);
  TRY(EXTEND(space->place, (ptrdiff_t)space->leaves.count + 1));
  for (int k = 0; k < space->leaves.count; k++) {
    space->place.at[k + 1] = space->place.at[k] + element_shapes(space->degree.at[k]);
    TRY(reference_prepare(space->tables, space->degree.at[k], integrates ? FOR_INTEGRALS : FOR_POINTS));
  }
  return STRATA_OK;
}

static strata_status join_sides(hp_space *space) {
  leaf_mesh *leaves = &space->leaves;
  TRY(RESIZE(space->sides, 3 * (ptrdiff_t)leaves->count));
  for (int i = 0; i < 3 * leaves->count; i++) {
    const int other = number_of_side(leaves->across[i]);
    space->sides.at[i] = (hp_side){other, .sign = 1, .flipped = other >= 0 && other < i};
  }
  if (space->coupling.pieces.count) TRY(leaves_index(leaves));
  EACH_ITEM (piece, space->coupling.pieces) {
    const seam_edge s = seam_edge_of(space->d->form, leaves, piece);
    const int8_t sign = (int8_t)(s.condition->kind == CONTACT ? 0 : s.condition->sign);
    for (int k = 0; k < 2; k++)
      space->sides.at[number_of_side(s.at[k])] =
          (hp_side){number_of_side(s.at[!k]), .sign = sign, .flipped = k && !s.along};
  }
  return STRATA_OK;
}

const boundary_condition *condition_giving(const hp_space *space, int side) {
  const leaf *own = &space->leaves.at[side / 3];
  const boundary_condition *c = condition_on(space->d->form, own->root, tagged_edge(own->tags, side % 3)),
                           *region = condition_over(space, side / 3);
  return holds_edges(c) && (!region || c < region) ? c : region;
}

static strata_status number_modes(hp_space *space) {
  ptrdiff_t size = space->leaves.node_count, inner = 0;
  for (int i = 0; i < space->sides.count; i++) {
    hp_side *s = &space->sides.at[i];
    const int p = space->degree.at[i / 3];
    const bool second = s->other >= 0 && s->other < i && space->leaves.across[i].triangle != NO_TRIANGLE;
    s->degree = (uint8_t)(s->other < 0 ? p : min_int(p, space->degree.at[s->other / 3]));
    s->held = condition_giving(space, i) || (s->other >= 0 && s->sign && condition_giving(space, s->other));
    s->first = second ? space->sides.at[s->other].first : (int)size;
    size += second ? 0 : s->degree - 1;
    inner += i % 3 ? 0 : inner_shapes(p);
    if (size + inner > INT_MAX / 2) return STRATA_NO_MEMORY;
  }
  space->size = (int)size;
  space->inner = (int)inner;
  space->threads = threads_for(space->d->threads, size + inner);
  return STRATA_OK;
}

static strata_status link_rims(hp_space *space) {
  ptrdiff_t count = 0;
  TRY(RESIZE(space->first_link, space->leaves.count));
  for (int k = 0; k < space->leaves.count; count += rim_shapes(space->degree.at[k++]) - 3)
    space->first_link.at[k] = count;
  TRY(RESERVE(space->links, count + 1));
  rim_link *link = space->links.at;
  for (int i = 0; i < space->sides.count; i++) {
    const hp_side *s = &space->sides.at[i];
    for (int k = 2; k <= space->degree.at[i / 3]; k++)
      *link++ = k <= s->degree ? (rim_link){s->first + k - 2, (float)mode_sign(s, k)}
                               : (rim_link){space->leaves.nodes[i], 0};
  }
  return STRATA_OK;
}

strata_status hp_space_update(hp_space *space, byte_list *of_cell) {
  if (!space->tables) TRY(reference_create(&space->tables));
  if (space->d->form->has_ties) TRY(match_seams(space->d->mesh, &space->coupling.pieces));
  TRY(hierarchy_leaves(space->d->mesh, &space->leaves));
  TRY(leaves_link(&space->leaves));
  TRY(join_sides(space));
  TRY(inherit_degrees(space->d->mesh, &space->leaves, side_across_seams, space, of_cell, &space->degree));
  TRY(place_leaves(space));
  TRY(number_modes(space));
  return link_rims(space);
}
