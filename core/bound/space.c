#include "bound/space.h"

#include "fem/coupling.h"

/* Of the mean of the squared error over the leaves. */
static const double NEGLIGIBLE = 1e-3;

void space_free(broken_space *space) {
  leaves_free(&space->leaves);
  free(space->sides);
  free(space->conductor);
}

static strata_status join_seams(broken_space *space) {
  SCOPED piece_list pieces = {0};
  TRY(match_seams(space->d->mesh, &pieces));
  if (pieces.count) TRY(leaves_index(&space->leaves));
  EACH_ITEM (at, pieces) {
    const seam_edge s = seam_edge_of(space->d->form, &space->leaves, at);
    const bool contact = s.condition->kind == CONTACT;
    for (int k = 0; k < 2; k++)
      space->sides[number_of_side(s.at[k])] = (joint){
          number_of_side(s.at[!k]), (int8_t)(contact ? 1 : s.condition->sign), s.along, contact, false};
  }
  return STRATA_OK;
}

static bool is_held(const broken_space *space, int side) {
  const leaf *own = &space->leaves.at[side / 3];
  const joint *j = &space->sides[side];
  const boundary_condition *c = condition_on(space->d->form, own->root, tagged_edge(own->tags, side % 3));
  return holds_edges(c) || region_of(space, side / 3) ||
         (j->other >= 0 && !j->contact && region_of(space, j->other / 3));
}

static strata_status find_conductors(broken_space *space) {
  SCOPED bool *floats = NULL;
  TRY(ALLOCATE(floats, space->leaves.node_count));
  TRY(ALLOCATE(space->conductor, space->leaves.node_count));
  for (int i = 0; i < space->leaves.node_count; i++) space->conductor[i] = (tie){i, i, 1};
  EACH_ITEM (t, space->a->ties->all)
    if (t->node < space->leaves.node_count) space->conductor[t->node] = *t;
  for (int side = 0; side < 3 * space->leaves.count; side++)
    if (space->sides[side].held && !space->a->fixed[corner_node(space, side)])
      floats[space->conductor[corner_node(space, side)].master] = true;
  for (int i = 0; i < space->leaves.node_count; i++)
    if (!floats[space->conductor[i].master]) space->conductor[i].master = -1;
  return STRATA_OK;
}

strata_status space_init(broken_space *space, double scale) {
  const weak_form *form = space->d->form;
  leaf_mesh *leaves = &space->leaves;
  TRY(hierarchy_leaves(space->d->mesh, leaves));
  TRY(leaves_link(leaves));
  space->degree = leaves->layout->degree;
  space->threads = threads_for(space->d->threads, leaves->node_count);
  space->negligible.smooth = NEGLIGIBLE * square(scale) / leaves->count;
  space->negligible.rough = space->negligible.smooth / leaves->count;
  TRY(ALLOCATE(space->sides, 3 * (ptrdiff_t)leaves->count));
  for (int i = 0; i < 3 * leaves->count; i++)
    space->sides[i] = (joint){number_of_side(leaves->across[i]), .sign = 1};
  if (form->has_ties) TRY(join_seams(space));
  for (int k = 0; k < leaves->count; k++)
    for (int e = 0; e < 3 && (leaves->at[k].tags || form->has_regions); e++)
      space->sides[3 * k + e].held = is_held(space, 3 * k + e);
  return form->has_ties ? find_conductors(space) : STRATA_OK;
}

strata_status broken_init(broken_function *w, const broken_space *space) {
  TRY(ALLOCATE(w->values, (ptrdiff_t)space->leaves.count * triangle_size(space->degree)));
  return ALLOCATE(w->open, 3 * (ptrdiff_t)space->leaves.count);
}

void broken_free(broken_function *w) {
  free(w->values);
  free(w->open);
}

/* Lists blades from that one on, until the fan closes or ends. */
static strata_status go_round(const broken_space *space, blade first, fan *f) {
  f->blades.count = f->closure = 0;
  for (blade at = first; !f->closure;) {
    TRY(PUSH(f->blades, at));
    const joint *j = &space->sides[spoke_side(at.corner, !at.entry)];
    if (j->other < 0 || j->held || j->contact) break;
    at = next_blade(j, at);
    if (at.corner == first.corner) f->closure = (int)at.sign;
  }
  return STRATA_OK;
}

strata_status walk_fan(const broken_space *space, int corner, fan *f) {
  TRY(go_round(space, (blade){corner, 0, 1}, f));
  const blade last = f->blades.at[f->blades.count - 1];
  return f->closure ? STRATA_OK : go_round(space, (blade){last.corner, (int8_t)!last.entry, 1}, f);
}
