/* The user's formulas, bound to a start mesh and compiled. */
#pragma once

#include "domain/locate.h"
#include "domain/start.h"
#include "formula/program.h"

typedef struct {
  char *name;
  strata_callback callback;
} named_callback;
typedef LIST(named_callback) callback_list;

typedef struct {
  const char *diffusion, *diffusion_y, *diffusion_xy, *reaction, *source_term, *exact_solution;
  const char *definitions, *boundary_conditions, *interpolate;
  const callback_list *callbacks;
  bool wants_curvature;
} form_text;

/* Formulas that are evaluated together, with their names for messages. */
typedef struct {
  program code;
  char name[MAX_RESULTS][120];
} expressions;

enum { K_XX, K_YY, K_XY, REACTION, COEFFICIENTS };
enum { EXACT_U, EXACT_DX, EXACT_DY, EXACT_RESULTS };
enum { CURVATURES = 3 }; /* xx, xy, yy */

/* A Dirichlet rule sets u = g; a flux rule, n.K grad u = g - alpha u. */
enum { BOUNDARY_G, BOUNDARY_ALPHA, BOUNDARY_RESULTS };
enum { NO_CONDITION = -1 };
typedef struct {
  bool dirichlet, robin;
  expressions data;
} boundary_condition;

/* What stands behind a name of the user's. */
typedef struct {
  const strata_array *cell_array; /* or NULL */
  int index;                      /* the cell array's component, or a column of the start mesh's rows */
  strata_callback callback;       /* if it has a value function */
} field;

typedef struct {
  vec2 point;
  double value;
} datum;

typedef struct {
  const start_mesh *start;
  const start_mesh *background; /* or NULL: a finer mesh of the domain, on which the arrays are to be read */
  LIST(datum) data;             /* the formula to interpolate at its points, if it uses an array on them */
  LIST(field) fields;
  expressions coefficients, source;
  expressions exact, exact_with_slope;
  expressions curvature; /* of the exact solution; without results unless it is wanted and can be had */
  program source_steps;  /* changes its value wherever the source can jump; without results if it cannot */
  bool has_reaction, has_source, has_exact, diffusion_may_jump;
  bool interpolates; /* there is no equation, and `exact` is the formula to interpolate */
  LIST(boundary_condition) conditions;
  int *condition_of_side; /* for each side of the start mesh */
} weak_form;

/* The start mesh must outlive the equation, and keep its numbering. */
strata_status form_build(weak_form *form, const start_mesh *start, const form_text *text,
                         warning_list *warnings, strata_error *error);
void form_free(weak_form *form);

static inline bool varies(const expressions *q) { return q->code.depends & ON_POSITION; }

/* Whether the formula to interpolate uses an array on points. */
bool interpolates_point_array(const weak_form *form);

/* Sets `background`, which must outlive the equation, and `data`. */
strata_status form_use_background(weak_form *form, const start_mesh *background, strata_error *error);

/* K times a gradient, from coefficients at point i of `count`. */
static inline vec2 times_diffusion(const double *k, int count, int i, vec2 gradient) {
  const double xx = k[K_XX * count + i], yy = k[K_YY * count + i], xy = k[K_XY * count + i];
  return (vec2){xx * gradient.x + xy * gradient.y, xy * gradient.x + yy * gradient.y};
}

/* The triangle of `background` at a point of a start triangle, on its side of any slit; or -1. */
static inline int background_at(const weak_form *form, int root, vec2 point, int guess) {
  return start_locate_remeshed(form->background, between(point, start_centroid(form->start, root), 1e-9),
                               guess);
}

/* The rule on an edge of a start triangle, or NULL. The edge may be -1. */
static inline const boundary_condition *condition_on(const weak_form *form, int root, int edge) {
  const int index = edge < 0 ? NO_CONDITION : form->condition_of_side[3 * root + edge];
  return index == NO_CONDITION ? NULL : &form->conditions.at[index];
}

/* Points at which to evaluate, in groups of equal size. Each group lies in one start triangle. */
typedef struct {
  int groups, size;
  const double *x, *y;
  const int *roots;
  const int
      *edges; /* the edge of its root that each group lies on, or ~edge to hide its lines; NULL inside */
} evaluation_points;

/* Writes result k at point i to values[k * groups * size + i]. */
strata_status form_evaluate(const weak_form *form, const program *code, const evaluation_points *where,
                            double *values);

/* The same, but a value that is not finite is an error. */
strata_status form_sample(const weak_form *form, const expressions *q, const evaluation_points *where,
                          double *values, strata_error *error);

/* The same for the coefficients, where a diffusion that is not positive definite is an error too. */
strata_status sample_coefficients(const weak_form *form, const evaluation_points *where, double *values,
                                  strata_error *error);
