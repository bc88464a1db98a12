/* The names in a problem's formulas: which are defined, and which are used. This follows docs/formulas.md. */
#pragma once

#include "bridge/support.h"

/* Whether any formula or definition has that name in it, in any letter case. */
bool is_mentioned(const strata_problem *problem, const char *name);

/* Gives `name` the letter case of its definition, if it has one. Fails if it has two, or is no name. */
strata_status spell_as_defined(const strata_problem *problem, char *name, strata_error *error);

/* Replaces the definition of exactly that name, or adds one before all others. */
strata_status define(strata_problem *problem, const char *name, const char *formula, strata_error *error);

/* Fails unless a formula uses the definition of `name`, directly or through other definitions. */
strata_status check_used(const strata_problem *problem, const strata_domain *domain, const char *name,
                         strata_error *error);
