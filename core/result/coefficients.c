#include "result/coefficients.h"

typedef struct {
  int degree;
  const double *u;
  double *coefficient;
  int *level;
  double (*basis_at)[MAX_NODES]; /* for each lattice_index */
} conversion;

KERNEL void convert(int p, const conversion *job, const added_nodes *division) {
  double coarse[MAX_NODES];
  for (int i = 0; i < triangle_size(p); i++) coarse[i] = job->u[division->nodes[i]];
  for (int i = 0; i < division->count; i++) {
    const int node = division->added[i];
    job->coefficient[node] =
        job->u[node] - dot(triangle_size(p), job->basis_at[division->lattice[i]], coarse);
    job->level[node] = max_int(job->level[node], division->level);
  }
}

static void visit(void *context, const added_nodes *division) {
  const conversion *job = context;
  BY_DEGREE(job->degree, convert, job, division);
}

/* Under hp the tree has only vertices. Any other node has what the degree adds to the linear function. */
static void convert_raised_nodes(const leaf_mesh *leaves, const conversion *job) {
  for (int k = 0; k < leaves->count; k++) {
    const int *nodes = leaf_nodes(leaves, k), p = leaves->layout->degree;
    const double *u = job->u;
    for (int i = 3; i < triangle_size(p); i++) {
      const vec2 rise = {u[nodes[1]] - u[nodes[0]], u[nodes[2]] - u[nodes[0]]};
      job->coefficient[nodes[i]] = u[nodes[i]] - u[nodes[0]] - inner(rise, leaves->layout->reference[i]);
      for (int c = 0; c < 3; c++)
        if (leaves->layout->lattice[i][c])
          job->level[nodes[i]] = max_int(job->level[nodes[i]], job->level[nodes[c]]);
    }
  }
}

strata_status add_hierarchical_coefficients(const snapshot_builder *b) {
  const hierarchy *mesh = hierarchy_of(b->run, b->phase);
  const int p = mesh->layout.degree, places = (2 * p + 1) * (2 * p + 1);
  SCOPED double(*basis_at)[MAX_NODES] = NULL;
  TRY(ALLOCATE(basis_at, places));
  for (int place = 0; place < places; place++) {
    basis_values at;
    nodal_basis(&mesh->layout, lattice_point(p, place), &at);
    memcpy(basis_at[place], at.value, (size_t)triangle_size(p) * sizeof *at.value);
  }
  const int m = fields_of(b);
  const ptrdiff_t nodes = b->leaves.node_count;
  SCOPED double *of_fields = NULL;
  conversion job = {p, .basis_at = basis_at};
  double *all;
  TRY(add_array(b, "hierarchical_coefficient", STRATA_ON_POINTS, STRATA_DOUBLE, m, &all));
  TRY(add_array(b, "level", STRATA_ON_POINTS, STRATA_INT, 1, &job.level));
  if (m > 1) TRY(ALLOCATE(of_fields, nodes));
  job.coefficient = m > 1 ? of_fields : all;
  for (int field = 0; field < m; field++) {
    job.u = b->u + field * nodes;
    memcpy(job.coefficient, job.u, (size_t)nodes * sizeof *job.u);
    mesh->methods->visit_divisions(mesh, b->phase->extent, &b->leaves, b->threads, visit, &job);
    if (is_hp(b->run)) convert_raised_nodes(&b->leaves, &job);
    for (ptrdiff_t node = 0; m > 1 && node < nodes; node++) all[node * m + field] = of_fields[node];
  }
  return STRATA_OK;
}
