/* From a domain to a start mesh. Each `mesh` starts as all zeros, and needs start_free even after a failure.
 */
#pragma once

#include "domain/merge.h"
#include "domain/mesher.h"

/* Repairs what has one obvious repair, with a warning, and refuses the rest by name. A domain of lines alone
 * is meshed. */
strata_status start_build(start_mesh *mesh, const strata_domain *domain, merge_policy merge, bool remesh,
                          warning_list *warnings, strata_error *error);

/* The same for an outline whose regions and holes are given by seeds, as in outline.h. */
strata_status start_from_outline(start_mesh *mesh, const strata_domain *domain, const seed_list *seeds,
                                 warning_list *warnings, strata_error *error);

/* Meshes a built mesh anew from the corners of its boundary and its regions. `background`, which must be all
 * zeros, gets the points and triangles that it had. */
strata_status start_coarsen(start_mesh *mesh, start_mesh *background, warning_list *warnings,
                            strata_error *error);
