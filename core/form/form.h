/* The form interface: the user's formulas as a weak form on a start mesh.
 *
 * The equation is -div F + g = 0, with F = K grad u and g = c u - f. Its weak form asks for a u that has the
 * Dirichlet values, and for which
 *
 *     integral of (K grad u . grad v + c u v) + integral over the flux edges of alpha u v
 *         = integral of f v + integral over the flux edges of g_N v
 *
 * for each v that vanishes on the Dirichlet edges. A form holds K, c, f and the boundary data as programs,
 * which evaluate.h runs, and the traits that tell a discretization what it can leave out. */
#pragma once

#include "formula/program.h"
#include "geometry/geometry.h"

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
enum { NAME_SIZE = 120 };
typedef struct {
  program code;
  char name[MAX_RESULTS][NAME_SIZE];
} expressions;

/* The results of each. */
enum { K_XX, K_YY, K_XY, REACTION, COEFFICIENTS };
enum { EXACT_U, EXACT_DX, EXACT_DY, EXACT_RESULTS };
enum { CURVATURES = 3 }; /* xx, xy, yy */
enum { BOUNDARY_G, BOUNDARY_ALPHA, BOUNDARY_RESULTS };

/* u = g under a Dirichlet condition; else n.K grad u = g - alpha u, which is Robin's unless alpha is 0. */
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
} user_input;

typedef struct {
  vec2 point;
  double value;
} datum;

typedef struct {
  const geometry *geometry;
  const start_mesh *start; /* the geometry's */
  LIST(user_input) inputs;

  expressions coefficients, source;
  LIST(boundary_condition) conditions;
  int *condition_of_side; /* for each side of the start mesh */

  /* Traits. */
  bool has_reaction, has_source, diffusion_may_jump;
  bool *varying; /* for each start triangle: whether K or c may vary inside it; NULL if they do in none */
  program source_steps; /* changes its value wherever the source can jump; without results if it cannot */
  char negative_terms[3 * NAME_SIZE]; /* what to blame if the form turns out to be indefinite */

  bool has_exact;
  expressions exact, exact_with_slope;
  expressions curvature; /* of the exact solution; without results unless it is wanted and can be had */

  bool interpolates;            /* there is no equation, and `exact` is the formula to interpolate */
  const start_mesh *background; /* or NULL: a finer mesh of the domain, on which the arrays are to be read */
  LIST(datum) data;             /* the formula to interpolate at its points, if it uses an array on them */
} weak_form;

/* The geometry must outlive the form. */
strata_status form_build(weak_form *form, const geometry *g, const form_text *text, warning_list *warnings,
                         strata_error *error);
void form_free(weak_form *form);

/* Whether they depend on the position anywhere. */
static inline bool varies(const expressions *q) { return q->code.depends & ON_POSITION; }

/* False if K and c are constant on a start triangle. */
static inline bool coefficients_vary(const weak_form *form, int root) {
  return form->varying && form->varying[root];
}

/* The condition on an edge of a start triangle, or NULL. The edge may be -1. */
static inline const boundary_condition *condition_on(const weak_form *form, int root, int edge) {
  const int index = edge < 0 ? NO_CONDITION : form->condition_of_side[3 * root + edge];
  return index == NO_CONDITION ? NULL : &form->conditions.at[index];
}
