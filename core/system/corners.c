#include "system/corners.h"

/* An exponent above this is as good as 1. */
static const double NEARLY_ONE = 0.97;

/* Without a guess, one counts as measured from this generation on. */
enum { DEEP = 12 };

/* A singular leaf decays more slowly than this, and its squared error is above that share of its energy. */
static const double SLOW = 0.08, NOT_ROUNDING = 1e-12;

void corners_free(corner_table *corners) {
  free(corners->guess);
  free(corners->measured.at);
}

typedef struct {
  double angle;
  int sides;           /* on the boundary, and not on a seam */
  unsigned held, free; /* the fields that one of those gives, and that one does not */
} wedge;

static double corner_angle(const geometry *g, int side) {
  const start_mesh *start = g->start;
  const vec2 at = along_side(start, side, 0);
  const mapped_point m = geometry_map(g, side / 3, at);
  const vec3 a = tangent_along(&m, minus(along_side(start, side, 1), at)),
             b = tangent_along(&m, minus(start_corner(start, side / 3, previous3(side % 3)), at));
  return atan2(norm3(cross3(a, b)), inner3(a, b));
}

/* That of Laplace's equation, pi/angle, and half of it where a condition changes. A solid that is clamped
 * beside a free edge is singular from about 45 degrees on, and has 0.7 at a right angle (Williams, J. Appl.
 * Mech. 19, 1952). */
/* Any other corner has at least the weak singularity of loads that do not fit it. */
static double guess_exponent(const equation_system *system, wedge w) {
  const unsigned changes = w.held & w.free;
  if (w.sides < 2) return 0;
  const double exponent = system->elastic && changes == 3 && w.angle < M_PI
                              ? sqrt(M_PI / (4 * w.angle))
                              : M_PI / w.angle / (changes ? 2 : 1);
  if (!changes && fabs(exponent - 1) < 1 - NEARLY_ONE) return 0;
  return smaller(exponent, system->elastic ? 1 : 2);
}

static strata_status guess_exponents(corner_table *corners, const weak_form *form) {
  const start_mesh *start = form->start;
  SCOPED wedge *wedges = NULL;
  TRY(ALLOCATE(wedges, start->points.count));
  TRY(ALLOCATE(corners->guess, start->points.count));
  for (int side = 0; side < side_count(start); side++) {
    wedges[side_vertex(start, side, 0)].angle += corner_angle(form->geometry, side);
    if (side_across(start, side) >= 0 || label_of(start, side)->partner >= 0) continue;
    for (int end = 0; end < 2; end++) {
      wedge *w = &wedges[side_vertex(start, side, end)];
      w->sides++;
      for (int field = 0; field < form->system->fields; field++)
        *(holds_edges(field_condition_on(form, field, side / 3, side % 3)) ? &w->held : &w->free) |= 1U
                                                                                                     << field;
    }
  }
  for (int v = 0; v < start->points.count; v++) corners->guess[v] = guess_exponent(form->system, wedges[v]);
  EACH_ITEM (p, form->points)
    if (is_source(form, p)) corners->guess[p->vertex] = NEARLY_ONE; /* of log r, with its weight */
  return STRATA_OK;
}

strata_status corners_update(corner_table *corners, const system_estimate *e) {
  const system_mesh *mesh = e->reference->space.mesh;
  if (!corners->guess) TRY(guess_exponents(corners, mesh->form));
  TRY(rates_begin(&corners->measured, mesh->form->start));
  for (int side = 0; side < mesh->corner.count; side++) {
    double spectrum[MAX_DEGREE + 1];
    if (mesh->corner.at[side] >= corners->measured.count) continue;
    find_own_spectrum(e, side / 3, spectrum);
    rates_observe(&corners->measured.at[mesh->corner.at[side]], spectrum[2],
                  mesh->leaves.at[side / 3].generation);
  }
  rates_end(&corners->measured);
  EACH_ITEM (p, mesh->form->points) corners->measured.at[p->vertex].rate = 0;
  return STRATA_OK;
}

double exponent_at(const corner_table *corners, int vertex) {
  if (vertex >= corners->measured.count) return 0;
  const vertex_rate *v = &corners->measured.at[vertex];
  const bool known = v->rate > 0 && (corners->guess[vertex] > 0 || v->now.generation >= DEEP / 2);
  return known ? -log2(v->rate) : corners->guess[vertex];
}

bool has_infinite_gradient(const corner_table *corners, const system_estimate *e, int side) {
  const int vertex = e->reference->space.mesh->corner.at[side];
  const leaf_estimate *own = &e->of_leaf.at[side / 3];
  const double exponent = exponent_at(corners, vertex);
  if (exponent == 0 || own->decay < SLOW || own->squared <= NOT_ROUNDING * own->energy) return false;
  return (corners->guess[vertex] > 0 && corners->guess[vertex] <= NEARLY_ONE) ||
         (exponent < NEARLY_ONE && corners->measured.at[vertex].now.generation >= DEEP);
}
