// Reads tiles of any look as differences from a bright floor.
#pragma once

#include <memory>

#include "vision/detection/coverage.hpp"
#include "vision/settings.hpp"

namespace tiltd {

std::unique_ptr<CellReader> MakeGreyReader(const CellGrid& grid, TileOutline outline);

}  // namespace tiltd
