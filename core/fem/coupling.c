#include "fem/coupling.h"

#include "fem/dirichlet.h"
#include "linalg/relations.h"

void coupling_free(coupling *c) {
  free(c->pieces.at);
  free(c->seam.at);
  free(c->ties.all.at);
  free(c->ties.springs.at);
  free(c->anchor.at);
  free(c->conductor_of.entries);
}

/* ---- Seams ---- */

/* A cell may stand for two green halves. */
static side edge_on(const leaf_mesh *leaves, int cell, int root_edge) {
  for (int k = map_get(&leaves->of_cell, (uint64_t)cell);; k++)
    for (int e = 0; e < 3; e++)
      if (tagged_edge(leaves->at[k].tags, e) == root_edge) return (side){k, e};
}

seam_edge seam_edge_of(const weak_form *form, const leaf_mesh *leaves, const seam_piece *at) {
  return (seam_edge){
      {edge_on(leaves, at->cell[0], at->side[0] % 3), edge_on(leaves, at->cell[1], at->side[1] % 3)},
      &form->conditions.at[label_of(form->start, at->side[0])->condition],
      runs_with_partner(form->start, at->side[0]),
      0};
}

static strata_status tie_seam(node_sets *sets, const weak_form *form, const leaf_mesh *leaves,
                              const seam_edge *s, strata_error *error) {
  nodal_data data;
  TRY(sample_nodes(form, leaves, s->at[0].triangle, s->at[0].edge, PERIODIC, &data, error));
  for (int j = 0; j < data.count; j++)
    TRY(relate(sets, data.node[j], (relation){seam_node(leaves, s, 1, j), s->condition->sign, data.g[j]}));
  return STRATA_OK;
}

static strata_status add_springs(tie_table *ties, const discretization *d, const leaf_mesh *leaves,
                                 const seam_edge *s, strata_error *error) {
  const int p = leaves->layout->degree;
  const boundary_edge edge = leaf_edge(d->form, leaves, s->at[0].triangle, s->at[0].edge);
  double mass[MAX_DEGREE + 1][MAX_DEGREE + 1] = {{0}};
  edge_samples samples;
  TRY(sample_edge(d->form, d->basis, &edge, &samples, error));
  for (int q = 0; q < samples.count; q++) {
    if (samples.g[q] < 0)
      return REFUSE(
          error, "%s is negative at %s", s->condition->data.name[0],
          describe_point(d->form->geometry, edge.root, between(edge.from, edge.to, samples.t[q])).text);
    basis_values at;
    nodal_basis(leaves->layout, along_edge(0, samples.t[q]), &at);
    for (int j = 0; j <= p; j++)
      for (int i = 0; i <= p; i++)
        mass[j][i] +=
            samples.weight[q] * samples.g[q] * (at.value[edge_node(p, 0, i)] * at.value[edge_node(p, 0, j)]);
  }
  for (int j = 0; j <= p; j++)
    for (int i = 0; i <= p; i++)
      TRY(PUSH(ties->springs, (spring){{seam_node(leaves, s, 0, i), seam_node(leaves, s, 1, i)},
                                       {seam_node(leaves, s, 0, j), seam_node(leaves, s, 1, j)},
                                       mass[j][i]}));
  return STRATA_OK;
}

static strata_status couple_seams(coupling *c, node_sets *sets, const discretization *d, leaf_mesh *leaves,
                                  strata_error *error) {
  TRY(RESIZE(c->seam, c->pieces.count));
  if (c->pieces.count) TRY(leaves_index(leaves));
  for (ptrdiff_t i = 0; i < c->pieces.count; i++) {
    seam_edge *s = &c->seam.at[i];
    *s = seam_edge_of(d->form, leaves, &c->pieces.at[i]);
    s->spring = c->ties.springs.count;
    TRY(s->condition->kind == PERIODIC ? tie_seam(sets, d->form, leaves, s, error)
                                       : add_springs(&c->ties, d, leaves, s, error));
  }
  return STRATA_OK;
}

/* ---- Floating conductors ---- */

/* Offsets that differ by less than this share differ by rounding. */
static const double SAME_OFFSET = 1e-6;

/* `at_anchor` has, for each condition, its g there. */
static strata_status tie_nodes(coupling *c, node_sets *sets, double *at_anchor, const weak_form *form,
                               const nodal_data *data, strata_error *error) {
  for (int i = 0; i < data->count; i++) {
    const int index = (int)(data->condition - form->conditions.at), node = data->node[i],
              owner = map_get(&c->conductor_of, (uint64_t)node);
    if (owner >= 0 && owner != index)
      return REFUSE(error, "%s touches %s: one conductor takes one rule", data->condition->data.name[0],
                    form->conditions.at[owner].data.name[0]);
    TRY(map_set(&c->conductor_of, (uint64_t)node, index));
    if (c->anchor.at[index] < 0) at_anchor[index] = data->g[i];
    if (c->anchor.at[index] < 0) c->anchor.at[index] = node;
    const relation wanted = {c->anchor.at[index], 1, data->g[i] - at_anchor[index]},
                   a = resolve(sets, (relation){node, 1, 0}), b = resolve(sets, wanted);
    if (a.node == b.node &&
        fabs(a.offset - b.offset) >
            SAME_OFFSET * (fabs(a.offset) + fabs(b.offset) + fabs(data->g[i]) + fabs(at_anchor[index])))
      return REFUSE(error, "%s reaches across a periodic jump: give the part on each side a rule of its own",
                    data->condition->data.name[0]);
    TRY(relate(sets, node, wanted));
  }
  return STRATA_OK;
}

static strata_status tie_conductors(coupling *c, node_sets *sets, const weak_form *form,
                                    const leaf_mesh *leaves, strata_error *error) {
  SCOPED double *at_anchor = NULL;
  free(c->conductor_of.entries);
  c->conductor_of = (map){0};
  TRY(ALLOCATE(at_anchor, form->conditions.count));
  TRY(RESIZE(c->anchor, form->conditions.count));
  EACH_ITEM (anchor, c->anchor) *anchor = -1;
  nodal_data data;
  for (int k = 0; k < leaves->count; k++)
    for (int e = -1; e < (leaves->at[k].tags ? 3 : 0); e++) {
      TRY(sample_nodes(form, leaves, k, e, FLOATING, &data, error));
      TRY(tie_nodes(c, sets, at_anchor, form, &data, error));
    }
  return STRATA_OK;
}

/* Conductors come last, so that the chains of relations stay short. */
strata_status coupling_update(coupling *c, const discretization *d, leaf_mesh *leaves, double *u,
                              uint8_t *fixed, strata_error *error) {
  SCOPED_BY(node_sets_free) node_sets sets = {.u = u, fixed};
  c->ties.all.count = c->ties.springs.count = 0;
  TRY(couple_seams(c, &sets, d, leaves, error));
  TRY(tie_conductors(c, &sets, d->form, leaves, error));
  TRY(list_ties(&sets, &c->ties));
  for (ptrdiff_t i = 0; i < c->anchor.count; i++)
    if (c->anchor.at[i] >= 0 && fixed[c->anchor.at[i]])
      return REFUSE(error, "%s touches a place where u is given, so it cannot float",
                    d->form->conditions.at[i].data.name[0]);
  return STRATA_OK;
}

void add_nodal_loads(const weak_form *form, const coupling *c, double *b) {
  EACH_ITEM (p, form->points)
    if (form->conditions.at[p->condition].kind == FLUX) b[p->vertex] += p->value;
  for (ptrdiff_t i = 0; i < c->anchor.count; i++)
    if (c->anchor.at[i] >= 0) b[c->anchor.at[i]] += form->conditions.at[i].inflow;
}
