// The calibration plate: config/examples/calibration-plate.yaml, built into the program.
#pragma once

#include "planner/model/plan.hpp"

namespace tiltd {

// Its one tile stands in the middle of a square room.
Plan CalibrationPlate();

// How far that tile can go each way.
int RoomReach_cells(const Board& plate);

}  // namespace tiltd
