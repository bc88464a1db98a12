/* The types of vtkc, which wraps for C the parts of VTK that Strata needs. No exception gets out of it: a
 * function that runs out of memory returns false or NULL. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
class vtkDataObject;
class vtkAbstractArray;
class vtkCallbackCommand;
#else
typedef struct vtkDataObject vtkDataObject;
typedef struct vtkAbstractArray vtkAbstractArray;
typedef struct vtkCallbackCommand vtkCallbackCommand;
#endif

typedef enum { VTKC_POINTS, VTKC_CELLS, VTKC_FIELD, VTKC_ROWS = 6 } vtkc_place;

typedef enum {
  VTKC_DOUBLE,
  VTKC_INT,
  VTKC_BYTE,
  VTKC_TEXT,
  VTKC_OTHER /* global ids, an array without a name, or values that are neither numbers nor text */
} vtkc_type;

typedef struct {
  const char *name;
  vtkc_type type;
  int components;
  ptrdiff_t count; /* of tuples */
} vtkc_layout;
