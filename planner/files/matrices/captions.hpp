// Titles, labels and headings around a table or a drawing.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/files/matrices/value_table.hpp"

namespace tiltd {

struct CaptionedText {
  std::string_view text;  // What lies between the captions.
  Origin origin;
  std::string_view headings;  // The caption or comment just above it.
};

// Each line that is left out gets a note, since it could have been meant as cells.
CaptionedText SkipCaptions(std::string_view text, const Origin& origin, const CellLegend& legend,
                           std::vector<std::string>& notes);

}  // namespace tiltd
