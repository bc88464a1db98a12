/* Sets of nodes whose values follow from one another, on their way to a table of ties. */
#pragma once

#include "base/map.h"
#include "linalg/ties.h"

/* u = sign u_node + offset */
typedef struct {
  int node;
  double sign, offset;
} relation;

/* The caller sets the last two; the rest starts as zeros. */
typedef struct {
  map place_of; /* in `to` */
  LIST(relation) to;
  int_list nodes; /* those that have a place */
  double *u;
  uint8_t *fixed;
} node_sets;

void node_sets_free(node_sets *sets);

/* The same value from the master of the node's set. */
relation resolve(const node_sets *sets, relation r);

/* Says that a node has that value. One that is minus itself is known, as at the tip of an antiperiodic
 * sector. */
strata_status relate(node_sets *sets, int node, relation value);

/* Makes u obey the relations, fixes the nodes that are related to a fixed one, and appends a tie for the
 * others. */
strata_status list_ties(const node_sets *sets, tie_table *ties);
