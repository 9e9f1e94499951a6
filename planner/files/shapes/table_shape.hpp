// Decides what a table of values is: a matrix of 0 and 1, or a list of cells.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/files/shapes/value_table.hpp"
#include "planner/model/shape.hpp"

namespace tiltd {

// What the text around the values says of them.
struct TableForm {
  std::string_view headings;
  bool has_empty_cells = false;  // Its separators can show one, so rows may end early.
  bool is_code = false;          // Then it has no numbered rows or columns.
  bool has_tuples = false;       // Its rows are in round brackets.
  bool transposed = false;
};

Shape ShapeOfTable(const ValueTable& table, const TableForm& form, const Origin& origin,
                   std::vector<std::string>& notes);

}  // namespace tiltd
