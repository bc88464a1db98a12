/* The form interface: the user's formulas as a weak form on a start mesh.
 *
 * The equation is -div F + g = 0, with F = K grad u and g = c u - f. Its weak form asks for a u that has the
 * Dirichlet values, and for which
 *
 *     integral of (K grad u . grad v + c u v) + integral over the flux edges of alpha u v
 *         = integral of f v + integral over the flux edges of g_N v
 *
 * for each v that vanishes on the Dirichlet edges. A point source q adds q v, and a contact h the integral of
 * h [u] [v] along it. Floating and periodic conditions tie the values of u, and those of v alike.
 *
 * A form holds K, c, f and the boundary data as programs, which evaluate.h runs, and the traits that tell a
 * discretization what it can leave out. Any other equation, one that is nonlinear, unsymmetric or indefinite
 * or has several fields, is the form's `system`; see system.h. */
#pragma once

#include "formula/program.h"
#include "geometry/geometry.h"

typedef struct {
  char *name;
  strata_callback callback;
} named_callback;
typedef LIST(named_callback) callback_list;

typedef enum { STEADY, TRANSIENT, MODES } analysis_kind;

typedef struct {
  const char *diffusion, *diffusion_y, *diffusion_xy, *convection[2], *reaction, *source_term;
  const char *young_modulus, *poisson_ratio, *density, *force[2], *thermal_strain;
  const char *fields, *equations, *initial_value, *exact_solution;
  const char *definitions, *boundary_conditions, *interpolate, *curves, *quantities, *goal;
  const char *error_density; /* or NULL */
  const char *capacity, *inertia, *initial_rate, *shift;
  analysis_kind analysis;
  int modes;
  bool elastic, plane_strain;
  bool stays_definite; /* a negative reaction is not to make it a system */
  const callback_list *callbacks;
  bool wants_curvature;
  warning_list *used_names; /* unless NULL, it gets those of the user's that the formulas use */
} form_text;

/* How values are carried from the user's shape to a chart, by pull_back.h. */
typedef enum { AS_SCALAR, AS_DENSITY, AS_EDGE_DENSITY, AS_COEFFICIENTS, AS_GRADIENT } transformation;

/* Formulas that are evaluated together, with their names for messages. */
enum { NAME_SIZE = 120, MAX_NAMED_RESULTS = 4 };
typedef struct {
  program code;
  program steps; /* changes its value wherever they can jump; without results if they cannot */
  transformation law;
  char name[MAX_NAMED_RESULTS][NAME_SIZE];
} expressions;

/* The results of each. Only a surface has EXACT_DZ, and only before the pull-back. */
enum { K_XX, K_YY, K_XY, REACTION, COEFFICIENTS };
enum { EXACT_U, EXACT_DX, EXACT_DY, EXACT_DZ, EXACT_RESULTS };
enum { CURVATURES = 3 }; /* xx, xy, yy */
enum { BOUNDARY_G, BOUNDARY_ALPHA, BOUNDARY_RESULTS };

typedef enum {
  DIRICHLET, /* u = g */
  FLUX,      /* n.K grad u = g - alpha u, which is Robin's condition unless alpha is 0 */
  FLOATING,  /* u = g + an unknown constant */
  PERIODIC,  /* u = g + sign u on the partner */
  CONTACT    /* n.K grad u = g (u on the partner - u) */
} condition_kind;

typedef enum { ON_EDGES, IN_REGION, AT_POINTS } condition_place;

typedef struct {
  condition_kind kind;
  condition_place place;
  bool robin;
  bool has_inflow;     /* it is a flux other than 0 */
  bool opens;          /* its edges inside the domain become a slit */
  double sign, inflow; /* of a periodic and of a floating one */
  expressions data;
  program changing_inflow; /* without results unless that depends on the time */
  int field;
  int line;    /* of the user's rules, from 1; or 0 */
  bool twists; /* it closes the cut of a surface that has one side only */
  bool shared; /* that line gives each field a condition */
} boundary_condition;

typedef struct {
  int condition, vertex;
  double value;
  int root;   /* a start triangle that it was in before it became a vertex, and ... */
  vec2 point; /* ... its place in that chart */
  int cell;   /* of the input, if that names it; or -1 */
} point_condition;

/* What the formula of a measure can read of the solution. The vectors are in the core's coordinates. The flow
 * is -K grad u, and the flux n.K grad u. */
enum { FIELD_U, FIELD_GRADIENT, FIELD_FLOW = FIELD_GRADIENT + 3, FIELD_FLUX = FIELD_FLOW + 3, FIELD_ROWS };

/* A functional of the solution. */
typedef struct {
  enum { POINT_VALUE, INTEGRAL, MAXIMUM } kind;
  condition_place place;
  expressions formula; /* outside its region it is 0 for an integral, and -infinity for a maximum */
  bool reads_slope, reads_flow, reads_flux;
  bool *outside; /* in a region: NULL, or for each start triangle whether it has no part in it */
  map sides;     /* on edges: the vertices of a side, in its order -> twice its weight, 1 or 2 */
  int root;      /* at a point */
  vec2 point;
} measure;

enum { MAX_QUANTITY_NAME = 56 };
typedef struct {
  char name[MAX_QUANTITY_NAME + 1];
  program formula; /* of measures; an eigenvalue or a frequency has none */
} quantity;

/* What stands behind a name of the user's. */
typedef struct {
  const strata_array *cell_array; /* or NULL */
  int index;                      /* the cell array's component, or a column of the start mesh's rows */
  strata_callback callback;       /* if it has a value function */
  const char *name;               /* of an array */
  bool used;
  bool on_lines, on_triangles, on_points; /* once it is used: where a cell array is not 0 */
} user_input;

typedef struct {
  vec2 point;
  double value;
} datum;

typedef struct {
  const geometry *geometry;
  const start_mesh *start; /* the geometry's */
  LIST(user_input) inputs;
  analysis_kind analysis;
  double time, shift; /* t, and the s of system.h */

  expressions coefficients, source;
  struct equation_system *system;      /* or NULL */
  LIST(boundary_condition) conditions; /* the start mesh's triangles and sides have their numbers */
  LIST(point_condition) points;
  LIST(measure) measures;
  LIST(quantity) quantities;
  const quantity *goal; /* or NULL */

  /* Traits. */
  bool has_reaction, has_robin, has_source, diffusion_may_jump;
  bool has_ties;    /* a condition is floating, periodic or a contact */
  bool has_regions; /* one holds in a region */
  bool has_point_source;
  bool *varying; /* for each start triangle: whether K, c or its condition may vary inside it; NULL if they do
                    in none */
  char negative_terms[3 * NAME_SIZE]; /* what to blame if the form turns out to be indefinite */

  bool has_exact;
  expressions exact, exact_with_slope;
  expressions curvature; /* of the exact solution; without results unless it is wanted and can be had */

  bool interpolates;            /* there is no equation, and `exact` is the formula to interpolate */
  const start_mesh *background; /* or NULL: a finer mesh of the domain, on which the arrays are to be read */
  LIST(datum) data;             /* the formula to interpolate at its points, if it uses an array on them */
} weak_form;

/* The geometry must outlive the form. Its start mesh gets the conditions, and the slits and vertices that
 * they need. */
strata_status form_build(weak_form *form, geometry *g, const form_text *text, warning_list *warnings,
                         strata_error *error);
void form_free(weak_form *form);
void expressions_free(expressions *q);

/* Also brings the values at points, and what flows into conductors, up to that time. */
strata_status form_set_time(weak_form *form, double time, strata_error *error);

/* Whether they depend on the position anywhere. */
static inline bool varies(const expressions *q) { return q->code.depends & ON_POSITION; }

/* False if K and c are constant on a start triangle. */
static inline bool coefficients_vary(const weak_form *form, int root) {
  return form->varying && form->varying[root];
}

/* The same in its chart. */
static inline bool varies_in_chart(const weak_form *form, int root) {
  return coefficients_vary(form, root) || needs_metric(form->geometry, root);
}

static inline bool source_varies(const weak_form *form, int root) {
  return varies(&form->source) || needs_metric(form->geometry, root);
}

static inline const boundary_condition *condition_at(const weak_form *form, int index) {
  return index == NO_CONDITION ? NULL : &form->conditions.at[index];
}

/* The condition on an edge of a start triangle, or NULL. The edge may be -1. */
static inline const boundary_condition *condition_on(const weak_form *form, int root, int edge) {
  return edge < 0 ? NULL : condition_at(form, form->start->triangles.at[root].label[edge].condition);
}

/* The one that holds in all of a start triangle, or NULL. */
static inline const boundary_condition *condition_in(const weak_form *form, int root) {
  return form->has_regions ? condition_at(form, form->start->triangles.at[root].condition) : NULL;
}

static inline bool holds_edges(const boundary_condition *condition) {
  return condition && condition->place == ON_EDGES &&
         (condition->kind == DIRICHLET || condition->kind == FLOATING);
}

static inline bool is_tie(const boundary_condition *condition) {
  return condition && condition->kind >= FLOATING;
}

static inline bool is_source(const weak_form *form, const point_condition *p) {
  return form->conditions.at[p->condition].kind == FLUX && p->value != 0;
}
