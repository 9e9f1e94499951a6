#include "daemon/commissioning/doctor/maze_checks.hpp"

#include <fmt/core.h>

#include "vision/diagnosis.hpp"

namespace tiltd {
namespace {

constexpr double kLeastPixelsPerCell = 5;
constexpr double kAmplePixelsPerCell = 6;
constexpr double kLeastWallContrast = 25;
constexpr double kAmpleWallContrast = 60;
constexpr double kMostGlaredShare = 0.02;
constexpr double kHarmlessBlindStrip_cells = 0.35;
constexpr double kWidestBlindStrip_cells = 0.8;  // Beyond it, a tile by the wall cannot be placed.

Finding Graded(std::string check, bool is_good, bool is_usable, const std::string& found,
               std::string_view remedy) {
  if (is_good) return {std::move(check), Health::kGood, found};
  return {std::move(check), is_usable ? Health::kWarning : Health::kFailed,
          fmt::format("{}. {}", found, remedy)};
}

void CheckQuality(const PictureQuality& quality, const ReportFinding& report) {
  const double pixels = quality.least_pixels_per_cell;
  report(Graded("resolution", pixels >= kAmplePixelsPerCell - 0.05, pixels >= kLeastPixelsPerCell,
                fmt::format("{:.1f} pixels per cell", pixels),
                fmt::format("Zoom in {:.1f} times, or raise camera.width_px and camera.height_px",
                            kAmplePixelsPerCell / pixels + 0.05)));
  report(Graded("contrast", quality.contrast >= kAmpleWallContrast,
                quality.contrast >= kLeastWallContrast,
                fmt::format("walls and floor differ by {:.0f} grey levels", quality.contrast),
                "Add light from behind the maze, raise camera.shutter_ms, focus the lens, or cut "
                "the maze from opaque black stock"));
  report(Graded("glare", quality.glared_cells <= kMostGlaredShare * quality.free_cells, true,
                fmt::format("{} of {} free cells are white or beside a wall that shines",
                            quality.glared_cells, quality.free_cells),
                "Shade the maze from lamps on the camera's side, put a diffuser before the light, "
                "or lower camera.shutter_ms"));
  const double blind = quality.blind_strip_cells;
  report(Graded("wall-height", blind <= kHarmlessBlindStrip_cells, blind <= kWidestBlindStrip_cells,
                fmt::format("walls hide up to {:.2f} cell of the floor", blind),
                fmt::format("Centre the camera on the maze and move it {:.1f} times as far away, "
                            "or cut the maze from stock that is as much thinner",
                            blind / kHarmlessBlindStrip_cells + 0.05)));
}

}  // namespace

Observation CheckMaze(const cv::Mat& picture, const Board& board, const VisionSettings& vision,
                      const ReportFinding& report) {
  Observation seen = Tracker(board, vision).Track(picture);
  if (!seen.HasView()) {
    report({"maze", Health::kFailed,
            fmt::format("{}{}", Explain(seen.view),
                        seen.near_miss ? ". With -o FILE.png, a picture shows where" : "")});
    return seen;
  }
  report(Graded("maze", seen.hidden.empty(), true,
                fmt::format("found, {}; tiles: {}, hidden cells: {}", Name(seen.orientation),
                            seen.tiles.size(), seen.hidden.size()),
                "With -o FILE.png, a picture shows which; clear them of bubbles, dirt and glare"));
  CheckQuality(MeasurePicture(ViewOf(picture, vision), board, seen), report);
  return seen;
}

}  // namespace tiltd
