#include "planner/physics/cut_walls.hpp"

#include <algorithm>

#include "planner/files/cutter/outlines.hpp"

namespace tiltd {
namespace {

// Keeps the two faces of a thin wall, or of a narrow channel, from crossing.
constexpr double kMostFaceShift_tiles = 0.48;
constexpr double kMostBevelOfFace = 0.4;
constexpr double kThinnestFilm_tiles = 0.02;

std::vector<Vec2> CutOutline(const GridLoop& loop, const PhysicsSettings& settings, double tile_mm,
                             Random& random) {
  const std::size_t count = loop.corners.size();
  // Face i runs from corner i to the next.
  std::vector<Vec2> headings;
  std::vector<Vec2> shifts;
  for (std::size_t face = 0; face < count; ++face) {
    const Vec2 run = ToVec2(loop.corners[(face + 1) % count] - loop.corners[face]);
    const Vec2 heading = headings.emplace_back(run * (1 / Length(run)));
    const double shift =
        settings.clearance_tiles / 2 + Scatter(random, settings.cut_scatter_mm / tile_mm);
    shifts.push_back(Vec2{heading.y, -heading.x} *
                     std::clamp(shift, -kMostFaceShift_tiles, kMostFaceShift_tiles));
  }
  const auto corner = [&](std::size_t index) {
    return ToVec2(loop.corners[index % count]) - Vec2{0.5, 0.5} + shifts[index % count] +
           shifts[(index + count - 1) % count];
  };
  std::vector<Vec2> outline;
  for (std::size_t index = 0; index < count; ++index) {
    const std::size_t before = (index + count - 1) % count;
    const Vec2 at = corner(index);
    const double shorter = std::min(Length(at - corner(before)), Length(at - corner(index + 1)));
    const double bevel = std::min(settings.bevel_tiles, kMostBevelOfFace * shorter);
    const bool juts = Cross(headings[before], headings[index]) < 0;
    if (juts && bevel >= kLeastBevel_tiles) {
      outline.push_back(at - headings[before] * bevel);
      outline.push_back(at + headings[index] * bevel);
    } else {
      outline.push_back(at);
    }
  }
  return outline;
}

// Lowers each open cell's width to the length of the run of open cells that it lies in.
void NarrowToRuns(const Board& board, Cell along, std::vector<int>& widths) {
  for (int y = 0; y < board.height; ++y) {
    for (int x = 0; x < board.width; ++x) {
      const Cell first{x, y};
      if (!board.IsWall(first - along)) continue;
      int run = 0;
      while (!board.IsWall(first + along * run)) ++run;
      for (int index = 0; index < run; ++index) {
        int& width = widths[board.IndexOf(first + along * index)];
        width = width == 0 ? run : std::min(width, run);
      }
    }
  }
}

}  // namespace

double Scatter(Random& random, double deviation) {
  constexpr double kMostDeviations = 3;
  return deviation * std::clamp(random.Normal(), -kMostDeviations, kMostDeviations);
}

std::vector<std::vector<Vec2>> CutWalls(const Board& board, const PhysicsSettings& settings,
                                        double tile_mm, Random& random) {
  std::vector<std::vector<Vec2>> outlines;
  for (const GridLoop& loop :
       TraceOpenings(board, [](Ground ground) { return ground != Ground::kWall; })) {
    outlines.push_back(CutOutline(loop, settings, tile_mm, random));
  }
  return outlines;
}

// The oil between a tile and a wall is sheared, with a force that goes as one over the gap.
std::vector<double> ChannelDrags(const Board& board, const PhysicsSettings& settings) {
  std::vector<int> widths(board.ground.size());
  NarrowToRuns(board, {1, 0}, widths);
  NarrowToRuns(board, {0, 1}, widths);
  std::vector<double> drags;
  drags.reserve(widths.size());
  for (const int width : widths) {
    const double gap = std::max(width, 1) - 1 + settings.clearance_tiles;
    drags.push_back(1 + settings.wall_drag_tiles / std::max(gap, kThinnestFilm_tiles));
  }
  return drags;
}

}  // namespace tiltd
