/* How a reader gets the other files that a mesh file needs. */
#pragma once

#include "base/report.h"

/* Fills an empty list as read_file does. Leaves `bytes->at` NULL if there is no such file. */
typedef strata_status (*file_fetcher)(const char *path, char_list *bytes, strata_error *error);
