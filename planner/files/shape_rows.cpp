#include "planner/files/shape_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "planner/base/disjoint_sets.hpp"
#include "planner/model/neighbours.hpp"

namespace tiltd {
namespace {

constexpr auto kAsciiSymbols = [] {
  std::array<std::optional<bool>, 256> meanings;
  for (const char symbol : std::string_view("#xXrRbB1*@")) meanings[symbol] = std::optional(true);
  for (const char symbol : std::string_view(".0_-")) meanings[symbol] = std::optional(false);
  return meanings;
}();
constexpr std::array<std::string_view, 11> kWideTiles = {"█", "■", "▓", "▒",    "◼",   "▪",
                                                         "●", "×", "⬛", "🟥", "🟦"};
constexpr std::array<std::string_view, 6> kWideGaps = {"·", "□", "░", "◻", "▫", "⬜"};

// Marks the tiles at which two pieces meet corner to corner. Empty for a large shape.
std::string DrawPieces(const Shape& shape, DisjointSets& pieces) {
  if (std::max(shape.width, shape.height) > kLargestShownShape) return "";
  std::vector<std::string> rows = DrawShape(shape);
  bool has_corner = false;
  for (int tile = 0; tile < std::ssize(shape.cells); ++tile) {
    const Cell cell = shape.cells[tile];
    for (const Cell corner : {cell + Cell{-1, 1}, cell + Cell{1, 1}}) {
      const auto other = std::lower_bound(shape.cells.begin(), shape.cells.end(), corner);
      if (other == shape.cells.end() || *other != corner) continue;
      if (pieces.Find(tile) == pieces.Find(other - shape.cells.begin())) continue;
      rows[cell.y][cell.x] = rows[corner.y][corner.x] = 'X';
      has_corner = true;
    }
  }
  std::string text;
  for (const std::string& row : rows) text.append("\n  ").append(row);
  if (has_corner) text += "\nAt each X, pieces touch only at a corner, where tiles do not bond.";
  return text;
}

}  // namespace

std::optional<bool> IsTileSymbol(std::string_view symbol) {
  if (symbol.size() == 1) return kAsciiSymbols[static_cast<unsigned char>(symbol[0])];
  if (std::find(kWideTiles.begin(), kWideTiles.end(), symbol) != kWideTiles.end()) return true;
  if (std::find(kWideGaps.begin(), kWideGaps.end(), symbol) != kWideGaps.end()) return false;
  return std::nullopt;
}

void CheckShapeTileCount(std::size_t tiles, const Origin& origin) {
  if (tiles > kMaxShapeTiles) {
    throw InputError(origin, fmt::format("the shape is past the limit of {} tiles; make it smaller",
                                         kMaxShapeTiles));
  }
}

void ShapeTiles::Add(Cell cell, const Origin& origin) {
  constexpr std::size_t kManyTiles = 1 << 20;
  CheckShapeTileCount(cells.size() + 1, origin);
  // Memory that is never touched costs nothing, and copying a large shape does.
  if (cells.size() == kManyTiles) cells.reserve(kMaxShapeTiles);
  cells.push_back(cell);
}

Shape ShapeTiles::Finish(const Origin& origin, std::string_view hint) {
  if (cells.empty()) {
    throw InputError(origin, fmt::format("the shape is empty; give it at least one tile{}", hint));
  }
  int pieces = static_cast<int>(cells.size());
  DisjointSets sets(cells.size());
  ForEachTouchingPair(
      pieces, [&](int index) { return cells[index]; },
      [&](int a, int b) { pieces -= sets.Join(a, b) ? 1 : 0; });
  if (pieces == 1) return MakeShape(std::move(cells));
  int stray = 0;
  while (sets.Find(stray) == 0) ++stray;
  const Cell cell = cells[stray];
  const std::string message = fmt::format(
      "the shape is not connected: it has {} pieces, and the second starts in row {}, column {}; "
      "join them along tile edges{}",
      pieces, cell.y + 1, cell.x + 1, hint);
  Shape shape = MakeShape(std::move(cells));
  const std::string drawing = DrawPieces(shape, sets);
  throw ShapeInPieces({origin.file, row_lines.empty() ? 0 : row_lines[cell.y]}, message + drawing,
                      std::move(shape));
}

}  // namespace tiltd
