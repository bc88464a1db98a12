#include "solve/floating.h"

#include "base/sets.h"

void floating_free(floating_pieces *f) {
  free(f->piece_of_root);
  free(f->pieces.at);
  free(f->node_piece.at);
  free(f->integral.at);
}

static strata_status find_pieces(floating_pieces *f, const space *s) {
  const start_triangle *roots = s->form->start->triangles.at;
  SCOPED int *sets = NULL;
  TRY(sets_create(&sets, s->mesh.roots));
  for (int side = 0; side < 3 * s->mesh.roots; side++)
    if (roots[side / 3].neighbor[side % 3] >= 0)
      sets_join(sets, side / 3, roots[side / 3].neighbor[side % 3] / 3);
  TRY(ALLOCATE(f->piece_of_root, s->mesh.roots));
  for (int root = 0; root < s->mesh.roots; root++) {
    const int first = sets_find(sets, root);
    f->piece_of_root[root] = first == root ? (int)f->pieces.count : f->piece_of_root[first];
    if (first == root) TRY(PUSH(f->pieces, (domain_piece){roots[root].v[0], .floats = true}));
    f->pieces.at[f->piece_of_root[root]].area += s->root_area[root];
  }
  f->floating = (int)f->pieces.count;
  return STRATA_OK;
}

static bool anchors(const space *s, int t) {
  const int p = degree_of(s), n = triangle_size(p);
  const double *row_sums = element_action(p, &s->elements, s->element.at[t]) + (n - 1) * n;
  for (int i = 0; i < n; i++)
    if (row_sums[i] != 0 || s->fixed.at[node_of(p, &s->mesh, t, i)]) return true;
  return false;
}

static strata_status weigh_nodes(floating_pieces *f, const space *s) {
  const int p = degree_of(s);
  TRY(RESIZE(f->node_piece, node_count(s)));
  TRY(RESIZE(f->integral, node_count(s)));
  memset(f->integral.at, 0, (size_t)node_count(s) * sizeof *f->integral.at);
  for (ptrdiff_t k = 0; k < s->mesh.leaves.count; k++) {
    const int t = s->mesh.leaves.at[k];
    for (int i = 0; i < triangle_size(p); i++) {
      const int node = node_of(p, &s->mesh, t, i);
      f->node_piece.at[node] = f->piece_of_root[root_of(&s->mesh, t)];
      f->integral.at[node] += area_of(s, t) * s->basis->mean[i];
    }
  }
  return STRATA_OK;
}

strata_status floating_update(floating_pieces *f, const space *s) {
  if (!f->piece_of_root) TRY(find_pieces(f, s));
  for (ptrdiff_t k = 0; k < s->mesh.leaves.count && f->floating; k++) {
    domain_piece *piece = &f->pieces.at[f->piece_of_root[root_of(&s->mesh, s->mesh.leaves.at[k])]];
    if (!piece->floats || !anchors(s, s->mesh.leaves.at[k])) continue;
    piece->floats = false;
    f->floating--;
  }
  return f->floating ? weigh_nodes(f, s) : STRATA_OK;
}

/* The weights may be NULL. */
static void add_up(floating_pieces *f, const double *values, const double *weights) {
  for (ptrdiff_t k = 0; k < f->pieces.count; k++) f->pieces.at[k].sum = f->pieces.at[k].size = 0;
  for (ptrdiff_t i = 0; i < f->node_piece.count; i++) {
    domain_piece *piece = &f->pieces.at[f->node_piece.at[i]];
    if (!piece->floats) continue;
    piece->sum += weights ? weights[i] * values[i] : values[i];
    piece->size += fabs(values[i]);
  }
}

static double mean_at(const floating_pieces *f, ptrdiff_t node) {
  const domain_piece *piece = &f->pieces.at[f->node_piece.at[node]];
  return piece->sum / piece->area;
}

void floating_balance(floating_pieces *f, double *b) {
  f->imbalance = 0;
  if (!f->floating) return;
  add_up(f, b, NULL);
  for (int k = 0; k < f->pieces.count; k++) {
    const domain_piece *piece = &f->pieces.at[k];
    if (fabs(piece->sum) <= f->imbalance * piece->size) continue;
    f->imbalance = fabs(piece->sum) / piece->size;
    f->worst = k;
  }
  for (ptrdiff_t i = 0; i < f->node_piece.count; i++) b[i] -= mean_at(f, i) * f->integral.at[i];
}

void floating_center(floating_pieces *f, double *u) {
  if (!f->floating) return;
  add_up(f, u, f->integral.at);
  for (ptrdiff_t i = 0; i < f->node_piece.count; i++) u[i] -= mean_at(f, i);
}
