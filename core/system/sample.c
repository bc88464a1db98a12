#include "system/sample.h"

#include "form/evaluate.h"

/* ---- Workspaces ---- */

strata_status workspace_create(workspace **w) { return ALLOCATE(*w, 1); }

void workspace_release(workspace **w) {
  if (!*w) return;
  free((*w)->sample.values.at);
  site_free(&(*w)->site);
  free((*w)->matrix.at);
  free((*w)->spare.at);
  free(*w);
}

typedef struct {
  leaf_task work;
  void *context;
  int first;
} leaf_loop;

static strata_status run_piece(void *context, piece leaves, strata_error *error) {
  const leaf_loop *loop = context;
  SCOPED_BY(workspace_release) workspace *w = NULL;
  TRY(workspace_create(&w));
  for (int k = leaves.begin; k < leaves.end; k++) TRY(loop->work(loop->context, w, loop->first + k, error));
  return STRATA_OK;
}

/* No result depends on the pieces, so there are only as many as the threads need. */
strata_status for_leaves(int threads, int begin, int end, leaf_task work, void *context,
                         strata_error *error) {
  const int grain = max_int(1, (end - begin) / (threads == 1 ? 1 : 4 * threads));
  return parallel_for(threads, end - begin, grain, run_piece, &(leaf_loop){work, context, begin}, error);
}

/* ---- Geometry ---- */

void sample_triangle(sample *s, const weak_form *form, const triangle *t, int root_edge, const site *at,
                     bool nudged) {
  const geometry *g = form->geometry;
  const affine_map map = triangle_map(t);
  const vec2 slopes[2] = {affine_gradient(&map, (vec2){1, 0}), affine_gradient(&map, (vec2){0, 1})},
             along = at->edge == INSIDE ? map.e1 : minus(t->corner[next3(at->edge)], t->corner[at->edge]);
  const double size = at->edge == INSIDE ? affine_area(&map) : norm(along);
  s->form = form;
  s->site = at;
  s->root = t->root;
  s->root_edge = root_edge;
  s->dimensions = 2 + g->start->plane.surface;
  s->is_mapped = g->start->plane.surface || needs_metric(g, t->root);
  for (int q = 0; q < at->count; q++) {
    const vec2 point = affine_point(&map, nudged ? just_inside(at->point[q]) : at->point[q]);
    s->x[q] = point.x;
    s->y[q] = point.y;
    s->weight[q] = at->weight[q] * size;
    if (s->is_mapped) {
      const mapped_point *m = &s->mapped[q];
      s->mapped[q] = geometry_map(g, t->root, point);
      s->weight[q] *=
          at->edge == INSIDE ? density_at(g, m) : weight_at(g, m) * norm3(tangent_along(m, along)) / size;
    }
    for (int a = 0; a < 2; a++) {
      const vec3 gradient = s->is_mapped ? mapped_gradient(&s->mapped[q], slopes[a]) : lifted(slopes[a]);
      s->gradient[a][0][q] = gradient.x;
      s->gradient[a][1][q] = gradient.y;
      s->gradient[a][2][q] = gradient.z;
    }
  }
}

void sample_leaf(sample *s, const system_mesh *mesh, int leaf, const site *at, bool nudged) {
  const triangle t = leaf_triangle(&mesh->leaves, leaf);
  sample_triangle(s, mesh->form, &t, at->edge == INSIDE ? -1 : start_side_of(mesh, 3 * leaf + at->edge) % 3,
                  at, nudged);
}

/* ---- Values ---- */

EXPORTED_VECTORIZED void sample_fields(sample *s, int fields, const double *local) {
  const int count = s->site->count, n = shape_count(s->site);
  double *state = s->state;
  for (int field = 0; field < fields; field++, local += n, state += STATE_ROWS * count) {
    double parts[PARTS * MAX_RULE];
    if (field >= s->form->system->fields && !s->form->system->in_time.reads_rate_slopes) {
      block_product(count, n, PARTS * count, s->site->trials.at + BY_VALUE * count, local, state);
      continue;
    }
    product(PARTS * count, n, s->site->trials.at, local, parts);
    memcpy(state, parts + BY_VALUE * count, (size_t)count * sizeof *state);
    for (int k = 0; k < 3; k++)
      for (int q = 0; q < count; q++)
        state[(1 + k) * count + q] =
            parts[q] * s->gradient[0][k][q] + parts[count + q] * s->gradient[1][k][q];
  }
}

strata_status evaluate_program(sample *s, const program *code) {
  TRY(RESIZE(s->values, (ptrdiff_t)code->results * s->site->count));
  const evaluation_points where = {1,    s->site->count, s->x,
                                   s->y, &s->root,       s->root_edge < 0 ? NULL : &s->root_edge};
  return form_at_state(s->form, code, &where, s->is_mapped ? s->mapped : NULL, s->state, s->values.at);
}

static strata_status refuse_value(const sample *s, const requirement *r, int q, double value,
                                  strata_error *error) {
  const equation_system *system = s->form->system;
  char found[40], wanted[80] = "", state[80] = "";
  format(found, sizeof found, isnan(value) ? "not a number" : isinf(value) ? "infinite" : "%g", value);
  if (isfinite(value))
    format(wanted, sizeof wanted,
           r->above == 0              ? ", but must be positive"
           : r->above == NOT_NEGATIVE ? ", but must not be negative"
                                      : ", but must lie between %g and %g",
           r->above, r->below);
  if (r->of_state && !system->elastic)
    format(state, sizeof state, ", where %s is %g", system->name[0], s->state[q]);
  return REFUSE(error, "%s is %s at %s%s%s", r->name, found, describe_sample(s, q).text, state, wanted);
}

strata_status evaluate_integrand(sample *s, const weak_terms *q, bool linearized, strata_error *error) {
  TRY(evaluate_program(s, linearized ? &q->linearized : &q->values.code));
  const int count = s->site->count;
  for (int k = 0; k < q->requirements.count; k++) {
    const requirement *r = &q->requirements.at[k];
    const double *values = value_row(s, q->rows + k);
    for (int i = 0; i < count; i++)
      if (!((values[i] > r->above || (r->of_state && values[i] == 0 && r->above == 0)) &&
            values[i] < r->below))
        return refuse_value(s, r, i, values[i], error);
  }
  for (double *sign = value_row(s, q->rows + (int)q->requirements.count); sign < slot_row(s, q, 0); sign++)
    if (isnan(*sign)) *sign = 0;
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < (int)s->values.count; i++) sum += 0 * s->values.at[i];
  if (sum == 0) return STRATA_OK;
  int first = 0;
  while (isfinite(s->values.at[first])) first++;
  return REFUSE(error, "%s%s is %s at %s", first < q->rows * count ? "" : "a derivative of ",
                q->values.name[0], isnan(s->values.at[first]) ? "not a number" : "infinite",
                describe_sample(s, first % count).text);
}

uint32_t denominator_signs(const sample *s, const weak_terms *q) {
  const double *signs = value_row(s, q->rows + (int)q->requirements.count);
  uint32_t found = 0;
  for (int i = 0; i < q->denominators * s->site->count; i++)
    found |= (uint32_t)((signs[i] > 0) | (signs[i] < 0) << 1) << 2 * (i / s->site->count);
  return found;
}
