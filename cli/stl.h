/* Given a truncated file, VTK's STL reader delivers a part of it. */
#pragma once

#include "text.h"

/* Checks that the file holds all that its header announces. */
strata_status check_stl(const file_bytes *file, strata_error *error);
