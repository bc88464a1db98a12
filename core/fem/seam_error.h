/* The error on a seam, where the local problems are frozen: term 11 of fem/oscillation.h. */
#pragma once

#include "fem/coupling.h"

/* Adds it to the entry of each leaf. The leaves are those of the coupling's update. */
strata_status add_seam_terms(const discretization *d, const coupling *c, const leaf_mesh *leaves,
                             const double *u, double *squared, strata_error *error);
