// What the readers of drawings, matrices and pictures share: symbols, rows and the final checks.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

inline constexpr std::size_t kMaxShapeTiles = 10'000'000;
inline constexpr int kMaxShapeLines = 4'000'000;

// Whether one character stands for a tile or for none; nothing if it is neither.
std::optional<bool> IsTileSymbol(std::string_view symbol);

// Walks the lines that are neither blank nor a comment.
class ShapeRows {
 public:
  ShapeRows(std::string_view text, Origin origin);

  // Without the blanks at its end.
  std::optional<std::string_view> Next();
  [[nodiscard]] const Origin& origin() const { return origin_; }

 private:
  std::string_view rest_;
  Origin origin_;
  int count_ = 0;
};

// Gathers tiles in reading order, and remembers their lines for messages.
struct ShapeTiles {
  std::vector<Cell> cells;
  std::vector<int> row_lines;  // Empty for a picture.

  void Add(Cell cell, const Origin& origin);
  // Refuses an empty or disconnected shape, with `hint` after the message.
  Shape Finish(const Origin& origin, std::string_view hint = "");
};

}  // namespace tiltd
