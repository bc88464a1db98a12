/* Following the domain's cells of higher order. */
#pragma once

#include "geometry/bending.h"

/* Bends the sides that lie on their edges, unless they are bent already. In a flat domain, edges whose nodes
 * lie on one circle become arcs. On a surface the inside of a cell counts too. */
strata_status follow_cells(bending *b, const strata_domain *domain);
