/* The areas that a network encloses: which are materials and which holes, and what they are called. */
#pragma once

#include "io/dxf/network.h"

typedef struct {
  int area, layer;
} area_name;
typedef LIST(area_name) name_list;

/* Area 0 is the outside. The others are numbered inward. */
typedef struct {
  int count;
  int *depth;   /* the fewest lines between it and the outside */
  double *size; /* within the chords */
  int *border;  /* its longest piece */
  bool *filled;
  name_list names; /* of those that are filled, in their order */
} area_table;

/* Tells each piece its areas. The chords must be separate. */
strata_status find_areas(network *net, area_table *areas, warning_list *warnings);
void areas_free(area_table *areas);
