/* From VTK's data sets to a domain. The input is a list of parts: the blocks of a composite data set, and the
 * pieces that the ranks of a parallel ParaView hold. Its points and cells are numbered through all parts. */
#pragma once

#include "strata.h"
#include "vtkc/types.h"

/* `parts` comes from vtkc_parts. A failure sets `domain` to NULL. */
strata_status input_to_domain(vtkDataObject *parts, strata_domain **domain, strata_error *error);
