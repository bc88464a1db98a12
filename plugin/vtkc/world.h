/* MPI for a program of our own, which has to start it. Between joining and leaving, vtkc/ranks.h tells the
 * ranks. One thread makes all calls. A message that cannot be delivered ends the job, as MPI has it. */
#pragma once

#include "vtkc/types.h"

#ifdef __cplusplus
extern "C" {
#endif

/* False if ParaView was built without MPI. */
bool vtkc_world_join(void);

/* Waits for the other ranks. Does nothing if this one has not joined. */
void vtkc_world_leave(void);

/* All ranks call this together, and get the bytes of rank `from`. */
void vtkc_world_share(int from, void *bytes, int size);

/* Messages from one rank to another keep their order, and both sides give the same size. */
void vtkc_world_send(int to, const void *bytes, int size);
void vtkc_world_receive(int from, void *bytes, int size);

/* A rank whose message is waiting, or -1. */
int vtkc_world_sender(void);

#ifdef __cplusplus
}
#endif
