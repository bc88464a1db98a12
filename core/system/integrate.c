#include "system/integrate.h"

#include "fem/composite.h"
#include "fem/hidden.h"

/* Along a jump the parts grow in number, but not toward a point. */
enum { CUT_DEPTH = 12, MOST_DEPTH = 60, MOST_PARTS = 2000 };

/* What a rule gets wrong in a part that a jump cuts, as a share of the jump times the part's size. */
static const double CUT_ERROR = 0.05;

typedef struct {
  const adaptive_rule *how;
  workspace *w;
  const system_mesh *mesh;
  int leaf, least_depth, parts;
  const site *rule;
  adaptive_sum *sum;
} integration;

typedef struct {
  affine_map map;
  int depth;
  double value, size;
  double jump; /* the range of the values times its measure, if a jump cuts it */
} part;

/* With steps, it also has points near the part's corners, without weight. */
static strata_status tabulate_part(const integration *job, const part *p) {
  site *at = &job->w->site;
  TRY(site_on_part(at, job->rule, &p->map, ldexp(1, -p->depth)));
  if (!job->how->steps) return STRATA_OK;
  for (int k = 0; k < (at->edge == INSIDE ? 3 : 2); k++) {
    at->point[at->count] = affine_point(&p->map, NEAR_CORNERS[k]);
    at->weight[at->count++] = 0;
  }
  return site_tabulate(at, at->degree);
}

static strata_status integrate_part(integration *job, part *p, strata_error *error) {
  sample *s = &job->w->sample;
  double values[MAX_RULE], least = INFINITY, most = -INFINITY, measure = 0;
  bool cut = false;
  TRY(tabulate_part(job, p));
  sample_leaf(s, job->mesh, job->leaf, &job->w->site, false);
  TRY(job->how->density(job->how->context, s, values, error));
  if (job->how->steps) TRY(evaluate_program(s, job->how->steps));
  for (int q = 0; q < s->site->count; q++) {
    p->value += s->weight[q] == 0 ? 0 : s->weight[q] * values[q];
    p->size += s->weight[q] == 0 ? 0 : s->weight[q] * fabs(values[q]);
    least = fmin(least, values[q]);
    most = fmax(most, values[q]);
    measure += s->weight[q];
    cut |= job->how->steps && s->values.at[q] != s->values.at[0];
  }
  p->jump = cut ? (most - least) * measure : 0;
  job->parts += p->depth > job->least_depth + 1;
  return STRATA_OK;
}

static strata_status refine_part(integration *job, const part *whole, strata_error *error) {
  const bool on_edge = job->rule->edge != INSIDE, forced = whole->depth < job->least_depth;
  part halves[2];
  for (int k = 0; k < 2; k++) {
    halves[k] = (part){half_of(&whole->map, k, on_edge), .depth = whole->depth + 1};
    if (halves[k].depth >= job->least_depth) TRY(integrate_part(job, &halves[k], error));
  }
  const double value = halves[0].value + halves[1].value, size = halves[0].size + halves[1].size,
               jump = halves[0].jump + halves[1].jump,
               doubt = larger(fabs(value - whole->value), CUT_ERROR * jump),
               allowed = job->how->relative * size + job->how->absolute * exp2(-whole->depth / 2.0);
  const bool may_go_on =
      whole->depth < (jump > 0 && !on_edge ? CUT_DEPTH : MOST_DEPTH) && job->parts < MOST_PARTS;
  if (forced || (doubt > allowed && may_go_on)) {
    TRY(refine_part(job, &halves[0], error));
    return refine_part(job, &halves[1], error);
  }
  *job->sum = (adaptive_sum){job->sum->value + value, job->sum->size + size, job->sum->doubt + doubt};
  return STRATA_OK;
}

strata_status integrate_adaptively(const adaptive_rule *how, workspace *w, const system_mesh *mesh, int leaf,
                                   const site *rule, adaptive_sum *sum, strata_error *error) {
  const int depth = dense_depth(mesh->form->geometry, 3 * rule->count, leaf_area(&mesh->leaves, leaf));
  integration job = {how, w,    mesh, leaf, !how->dense ? 0 : rule->edge == INSIDE ? depth : depth / 2,
                     0,   rule, sum};
  part whole = {.map = whole_part(rule->edge)};
  if (!job.least_depth) TRY(integrate_part(&job, &whole, error));
  return refine_part(&job, &whole, error);
}
