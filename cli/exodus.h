/* What VTK's reader of Exodus files does not check. */
#pragma once

#include "text.h"

/* Refuses what is neither netCDF nor HDF5, and a netCDF file that is cut short, whose missing numbers would
 * read as 0. HDF5 checks the length itself. */
strata_status check_exodus(const file_bytes *file, strata_error *error);
