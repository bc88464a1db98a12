/* An independent check of a start mesh, for tests and fuzz targets. */
#pragma once

#include "domain/build.h"

/* What is wrong with the mesh, or NULL. A small mesh is also searched for overlaps, pair by pair. */
const char *start_fault(const start_mesh *mesh);

double start_area(const start_mesh *mesh);

/* Of the whole boundary, with both lips of a slit. */
double start_perimeter(const start_mesh *mesh);
