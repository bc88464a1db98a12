/* What VTK's reader of Exodus files does not check. */
#pragma once

#include "text.h"

/* Refuses what is neither netCDF nor HDF5, and a file that is cut short: netCDF reads what is missing as 0.
 */
strata_status check_exodus(const file_bytes *file, strata_error *error);
