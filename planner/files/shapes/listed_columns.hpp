// A list of cells that has further columns, such as a colour or a note.
#pragma once

#include <optional>
#include <string>

#include "planner/files/matrices/captions.hpp"

namespace tiltd {

// The same lines with only each cell's row and column, in that order and parted by a comma. Nothing
// unless the headings name those two among others.
std::optional<std::string> KeepRowAndColumn(const CaptionedText& body);

}  // namespace tiltd
