/* `strata sweep`. */
#pragma once

#include "arguments.h"

/* Fails on bad usage. */
strata_status check_sweep(const arguments *given, strata_error *error);

/* Fails if any case did, once all have their rows. Under mpirun rank 0 speaks for all ranks, and the caller
 * ends MPI when it has printed the error. */
strata_status command_sweep(const arguments *given, strata_error *error);
