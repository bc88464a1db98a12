/* What ParaView gives the bridge, and vtkc cannot make. */
#pragma once

#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For vtkc_release. */
vtkDataObject *table_create(void);

/* Makes the processes of mpirun the ranks. */
void ranks_start(void);
void ranks_stop(void);

#ifdef __cplusplus
}
#endif
