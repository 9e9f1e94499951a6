// Reads the built-in calibration plate.
#include "daemon/commissioning/calibration/plate.hpp"

#include "planner/files/plan_file.hpp"

namespace tiltd {

std::string_view CalibrationPlateText();

Plan CalibrationPlate() { return ParsePlan(CalibrationPlateText(), "calibration-plate.yaml"); }

int RoomReach_cells(const Board& plate) {
  const Cell middle = plate.tiles.front().cell;
  int reach = 0;
  while (!plate.IsWall({middle.x + reach + 1, middle.y})) ++reach;
  return reach;
}

}  // namespace tiltd
