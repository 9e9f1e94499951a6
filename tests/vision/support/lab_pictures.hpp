// Pictures of the kinds that a lab's camera gives, each with the same maze before it was loaded.
#pragma once

#include "tests/vision/support/painter.hpp"

namespace tiltd {

inline constexpr std::array<std::string_view, 8> kLabKinds = {
    "shiny", "glint", "clear", "wide", "parallax", "meniscus", "bubbles", "chain"};
// Those that no kind above has: pale tiles, rings, white tiles, and tiles that differ in colour
// only.
inline constexpr std::array<std::string_view, 5> kOtherKinds = {"pale", "ring", "white", "tinted",
                                                                "pegs"};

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
