/* The conditions of several fields on one start mesh.
 *
 * Each field selects its places as if it were alone, and that layer is then set aside in the system. The mesh
 * keeps for each place the condition that shapes it: one that opens or pairs its edges, or else any. */
#pragma once

#include "form/binder.h"

/* Takes the present field's conditions off the mesh. */
strata_status set_layer_aside(binder *b, start_mesh *start);

/* After the last. Where one field has a contact, those without a rule there stay continuous. */
strata_status merge_layers(binder *b, start_mesh *start);

/* After fit_to_conditions: refuses ties that the mesh's one pairing cannot serve. */
strata_status check_layers(binder *b);
