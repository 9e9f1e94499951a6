// Reads tiles of any look as differences from a bright floor.
#pragma once

#include <memory>

#include "vision/detection/coverage.hpp"

namespace tiltd {

std::unique_ptr<CellReader> MakeGreyReader(const CellGrid& grid);

}  // namespace tiltd
