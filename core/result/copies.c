#include "result/copies.h"

#include <limits.h>

#include "base/sets.h"
#include "form/evaluate.h"

/* K is compared this share of the way from an edge to the centroids, which is more than single precision
 * misplaces an interface. A smaller change than that is no jump. */
static const double BESIDE = 1e-3, LEAST_JUMP = 0.01;

/* The cosine of 30 degrees. Facets that meet at less stand for a smooth surface. */
static const double SMOOTH = 0.866;

static bool has_steps(const weak_form *form) {
  return form->system ? form->system->equation.values.steps.depends & ON_POSITION : form->diffusion_may_jump;
}

static bool has_materials(const weak_form *form) {
  return has_steps(form) ||
         (form->system ? form->system->equation.values : form->coefficients).code.depends & ON_CELL;
}

static bool may_jump(const weak_form *form) {
  bool may = form->start->plane.surface || has_materials(form);
  for (int i = 0; !may && i < side_count(form->start); i++)
    may = side_across(form->start, i) >= 0 && label_of(form->start, i)->condition >= 0;
  return may;
}

static vec2 beside(const leaf_mesh *leaves, side at) {
  const affine_map map = leaf_map(leaves, at.triangle);
  return affine_point(&map, between(along_edge(at.edge, 0.5), CENTROID, BESIDE));
}

static vec3 normal_at(const geometry *g, int root, vec2 point) {
  const mapped_point m = geometry_map(g, root, point);
  return unit3(cross3(m.tangent[0], m.tangent[1]));
}

/* A system's flows are compared at rest, and at a state without zeros. */
static strata_status flows_differ(const weak_form *form, const evaluation_points *where, bool *differ) {
  const weak_terms *q = &form->system->equation;
  SCOPED double(*values)[2] = NULL;
  double state[MAX_RATED_STATE][2];
  TRY(ALLOCATE(values, q->values.code.results));
  for (int trial = 0; trial < 2; trial++) {
    for (int row = 0; row < MAX_RATED_STATE; row++) state[row][0] = state[row][1] = trial * sqrt(row + 2);
    TRY(form_measure(form, &q->values.code, where, (double *)state, (double *)values));
    for (int k = 0; k < q->rows; k++)
      *differ |=
          q->row[k] % STATE_ROWS && fabs(values[k][0] - values[k][1]) > LEAST_JUMP * fabs(values[k][0]);
  }
  return STRATA_OK;
}

static strata_status jumps_across(const snapshot_builder *b, side own, side other, bool *jumps) {
  const weak_form *form = &b->form;
  const int roots[2] = {b->leaves.at[own.triangle].root, b->leaves.at[other.triangle].root};
  *jumps = tagged_edge(b->leaves.at[own.triangle].tags, own.edge) >= 0;
  if (*jumps ||
      (roots[0] == roots[1] && !(has_steps(form) && (form->system || coefficients_vary(form, roots[0])))))
    return STRATA_OK;
  const vec2 p = beside(&b->leaves, own), q = beside(&b->leaves, other);
  *jumps = form->start->plane.surface &&
           inner3(normal_at(form->geometry, roots[0], p), normal_at(form->geometry, roots[1], q)) < SMOOTH;
  if (!has_materials(form)) return STRATA_OK;
  const evaluation_points where = {2, 1, (double[]){p.x, q.x}, (double[]){p.y, q.y}, roots, NULL};
  if (form->system) return flows_differ(form, &where, jumps);
  double k[COEFFICIENTS][2];
  TRY(form_evaluate(form, &form->coefficients.code, &where, (double *)k));
  for (int c = K_XX; c <= K_XY; c++)
    *jumps |= fabs(k[c][0] - k[c][1]) > LEAST_JUMP * (c == K_XY ? sqrt(k[K_XX][0] * k[K_YY][0]) : k[c][0]);
  return STRATA_OK;
}

/* Sets of the places in the leaves' lists of nodes: those that meet across an edge without a jump. */
static strata_status join_places(const snapshot_builder *b, int *places) {
  const int p = b->out->degree, n = triangle_size(p);
  for (int i = 0; i < 3 * b->leaves.count; i++) {
    const side own = {i / 3, i % 3}, other = b->leaves.across[i];
    bool jumps = other.triangle < own.triangle;
    if (!jumps) TRY(jumps_across(b, own, other, &jumps));
    for (int j = 0; !jumps && j <= p; j++)
      sets_join(places, own.triangle * n + edge_node(p, own.edge, j),
                other.triangle * n + edge_node(p, other.edge, p - j));
  }
  return STRATA_OK;
}

strata_status copy_nodes_at_jumps(snapshot_builder *b) {
  const ptrdiff_t count = (ptrdiff_t)b->leaves.count * triangle_size(b->out->degree);
  if (!may_jump(&b->form)) return STRATA_OK;
  if (count > INT_MAX) return STRATA_NO_MEMORY;
  SCOPED int *places = NULL;
  SCOPED bool *taken = NULL;
  TRY(leaves_link(&b->leaves));
  TRY(sets_create(&places, count));
  TRY(join_places(b, places));
  TRY(ALLOCATE(taken, b->leaves.node_count));
  for (int i = 0; i < count; i++) { /* a set's first place comes first, and has its point by then */
    const int node = b->leaves.nodes[i];
    if (places[i] < i) {
      places[i] = places[places[i]];
      continue;
    }
    places[i] = taken[node] ? b->out->point_count++ : node;
    if (taken[node]) TRY(PUSH(b->originals, node));
    taken[node] = true;
  }
  if (!b->originals.count) return STRATA_OK;
  b->out->cells = places;
  places = NULL;
  return STRATA_OK;
}

static void copy_tuples(const snapshot_builder *b, void *values, size_t size) {
  for (ptrdiff_t i = 0; i < b->originals.count; i++)
    memcpy((char *)values + (size_t)(b->leaves.node_count + i) * size,
           (char *)values + (size_t)b->originals.at[i] * size, size);
}

/* Such an array has its own values at the copies. */
static bool is_of_slopes(const equation_system *system, const char *name) {
  if (!system) return !strcmp(name, "flux");
  EACH_ITEM (array, system->arrays)
    if (!strcmp(name, array->name)) return true;
  return false;
}

strata_status fill_copies(const snapshot_builder *b) {
  int *numbers;
  TRY(add_array(b, NODE_NUMBERS, STRATA_ON_POINTS, STRATA_INT, 1, &numbers));
  for (int node = 0; node < b->leaves.node_count; node++) numbers[node] = node;
  copy_tuples(b, b->out->points, 3 * sizeof(double));
  EACH_ITEM (a, b->out->arrays)
    if (a->place == STRATA_ON_POINTS && !is_of_slopes(b->form.system, a->name))
      copy_tuples(b, (void *)a->values, (size_t)a->components * type_size(a->type));
  return STRATA_OK;
}
