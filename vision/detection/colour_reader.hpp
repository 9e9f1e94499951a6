// Reads tiles by the colours that the rig file gives them, on a floor of any other colour.
#pragma once

#include <memory>

#include "vision/detection/coverage.hpp"

namespace tiltd {

std::unique_ptr<CellReader> MakeColourReader(const CellGrid& grid);

}  // namespace tiltd
