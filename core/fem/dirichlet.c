#include "fem/dirichlet.h"

static strata_status sample_region(const weak_form *form, const leaf_mesh *leaves, int k, nodal_data *data,
                                   strata_error *error) {
  double x[MAX_NODES], y[MAX_NODES];
  for (; data->count < triangle_size(leaves->layout->degree); data->count++) {
    data->node[data->count] = leaf_nodes(leaves, k)[data->count];
    x[data->count] = leaf_point(leaves, k, data->count).x;
    y[data->count] = leaf_point(leaves, k, data->count).y;
  }
  return form_sample(form, &data->condition->data,
                     &(evaluation_points){1, data->count, x, y, &leaves->at[k].root, NULL}, data->g, error);
}

strata_status sample_nodes(const weak_form *form, const leaf_mesh *leaves, int k, int edge,
                           condition_kind kind, nodal_data *data, strata_error *error) {
  const int p = leaves->layout->degree, root = leaves->at[k].root;
  data->count = 0;
  data->condition =
      edge < 0 ? condition_in(form, root) : condition_on(form, root, tagged_edge(leaves->at[k].tags, edge));
  if (!data->condition || data->condition->kind != kind ||
      (data->condition->place == IN_REGION) != (edge < 0))
    return STRATA_OK;
  if (edge < 0) return sample_region(form, leaves, k, data, error);
  const boundary_edge along = leaf_edge(form, leaves, k, edge);
  double t[MAX_DEGREE + 1] = {0};
  for (; data->count <= p; data->count++) {
    t[data->count] = (double)data->count / p;
    data->node[data->count] = leaf_nodes(leaves, k)[edge_node(p, edge, data->count)];
  }
  return edge_values(form, &along, p + 1, t, data->g, error);
}

typedef struct {
  const boundary_condition **set_by; /* first, so that it can be SCOPED */
  double *u;
  uint8_t *fixed;
} imposition;

static void impose(const imposition *job, const boundary_condition *condition, int node, double value) {
  if (job->set_by[node] && job->set_by[node] <= condition) return;
  job->set_by[node] = condition;
  job->fixed[node] = true;
  job->u[node] = value;
}

strata_status impose_dirichlet(const weak_form *form, const leaf_mesh *leaves, double *u, uint8_t *fixed,
                               strata_error *error) {
  SCOPED imposition job = {NULL, u, fixed};
  TRY(ALLOCATE(job.set_by, leaves->node_count));
  nodal_data data;
  for (int k = 0; k < leaves->count; k++)
    for (int e = form->has_regions ? -1 : 0; e < (leaves->at[k].tags ? 3 : 0); e++) {
      TRY(sample_nodes(form, leaves, k, e, DIRICHLET, &data, error));
      for (int i = 0; i < data.count; i++) impose(&job, data.condition, data.node[i], data.g[i]);
    }
  EACH_ITEM (p, form->points)
    if (form->conditions.at[p->condition].kind == DIRICHLET)
      impose(&job, &form->conditions.at[p->condition], p->vertex, p->value);
  return STRATA_OK;
}
