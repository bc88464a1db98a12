/* The point arrays of a system. */
#pragma once

#include "result/builder.h"

/* Allocates `values`, with each of the fields at the leaves' nodes in turn. */
strata_status fields_at_nodes(const snapshot_builder *b, const field_list *fields, double **values);

/* Adds an array with a component for each field, from such values. A solid's is a vector. */
strata_status add_field_array(const snapshot_builder *b, const char *name, const double *values);

/* Adds each field by its name, `displacement` for a solid, and the modes. */
strata_status add_fields(const snapshot_builder *b);

/* Adds `error`, once the nodes have their roots. */
strata_status add_field_errors(const snapshot_builder *b);

/* Adds the system's derived arrays, each as the mean over the triangles that have the point. */
strata_status add_derived_arrays(const snapshot_builder *b);
