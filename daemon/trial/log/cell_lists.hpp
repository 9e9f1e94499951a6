// The cells of an event, as the end of a sentence. Each is empty without cells.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/model/grid.hpp"

namespace tiltd {

// Such as "; put a tile at (3,4) (3,5)".
std::string ListCells(std::string_view label, const std::vector<Cell>& cells);

// Such as "; missing at (3,4) (3,5); unexpected at (1,1)".
std::string DescribeCells(const std::vector<Cell>& missing, const std::vector<Cell>& unexpected);

}  // namespace tiltd
