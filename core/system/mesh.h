/* The present leaves as a system sees them: by their corners, whatever nodes the hierarchy has.
 *
 * Edge e of leaf k is the side 3k + e. */
#pragma once

#include "form/system.h"
#include "mesh/hierarchy.h"
#include "system/sites.h"

/* The caller sets the first three; the rest starts as zeros. */
typedef struct {
  const weak_form *form;
  hierarchy *hierarchy;
  int most_threads;
  bool glances; /* narrow features of the data are looked for at fewer points */
  site_tables tables;
  extent extent;
  leaf_mesh leaves; /* linked and indexed */
  int vertices;     /* those of the start mesh keep their numbers */
  int_list corner;  /* the vertex at which each side starts */
  int_list partner; /* for each side: the one across a seam, or -1; empty without seams */
} system_mesh;

/* Follows the hierarchy, after it has made its seams match. */
strata_status system_mesh_update(system_mesh *mesh);
void system_mesh_free(system_mesh *mesh);

static inline int field_count(const system_mesh *mesh) { return mesh->form->system->fields; }

static inline int vertex_of(const system_mesh *mesh, int side, int end) {
  return mesh->corner.at[end_corner(side, end)];
}

/* The side across, or across a seam; or -1. */
static inline int other_side(const system_mesh *mesh, int side) {
  return mesh->partner.count && mesh->partner.at[side] >= 0 ? mesh->partner.at[side]
                                                            : number_of_side(mesh->leaves.across[side]);
}

/* The side of the start mesh that it lies on, or -1. */
int start_side_of(const system_mesh *mesh, int side);

static inline const boundary_condition *rule_on(const system_mesh *mesh, int field, int side) {
  const leaf *own = &mesh->leaves.at[side / 3];
  return field_condition_on(mesh->form, field, own->root, tagged_edge(own->tags, side % 3));
}

static inline const boundary_condition *rule_in(const system_mesh *mesh, int field, int leaf) {
  return mesh->form->has_regions ? field_condition_in(mesh->form, field, mesh->leaves.at[leaf].root) : NULL;
}

/* Writes the two vertices between which each was made; or -1, also where the division does not tell. */
strata_status find_vertex_parents(const system_mesh *mesh, int (*parents)[2]);

/* Divides each leaf in the hierarchy. */
strata_status divide_all(const system_mesh *mesh);
