/* The tree as a hierarchy. */
#pragma once

#include "mesh/hierarchy.h"

extern const hierarchy_methods TREE_METHODS;
