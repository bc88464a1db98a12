/* The ranks that mpirun has started for a sweep. Without mpirun there is one, and MPI is never started. */
#pragma once

#include "study.h"

/* Fails under an mpirun that this program cannot work with, where each rank would run the whole sweep. */
strata_status team_join(strata_error *error);

/* All ranks call this together, with the status and the error of study_begin. It fails on all if that failed
 * on any, or if their studies differ. It also limits each study's threads to its rank's share of the cores.
 */
strata_status team_agree(study *s, strata_status status, strata_error *error);
