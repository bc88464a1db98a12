/* In place of a solve: u takes the values of the formula that is interpolated. */
#include "element/space.h"
#include "element/spot.h"

enum { BATCH_POINTS = 1024 };

/* Nodes go with their triangles, which tell the lips of a slit apart. */
strata_status space_interpolate(space *s, strata_error *error) {
  const int p = degree_of(s), n = triangle_size(p);
  const int_list *leaves = &s->mesh.leaves;
  double x[BATCH_POINTS], y[BATCH_POINTS], values[BATCH_POINTS];
  int nodes[BATCH_POINTS], roots[BATCH_POINTS], count = 0;
  for (ptrdiff_t k = 0; k < leaves->count; k++) {
    for (int i = 0; i < n; i++) {
      const int node = node_of(p, &s->mesh, leaves->at[k], i);
      if (s->fixed.at[node]) continue;
      s->fixed.at[node] = true;
      x[count] = s->mesh.points.at[node].x;
      y[count] = s->mesh.points.at[node].y;
      roots[count] = root_of(&s->mesh, leaves->at[k]);
      nodes[count++] = node;
    }
    if (count + n <= BATCH_POINTS && k + 1 < leaves->count) continue;
    TRY(form_sample(s->form, &s->form->exact, &(evaluation_points){count, 1, x, y, roots, NULL}, values,
                    error));
    for (; count > 0; count--) s->u.at[nodes[count - 1]] = values[count - 1];
  }
  return STRATA_OK;
}

/* Points that follow each other mostly share a leaf. */
static spot next_spot(const tree *mesh, int last, vec2 point) {
  const affine_map f = tree_map(mesh, last);
  const vec2 at = affine_inverse(&f, point);
  if (at.x >= 0 && at.y >= 0 && at.x + at.y <= 1) return (spot){last, at};
  const int root = start_locate_remeshed(mesh->start, point, root_of(mesh, last));
  return root < 0 ? (spot){.leaf = NO_TRIANGLE} : find_spot(mesh, (int)mesh->pairs.count, root, point);
}

double raise_to_data_misfits(const space *s, double *of_slot) {
  double largest = 0;
  int last = s->mesh.leaves.at[0];
  for (ptrdiff_t i = 0; i < s->form->data.count; i++) {
    const spot where = next_spot(&s->mesh, last, s->form->data.at[i].point);
    if (where.leaf == NO_TRIANGLE) continue;
    const double misfit = fabs(value_in(&s->mesh, s->u.at, where) - s->form->data.at[i].value);
    const int slot = slot_of(&s->mesh, last = where.leaf);
    largest = larger(largest, misfit);
    if (of_slot) of_slot[slot] = larger(of_slot[slot], misfit);
  }
  return largest;
}
