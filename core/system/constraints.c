#include "system/constraints.h"

#include "fem/edge.h"
#include "linalg/relations.h"

void constraints_free(constraints *c) {
  free(c->fixed.at);
  free(c->given.at);
  free(c->ties.all.at);
  free(c->loads.at);
  free(c->contacts.at);
  free(c->row.at);
  free(c->negated.at);
}

typedef struct {
  constraints *c;
  const modal_space *space;
  const weak_form *form;
  workspace *w;
  node_sets sets;
  int *owner; /* for each index: 1 + the condition that gives it or floats there, or 0 */
  point_value
      *anchors; /* for each condition that floats: one of its vertices and its g there; else index -1 */
  strata_error *error;
} builder;

static void builder_free(builder *b) {
  workspace_release(&b->w);
  node_sets_free(&b->sets);
  free(b->owner);
  free(b->anchors);
}

static int index_of(const builder *b, shape_link link, const boundary_condition *condition) {
  return link.entry * b->space->fields + condition->field;
}

/* ---- Values ---- */

static strata_status float_vertex(builder *b, const boundary_condition *condition, int index, double value) {
  const int number = (int)(condition - b->form->conditions.at);
  const boundary_condition *other = condition_at(b->form, b->owner[index] - 1);
  point_value *anchor = &b->anchors[number];
  if (other && other != condition && other->kind == FLOATING)
    return REFUSE(b->error, "%s touches %s: one conductor takes one rule", condition->data.name[0],
                  other->data.name[0]);
  if (other == condition) return STRATA_OK;
  if (!other) b->owner[index] = number + 1;
  if (anchor->index < 0) *anchor = (point_value){index, value};
  return relate(&b->sets, index, (relation){anchor->index, 1, value - anchor->value});
}

/* Where two conditions meet, the earlier one sets the entry. */
static strata_status hold(builder *b, const boundary_condition *condition, shape_link link, double value) {
  const int index = index_of(b, link, condition), number = (int)(condition - b->form->conditions.at);
  if (link.sign == 0) return STRATA_OK;
  if (condition->kind == FLOATING && link.entry < b->space->mesh->vertices)
    return float_vertex(b, condition, index, value);
  if (b->c->fixed.at[index] && b->owner[index] <= number + 1) return STRATA_OK;
  b->owner[index] = number + 1;
  b->c->fixed.at[index] = true;
  b->c->given.at[index] = link.sign * value;
  return STRATA_OK;
}

/* Writes g at the side's Gauss points, and then at its ends. */
static strata_status sample_side(const builder *b, const boundary_condition *condition, int side,
                                 line_rule *line, double *g) {
  const site *rule = &sites_on(b->space, side / 3)->rule[1];
  boundary_edge edge = leaf_edge(b->form, &b->space->mesh->leaves, side / 3, side % 3);
  double t[MAX_GAUSS + 2];
  edge.condition = condition;
  line->count = rule->count;
  for (int q = 0; q < rule->count; q++) {
    t[q] = line->point[q] = rule->point[q].x;
    line->weight[q] = rule->weight[q];
  }
  t[rule->count] = 0;
  t[rule->count + 1] = 1;
  return edge_values(b->form, &edge, rule->count + 2, t, g, b->error);
}

/* The coefficients of g, as link_on_side has them. */
static strata_status fit_side(const builder *b, const boundary_condition *condition, int side,
                              double *coefficients) {
  line_rule line;
  double g[BOUNDARY_RESULTS * (MAX_GAUSS + 2)];
  TRY(sample_side(b, condition, side, &line, g));
  const double *ends = memcpy(coefficients, g + line.count, 2 * sizeof *g);
  for (int q = 0; q < line.count; q++) g[q] = g[q] - ends[0] - line.point[q] * (ends[1] - ends[0]);
  fit_edge_modes(b->space->side_degree.at[side], &line, g, coefficients + 2);
  return STRATA_OK;
}

static strata_status hold_side(builder *b, const boundary_condition *condition, int side) {
  double coefficients[MAX_DEGREE + 1];
  TRY(fit_side(b, condition, side, coefficients));
  for (int i = 0; i <= b->space->side_degree.at[side]; i++)
    TRY(hold(b, condition, link_on_side(b->space, side, i), coefficients[i]));
  return STRATA_OK;
}

static strata_status hold_leaf(builder *b, const boundary_condition *condition, int leaf) {
  const degree_sites *sites = sites_on(b->space, leaf);
  const int n = sites->nodes.count, root = b->space->mesh->leaves.at[leaf].root;
  sample *s = &b->w->sample;
  shape_link links[MAX_NODES];
  double g[BOUNDARY_RESULTS * MAX_NODES];
  sample_leaf(s, b->space->mesh, leaf, &sites->nodes, false);
  TRY(form_sample(b->form, &condition->data, &(evaluation_points){1, n, s->x, s->y, &root, NULL}, g,
                  b->error));
  fit_to_nodes(sites, g);
  link_shapes(b->space, leaf, links);
  for (int i = 0; i < n; i++) TRY(hold(b, condition, links[i], g[i]));
  return STRATA_OK;
}

/* ---- Seams ---- */

/* Shape i of a side, as the side across its seam has it. */
static shape_link twin_of(const builder *b, int side, bool along, int i) {
  shape_link twin = link_on_side(b->space, other_side(b->space->mesh, side), i < 2 && !along ? 1 - i : i);
  if (i >= 2 && !along) twin.sign *= (float)reversal(i);
  return twin;
}

static strata_status tie_side(builder *b, const boundary_condition *condition, int side, bool along) {
  double jump[MAX_DEGREE + 1];
  TRY(fit_side(b, condition, side, jump));
  for (int i = 0; i <= b->space->side_degree.at[side]; i++) {
    const shape_link twin = twin_of(b, side, along, i);
    TRY(relate(&b->sets, index_of(b, link_on_side(b->space, side, i), condition),
               (relation){index_of(b, twin, condition), condition->sign * twin.sign, jump[i]}));
  }
  return STRATA_OK;
}

static strata_status add_contact(builder *b, const boundary_condition *condition, int side, bool along) {
  const leaf_mesh *leaves = &b->space->mesh->leaves;
  const vec2 from = leaf_point(leaves, side / 3, side % 3),
             to = leaf_point(leaves, side / 3, next3(side % 3));
  contact_edge edge = {condition, .count = b->space->side_degree.at[side] + 1};
  line_rule line;
  double h[BOUNDARY_RESULTS * (MAX_GAUSS + 2)], at[MAX_DEGREE + 2];
  TRY(sample_side(b, condition, side, &line, h));
  for (int i = 0; i < edge.count; i++) {
    edge.index[0][i] = index_of(b, link_on_side(b->space, side, i), condition);
    edge.index[1][i] = index_of(b, twin_of(b, side, along, i), condition);
    edge.sign[i] = twin_of(b, side, along, i).sign;
  }
  for (int q = 0; q < line.count; q++) {
    if (h[q] < 0)
      return REFUSE(
          b->error, "%s is negative at %s", condition->data.name[0],
          describe_point(b->form->geometry, leaves->at[side / 3].root, between(from, to, line.point[q]))
              .text);
    edge_shapes_at(edge.count - 1, line.point[q], at);
    at[0] -= at[1];
    for (int k = 0; k < edge.count * edge.count; k++)
      edge.mass[k] += line.weight[q] * distance(from, to) * h[q] * (at[k / edge.count] * at[k % edge.count]);
  }
  return PUSH(b->c->contacts, edge);
}

/* ---- All together ---- */

static strata_status constrain_leaf(builder *b, int leaf, int field) {
  const system_mesh *mesh = b->space->mesh;
  if (rule_in(mesh, field, leaf)) TRY(hold_leaf(b, rule_in(mesh, field, leaf), leaf));
  for (int side = 3 * leaf; mesh->leaves.at[leaf].tags && side < 3 * leaf + 3; side++) {
    const boundary_condition *condition = rule_on(mesh, field, side);
    if (holds_edges(condition)) TRY(hold_side(b, condition, side));
    if (!condition || (condition->kind != PERIODIC && condition->kind != CONTACT)) continue;
    const int follows = field_label(b->form, field, start_side_of(mesh, side)).follows;
    if (follows != LEADS)
      TRY((condition->kind == PERIODIC ? tie_side : add_contact)(b, condition, side,
                                                                 follows == FOLLOWS_ALONG));
  }
  return STRATA_OK;
}

static strata_status constrain_points(builder *b, const point_values *pins) {
  constraints *c = b->c;
  EACH_ITEM (p, b->form->points) {
    const boundary_condition *condition = &b->form->conditions.at[p->condition];
    const shape_link link = {p->vertex, 1};
    TRY(condition->kind == DIRICHLET ? hold(b, condition, link, p->value)
                                     : PUSH(c->loads, (point_value){index_of(b, link, condition), p->value}));
  }
  EACH_ITEM (pin, *pins) {
    c->fixed.at[pin->index] = true;
    c->given.at[pin->index] = pin->value;
  }
  return STRATA_OK;
}

static strata_status load_conductors(const builder *b) {
  EACH_ITEM (condition, b->form->conditions) {
    const int index = b->anchors[condition - b->form->conditions.at].index;
    if (index >= 0 && b->c->fixed.at[index])
      return REFUSE(b->error, "%s touches a place where its field is given, so it cannot float",
                    condition->data.name[0]);
    if (index >= 0) TRY(PUSH(b->c->loads, (point_value){index, condition->inflow}));
  }
  return STRATA_OK;
}

static void number_rows(constraints *c, const modal_space *space) {
  for (int i = 0; i < c->row.count; i++)
    c->row.at[i] = c->fixed.at[i] ? FIXED_ROW : i < space->skeleton * space->fields ? 0 : INNER_ROW;
  EACH_ITEM (t, c->ties.all) c->row.at[t->node] = FIXED_ROW;
  c->rows = c->vertex_rows = 0;
  for (int i = 0; i < space->skeleton * space->fields; i++) {
    if (c->row.at[i] == 0) c->row.at[i] = c->rows++;
    if (i < space->mesh->vertices * space->fields) c->vertex_rows = c->rows;
  }
  EACH_ITEM (t, c->ties.all) {
    c->row.at[t->node] = c->row.at[t->master];
    c->negated.at[t->node] = t->sign < 0;
  }
}

strata_status constraints_update(constraints *c, const modal_space *space, const point_values *pins,
                                 strata_error *error) {
  const int size = vector_size(space);
  SCOPED_BY(builder_free) builder b = {c, space, space->mesh->form, .error = error};
  c->fixed.count = c->given.count = c->negated.count = c->ties.all.count = c->loads.count =
      c->contacts.count = 0;
  TRY(EXTEND(c->fixed, size));
  TRY(EXTEND(c->given, size));
  TRY(EXTEND(c->negated, size));
  TRY(RESIZE(c->row, size));
  TRY(workspace_create(&b.w));
  TRY(ALLOCATE(b.owner, size));
  TRY(ALLOCATE(b.anchors, b.form->conditions.count));
  for (int k = 0; k < b.form->conditions.count; k++) b.anchors[k].index = -1;
  b.sets = (node_sets){.u = c->given.at, c->fixed.at};
  for (int leaf = 0; leaf < space->mesh->leaves.count; leaf++)
    for (int field = 0; field < space->fields; field++) TRY(constrain_leaf(&b, leaf, field));
  TRY(constrain_points(&b, pins));
  TRY(list_ties(&b.sets, &c->ties));
  number_rows(c, space);
  return load_conductors(&b);
}

void conform(const constraints *c, double *x) {
  for (int i = 0; i < c->fixed.count; i++)
    if (c->fixed.at[i]) x[i] = c->given.at[i];
  EACH_ITEM (t, c->ties.all) x[t->node] = t->sign * x[t->master] + c->given.at[t->node];
}

void jump_at_contact(const contact_edge *edge, const double *x, double *jump) {
  for (int i = 0; i < edge->count; i++) jump[i] = x[edge->index[0][i]] - edge->sign[i] * x[edge->index[1][i]];
}

void add_contact_residual(const constraints *c, const double *x, double *r) {
  EACH_ITEM (edge, c->contacts) {
    double jump[MAX_DEGREE + 1];
    jump_at_contact(edge, x, jump);
    for (int i = 0; i < edge->count; i++) {
      const double flow = long_dot(edge->count, edge->mass + i * edge->count, jump);
      r[edge->index[0][i]] += flow;
      r[edge->index[1][i]] -= edge->sign[i] * flow;
    }
  }
}
