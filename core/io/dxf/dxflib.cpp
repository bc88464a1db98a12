#include <dl_creationadapter.h>
#include <dl_dxf.h>

#include <cmath>
#include <new>
#include <sstream>

extern "C" {
#include "io/dxf/dxflib.h"
}

namespace {

constexpr int kClosed = 1, kSpatial = 8;  // among the flags of a polyline or a spline

void need(strata_status status) {
  if (status != STRATA_OK) throw std::bad_alloc();
}

double radians(double degrees) { return degrees / 180 * M_PI; }

class Receiver : public DL_CreationAdapter {
 public:
  explicit Receiver(dxf_entity &entity) : e(entity) {}

  void addPoint(const DL_PointData &d) override { begin(DXF_POINT, false, {d.x, d.y, d.z}); }

  void addBlock(const DL_BlockData &d) override { begin(DXF_BLOCK, false, {d.bpx, d.bpy, d.bpz}); }

  void addLine(const DL_LineData &d) override {
    begin(DXF_LINE, false, {d.x1, d.y1, d.z1});
    e.to = {d.x2, d.y2, d.z2};
  }

  void addArc(const DL_ArcData &d) override {
    begin(DXF_ARC, true, {d.cx, d.cy, d.cz});
    e.radius = d.radius;
    e.angle = radians(d.angle1);
    e.end_angle = radians(d.angle2);
  }

  void addCircle(const DL_CircleData &d) override { addArc({d.cx, d.cy, d.cz, d.radius, 0, 360}); }

  void addEllipse(const DL_EllipseData &d) override {
    begin(DXF_ELLIPSE, false, {d.cx, d.cy, d.cz});
    e.to = {d.mx, d.my, d.mz};
    e.radius = d.ratio;
    e.angle = d.angle1;
    e.end_angle = d.angle2;
  }

  void addPolyline(const DL_PolylineData &d) override {
    begin(DXF_POLYLINE, !(d.flags & kSpatial), {0, 0, getExtrusion()->getElevation()});
    e.closed = d.flags & kClosed;
  }

  void addVertex(const DL_VertexData &d) override {
    need(
        PUSH(e.nodes, e.in_own_plane ? dxf_node{{d.x, d.y, e.at.z}, d.bulge} : dxf_node{{d.x, d.y, d.z}, 0}));
  }

  void addSpline(const DL_SplineData &d) override {
    begin(DXF_SPLINE, false, {});
    e.closed = d.flags & kClosed;
    e.degree = static_cast<int>(d.degree);
    e.tangent[0] = {d.tangentStartX, d.tangentStartY, d.tangentStartZ};
    e.tangent[1] = {d.tangentEndX, d.tangentEndY, d.tangentEndZ};
  }

  void addControlPoint(const DL_ControlPointData &d) override {
    need(PUSH(e.nodes, dxf_node{{d.x, d.y, d.z}, d.w}));
  }

  void addFitPoint(const DL_FitPointData &d) override { need(PUSH(e.fit_points, vec3{d.x, d.y, d.z})); }

  void addKnot(const DL_KnotData &d) override { need(PUSH(e.knots, d.k)); }

  // A text that is not aligned to the left is placed by its second point.
  void addText(const DL_TextData &d) override {
    const bool aligned = (d.hJustification || d.vJustification) && !std::isnan(d.apx + d.apy);
    begin(DXF_TEXT, true, aligned ? vec3{d.apx, d.apy, d.ipz} : vec3{d.ipx, d.ipy, d.ipz});
  }

  void addMText(const DL_MTextData &d) override { begin(DXF_TEXT, false, {d.ipx, d.ipy, d.ipz}); }

  void addInsert(const DL_InsertData &d) override {
    begin(DXF_INSERT, true, {d.ipx, d.ipy, d.ipz});
    e.scale = {d.sx, d.sy, d.sz};
    e.angle = radians(d.angle);
    e.spacing = {d.colSp, d.rowSp};
    e.columns = d.cols;
    e.rows = d.rows;
  }

 private:
  void begin(dxf_kind kind, bool in_own_plane, vec3 at) {
    e.kind = kind;
    e.in_own_plane = in_own_plane;
    e.at = at;
    e.normal = vec3_of(getExtrusion()->getDirection());
  }

  dxf_entity &e;
};

}  // namespace

// A DL_Dxf carries the counts of one entity into the next, so each gets its own.
strata_status dxflib_parse(const char *text, dxf_entity *entity) {
  try {
    std::istringstream stream(text);
    Receiver receiver(*entity);
    DL_Dxf().in(stream, &receiver);
    return STRATA_OK;
  } catch (...) {
    return STRATA_NO_MEMORY;
  }
}
