// Whether a maze fits a rig's workspace and camera.
#pragma once

#include <string>
#include <vector>

#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/base/json.hpp"
#include "planner/model/board.hpp"

namespace tiltd {

inline constexpr double kLeastPixelsPerCell = 5;

struct Fit {
  double width_mm = 0;
  double height_mm = 0;
  double pixels_per_cell = 0;  // With the maze filling the frame, turned whichever way is better.
  bool fits_workspace = false;
  bool fits_camera = false;
  std::string description;
  std::vector<std::string> warnings;
};

Fit MeasureFit(const Board& board, const RigSettings& rig);

Json FitJson(const Fit& fit);

}  // namespace tiltd
