/* Where the nodes and triangles of a snapshot come from, under the other divisions.
 *
 * Every node of a triangle is a node of its children, green halves too. The children's other nodes are new,
 * and their hierarchical coefficient is u minus what the triangle interpolates there. */
#include "run/snapshot.h"

enum { MOST_CHILDREN = 4 };

typedef struct {
  const exposure *e;
  const lineage_arrays *arrays;
  int next; /* triangle of the stage */
} tracing;

static void take_cell(tracing *job, int *nodes) {
  const exposure *e = job->e;
  const int c = job->next++, p = e->out->degree;
  const phase *born = e->view.phase;
  while (born > e->run->phases.at && is_within(e->view.stage.origins.at[c], born[-1].extent)) born--;
  job->arrays->generation[c] = stage_generation(&e->view.stage, &e->run->forest, c);
  job->arrays->birth_phase[c] = (int)(born - e->run->phases.at);
  for (int i = 0; i < triangle_size(p); i++) nodes[i] = node_of(p, e->view.mesh, 4 * c, i);
}

/* A child's node in its parent's reference coordinates, which are multiples of 1/2p. */
static vec2 place_in(const tree *mesh, const affine_map *parent, int node) {
  const double steps = 2 * mesh->layout.degree;
  const vec2 at = affine_inverse(parent, mesh->points.at[node]);
  return (vec2){round(at.x * steps) / steps, round(at.y * steps) / steps};
}

static int node_at(const layout *l, vec2 place) {
  int i = triangle_size(l->degree) - 1;
  while (i >= 0 && distance(l->reference[i], place) > 1e-9) i--;
  return i;
}

static void find_coefficients(const tracing *job, const affine_map *parent, int level, int count,
                              const int *fine, int *own) {
  const tree *mesh = job->e->view.mesh;
  const double *u = job->e->view.phase->u;
  double coarse[MAX_NODES] = {0};
  for (int k = 0; k < count; k++) {
    const int i = node_at(&mesh->layout, place_in(mesh, parent, fine[k]));
    if (i >= 0) coarse[i] = u[own[i] = fine[k]];
  }
  for (int k = 0; k < count; k++) {
    const vec2 place = place_in(mesh, parent, fine[k]);
    if (node_at(&mesh->layout, place) >= 0) continue;
    basis_values at;
    nodal_basis(&mesh->layout, place, &at);
    job->arrays->coefficient[fine[k]] =
        u[fine[k]] - dot(triangle_size(mesh->layout.degree), at.value, coarse);
    job->arrays->level[fine[k]] = max_int(job->arrays->level[fine[k]], level);
  }
}

/* Writes the nodes of a triangle of the forest. It goes depth first, as the stage did. */
static void trace(tracing *job, int t, int *nodes) {
  const phase_view *view = &job->e->view;
  const forest *f = &job->e->run->forest;
  const forest_triangle *whole = &f->triangles.at[t];
  const bool leaf = is_forest_leaf(f, view->phase->extent, t);
  if (leaf && view->stage.origins.at[job->next].hanging == NO_VERTEX) {
    take_cell(job, nodes);
    return;
  }
  const int n = triangle_size(job->e->out->degree), children = leaf ? 2 : whole->children;
  int fine[MOST_CHILDREN * MAX_NODES] = {0};
  for (int c = 0; c < children; c++)
    if (leaf)
      take_cell(job, fine + c * n);
    else
      trace(job, whole->child + c, fine + c * n);
  const affine_map parent =
      affine_of(f->points.at[whole->v[0]], f->points.at[whole->v[1]], f->points.at[whole->v[2]]);
  find_coefficients(job, &parent, whole->generation / f->kind->generations + 1, children * n, fine, nodes);
}

void trace_forest(const exposure *e, const lineage_arrays *arrays) {
  tracing job = {e, arrays, 0};
  int nodes[MAX_NODES];
  for (int root = 0; root < e->run->start.triangles.count; root++) trace(&job, root, nodes);
}
