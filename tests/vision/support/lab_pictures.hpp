// Pictures of the kinds that a lab's camera gives, each with the same maze before it was loaded.
#pragma once

#include "tests/vision/support/painter.hpp"

namespace tiltd {

inline constexpr std::array<std::string_view, 8> kLabKinds = {
    "shiny", "glint", "clear", "wide", "parallax", "meniscus", "bubbles", "chain"};
// Other looks of the tiles, the floor and the walls, and tall walls that are seen from above.
inline constexpr std::array<std::string_view, 8> kOtherKinds = {
    "pale", "ring", "white", "tinted", "rim_glint", "pegs", "thin_clear", "from_above"};

struct LabPicture {
  Board plan;  // It loads as many tiles as the picture shows, elsewhere.
  Style style;
  std::vector<PaintedTile> tiles;
  cv::Mat picture;
  cv::Mat empty;
  bool are_all_in_sight = true;
};

LabPicture DrawLabPicture(std::string_view kind, int seed);

}  // namespace tiltd
