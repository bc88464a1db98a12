/* Which areas the hatches of a drawing cover. */
#pragma once

#include "io/dxf/areas.h"

/* Appends each such area, with the hatch's layer. A hatch whose boundary is not drawn might cover a part of
 * an area; it is left out, with a warning. */
strata_status find_hatched_areas(const network *net, const area_table *areas, name_list *marks,
                                 warning_list *warnings);
