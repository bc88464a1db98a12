/* The table of options, whose rows are in options.def. */
#pragma once

#include "base/report.h"

enum {
#define OPTION(id, ...) ROW_OF_##id,
#include "problem/options.def"
#undef OPTION
  OPTION_ROWS
};

typedef enum {
#define OPTION(id, index, ...) id = (index),
#include "problem/options.def"
#undef OPTION
  OPTION_COUNT = OPTION_ROWS
} option_id;

enum { SOLVER_MULTIGRID, SOLVER_DIRECT };
enum { PHYSICS_SCALAR, PHYSICS_ELASTICITY };
enum { PLANE_STRESS, PLANE_STRAIN };
enum { ADAPTIVITY_H, ADAPTIVITY_HP };
enum { BOUND_AUTO, BOUND_ON, BOUND_OFF };
enum { COORDINATES_PLANAR, COORDINATES_AXISYMMETRIC };
enum { CURVED_AUTO, CURVED_FIT, CURVED_OFF };
enum { DISCRETIZATION_AUTO, DISCRETIZATION_NESTED, DISCRETIZATION_GENERAL };

/* Finds an option by its name in any of its spellings: max_unknowns, max-unknowns, MaxUnknowns. */
strata_status find_option(const char *name, option_id *id, strata_error *error);

/* The value of a number, a switch (0 or 1) or a choice (its index); 0 for text. */
strata_status parse_option(option_id id, const char *text, double *value, strata_error *error);
