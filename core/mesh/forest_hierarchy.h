/* The forest as a hierarchy. */
#pragma once

#include "mesh/hierarchy.h"

extern const hierarchy_methods FOREST_METHODS;
