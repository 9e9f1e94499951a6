// A set of cells up to translation.
#pragma once

#include <string>
#include <vector>

#include "planner/model/grid.hpp"

namespace tiltd {

// Made by MakeShape: the cells are distinct, in reading order, and touch both axes.
struct Shape {
  std::vector<Cell> cells;
  int width = 0;
  int height = 0;

  friend bool operator==(const Shape&, const Shape&) = default;
};

Shape MakeShape(std::vector<Cell> cells);

// Whether the shape is one piece, joined along edges. An empty shape is not.
bool IsConnected(const Shape& shape);

// Rows of '#' and '.'.
std::vector<std::string> DrawShape(const Shape& shape);

}  // namespace tiltd
