// Seen from above the solid is a map of three levels. The map is divided into rectangles, and every
// corner of one is a vertex of all the faces that pass it, so that faces meet edge to edge.
#include "planner/files/cutter/solid.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

static_assert(std::endian::native == std::endian::little, "STL is little-endian");

enum SolidLevel : std::uint8_t { kWellLevel, kChannelLevel, kWallLevel, kNoLevel };

// Columns and rows alternate between the middle of a cell and the strip of clearance between two
// cells, which is as low as the lowest cell that it touches. The margin lies around them.
class LevelMap {
 public:
  LevelMap(const Board& board, const CutSettings& settings)
      : board_(board), x_mm_(Lines(board.width, settings)), y_mm_(Lines(board.height, settings)) {}

  [[nodiscard]] int Columns() const { return static_cast<int>(x_mm_.size()) - 1; }
  [[nodiscard]] int Rows() const { return static_cast<int>(y_mm_.size()) - 1; }
  [[nodiscard]] double X_mm(Cell node) const { return x_mm_[node.x]; }
  [[nodiscard]] double Y_mm(Cell node) const { return y_mm_.back() - y_mm_[node.y]; }

  [[nodiscard]] SolidLevel At(Cell patch) const {
    if (patch.x < 0 || patch.y < 0 || patch.x >= Columns() || patch.y >= Rows()) return kNoLevel;
    SolidLevel lowest = kWallLevel;
    for (int y = patch.y / 2 - 1; y < (patch.y + 1) / 2; ++y) {
      for (int x = patch.x / 2 - 1; x < (patch.x + 1) / 2; ++x) {
        if (board_.IsOutlet({x, y})) return kWellLevel;
        if (!board_.IsWall({x, y})) lowest = kChannelLevel;
      }
    }
    return lowest;
  }

 private:
  static std::vector<double> Lines(int cells, const CutSettings& settings) {
    std::vector<double> lines_mm = {0};
    for (int line = 0; line <= cells; ++line) {
      const double at_mm = settings.margin_mm + line * settings.tile_mm;
      lines_mm.push_back(at_mm - settings.clearance_mm / 2);
      lines_mm.push_back(at_mm + settings.clearance_mm / 2);
    }
    lines_mm.push_back(2 * settings.margin_mm + cells * settings.tile_mm);
    return lines_mm;
  }

  const Board& board_;
  std::vector<double> x_mm_;
  std::vector<double> y_mm_;
};

struct Terrace {
  Cell first;  // The nodes at its top left and bottom right.
  Cell last;
  SolidLevel level;
};

[[noreturn]] void RefuseLargeSolid() {
  throw InputError(
      fmt::format("the maze is past the limit for STL of {} cells a side and {} "
                  "triangles; use a smaller one",
                  kMaxSolidSide, kMaxSolidTriangles));
}

// A run of one level carries on the terrace above it if that is exactly as wide.
std::vector<Terrace> FindTerraces(const LevelMap& map) {
  std::vector<Terrace> terraces;
  std::vector<std::size_t> latest_at(map.Columns(), 0);
  for (int y = 0; y < map.Rows(); ++y) {
    for (int x = 0, end = 0; x < map.Columns(); x = end) {
      const SolidLevel level = map.At({x, y});
      while (map.At({end, y}) == level) ++end;
      Terrace* const above = y > 0 ? &terraces[latest_at[x]] : nullptr;
      if (above != nullptr && above->first.x == x && above->last == Cell{end, y} &&
          above->level == level) {
        ++above->last.y;
      } else {
        latest_at[x] = terraces.size();
        terraces.push_back({{x, y}, {end, y + 1}, level});
      }
    }
    if (2 * terraces.size() > kMaxSolidTriangles) RefuseLargeSolid();
  }
  return terraces;
}

class SolidWriter {
 public:
  SolidWriter(const LevelMap& map, const SolidHeights& heights)
      : map_(map),
        z_mm_{heights.floor_mm, heights.floor_mm + heights.well_mm, heights.Total_mm()},
        is_vertex_(static_cast<std::size_t>(map.Columns() + 1) * (map.Rows() + 1)) {}

  std::string Write() {
    stl_ = "tiltd maze, in millimetres";
    stl_.resize(kTitleBytes + sizeof count_, ' ');
    const std::vector<Terrace> terraces = FindTerraces(map_);
    for (const Terrace& terrace : terraces) {
      for (const Cell corner : Corners(terrace)) is_vertex_[IndexOf(corner)] = true;
    }
    for (const Terrace& terrace : terraces) {
      const std::vector<Cell> rim = Rim(terrace);
      AddFlat(terrace, rim, z_mm_[terrace.level]);
      AddSides(rim, terrace.level);
    }
    const Terrace whole{{0, 0}, {map_.Columns(), map_.Rows()}, kNoLevel};
    std::vector<Cell> underside = Rim(whole);
    std::reverse(underside.begin(), underside.end());
    AddFlat(whole, underside, 0);
    std::memcpy(&stl_[kTitleBytes], &count_, sizeof count_);
    return std::move(stl_);
  }

 private:
  using Vertex = std::array<float, 3>;
  static constexpr std::size_t kTitleBytes = 80;

  // Anticlockwise from above.
  static std::array<Cell, 4> Corners(const Terrace& terrace) {
    const auto [first, last, level] = terrace;
    return {first, {first.x, last.y}, last, {last.x, first.y}};
  }
  static Cell Heading(Cell from, Cell to) {
    return {std::clamp(to.x - from.x, -1, 1), std::clamp(to.y - from.y, -1, 1)};
  }
  [[nodiscard]] std::size_t IndexOf(Cell node) const {
    return static_cast<std::size_t>(node.y) * (map_.Columns() + 1) + node.x;
  }
  [[nodiscard]] Vertex At(Cell node, double z_mm) const {
    return {static_cast<float>(map_.X_mm(node)), static_cast<float>(map_.Y_mm(node)),
            static_cast<float>(z_mm)};
  }

  [[nodiscard]] std::vector<Cell> Rim(const Terrace& terrace) const {
    const std::array<Cell, 4> corners = Corners(terrace);
    std::vector<Cell> rim;
    for (std::size_t side = 0; side < corners.size(); ++side) {
      const Cell end = corners[(side + 1) % corners.size()];
      for (Cell node = corners[side]; node != end; node = node + Heading(node, end)) {
        if (is_vertex_[IndexOf(node)]) rim.push_back(node);
      }
    }
    return rim;
  }

  void AddFlat(const Terrace& terrace, const std::vector<Cell>& rim, double z_mm) {
    if (rim.size() == 4) {
      return AddQuad(At(rim[0], z_mm), At(rim[1], z_mm), At(rim[2], z_mm), At(rim[3], z_mm));
    }
    const Vertex first = At(terrace.first, z_mm);
    const Vertex last = At(terrace.last, z_mm);
    const Vertex middle = {(first[0] + last[0]) / 2, (first[1] + last[1]) / 2, first[2]};
    for (std::size_t index = 0; index < rim.size(); ++index) {
      AddTriangle(middle, At(rim[index], z_mm), At(rim[(index + 1) % rim.size()], z_mm));
    }
  }

  // Down to each lower neighbour, a level at a time.
  void AddSides(const std::vector<Cell>& rim, SolidLevel level) {
    for (std::size_t index = 0; index < rim.size(); ++index) {
      const Cell from = rim[index];
      const Cell to = rim[(index + 1) % rim.size()];
      const auto add = [&](double low_mm, double high_mm) {
        AddQuad(At(from, low_mm), At(to, low_mm), At(to, high_mm), At(from, high_mm));
      };
      const Cell heading = Heading(from, to);
      const SolidLevel outside = map_.At(
          from + Cell{std::min(0, heading.x - heading.y), std::min(0, heading.x + heading.y)});
      if (outside == kNoLevel) add(0, z_mm_[level]);
      for (int low = outside; low < level; ++low) add(z_mm_[low], z_mm_[low + 1]);
    }
  }

  void AddQuad(const Vertex& a, const Vertex& b, const Vertex& c, const Vertex& d) {
    AddTriangle(a, b, c);
    AddTriangle(a, c, d);
  }

  void AddTriangle(const Vertex& a, const Vertex& b, const Vertex& c) {
    if (++count_ > kMaxSolidTriangles) RefuseLargeSolid();
    Vertex normal{};  // Every face lies across an axis.
    for (std::size_t axis = 0; axis < normal.size(); ++axis) {
      const std::size_t u = (axis + 1) % 3;
      const std::size_t v = (axis + 2) % 3;
      const float cross = (b[u] - a[u]) * (c[v] - a[v]) - (b[v] - a[v]) * (c[u] - a[u]);
      if (a[axis] == b[axis] && a[axis] == c[axis]) normal[axis] = std::copysign(1.0F, cross);
    }
    const std::array facet = {normal, a, b, c};
    stl_.append(reinterpret_cast<const char*>(facet.data()), sizeof facet).append(2, '\0');
  }

  const LevelMap& map_;
  std::array<double, 3> z_mm_;
  std::vector<bool> is_vertex_;
  std::string stl_;
  std::uint32_t count_ = 0;
};

}  // namespace

double LeastSolidClearance_mm(double tile_mm) {
  constexpr double kFinerThanAnyPrinter_mm = 0.005;
  constexpr double kOfTile = 0.002;  // What STL's seven digits can tell apart on the largest maze.
  return std::clamp(kFinerThanAnyPrinter_mm, kOfTile * tile_mm, tile_mm / 10);
}

std::string FormatSolidStl(const Board& board, CutSettings settings, const SolidHeights& heights) {
  settings.kerf_mm = 0;
  settings.clearance_mm = std::max(settings.clearance_mm, LeastSolidClearance_mm(settings.tile_mm));
  CheckCutSettings(settings);
  if (std::max(board.width, board.height) > kMaxSolidSide) RefuseLargeSolid();
  const LevelMap map(board, settings);
  return SolidWriter(map, heights).Write();
}

}  // namespace tiltd
