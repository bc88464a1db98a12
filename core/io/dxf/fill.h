/* Triangles for the materials of a network. */
#pragma once

#include "domain/mesher.h"
#include "io/dxf/areas.h"

/* Meshes the filled areas with good angles. Afterwards the network has all the vertices, each of its pieces
 * beside a material is one edge, and the `piece` of a triangle is its area. */
strata_status fill_materials(network *net, const area_table *areas, meshing *mesh, warning_list *warnings);

static inline bool borders_material(const area_table *areas, const piece *p) {
  return areas->filled[p->area[0]] || areas->filled[p->area[1]];
}
