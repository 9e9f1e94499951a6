// Numbers above the columns of a table, and numbers or words before its rows.
#pragma once

#include "planner/files/matrices/value_table.hpp"

namespace tiltd {

// Moves the matrix's corner past them, with a note. `largest_number` is the largest that is a cell.
void SkipTableLabels(WrittenMatrix& matrix, int largest_number, const std::string& file,
                     std::vector<std::string>& notes);

}  // namespace tiltd
