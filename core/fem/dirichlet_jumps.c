#include "fem/dirichlet_jumps.h"

#include "fem/edge.h"
#include "fem/hidden.h"

/* Each edge is probed at PROBES points, and its steepest interval halved down to 2^-42 of the edge. Across a
 * jump the change in g stays above UNSHRUNK of itself through the last halvings; even x^0.01 falls below. */
enum { PROBES = 65, HALVINGS = 36, LAST_HALVINGS = 8 };
static const double UNSHRUNK = 0.95;

/* A jump counts if it is above this share of the range of the data, plus that of their size for rounding. */
static const double OF_RANGE = 1e-4, OF_SIZE = 1e-10;

/* The finest triangles at a jump, as shares of the domain's diameter and of their start triangle's base: a
 * smaller one is invisible. Elsewhere only the fourth power of a size must not underflow. */
static const double FINEST_AT_JUMP = 1e-5, FINEST_OF_BASE = 0.01, FINEST = 1e-60;

/* On a surface, and where a seam makes two places alike, a size must also be this share of any coordinate. */
static const double FINEST_ANYWHERE = 0x1p-40;

typedef struct {
  double size;
  vec2 where;
  int side;
} jump;

typedef struct {
  LIST(jump) candidates;
  double least, most; /* of all Dirichlet data */
} survey;

/* Narrows the interval down to where g changes most. A change that has stopped shrinking is a jump. */
static strata_status narrow(const weak_form *form, const boundary_edge *edge, const survey *all, double t[3],
                            jump *found, strata_error *error) {
  double g[3 * BOUNDARY_RESULTS], earlier = 0, change = 0;
  for (int i = 0; i < HALVINGS; i++) {
    t[1] = (t[0] + t[2]) / 2;
    TRY(edge_values(form, edge, 3, t, g, error));
    const int kept = fabs(g[1] - g[0]) > fabs(g[2] - g[1]) ? 0 : 2;
    change = fabs(g[kept] - g[1]);
    if (change < OF_RANGE / 2 * (all->most - all->least)) return STRATA_OK;
    t[2 - kept] = t[1];
    if (i == HALVINGS - LAST_HALVINGS) earlier = change;
  }
  if (change > UNSHRUNK * earlier && change > found->size)
    *found = (jump){change, between(edge->from, edge->to, t[1]), found->side};
  return STRATA_OK;
}

/* Where two conditions ask for different values at a vertex, the one that has given way. */
static strata_status survey_vertex(const weak_form *form, const double *u, int index, int end, survey *all,
                                   strata_error *error) {
  const start_mesh *start = form->start;
  const int root = index / 3, edge = index % 3;
  const side_label *label = label_of(start, index);
  const boundary_condition *region = condition_in(form, root),
                           *condition = region ? region : condition_at(form, label->condition);
  const bool follows = condition && condition->kind == PERIODIC && label->follows;
  if (!follows && !(region && region->kind == DIRICHLET)) return STRATA_OK;
  const vec2 point = along_side(start, index, end);
  double g[BOUNDARY_RESULTS];
  TRY(form_sample(form, &condition->data,
                  &(evaluation_points){1, 1, &point.x, &point.y, &root, region ? NULL : &edge}, g, error));
  if (follows)
    g[0] +=
        condition->sign * u[side_vertex(start, label->partner, label->follows == FOLLOWS_ALONG ? end : !end)];
  all->least = smaller(all->least, g[0]);
  all->most = larger(all->most, g[0]);
  const double size = fabs(g[0] - u[side_vertex(start, index, end)]);
  return size > 0 ? PUSH(all->candidates, (jump){size, point, index}) : STRATA_OK;
}

/* A window that the probes may have missed. */
static strata_status survey_window(const weak_form *form, const boundary_edge *edge, survey *all, jump *found,
                                   strata_error *error) {
  const triangle t = {{edge->from, edge->to, edge->from}, 0, edge->root, tag_of(0, edge->root_edge)};
  hidden_part part;
  TRY(find_hidden_part(form, &edge->condition->data, &t, 0, &part));
  if (part.share == 0) return STRATA_OK;
  const double length = distance(edge->from, edge->to), inside = distance(edge->from, part.inside) / length,
               beside = inside + (inside < 0.5 ? 4 : -4) * part.share;
  double g[2 * BOUNDARY_RESULTS];
  TRY(edge_values(form, edge, 2, (double[]){inside, beside}, g, error));
  all->least = smaller(all->least, smaller(g[0], g[1]));
  all->most = larger(all->most, larger(g[0], g[1]));
  return narrow(form, edge, all, (double[]){inside, 0, beside}, found, error);
}

static strata_status survey_side(const weak_form *form, const double *u, int index, survey *all,
                                 strata_error *error) {
  const int root = index / 3, k = index % 3, *v = form->start->triangles.at[root].v;
  const boundary_edge edge = {condition_on(form, root, k), root, k, start_corner(form->start, root, k),
                              start_corner(form->start, root, next3(k))};
  for (int end = 0; end < 2 && (form->has_ties || form->has_regions); end++)
    TRY(survey_vertex(form, u, index, end, all, error));
  if (!is_dirichlet(&edge)) return STRATA_OK;
  const int count = data_vary(form, &edge) ? PROBES : 2;
  double at[PROBES] = {0}, g[BOUNDARY_RESULTS * PROBES];
  for (int i = 0; i < count; i++) at[i] = (double)i / (count - 1);
  TRY(edge_values(form, &edge, count, at, g, error));
  int steepest = 0;
  for (int i = 0; i < count; i++) {
    all->least = smaller(all->least, g[i]);
    all->most = larger(all->most, g[i]);
    if (i + 1 < count && fabs(g[i + 1] - g[i]) > fabs(g[steepest + 1] - g[steepest])) steepest = i;
  }
  const double first = fabs(g[0] - u[v[k]]), last = fabs(g[count - 1] - u[v[next3(k)]]);
  jump found = {larger(first, last), first > last ? edge.from : edge.to, index};
  if (g[steepest + 1] != g[steepest])
    TRY(narrow(form, &edge, all, (double[]){at[steepest], 0, at[steepest + 1]}, &found, error));
  TRY(survey_window(form, &edge, all, &found, error));
  return found.size > 0 ? PUSH(all->candidates, found) : STRATA_OK;
}

/* Marks the ends of the edges that have a jump, and returns the largest, or NULL. */
static const jump *mark_jumps(const start_mesh *start, const survey *all, bool *marked) {
  const double notable =
      OF_RANGE * (all->most - all->least) + OF_SIZE * larger(fabs(all->most), fabs(all->least));
  const jump *largest = NULL;
  for (ptrdiff_t i = 0; i < all->candidates.count; i++) {
    const jump *j = &all->candidates.at[i];
    if (j->size <= notable) continue;
    const int *v = start->triangles.at[j->side / 3].v;
    marked[v[j->side % 3]] = marked[v[next3(j->side % 3)]] = true;
    if (!largest || j->size > largest->size) largest = j;
  }
  return largest;
}

strata_status limit_refinement_at_jumps(const weak_form *form, const double *u, double *finest, bool *jumps,
                                        warning_list *warnings, strata_error *error) {
  const start_mesh *start = form->start;
  SCOPED survey all = {.least = INFINITY, .most = -INFINITY};
  SCOPED bool *marked = NULL;
  TRY(ALLOCATE(marked, start->points.count));
  for (int i = 0; i < 3 * start->triangles.count; i++)
    if (form->has_regions || label_of(start, i)->condition != NO_CONDITION)
      TRY(survey_side(form, u, i, &all, error));
  const jump *largest = mark_jumps(start, &all, marked);
  for (int root = 0; root < start->triangles.count; root++) {
    const int *v = start->triangles.at[root].v;
    finest[root] = marked[v[0]] || marked[v[1]] || marked[v[2]]
                       ? smaller(FINEST_AT_JUMP * start->plane.diameter,
                                 FINEST_OF_BASE * start_edge_length(start, root, 0))
                       : FINEST * start->plane.diameter;
    if (start->plane.surface || form->has_ties)
      finest[root] = larger(finest[root],
                            FINEST_ANYWHERE * (start->plane.diameter + norm3(start_position(start, v[0]))));
  }
  *jumps = largest;
  if (!largest) return STRATA_OK;
  return warn(warnings,
              "the boundary values jump by %.3g at %s. The flux and the energy are infinite there, so the "
              "error estimate cannot fall to zero; elsewhere u converges",
              largest->size, describe_point(form->geometry, largest->side / 3, largest->where).text);
}
