// Decides what a table of values is: a matrix of 0 and 1, or a list of cells.
#pragma once

#include <string>
#include <vector>

#include "planner/files/matrices/value_table.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

extern const CellLegend kShapeLegend;

Shape ShapeOfMatrix(const WrittenMatrix& matrix, const Origin& origin,
                    std::vector<std::string>& notes);

}  // namespace tiltd
