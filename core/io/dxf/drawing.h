/* What is visible in model space, with each block drawn where it is inserted. */
#pragma once

#include "domain/plane.h"
#include "io/dxf/curves.h"
#include "io/dxf/document.h"

/* Of curves, and of the pieces that they are cut into. */
enum { MAX_CURVES = 1000000 };

typedef struct {
  vec2 at;
  int layer, line;
} spot;
typedef LIST(spot) spot_list;

typedef struct {
  dxf_document document;
  curve_table lines;
  curve_table hatch_edges;
  int_list hatch_ends; /* where the edges of each hatch end */
  spot_list points;
  spot_list labels; /* the texts that spell the name of their layer */
  double size;      /* the diagonal of the box around the lines */
  double rounding;  /* of their coordinates */
  double z;
} drawing;

/* The warnings tell what was left out. */
strata_status read_drawing(drawing *d, char_list *bytes, warning_list *warnings, strata_error *error);
void drawing_free(drawing *d);

/* For messages: "(x, y)", and "(x, y) on layer NAME (line N)". */
point_text describe_place(vec2 at);
typedef struct {
  char text[200];
} spot_text;
spot_text describe_spot(const drawing *d, spot s);
