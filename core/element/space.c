#include "element/space.h"

/* On a busy machine, waiting for a thread can take longer than all the work on a small mesh. */
enum { NODES_FOR_THREADS = 40000 };

static strata_status resize(space *s) {
  const tree *mesh = &s->mesh;
  const ptrdiff_t old_nodes = s->fixed.count;
  s->threads = node_count(s) < NODES_FOR_THREADS ? 1 : s->most_threads;
  TRY(RESIZE(s->element, 4 * mesh->pairs.count));
  TRY(RESIZE(s->floor, mesh->pairs.count));
  TRY(RESIZE(s->u, mesh->points.count));
  TRY(RESIZE(s->fixed, mesh->points.count));
  memset(s->fixed.at + old_nodes, 0, (size_t)(s->fixed.count - old_nodes));
  return s->form->has_source ? RESIZE(s->moments, (ptrdiff_t)mesh->slots * triangle_size(degree_of(s)))
                             : STRATA_OK;
}

/* The indicator of a leaf that is not compatibly divisible needs the element of its future mate. */
static strata_status prepare_mate(space *s, int t) {
  const side other = across_base(&s->mesh, t);
  return other.edge ? elements_add_child(&s->elements, s->element.at[other.triangle], other.edge - 1)
                    : STRATA_OK;
}

static strata_status add_root(space *s, int root) {
  const affine_map f = start_map(s->form->start, root);
  edge_tags *tags = &s->mesh.tags.at[4 * root];
  for (int edge = 0; edge < 3; edge++)
    if (!condition_on(s->form, root, edge)) *tags &= (edge_tags) ~(3 << 2 * edge);
  s->area += s->root_area[root] = affine_area(&f);
  s->element.at[4 * root] = root;
  s->floor.at[root] = 0;
  return elements_add_root(&s->elements, *tags);
}

/* Where Dirichlet rules meet, the earlier one sets the vertex. */
static strata_status fix_start_edge(space *s, int root, int k, int *rule_of_node, strata_error *error) {
  const int p = degree_of(s), rule = s->form->condition_of_side[3 * root + k];
  const boundary_edge edge = edge_of(s->form, &s->mesh, 4 * root, k);
  if (!is_dirichlet(&edge)) return STRATA_OK;
  double t[MAX_DEGREE + 1] = {0}, g[BOUNDARY_RESULTS * (MAX_DEGREE + 1)];
  for (int j = 0; j <= p; j++) t[j] = (double)j / p;
  TRY(edge_values(s->form, &edge, p + 1, t, g, error));
  for (int j = 0; j <= p; j++) {
    const int node = node_of(p, &s->mesh, 4 * root, edge_node(p, k, j));
    if (s->fixed.at[node] && rule_of_node[node] <= rule) continue;
    s->fixed.at[node] = true;
    s->u.at[node] = g[j];
    rule_of_node[node] = rule;
  }
  return STRATA_OK;
}

static strata_status fix_start_nodes(space *s, strata_error *error) {
  SCOPED int *rule_of_node = NULL;
  TRY(ALLOCATE(rule_of_node, node_count(s)));
  memset(s->u.at, 0, (size_t)node_count(s) * sizeof *s->u.at);
  for (int root = 0; root < s->mesh.roots; root++)
    for (int k = 0; k < 3 && s->mesh.tags.at[4 * root]; k++)
      TRY(fix_start_edge(s, root, k, rule_of_node, error));
  return STRATA_OK;
}

strata_status space_init(space *s, const weak_form *form, int degree, int threads, strata_error *error) {
  *s = (space){form, .most_threads = threads};
  TRY(tree_init(&s->mesh, form->start, degree));
  TRY(ALLOCATE(s->basis, 1));
  TRY(ALLOCATE(s->root_area, s->mesh.roots));
  basis_init(s->basis, &s->mesh.layout);
  elements_init(&s->elements, form, &s->mesh.layout, s->basis);
  TRY(resize(s));
  for (int root = 0; root < s->mesh.roots; root++) TRY(add_root(s, root));
  for (int root = 0; root < s->mesh.roots; root++) TRY(prepare_mate(s, 4 * root));
  TRY(elements_compute(&s->elements, s->threads, error));
  TRY(fix_start_nodes(s, error));
  return space_load(s, 0, error);
}

void space_shed(space *s) {
  elements_free(&s->elements);
  s->elements = (element_table){0};
  RELEASE(s->element);
  RELEASE(s->moments);
  RELEASE(s->floor);
  RELEASE(s->u);
  RELEASE(s->fixed);
}

void space_free(space *s) {
  space_shed(s);
  tree_free(&s->mesh);
  free(s->basis);
  free(s->root_area);
  *s = (space){0};
}

/* Shared elements are few, so they get grandchildren at once. A new leaf then need not look for its mate. */
static strata_status divide_element(element_table *table, int parent, bool eager) {
  for (int c = 0; c < 2; c++) {
    TRY(elements_add_child(table, parent, c));
    for (int k = 0; k < 2 && eager; k++) TRY(elements_add_child(table, table->all.at[parent].child[c], k));
  }
  table->all.at[parent].divided = true;
  return STRATA_OK;
}

strata_status space_extend(space *s, int first, strata_error *error) {
  const tree *mesh = &s->mesh;
  const bool eager = !varies(&s->form->coefficients);
  bool of_roots = false;
  TRY(resize(s));
  for (int j = first; j < mesh->pairs.count; j++)
    for (int side = 0; side < sides_of(&mesh->pairs.at[j]); side++) {
      const int parent = mesh->pairs.at[j].parent[side], e = s->element.at[parent];
      of_roots |= is_root(mesh, parent);
      if (!s->elements.all.at[e].divided) TRY(divide_element(&s->elements, e, eager));
      memcpy(&s->element.at[4 * j + 2 * side], s->elements.all.at[e].child, 2 * sizeof(int));
    }
  for (int t = 4 * first; (of_roots || !eager) && t < 4 * mesh->pairs.count; t++)
    if (is_leaf(mesh, t)) TRY(prepare_mate(s, t));
  return elements_compute(&s->elements, s->threads, error);
}

int next_dense_points(dense_walk *walk, int room, double *x, double *y) {
  const area_rule *rule = walk->rule;
  int points = 0;
  for (; walk->done < 1 << walk->depth && points + rule->count <= room; walk->done++, points += rule->count) {
    affine_map part = walk->whole;
    for (int bit = walk->depth - 1; bit >= 0; bit--) part = affine_child(&part, walk->done >> bit & 1);
    affine_points(&part, rule->count, rule->point, x + points, y + points);
  }
  return points;
}
