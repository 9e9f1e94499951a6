#include "tests/vision/support/loose_tiles.hpp"

#include <algorithm>
#include <numbers>

namespace tiltd {
namespace {

Point SideOf(const PaintedTile& tile) {
  const double angle = tile.angle_deg * std::numbers::pi / 180;
  return {std::cos(angle), std::sin(angle)};
}

bool Overlap(const PaintedTile& a, const PaintedTile& b) {
  if (Length(a.at - b.at) > 1.5) return false;
  const double reach =
      0.5 + (std::abs(Dot(SideOf(a), SideOf(b))) + std::abs(Cross(SideOf(a), SideOf(b)))) / 2;
  return std::ranges::all_of(std::array{SideOf(a), SideOf(b)}, [&](Point side) {
    return std::max(std::abs(Dot(side, a.at - b.at)), std::abs(Cross(side, a.at - b.at))) < reach;
  });
}

bool IsInChannel(const Board& board, const PaintedTile& tile, double setback_cells) {
  const Point side = SideOf(tile);
  for (int index = 0; index < 25; ++index) {
    const int row = index / 5;
    const Point point =
        tile.at + side * ((index % 5 - 2) * 0.249) + Point{-side.y, side.x} * ((row - 2) * 0.249);
    const auto is_open = [&](Point way) {
      const Point near = point + way * setback_cells;
      return !board.IsWall({cvRound(near.x), cvRound(near.y)});
    };
    const std::array<Point, 8> ways = {
        {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {0.7, 0.7}, {-0.7, 0.7}, {0.7, -0.7}, {-0.7, -0.7}}};
    if (std::ranges::none_of(ways, is_open)) return false;
  }
  return true;
}

}  // namespace

LoosePart Chain(int length, double angle_deg) {
  LoosePart chain{.angle_deg = angle_deg};
  for (int x = 1; x < length; ++x) chain.cells.push_back({x, 0});
  return chain;
}

LoosePart RandomPart(Random& random, int tiles) {
  LoosePart part{.angle_deg = random.Uniform(-45, 45)};
  while (std::ssize(part.cells) < tiles) {
    const Cell from = part.cells[random.Between(0, std::ssize(part.cells) - 1)];
    const Cell next = from + Offset(kAllMoves[random.Between(0, 3)]);
    if (std::ranges::count(part.cells, next) == 0) part.cells.push_back(next);
  }
  return part;
}

void DropPart(const Board& board, const LoosePart& part, Point pull, double setback_cells,
              Random& random, std::vector<PaintedTile>& tiles) {
  const Point side = SideOf({.angle_deg = part.angle_deg});
  const auto tile_at = [&](Point origin, Cell cell) {
    return PaintedTile{.at = origin + side * cell.x + Point{-side.y, side.x} * cell.y,
                       .angle_deg = part.angle_deg};
  };
  const auto fits = [&](Point origin) {
    return std::ranges::all_of(part.cells, [&](Cell cell) {
      const PaintedTile tile = tile_at(origin, cell);
      return IsInChannel(board, tile, setback_cells) &&
             std::ranges::none_of(tiles, [&](const auto& other) { return Overlap(tile, other); });
    });
  };
  for (int attempt = 0; attempt < 2000; ++attempt) {
    Point origin{random.Uniform(0, board.width), random.Uniform(0, board.height)};
    if (!fits(origin)) continue;
    while (Length(pull) > 0 && fits(origin + pull * 0.04)) origin = origin + pull * 0.04;
    for (const Cell cell : part.cells) tiles.push_back(tile_at(origin, cell));
    return;
  }
}

}  // namespace tiltd
