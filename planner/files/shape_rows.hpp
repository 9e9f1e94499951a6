// What the readers of drawings, matrices and pictures share: symbols and the final checks.
#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxShapeTiles = 10'000'000;
inline constexpr int kLargestShownShape = 120;  // Cells a side that a terminal is given.

// Whether one character stands for a tile or for none; nothing if it is neither.
std::optional<bool> IsTileSymbol(std::string_view symbol);

void CheckShapeTileCount(std::size_t tiles, const Origin& origin);

// The refusal of a shape that is not one piece. It has the tiles, since they can be joined.
class ShapeInPieces : public InputError {
 public:
  ShapeInPieces(const Origin& origin, const std::string& message, Shape pieces)
      : InputError(origin, message), pieces_(std::make_shared<Shape>(std::move(pieces))) {}

  [[nodiscard]] const Shape& pieces() const { return *pieces_; }

 private:
  std::shared_ptr<const Shape> pieces_;  // An exception must copy without failing.
};

// Gathers tiles in reading order, and remembers their lines for messages.
struct ShapeTiles {
  std::vector<Cell> cells;
  std::vector<int> row_lines;  // Empty for a picture or a list of cells.

  void Add(Cell cell, const Origin& origin);
  // Refuses an empty or disconnected shape, with `hint` after the message.
  Shape Finish(const Origin& origin, std::string_view hint = "");
};

}  // namespace tiltd
