/* A weak form of any kind: nonlinear, unsymmetric or indefinite, and for several fields.
 *
 * Field i has the equation -div F_i + g_i = 0, and n.F_i = h_i where a condition gives its flux. So u makes
 *
 *     r(u; v) = integral of (g_i v_i + F_i . grad v_i) - integral over the flux edges of h_i v_i
 *
 * vanish for each v that is zero where u is given. g, F and h are formulas in the position and the *state*:
 * the value and the gradient of each field. Their derivatives by the state give the Jacobian.
 *
 * In time, they also read the state's *rates* u_t and u_tt. An implicit step ties those to u, by u_t = s u +
 * a and u_tt = s u_t + b with the *shift* s, so
 *
 *     J = dr/du + s dr/du_t + s^2 dr/du_tt
 *
 * For modes, r is homogeneous and has one rate, so J = K + s M. */
#pragma once

#include "form/form.h"

/* Row STATE_ROWS i + k of a state is field i for k = 0, and else its derivative by coordinate k - 1. */
enum { MAX_FIELDS = 8, STATE_ROWS = 4, MAX_STATE = STATE_ROWS * MAX_FIELDS, MAX_FIELD_NAME = 40 };

/* The rates follow the state as if they were further fields. */
enum { MAX_ORDER = 2, MAX_RATED_STATE = (1 + MAX_ORDER) * MAX_STATE };

/* Newton's method watches the signs of so many. */
enum { MAX_DENOMINATORS = 16 };

/* A derivative that is not always zero: of the factor of v's `row` by u's `column`. */
typedef struct {
  uint8_t row, column;
  bool in_norm; /* it is a term of the energy norm */
} slot;

/* A coefficient, which must lie between two numbers. */
typedef struct {
  term value;
  double above, below;
  bool of_state; /* it depends on that, and one that must be positive may then be 0 */
  char name[NAME_SIZE + 40];
} requirement;

typedef LIST(requirement) requirement_list;

/* As `above`, it lets a value be 0. */
#define NOT_NEGATIVE (-0x1p-1022)

/* A sum of formulas, each times a row of the state of v. */
typedef struct {
  int rows;
  uint8_t row[MAX_STATE];
  requirement_list requirements;
  LIST(slot) slots;
  unsigned convected; /* a bit for each field that a velocity carries */
  expressions values; /* for each row, and then each requirement and denominator */
  program linearized; /* the same; then each slot, and the three components of each velocity */
  bool nonlinear;
  bool rough;       /* it is no polynomial of the state, so it can have narrow features */
  bool kinked;      /* it or its slope can jump with the state */
  int denominators; /* that depend on the state; they follow the requirements, and are 0 where they have no
                       effect */
  LIST(table_use) tables; /* that are looked up by the state */
  program table_reach;    /* their arguments; or, where one has no effect, its first abscissa */
} weak_terms;

/* The derivative of a measure's formula by the state, and by the flux of each field if it reads one. */
typedef struct {
  weak_terms slope;
  program flux_weights;
} linear_measure;

/* An array of a snapshot. Three components are a vector in the core's coordinates. */
typedef struct {
  char name[MAX_FIELD_NAME + sizeof "flux_"];
  program components;
} derived_array;

/* How a system changes in time. */
typedef struct {
  int order;                 /* how many rates any formula reads */
  int order_of[MAX_FIELDS];  /* the same for each field, in the equations and the rules alone */
  bool smoothed[MAX_FIELDS]; /* it carries no waves, so its errors die by diffusion */
  program masses;            /* for each field: the magnitudes of the factors of u_t and of u_tt */
  program initial_rate;      /* for each field */
  expressions initial;       /* the initial value of each field, and then those rates */
  bool reads_rate_slopes;    /* a formula has the gradient of a rate */
  bool rules_change;         /* given values, ties, contacts or loads at points do */
  bool jacobian_changes;     /* at a fixed shift */
  /* What the data do in time, for the choice of steps. */
  program switches; /* of t alone: they are constant but where the data can jump or kink, and after the first
                       ... */
  int jumps;        /* ... so many, but where a pulse can peak */
  program signals;  /* the parts of the data that depend on t, and then the size of the terms of each */
} dynamics;

typedef struct equation_system {
  int fields;
  char name[MAX_FIELDS][MAX_FIELD_NAME + 1];
  int group[MAX_FIELDS];            /* the first of the fields that share an energy with it, and so a unit */
  weak_terms equation, normal_flux; /* the second has n.F_i as the factor of v_i */
  LIST(weak_terms) rules;           /* for each condition: -h_i, or nothing */
  LIST(linear_measure) measures;
  LIST(derived_array) arrays;
  program initial_value, exact; /* for each field, and for each row of the state */
  program error_density;
  dynamics in_time;
  double sought; /* modes are those nearest to this; NaN for the lowest */
  bool nonlinear, has_initial_value;
  bool elastic;  /* the fields are a displacement */
  bool may_lock; /* and it is nearly incompressible */
  /* With several fields, the start mesh has one condition for each place, by which its edges are tagged and
   * paired. These have that of each field, by their `origin`. */
  side_label *labels;
  int *regions;
} equation_system;

void system_destroy(equation_system *system);

static inline int rated_fields(const equation_system *system) {
  return (1 + system->in_time.order) * system->fields;
}

static inline bool has_second_order(const equation_system *system) {
  for (int field = 0; field < system->fields; field++)
    if (system->in_time.order_of[field] == 2) return true;
  return false;
}

/* What a field has on a side of the start mesh. */
static inline side_label field_label(const weak_form *form, int field, int side) {
  side_label label = *label_of(form->start, side);
  if (!label.origin) return label;
  const side_label *own = &form->system->labels[(ptrdiff_t)(label.origin - 1) * form->system->fields + field];
  const boundary_condition *pairing = condition_at(form, label.condition);
  if (pairing && pairing->kind == PERIODIC) label.follows = own->follows;
  label.condition = own->condition;
  return label;
}

/* As condition_on and condition_in. */
static inline const boundary_condition *field_condition_on(const weak_form *form, int field, int root,
                                                           int edge) {
  return edge < 0 ? NULL : condition_at(form, field_label(form, field, 3 * root + edge).condition);
}

static inline const boundary_condition *field_condition_in(const weak_form *form, int field, int root) {
  const start_triangle *t = &form->start->triangles.at[root];
  return condition_at(
      form, t->origin ? form->system->regions[(ptrdiff_t)(t->origin - 1) * form->system->fields + field]
                      : t->condition);
}

static inline const weak_terms *integrand_of(const weak_form *form, const boundary_condition *condition) {
  return &form->system->rules.at[condition - form->conditions.at];
}
