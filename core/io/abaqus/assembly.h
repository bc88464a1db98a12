/* Parts and their instances, and which keywords count. */
#pragma once

#include "io/abaqus/model.h"

/* Lists the scopes and the cards. Refuses the keywords that would make another mesh. */
strata_status read_assembly(abaqus_model *model);

/* Where a node of that scope lies in the assembly. */
vec3 place_node(const model_scope *scope, vec3 node);
