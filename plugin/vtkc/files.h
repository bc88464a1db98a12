/* VTK's files. These functions take over VTK's messages, so they are not for use inside ParaView. */
#pragma once

#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The extensions that vtkc_read knows in turn; NULL after the last. */
const char *vtkc_extension(int index);
bool vtkc_is_exodus(int format);

/* Reads `path` as the format with that index. On failure returns NULL and writes the cause. */
vtkDataObject *vtkc_read(int format, const char *path, char *cause, size_t size);

/* Writes a .vtu file, and may spoil the names of the grid's arrays. On failure errno says why. */
bool vtkc_write_grid(vtkDataObject *grid, const char *path);

#ifdef __cplusplus
}
#endif
