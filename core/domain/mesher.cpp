// GMP aborts when memory runs out; CGAL's own exact numbers throw. Its checks stay on, so that input at the
// end of double precision throws too, where it might otherwise crash.
#define CGAL_NO_GMP 1
#define CGAL_DO_NOT_USE_BOOST_MP
#define CGAL_DEBUG
#define CGAL_NO_WARNINGS

#include <CGAL/Constrained_Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_mesh_face_base_2.h>
#include <CGAL/Delaunay_mesh_size_criteria_2.h>
#include <CGAL/Delaunay_mesher_2.h>
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Spatial_sort_traits_adapter_2.h>
#include <CGAL/Triangulation_face_base_with_info_2.h>
#include <CGAL/Triangulation_vertex_base_with_info_2.h>
#include <CGAL/property_map.h>
#include <CGAL/spatial_sort.h>

#include <cfloat>
#include <deque>
#include <new>
#include <stdexcept>
#include <vector>

extern "C" {
#include "domain/mesher.h"
}

namespace {

struct Number {
  int value = -1;
};
struct Piece {
  int number = -1, depth = 0;
};

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Storage = CGAL::Triangulation_data_structure_2<
    CGAL::Triangulation_vertex_base_with_info_2<Number, Kernel>,
    CGAL::Triangulation_face_base_with_info_2<Piece, Kernel, CGAL::Delaunay_mesh_face_base_2<Kernel>>>;
using Mesh = CGAL::Constrained_Delaunay_triangulation_2<Kernel, Storage, CGAL::Exact_predicates_tag>;
using Criteria = CGAL::Delaunay_mesh_size_criteria_2<Mesh>;
using Mesher = CGAL::Delaunay_mesher_2<Mesh, Criteria>;
using Ends = std::vector<Mesh::Vertex_handle>;  // two for each line

constexpr double kSquaredSine = 0.1786;  // of the smallest angle wanted, 25 degrees

// An edge of a line strays from it only by rounding. One whose end spans this area with the line, over the
// line's squared length, belongs to another line.
constexpr double kOffLine = 1e-3;

// The least height of a triangle that can be refined, relative to its coordinates: a few roundings.
constexpr double kResolution = 16 * DBL_EPSILON;

// A very narrow gap would take points without end. Ordinary outlines need a few for each given one.
constexpr size_t kBaseSteps = 20000, kStepsPerPoint = 100;

Mesh::Point point_of(vec2 p) { return {p.x, p.y}; }

// The vertices at the ends of the lines. Inserting them in the order of an outline can take quadratic time.
Ends insert_ends(Mesh &mesh, const vec2_list &points, const line_list &lines) {
  using End = std::pair<Mesh::Point, ptrdiff_t>;
  std::vector<End> ends;
  for (ptrdiff_t i = 0; i < 2 * lines.count; i++)
    ends.emplace_back(point_of(points.at[lines.at[i / 2].v[i % 2]]), i);
  CGAL::spatial_sort(ends.begin(), ends.end(),
                     CGAL::Spatial_sort_traits_adapter_2<Kernel, CGAL::First_of_pair_property_map<End>>());
  Ends vertices(ends.size());
  Mesh::Face_handle near;
  for (const auto &[point, i] : ends) {
    vertices[i] = mesh.insert(point, near);
    vertices[i]->info().value = lines.at[i / 2].v[i % 2];
    near = vertices[i]->face();
  }
  return vertices;
}

// The vertex after `from` on the line from a to b, which crossings and refinement divide at rounded points.
// (CGAL can keep track of that itself, but then crashes if memory runs out.)
Mesh::Vertex_handle next_on_line(const Mesh &mesh, Mesh::Vertex_handle from, Mesh::Vertex_handle a,
                                 Mesh::Vertex_handle b) {
  const Kernel::Vector_2 along = b->point() - a->point();
  Mesh::Vertex_handle best;
  double least = INFINITY;
  const Mesh::Edge_circulator first = mesh.incident_edges(from);
  Mesh::Edge_circulator edge = first;
  do {
    if (!mesh.is_constrained(*edge)) continue;
    const Mesh::Vertex_handle to = edge->first->vertex(Mesh::ccw(edge->second));
    if (to == b) return b;
    const double away = std::abs(CGAL::area(a->point(), b->point(), to->point()));
    if (away >= least || (to->point() - from->point()) * along <= 0) continue;
    least = away;
    best = to;
  } while (++edge != first);
  if (!(least < kOffLine * along.squared_length())) throw std::range_error("a line is lost");
  return best;
}

template <typename Visit>
void for_each_edge(const Mesh &mesh, const Ends &ends, Visit visit) {
  for (size_t i = 0; i < ends.size(); i += 2)
    for (Mesh::Vertex_handle from = ends[i], to; from != ends[i + 1]; from = to) {
      to = next_on_line(mesh, from, ends[i], ends[i + 1]);
      visit(from, to, static_cast<int>(i / 2));
    }
}

// Floods from infinity, and crosses a line only when nothing nearer is left. Returns the number of pieces.
int label_pieces(Mesh &mesh) {
  int pieces = 0;
  for (std::deque<std::pair<Mesh::Face_handle, int>> beyond{{mesh.infinite_face(), 0}}; !beyond.empty();
       beyond.pop_front()) {
    const auto [first, depth] = beyond.front();
    if (first->info().number >= 0) continue;
    for (std::vector<Mesh::Face_handle> open{first}; !open.empty();) {
      const Mesh::Face_handle face = open.back();
      open.pop_back();
      if (face->info().number >= 0) continue;
      face->info() = {pieces, depth};
      for (int i = 0; i < 3; i++) {
        if (face->is_constrained(i))
          beyond.emplace_back(face->neighbor(i), depth + 1);
        else
          open.push_back(face->neighbor(i));
      }
    }
    pieces++;
  }
  return pieces;
}

// Points that are almost in line on the convex hull would make triangles too flat to split an edge of.
void surround(Mesh &mesh) {
  const CGAL::Bbox_2 box = CGAL::bbox_2(mesh.points_begin(), mesh.points_end());
  const double margin = box.x_span() + box.y_span();
  for (const double x : {box.xmin() - margin, box.xmax() + margin})
    for (const double y : {box.ymin() - margin, box.ymax() + margin}) mesh.insert({x, y});
}

// Whether doubles can tell the corner from the opposite edge, with room to spare.
bool is_resolved(Mesh::Face_handle face, int corner) {
  const Mesh::Point &a = face->vertex(Mesh::ccw(corner))->point(),
                    &b = face->vertex(Mesh::cw(corner))->point();
  const Mesh::Point &c = face->vertex(corner)->point();
  const double size = std::abs(a.x()) + std::abs(a.y()) + std::abs(b.x()) + std::abs(b.y());
  const double longest = std::sqrt(std::max(CGAL::squared_distance(a, c), CGAL::squared_distance(b, c)));
  return CGAL::area(a, b, c) > kResolution * size * longest;
}

// CGAL trusts a rounded midpoint or centre to lie where the exact one would, and may loop if it does not.
bool can_step(Mesher &mesher) {
  if (mesher.is_edges_refinement_done()) return is_resolved(mesher.next_bad_face(), 0);
  const Mesh::Edge edge = mesher.next_encroached_edge(), mirror = mesher.triangulation().mirror_edge(edge);
  return is_resolved(edge.first, edge.second) && is_resolved(mirror.first, mirror.second);
}

// Refines the pieces to the left of a line. Returns whether all their angles became good.
bool refine_left(Mesh &mesh, const Ends &ends, int pieces) {
  std::vector<bool> inside(pieces);
  for_each_edge(mesh, ends, [&](Mesh::Vertex_handle a, Mesh::Vertex_handle b, int) {
    Mesh::Face_handle face;
    int i = 0;
    if (!mesh.is_edge(a, b, face, i)) return;
    inside[(face->vertex(Mesh::ccw(i)) == a ? face : face->neighbor(i))->info().number] = true;
  });
  for (const Mesh::Face_handle face : mesh.all_face_handles())
    face->set_in_domain(face->info().number > 0 && inside[face->info().number]);
  Mesher mesher(mesh, Criteria(kSquaredSine));
  mesher.init(true);
  for (size_t steps = kBaseSteps + kStepsPerPoint * mesh.number_of_vertices(); !mesher.is_refinement_done();
       steps--) {
    if (steps == 0 || !can_step(mesher)) return false;
    mesher.try_one_step_refine_mesh();
  }
  return true;
}

void need(strata_status status) {
  if (status != STRATA_OK) throw std::bad_alloc();
}

void run(const vec2_list &points, const line_list &lines, const seed_list *seeds, bool refine,
         meshing &result) {
  Mesh mesh;
  const Ends ends = insert_ends(mesh, points, lines);
  if (mesh.dimension() < 2) return;
  if (refine) surround(mesh);
  for (size_t i = 0; i < ends.size(); i += 2)
    if (ends[i] != ends[i + 1]) mesh.insert_constraint(ends[i], ends[i + 1]);
  const int pieces = label_pieces(mesh);
  Mesh::Face_handle near;
  for (ptrdiff_t i = 0; seeds && i < seeds->count; i++) {
    near = mesh.locate(point_of(seeds->at[i].at), near);
    need(PUSH(result.seed_pieces, near->info().number));
  }
  result.unfinished = refine && !refine_left(mesh, ends, pieces);
  for (const Mesh::Vertex_handle vertex : mesh.finite_vertex_handles()) {
    if (vertex->info().value >= 0) continue;
    vertex->info().value = static_cast<int>(points.count + result.added.count);
    need(PUSH(result.added, vec2{vertex->point().x(), vertex->point().y()}));
  }
  for (const Mesh::Face_handle f : mesh.finite_face_handles()) {
    const meshed_triangle triangle{
        {f->vertex(0)->info().value, f->vertex(1)->info().value, f->vertex(2)->info().value},
        f->info().number,
        f->info().depth};
    if (!refine || f->is_in_domain()) need(PUSH(result.triangles, triangle));
  }
  for_each_edge(mesh, ends, [&](Mesh::Vertex_handle a, Mesh::Vertex_handle b, int line) {
    need(PUSH(result.edges, start_line{{a->info().value, b->info().value}, line, -1, -1}));
  });
}

}  // namespace

strata_status mesher_run(const vec2_list *points, const line_list *lines, const seed_list *seeds, bool refine,
                         meshing *result, strata_error *error) {
  try {
    run(*points, *lines, seeds, refine, *result);
    return STRATA_OK;
  } catch (const std::bad_alloc &) {
    return STRATA_NO_MEMORY;
  } catch (...) {
    return REFUSE(error, "the outline cannot be meshed: parts of it are too close for double precision");
  }
}
