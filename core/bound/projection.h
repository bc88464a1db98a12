/* Projects data on the polynomials of degree p, on a leaf or along one of its edges, and measures what is
 * left.
 *
 * The rule is applied to ever smaller fragments, as long as one of them has much of that remainder and the
 * data's modes do not fall fast. */
#pragma once

#include "bound/space.h"
#include "form/evaluate.h"
#include "mesh/triangle.h"

/* What is projected: a scalar, and where K varies the two components of a flux. */
enum { SCALAR_TERM, FLUX_TERMS, TERMS = 3 };

/* Values at some points, with a row of `count` for each quantity. */
typedef struct {
  double *storage;
  int count;
  const double *modes;
  double *weight;
  double *terms;
  double *k; /* the coefficients, on the reference triangle; along an edge only REACTION, which is alpha */
} samples;

typedef struct {
  const modal_rule *kind, *quick; /* the second is tried first */
  int terms;                      /* 1 or TERMS */

  /* Fills in the terms and k, at reference points; along an edge x is the fraction of it. */
  strata_status (*sample)(const void *context, const vec2 *points, samples *out, strata_error *error);
  const void *context;

  const weak_form *form;
  const triangle *t;
  int edge;                   /* of t, or -1 */
  const expressions *data[2]; /* those that vary here, or NULL */
  tensor k;                   /* unless it is sampled */
  negligible_error negligible;
} integrand;

typedef struct {
  affine_map map; /* into the leaf's reference coordinates */
  int samples;    /* which of the projector's */
  double doubt;
} fragment;
typedef LIST(fragment) fragment_list;

/* All zeros to begin with. It keeps its memory from one projection to the next. */
typedef struct {
  double coefficient[TERMS][MAX_MODES];
  double scalar_rest, flux_rest; /* the mean squares of what is left; that of the flux under K^-1 */
  bool unbounded;                /* they grow without end as the fragments shrink, or the data have a pole */
  bool rough;                    /* the rule had to be applied to fragments */
  fragment_list parts;           /* that tile the whole */
  int probes;                    /* the samples of what the parts may have missed, or -1 */

  LIST(samples) all;
  int used;
  fragment_list level, next;
} projector;

void projector_free(projector *pr);
strata_status project(projector *pr, const integrand *in, strata_error *error);

/* Those of each part in turn, then those of the probes; NULL after the last. */
static inline const samples *samples_at(const projector *pr, int i) {
  if (i < pr->parts.count) return &pr->all.at[pr->parts.at[i].samples];
  return i == pr->parts.count && pr->probes >= 0 ? &pr->all.at[pr->probes] : NULL;
}
