/* From a record to an entity, by way of dxflib.
 *
 * dxflib takes any word for a number, reads numbers in the host's locale, believes the counts in a file, and
 * never returns from a long line. So it gets a text that is written here, from numbers that were checked. */
#pragma once

#include "io/dxf/dxflib.h"
#include "io/dxf/records.h"

/* Whether read_entity knows records of this type. */
bool is_readable(span type);

/* A POLYLINE takes the VERTEX records after it. */
strata_status read_entity(const dxf_record *record, dxf_entity *entity, strata_error *error);
