#include "daemon/trial/rig_file/fit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "daemon/trial/rig_file/open_rig.hpp"

namespace tiltd {
namespace {

// How many times the board goes into a rectangle, upright or turned.
double LargestScale(const Board& board, double width, double height) {
  return std::max(std::min(width / board.width, height / board.height),
                  std::min(height / board.width, width / board.height));
}

}  // namespace

Fit MeasureFit(const Board& board, const RigSettings& rig) {
  const WorkspaceSettings& room = rig.workspace;
  const auto [width_px, height_px, fps] = CameraFormatOf(rig);
  Fit fit{board.width * room.tile_mm, board.height * room.tile_mm,
          LargestScale(board, width_px, height_px)};
  fit.fits_workspace = LargestScale(board, room.width_mm, room.length_mm) >= room.tile_mm - 1e-9;
  fit.fits_camera = fit.pixels_per_cell >= kLeastPixelsPerCell;
  fit.description = fmt::format(
      "Maze: {}x{} cells, {:g}x{:g} mm, up to {:.1f} pixels per cell{}", board.width, board.height,
      fit.width_mm, fit.height_mm, fit.pixels_per_cell,
      fit.fits_workspace && fit.fits_camera ? "; it fits the workspace and the camera" : "");
  const std::string_view leeway = rig.is_virtual() ? " (the virtual rig grows to fit it)" : "";
  if (!fit.fits_workspace) {
    fit.warnings.push_back(fmt::format(
        "the maze does not fit the {:g}x{:g} mm workspace{}; use fewer copies or smaller tiles",
        room.width_mm, room.length_mm, leeway));
  }
  if (!fit.fits_camera) {
    fit.warnings.push_back(fmt::format(
        "the {}x{} camera gives the maze under the {:g} pixels per cell that tracking needs{}; "
        "use fewer copies or a finer camera",
        width_px, height_px, kLeastPixelsPerCell, leeway));
  }
  return fit;
}

Json FitJson(const Fit& fit) {
  return {{"width_mm", fit.width_mm},
          {"height_mm", fit.height_mm},
          {"pixels_per_cell", std::round(fit.pixels_per_cell * 100) / 100},
          {"fits_workspace", fit.fits_workspace},
          {"fits_camera", fit.fits_camera}};
}

}  // namespace tiltd
