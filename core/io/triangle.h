/* The files of Shewchuk's Triangle: https://www.cs.cmu.edu/~quake/triangle.html */
#pragma once

#include "base/text.h"
#include "domain/domain.h"

/* The texts of the files; those that are missing are empty. */
typedef struct {
  span node, ele, poly, edge;
} triangle_files;

/* Fills an empty domain with a mesh of the .poly file's outline. */
strata_status read_triangle_outline(strata_domain *domain, const triangle_files *files, strata_error *error);

/* Fills an empty domain with the mesh of the .node and .ele files. */
strata_status read_triangle_mesh(strata_domain *domain, const triangle_files *files, strata_error *error);
