// Titles, labels and headings above a table or a drawing.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "planner/base/errors.hpp"

namespace tiltd {

struct CaptionedText {
  std::string_view text;  // What follows the captions.
  Origin origin;
  std::string_view headings;  // The last caption or comment.
};

// Each line that is left out gets a note, since it could have been meant as tiles.
CaptionedText SkipCaptions(std::string_view text, const Origin& origin,
                           std::vector<std::string>& notes);

}  // namespace tiltd
