/* The boundary of a hatch, as entities. */
#pragma once

#include "io/dxf/entity.h"

typedef LIST(dxf_entity) entity_list;

static inline void entities_free(entity_list *entities) {
  EACH_ITEM (entity, *entities) dxf_entity_free(entity);
  free(entities->at);
}

/* The edges of all its loops, in no order or direction. Their points are in the plane that the normal of
 * `plane` gives, at its elevation `at.z`. */
strata_status read_hatch(const dxf_record *hatch, dxf_entity *plane, entity_list *edges, strata_error *error);
