#include "vision/observation.hpp"

#include <fmt/core.h>

namespace tiltd {
namespace {

struct ViewWords {
  std::string_view name;
  std::string_view explanation;
};

// In the order of the enumeration.
constexpr std::array<ViewWords, 6> kViewWords = {{
    {"found", "the maze is in view"},
    {"no-maze",
     "no maze is in view; check the light, the focus and that nothing covers the workspace"},
    {"wrong-maze",
     "the walls in view are not the plan's; check the maze, and that all of it is in the picture "
     "at 5 pixels per cell or more"},
    {"ambiguous",
     "the maze fits the picture in more than one way; load the tiles as planned, or give "
     "'vision.orientation' or 'vision.corners_px' in the rig file"},
    {"needs-colour",
     "the picture is grey, but the rig file names colours; use a colour camera, or remove the "
     "colours under 'vision'"},
    {"misplaced",
     "the maze lies otherwise than vision.orientation or vision.corners_px says; lay it as the "
     "calibration plate lay, or correct the rig file"},
}};

}  // namespace

std::optional<double> Observation::CoverOf(Cell cell) const {
  const auto cover = std::ranges::lower_bound(covers, cell, std::less(), &CellCover::cell);
  if (cover != covers.end() && cover->cell == cell) return cover->share;
  return HasView() && !IsHidden(cell) ? std::optional(0.0) : std::nullopt;
}

bool Observation::IsSuspect(Cell cell) const {
  const auto cover = std::ranges::lower_bound(covers, cell, std::less(), &CellCover::cell);
  return cover != covers.end() && cover->cell == cell && cover->is_suspect;
}

std::string_view Name(View view) { return kViewWords[static_cast<int>(view)].name; }

std::string_view Explain(View view) { return kViewWords[static_cast<int>(view)].explanation; }

std::string ExplainMissing(int tiles) {
  return fmt::format(
      "{} missing: fewer are seen than were loaded or seen before. If {} in the maze, take a "
      "picture of the maze empty, and check the light with 'tiltd doctor --plan'",
      tiles == 1 ? "1 tile is" : fmt::format("{} tiles are", tiles),
      tiles == 1 ? "it is" : "they are");
}

}  // namespace tiltd
