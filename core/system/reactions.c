#include "system/reactions.h"

/* A side on which a field is held, or else periodic, as one of its ends has it. */
typedef struct {
  int index, condition; /* the second is -1 where it is another side's to report */
  bool periodic;
  double length;
} claim;

typedef struct {
  const discrete_problem *d;
  workspace *w;
  LIST(claim) claims;
  double *rest;        /* for each index of a vertex: the residual that no claim has taken */
  double (*length)[2]; /* the same: of its claims that hold it, and that are periodic */
  double *fluxes;
} account;

static void account_free(account *a) {
  workspace_release(&a->w);
  free(a->claims.at);
  free(a->rest);
  free(a->length);
}

/* Writes the integrals of a field's factor of v against the hat functions at the ends of a side. */
static strata_status integrate_ends(const account *a, const weak_terms *q, int side, int field,
                                    double ends[2], strata_error *error) {
  const modal_space *space = &a->d->space;
  const int n = shapes_on(space, side / 3);
  double solution[MAX_RATED_LOCAL], local[MAX_LOCAL];
  gather_solution(a->d, side / 3, solution);
  zero_between(local, 0, space->fields * n, sizeof *local);
  if (q->rows && !is_on_axis(space->mesh->form->geometry, start_side_of(space->mesh, side))) {
    TRY(sample_integrand(&a->w->sample, space->mesh, side / 3, &sites_on(space, side / 3)->rule[1 + side % 3],
                         solution, q, false, error));
    add_local_residual(&a->w->sample, q, NULL, 1, local);
  }
  ends[0] = local[field * n + side % 3];
  ends[1] = local[field * n + next3(side % 3)];
  return STRATA_OK;
}

/* What enters through a periodic side leaves through its partner, so both take the mean of that. */
static strata_status agree_with_partner(const account *a, const boundary_condition *c, int side,
                                        double ends[2], strata_error *error) {
  const system_mesh *mesh = a->d->space.mesh;
  const int other = other_side(mesh, side);
  const bool along = field_label(mesh->form, c->field, start_side_of(mesh, side)).follows == FOLLOWS_ALONG ||
                     field_label(mesh->form, c->field, start_side_of(mesh, other)).follows == FOLLOWS_ALONG;
  double across[2];
  TRY(integrate_ends(a, &mesh->form->system->normal_flux, other, c->field, across, error));
  for (int end = 0; end < 2; end++) ends[end] = (ends[end] - c->sign * across[along ? end : 1 - end]) / 2;
  return STRATA_OK;
}

static strata_status account_for_side(account *a, int side, int field, strata_error *error) {
  const system_mesh *mesh = a->d->space.mesh;
  const weak_form *form = mesh->form;
  const boundary_condition *c = rule_on(mesh, field, side);
  double factor, ends[2];
  const weak_terms *q = flux_rule_on(mesh, field, side, &factor);
  if (q) {
    TRY(integrate_ends(a, q, side, field, ends, error));
    a->fluxes[c - form->conditions.at] -= factor * (ends[0] + ends[1]);
  }
  if (!c || c->kind == FLUX || c->kind == CONTACT || rule_in(mesh, field, side / 3)) return STRATA_OK;
  const bool periodic = c->kind == PERIODIC,
             reports = !periodic || field_label(form, field, start_side_of(mesh, side)).follows != LEADS;
  const double length = distance(leaf_point(&mesh->leaves, side / 3, side % 3),
                                 leaf_point(&mesh->leaves, side / 3, next3(side % 3)));
  TRY(integrate_ends(a, &form->system->normal_flux, side, field, ends, error));
  if (periodic) TRY(agree_with_partner(a, c, side, ends, error));
  for (int end = 0; end < 2; end++) {
    const int index = vertex_of(mesh, side, end) * a->d->space.fields + field;
    TRY(PUSH(a->claims, (claim){index, reports ? (int)(c - form->conditions.at) : -1, periodic, length}));
    a->rest[index] -= ends[end];
    a->length[index][periodic] += length;
    if (reports) a->fluxes[c - form->conditions.at] += ends[end];
  }
  return STRATA_OK;
}

/* A vertex that no side holds is its region's or its point's. */
static void take_unclaimed(const account *a, const boundary_condition *c, int vertex) {
  const int index = vertex * a->d->space.fields + c->field;
  if (a->length[index][0] > 0) return;
  a->fluxes[c - a->d->space.mesh->form->conditions.at] += a->rest[index];
  a->rest[index] = 0;
}

static void add_contacts(const account *a) {
  EACH_ITEM (edge, a->d->given.contacts) {
    double jump[MAX_DEGREE + 1];
    jump_at_contact(edge, a->d->x.at, jump);
    for (int end = 0; end < 2; end++)
      a->fluxes[edge->condition - a->d->space.mesh->form->conditions.at] +=
          long_dot(edge->count, edge->mass + end * edge->count, jump);
  }
}

strata_status add_reactions(const discrete_problem *d, const double *residual, double *fluxes,
                            strata_error *error) {
  const system_mesh *mesh = d->space.mesh;
  const weak_form *form = mesh->form;
  const int m = d->space.fields;
  SCOPED_BY(account_free) account a = {d, .fluxes = fluxes};
  TRY(workspace_create(&a.w));
  TRY(ALLOCATE(a.rest, mesh->vertices * m));
  TRY(ALLOCATE(a.length, mesh->vertices * m));
  memcpy(a.rest, residual, (size_t)(mesh->vertices * m) * sizeof *residual);
  for (int side = 0; side < mesh->corner.count; side++)
    for (int field = 0; field < m && mesh->leaves.at[side / 3].tags; field++)
      TRY(account_for_side(&a, side, field, error));
  for (int side = 0; form->has_regions && side < mesh->corner.count; side++)
    for (int field = 0; field < m; field++) {
      const boundary_condition *region = rule_in(mesh, field, side / 3);
      if (region) take_unclaimed(&a, region, mesh->corner.at[side]);
    }
  EACH_ITEM (p, form->points) {
    const boundary_condition *own = condition_at(form, p->condition);
    if (own && own->kind == DIRICHLET)
      take_unclaimed(&a, own, p->vertex);
    else
      fluxes[p->condition] += p->value;
  }
  EACH_ITEM (own, a.claims)
    if (own->condition >= 0 && !(own->periodic && a.length[own->index][0] > 0))
      fluxes[own->condition] += a.rest[own->index] * own->length / a.length[own->index][own->periodic];
  add_contacts(&a);
  EACH_ITEM (c, form->conditions)
    if (c->kind == FLOATING) fluxes[c - form->conditions.at] = c->inflow;
  return STRATA_OK;
}
