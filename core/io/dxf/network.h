/* The lines of a drawing as a graph: flat pieces of curves between vertices. */
#pragma once

#include "domain/search.h"
#include "io/dxf/drawing.h"
#include "io/dxf/stretch.h"

typedef struct {
  stretch shape;
  int v[2];
  int layers;  /* the first link of its list */
  int line;    /* in the file */
  int area[2]; /* to its left and right, once they are known */
} piece;

typedef struct {
  int layer, next;
} layer_link;

typedef struct {
  const drawing *drawing;
  double tolerance; /* within which two points are one */
  vec2_list points;
  LIST(piece) pieces;
  LIST(layer_link) links;
  search_tree search; /* of the pieces, with room for what they cover */
  double widest_gap;  /* that was closed */
  vec2 gap_place;
  spot detail; /* one that is too small to keep its shape; line 0 if there is none */
  strata_error *error;
} network;

/* Each piece has vertices of its own at first. */
strata_status network_init(network *net, const drawing *d, strata_error *error);
void network_free(network *net);

/* Merges the vertices that meet, cuts the pieces at those that lie on them, and keeps one of the pieces that
 * coincide, with the layers of all. */
strata_status weld(network *net);

/* A piece is cut at a vertex, or at a new one if that is -1. */
typedef struct {
  int piece, vertex;
  double u;
} cut;
typedef LIST(cut) cut_list;
strata_status make_cuts(network *net, cut_list *cuts);

/* Cuts curves until their chords part the vertices, and the labels, as they do themselves. */
strata_status separate_chords(network *net);

/* How many pieces end at each vertex. */
strata_status count_ends(const network *net, int **ends);

void record_gap(network *net, vec2 from, vec2 to);
bool is_on_layer(const network *net, const piece *p, int layer);

static inline spot_text describe_on(const network *net, const piece *p, vec2 at) {
  return describe_spot(net->drawing, (spot){at, net->links.at[p->layers].layer, p->line});
}
