/* Limits that keep a small mesh file from taking much memory. docs/meshes.md lists them. */
#pragma once

enum { MAX_FILE_ARRAYS = 4096, MAX_FILE_VALUES = 1000000000, MAX_ENTITY_GROUPS = 256 };
