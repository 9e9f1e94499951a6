// Names the parts of a drawing in messages, so that they can be found in the file or on the screen.
#pragma once

#include "planner/files/cutter/reading/sheet_cells.hpp"

namespace tiltd {

// A list, with a line for each of the first few.
std::string DescribeStrays(const VectorDrawing& drawing, const SheetCells& fit);
std::string DescribeOutlines(const VectorDrawing& drawing,
                             const std::vector<const DrawnOutline*>& outlines);

// Separated by commas, and shortened if there are many.
std::string ShortList(const std::vector<std::string>& names);

}  // namespace tiltd
