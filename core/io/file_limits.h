/* Limits that keep a small mesh file from taking much memory. docs/meshes.md lists them. */
#pragma once

#include <stddef.h>

enum { MAX_FILE_ARRAYS = 4096, MAX_FILE_VALUES = 1000000000, MAX_ENTITY_GROUPS = 256 };
enum { MAX_INCLUDED_FILES = 4096, MAX_INCLUDE_DEPTH = 16, MAX_INSTANCES = 4096 };

static const ptrdiff_t MAX_MESH_FILE = (ptrdiff_t)4 << 30;
