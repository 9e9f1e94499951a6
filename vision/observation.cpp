#include "vision/observation.hpp"

namespace tiltd {
namespace {

struct ViewWords {
  std::string_view name;
  std::string_view explanation;
};

// In the order of the enumeration.
constexpr std::array<ViewWords, 5> kViewWords = {{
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

}  // namespace tiltd
