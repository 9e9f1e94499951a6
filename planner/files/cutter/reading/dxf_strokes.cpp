#include "planner/files/cutter/reading/dxf_strokes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "planner/base/scanning.hpp"
#include "planner/base/text.hpp"
#include "planner/files/cutter/reading/dxf_records.hpp"

namespace tiltd {
namespace {

// The group codes that are read. Several have a meaning for each kind of record.
namespace dxf {
constexpr int kName = 2;
constexpr int kLayer = 8;
constexpr int kVariable = 9;
constexpr int kPoint = 10;
constexpr int kSecondPoint = 11;
constexpr int kThirdPoint = 12;
constexpr int kFourthPoint = 13;
constexpr int kY = 20;
constexpr int kRadius = 40;
constexpr int kAxisRatio = 40;
constexpr int kKnot = 40;
constexpr int kWeight = 41;
constexpr int kStartParameter = 41;
constexpr int kEndParameter = 42;
constexpr int kScaleX = 41;
constexpr int kScaleY = 42;
constexpr int kBulge = 42;
constexpr int kWidth = 43;
constexpr int kColumnSpacing = 44;
constexpr int kRowSpacing = 45;
constexpr int kAngle = 50;
constexpr int kEndAngle = 51;
constexpr int kInvisible = 60;
constexpr int kColour = 62;
constexpr int kOnPaper = 67;
constexpr int kFlags = 70;
constexpr int kColumns = 70;
constexpr int kRows = 71;
constexpr int kDegree = 71;
constexpr int kNormalZ = 230;
constexpr int kTrueColour = 420;

constexpr int kClosedFlag = 1;
constexpr int kFrozenFlag = 1;
constexpr int kSpatialFlag = 8;
constexpr int kHandleFlag = 16;
constexpr int kMeshFlags = 16 | 64;
constexpr int kColourOfBlock = 0;
constexpr int kColourOfLayer = 256;
}  // namespace dxf

// Colours past the first seven need only be told apart.
HexColour ColourOfDxfIndex(int index) {
  constexpr std::array<HexColour, 8> kFirst = {0,        0xff0000, 0xffff00, 0x00ff00,
                                               0x00ffff, 0x0000ff, 0xff00ff, 0};
  const auto number = static_cast<HexColour>(std::abs(index) % dxf::kColourOfLayer);
  return number < kFirst.size() ? kFirst[number] : 0x808000 + number;
}

// A bulge is the tangent of a quarter of the arc's angle.
struct BulgedVertex {
  Spot spot;
  double bulge = 0;
};

void DrawBulged(StrokePen& pen, std::vector<BulgedVertex> vertices, bool is_closed) {
  constexpr double kLeastBulge = 1e-6;
  if (vertices.empty()) return;
  if (is_closed) vertices.push_back(vertices.front());
  pen.MoveTo(vertices.front().spot);
  for (std::size_t index = 1; index < vertices.size(); ++index) {
    const auto [from, bulge] = vertices[index - 1];
    const Spot chord = vertices[index].spot - from;
    if (std::abs(bulge) > kLeastBulge) {
      const Spot centre = from + chord * 0.5 + Spot{-chord.y, chord.x} * ((1 / bulge - bulge) / 4);
      const Spot radius = from - centre;
      pen.ArcTo({radius, {-radius.y, radius.x}, centre}, 0, 4 * std::atan(bulge));
    }
    pen.LineTo(vertices[index].spot);
  }
}

std::vector<BulgedVertex> VerticesOfLightPolyline(const DxfRecord& polyline) {
  std::vector<BulgedVertex> vertices;
  for (const DxfGroup& group : polyline.groups()) {
    if (group.code == dxf::kPoint) vertices.push_back({{polyline.NumberOf(group), 0}});
    if (vertices.size() > kMaxStrokePoints) break;  // The pen refuses them.
    if (vertices.empty()) continue;
    if (group.code == dxf::kY) vertices.back().spot.y = polyline.NumberOf(group);
    if (group.code == dxf::kBulge) vertices.back().bulge = polyline.NumberOf(group);
  }
  return vertices;
}

// By de Boor's algorithm. A spline that has only points to pass through is drawn straight.
void DrawSpline(StrokePen& pen, const DxfRecord& spline) {
  constexpr int kHighestDegree = 11;
  constexpr int kLinesPerSpan = 6;
  const std::vector<Spot> handles = spline.Points(dxf::kPoint);
  if (handles.empty()) {
    std::vector<BulgedVertex> vertices;
    for (const Spot spot : spline.Points(dxf::kSecondPoint)) vertices.push_back({spot});
    return DrawBulged(pen, vertices, (spline.Integer(dxf::kFlags) & dxf::kClosedFlag) != 0);
  }
  const std::vector<double> knots = spline.Numbers(dxf::kKnot);
  std::vector<double> weights = spline.Numbers(dxf::kWeight);
  weights.resize(handles.size(), 1);
  const int degree = spline.Integer(dxf::kDegree, 3);
  if (degree < 1 || degree > kHighestDegree || knots.size() != handles.size() + degree + 1 ||
      !std::ranges::is_sorted(knots)) {
    spline.Fail("has knots that do not match its points");
  }
  const auto point_at = [&](std::size_t span, double t) {
    std::array<Spot, kHighestDegree + 1> spot;
    std::array<double, kHighestDegree + 1> weight{};
    const std::size_t first = span - degree;
    for (int j = 0; j <= degree; ++j) {
      weight[j] = weights[first + j];
      spot[j] = handles[first + j] * weight[j];
    }
    for (int round = 1; round <= degree; ++round) {
      for (int j = degree; j >= round; --j) {
        const double share =
            (t - knots[first + j]) / (knots[span + 1 + j - round] - knots[first + j]);
        spot[j] = spot[j - 1] * (1 - share) + spot[j] * share;
        weight[j] = std::lerp(weight[j - 1], weight[j], share);
      }
    }
    return spot[degree] * (1 / weight[degree]);
  };
  bool has_begun = false;
  for (std::size_t span = degree; span < handles.size(); ++span) {
    if (knots[span] == knots[span + 1]) continue;
    if (!std::exchange(has_begun, true)) pen.MoveTo(point_at(span, knots[span]));
    for (double line = 1; line <= kLinesPerSpan; ++line) {
      pen.LineTo(point_at(span, std::lerp(knots[span], knots[span + 1], line / kLinesPerSpan)));
    }
  }
}

// Anticlockwise, and a whole turn if the two are the same.
void DrawDxfArc(StrokePen& pen, const SpotTransform& ellipse, double start, double end) {
  constexpr double kTurn = 2 * std::numbers::pi;
  constexpr double kRounding = 1e-6;
  const double sweep = end - start - kTurn * std::floor((end - start) / kTurn);
  pen.Arc(ellipse, start, sweep < kRounding ? kTurn : sweep);
}

class DxfReader {
 public:
  DxfReader(std::string_view text, const std::string& file)
      : drawing_{.text = text, .file = file, .has_y_up = true}, pen_(drawing_) {}

  VectorDrawing Read() {
    const std::vector<DxfGroup> groups = ReadDxfGroups(drawing_);
    const std::vector<DxfRecord> records = SplitIntoRecords(drawing_, groups);
    std::vector<Records> entities;
    for (Records rest = records; !rest.empty(); rest = rest.subspan(1)) {
      const DxfRecord& record = rest.front();
      if (record.Type() == "LAYER") ReadLayer(record);
      if (record.Type() == "BLOCK") {
        blocks_[Lowercase(record.Text(dxf::kName))] = {record.Point(dxf::kPoint),
                                                       TakeUpTo(rest, "ENDBLK")};
      }
      if (record.Type() != "SECTION") continue;
      if (record.Text(dxf::kName) == "HEADER") ReadUnit(record);
      if (record.Text(dxf::kName) == "ENTITIES") entities.push_back(TakeUpTo(rest, "ENDSEC"));
    }
    for (const Records section : entities) DrawAll(section, {SpotTransform::Scale(1, -1)});
    return std::move(drawing_);
  }

 private:
  using Records = std::span<const DxfRecord>;
  struct Block {
    Spot base;
    Records records;
  };
  struct Layer {
    int number = 0;
    HexColour colour = 0;
    bool is_hidden = false;
  };
  // What the entities of a block take from the INSERT that places it.
  struct Placing {
    SpotTransform transform;
    const Layer* layer = nullptr;
    HexColour colour = 0;
    int depth = 0;
  };

  // The records after the first and before `end`, at which `rest` then begins.
  static Records TakeUpTo(Records& rest, std::string_view end) {
    const auto last = std::ranges::find(rest, end, &DxfRecord::Type);
    if (last == rest.end()) rest.front().Fail(fmt::format("has no {}", end));
    const Records inside(rest.begin() + 1, last);
    rest = Records(last, rest.end());
    return inside;
  }

  void ReadUnit(const DxfRecord& header) {
    // By the value of $INSUNITS. Zeros are no unit, or none that a maze is drawn in.
    constexpr std::array kUnits_mm = {0.0, 25.4,   304.8, 0.0, 1.0, 10.0, 1000.0, 0.0,
                                      0.0, 0.0254, 0.0,   0.0, 0.0, 1e-3, 100.0};
    const auto groups = header.groups();
    for (std::size_t index = 0; index + 1 < groups.size(); ++index) {
      if (groups[index].code != dxf::kVariable || groups[index].value != "$INSUNITS") continue;
      const double unit = header.NumberOf(groups[index + 1]);
      if (unit < 0 || unit >= kUnits_mm.size() || kUnits_mm[static_cast<int>(unit)] == 0) continue;
      drawing_.unit_mm = kUnits_mm[static_cast<int>(unit)];
      drawing_.states_unit = true;
    }
  }

  Layer& LayerNamed(std::string_view name) {
    const auto [entry, is_new] = layers_.try_emplace(Lowercase(name));
    if (is_new) {
      entry->second.number = static_cast<int>(drawing_.layers.size());
      drawing_.layers.push_back({std::string(name)});
    }
    return entry->second;
  }

  void ReadLayer(const DxfRecord& record) {
    pen_.Visit(record.Offset(), 0);
    Layer& layer = LayerNamed(record.Text(dxf::kName));
    const int colour = record.Integer(dxf::kColour);
    layer.colour = record.Integer(dxf::kTrueColour, ColourOfDxfIndex(colour));
    layer.is_hidden = colour < 0 || (record.Integer(dxf::kFlags) & dxf::kFrozenFlag) != 0;
  }

  // A block may be drawn many times over, so its length counts each time.
  void Count(const DxfRecord& record, int depth) {
    constexpr std::size_t kBytesPerElement = 200;
    const std::string_view last = record.groups().back().value;
    const std::size_t bytes = last.data() + last.size() - record.Type().data();
    for (std::size_t count = 0; count <= (depth > 0 ? bytes / kBytesPerElement : 0); ++count) {
      pen_.Visit(record.Offset(), depth);
    }
  }

  void DrawAll(Records records, const Placing& placing) {
    for (std::size_t index = 0; index < records.size(); ++index) {
      const DxfRecord& entity = records[index];
      Count(entity, placing.depth);
      std::size_t count = 0;
      while (++index < records.size() && records[index].Type() == "VERTEX") {
        Count(records[index], placing.depth);
        ++count;
      }
      Draw(entity, records.subspan(index - count, count), placing);
      --index;
    }
  }

  void Draw(const DxfRecord& entity, Records vertices, const Placing& placing) {
    const std::string_view type = entity.Type();
    if (type == "SEQEND" || type == "VIEWPORT" || entity.Integer(dxf::kOnPaper) != 0) return;
    const std::string_view layer_name = entity.Text(dxf::kLayer);
    const Layer& layer = placing.layer != nullptr && (layer_name == "0" || layer_name.empty())
                             ? *placing.layer
                             : LayerNamed(layer_name);
    if (layer.is_hidden || entity.Integer(dxf::kInvisible) != 0) {
      ++drawing_.unread["hidden"];
      return;
    }
    const int index = entity.Integer(dxf::kColour, dxf::kColourOfLayer);
    const HexColour colour =
        entity.Integer(dxf::kTrueColour, index == dxf::kColourOfLayer   ? layer.colour
                                         : index == dxf::kColourOfBlock ? placing.colour
                                                                        : ColourOfDxfIndex(index));
    // Flat entities that face away, as mirrored ones do, have their x reversed.
    const bool is_spatial =
        type == "LINE" || type == "SPLINE" || type == "ELLIPSE" ||
        (type == "POLYLINE" && (entity.Integer(dxf::kFlags) & dxf::kSpatialFlag) != 0);
    const double facing = entity.Number(dxf::kNormalZ, 1) < 0 ? -1 : 1;
    const SpotTransform transform =
        placing.transform * SpotTransform::Scale(is_spatial ? 1 : facing, 1);
    if (type == "INSERT") return Insert(entity, {transform, &layer, colour, placing.depth + 1});
    pen_.Begin({.offset = entity.Offset(),
                .layer = layer.number,
                .pen = colour,
                .pen_width = type == "LWPOLYLINE" ? entity.Number(dxf::kWidth) : 0},
               transform);
    if (!DrawShape(entity, vertices, facing)) ++drawing_.unread[Quoted(type)];
  }

  bool DrawShape(const DxfRecord& entity, Records vertices, double facing) {
    constexpr double kRadiansPerDegree = std::numbers::pi / 180;
    const std::string_view type = entity.Type();
    const auto has_flag = [](const DxfRecord& record, int flag) {
      return (record.Integer(dxf::kFlags) & flag) != 0;
    };
    const auto corner = [&](int code) { return BulgedVertex{entity.Point(code)}; };
    if (type == "LINE") {
      DrawBulged(pen_, {corner(dxf::kPoint), corner(dxf::kSecondPoint)}, false);
    } else if (type == "LWPOLYLINE") {
      DrawBulged(pen_, VerticesOfLightPolyline(entity), has_flag(entity, dxf::kClosedFlag));
    } else if (type == "POLYLINE" && !has_flag(entity, dxf::kMeshFlags)) {
      std::vector<BulgedVertex> corners;
      for (const DxfRecord& vertex : vertices) {
        if (has_flag(vertex, dxf::kHandleFlag)) continue;
        corners.push_back({vertex.Point(dxf::kPoint), vertex.Number(dxf::kBulge)});
      }
      DrawBulged(pen_, corners, has_flag(entity, dxf::kClosedFlag));
    } else if (type == "SOLID" && !entity.Text(dxf::kFourthPoint).empty()) {
      DrawBulged(pen_,
                 {corner(dxf::kPoint), corner(dxf::kSecondPoint), corner(dxf::kFourthPoint),
                  corner(dxf::kThirdPoint)},
                 true);
    } else if (type == "ARC" || type == "CIRCLE") {
      const double radius = entity.Number(dxf::kRadius);
      DrawDxfArc(pen_, {{radius, 0}, {0, radius}, entity.Point(dxf::kPoint)},
                 entity.Number(dxf::kAngle) * kRadiansPerDegree,
                 entity.Number(dxf::kEndAngle) * kRadiansPerDegree);
    } else if (type == "ELLIPSE") {
      const Spot major = entity.Point(dxf::kSecondPoint);
      const Spot minor = Spot{-major.y, major.x} * (facing * entity.Number(dxf::kAxisRatio, 1));
      DrawDxfArc(pen_, {major, minor, entity.Point(dxf::kPoint)},
                 entity.Number(dxf::kStartParameter), entity.Number(dxf::kEndParameter));
    } else if (type == "SPLINE") {
      DrawSpline(pen_, entity);
    } else {
      return false;
    }
    return true;
  }

  void Insert(const DxfRecord& insert, Placing placing) {
    const auto block = blocks_.find(Lowercase(insert.Text(dxf::kName)));
    if (block == blocks_.end()) {
      insert.Fail(fmt::format("places the block {}, which is not in the file",
                              Quoted(insert.Text(dxf::kName))));
    }
    const SpotTransform outer = placing.transform *
                                SpotTransform::Shift(insert.Point(dxf::kPoint)) *
                                SpotTransform::Turn(insert.Number(dxf::kAngle));
    const SpotTransform inner =
        SpotTransform::Scale(insert.Number(dxf::kScaleX, 1), insert.Number(dxf::kScaleY, 1)) *
        SpotTransform::Shift(block->second.base * -1);
    const Spot spacing{insert.Number(dxf::kColumnSpacing), insert.Number(dxf::kRowSpacing)};
    const int rows = std::max(1, insert.Integer(dxf::kRows));
    const int columns = std::max(1, insert.Integer(dxf::kColumns));
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column) {
        pen_.Visit(insert.Offset(), placing.depth);
        placing.transform =
            outer * SpotTransform::Shift({column * spacing.x, row * spacing.y}) * inner;
        DrawAll(block->second.records, placing);
      }
    }
  }

  VectorDrawing drawing_;
  StrokePen pen_;
  std::map<std::string, Layer> layers_;  // These two by their names in lower case.
  std::map<std::string, Block> blocks_;
};

}  // namespace

bool LooksLikeDxf(std::string_view text) {
  text = Trim(text);
  const std::string_view code = Trim(TakeLine(text));
  return code == "999" || (code == "0" && Trim(TakeLine(text)) == "SECTION");
}

VectorDrawing ReadDxfStrokes(std::string_view text, const std::string& file) {
  return DxfReader(text, file).Read();
}

}  // namespace tiltd
