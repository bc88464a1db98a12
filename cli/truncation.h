/* Checks that a file holds all that its header announces. Given a truncated one, VTK's STL reader delivers a
 * part of it, and its PLY reader crashes or hangs. */
#pragma once

#include "text.h"

strata_status check_stl(const file_bytes *file, strata_error *error);
strata_status check_ply(const file_bytes *file, strata_error *error);
