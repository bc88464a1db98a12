/* Drawings on one line: each space stands for a line end. */
#pragma once

#include "support/scratch.h"
#include "support/sketch.h"

#define SECTION(name, body) "0 SECTION 2 " name " " body "0 ENDSEC "
#define ENTITIES(body) SECTION("ENTITIES", body) "0 EOF "
#define BLOCK(name, x, y, body) "0 BLOCK 2 " #name " 10 " #x " 20 " #y " " body "0 ENDBLK "

#define AT(x, y) "10 " #x " 20 " #y " "
#define TO(x, y) "11 " #x " 21 " #y " "
#define ON(type, layer) "0 " #type " 8 " #layer " "
#define LINE(layer, x0, y0, x1, y1) ON(LINE, layer) AT(x0, y0) TO(x1, y1)
#define CIRCLE(layer, x, y, r) ON(CIRCLE, layer) AT(x, y) "40 " #r " "
#define ARC(layer, x, y, r, from, to) ON(ARC, layer) AT(x, y) "40 " #r " 50 " #from " 51 " #to " "
#define LOOP(layer, vertices) ON(LWPOLYLINE, layer) "70 1 " vertices
#define BOX(layer, x0, y0, x1, y1) LOOP(layer, AT(x0, y0) AT(x1, y0) AT(x1, y1) AT(x0, y1))
#define LABEL(layer, x, y) ON(TEXT, layer) AT(x, y) "1 " #layer " "
#define INSERT(layer, block, x, y) ON(INSERT, layer) "2 " #block " " AT(x, y)
#define MIRRORED "210 0 220 0 230 -1 "

/* The seed point at the end is no part of the boundary. */
#define HATCH(layer, paths) ON(HATCH, layer) AT(0, 0) "2 SOLID 70 1 71 0 " paths "75 0 76 1 98 1 " AT(77, 77)
#define ROUND_PATH(x, y, r) "92 1 93 1 72 2 " AT(x, y) "40 " #r " 50 0 51 360 73 1 97 0 "

/* The caller frees it. */
static inline char *dxf_text(const char *words) {
  char *text = copy_text(words, strlen(words));
  assert_non_null(text);
  for (char *space = text; (space = strchr(space, ' '));) *space = '\n';
  return text;
}

static inline const char *dxf_path(const char *words) {
  SCOPED char *text = dxf_text(words);
  return scratch_text("a.dxf", text);
}
