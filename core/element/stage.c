#include "element/stage.h"

typedef struct {
  stage *st;
  const forest *f;
  extent within;
  const weak_form *form;
  int_list condition_of_side;
  map sides;
} builder;

static void builder_free(builder *b) {
  free(b->condition_of_side.at);
  free(b->sides.entries);
}

static strata_status add_vertices(const builder *b) {
  start_mesh *mesh = &b->st->mesh;
  const start_mesh *start = b->f->start;
  mesh->points.count = b->within.vertices;
  TRY(ALLOCATE(mesh->points.at, mesh->points.count));
  memcpy(mesh->points.at, b->f->points.at, (size_t)mesh->points.count * sizeof(vec2));
  TRY(ALLOCATE(mesh->rows.at, mesh->points.count * mesh->width));
  memcpy(mesh->rows.at, start->rows.at, (size_t)(start->points.count * start->width) * sizeof(double));
  for (int v = (int)start->points.count; v < b->within.vertices; v++) {
    const double *from = start_row(mesh, b->f->ends.at[2 * v]),
                 *to = start_row(mesh, b->f->ends.at[2 * v + 1]);
    for (int k = 0; k < mesh->width; k++) start_row(mesh, v)[k] = from[k] + (to[k] - from[k]) / 2;
  }
  return STRATA_OK;
}

static strata_status add_triangle(builder *b, forest_triangle t, origin from) {
  const start_triangle *root = &b->f->start->triangles.at[t.root];
  const int longest = longest_edge_of(b->f, &t);
  start_triangle made = {.cell = root->cell};
  for (int e = 0; e < 3; e++) {
    const int k = (longest + e) % 3, root_edge = t.root_edge[k];
    made.v[e] = t.v[k];
    made.line[e] = root_edge < 0 ? -1 : root->line[root_edge];
    TRY(PUSH(b->condition_of_side,
             root_edge < 0 ? NO_CONDITION : b->form->condition_of_side[3 * t.root + root_edge]));
  }
  TRY(PUSH(b->st->origins, from));
  TRY(PUSH(b->st->mesh.triangles, made));
  return link_triangle(b->st->mesh.triangles.at, (int)b->st->mesh.triangles.count - 1, &b->sides);
}

static strata_status add_leaves(builder *b, int t) {
  const forest_triangle *whole = &b->f->triangles.at[t];
  if (!is_forest_leaf(b->f, b->within, t)) {
    for (int c = 0; c < whole->children; c++) TRY(add_leaves(b, whole->child + c));
    return STRATA_OK;
  }
  for (int e = 0; e < 3; e++) {
    const origin green = {t, hanging_on(b->f, t, e)};
    if (green.hanging == NO_VERTEX || green.hanging >= b->within.vertices) continue;
    TRY(add_triangle(b, forest_part(b->f, t, half_beside(e, 0), 1), green));
    return add_triangle(b, forest_part(b->f, t, half_beside(e, 1), 1), green);
  }
  return add_triangle(b, *whole, (origin){t, NO_VERTEX});
}

strata_status stage_build(stage *st, const forest *f, extent within, const weak_form *form) {
  const start_mesh *start = f->start;
  SCOPED_BY(builder_free) builder b = {st, f, within, .form = form};
  st->mesh =
      (start_mesh){start->plane, .width = start->width, .lines = start->lines, .arrays = start->arrays};
  TRY(add_vertices(&b));
  for (int root = 0; root < start->triangles.count; root++) TRY(add_leaves(&b, root));
  st->form = *form;
  st->form.start = &st->mesh;
  st->form.condition_of_side = b.condition_of_side.at;
  b.condition_of_side.at = NULL;
  return STRATA_OK;
}

void stage_free(stage *st) {
  st->mesh.lines = (line_list){0};
  st->mesh.arrays = (array_list){0};
  start_free(&st->mesh);
  free(st->form.condition_of_side);
  free(st->origins.at);
  *st = (stage){0};
}
