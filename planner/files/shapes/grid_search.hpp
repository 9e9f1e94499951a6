// Finds the grid on which a picture was drawn.
#pragma once

#include <optional>

#include "planner/files/shapes/grid_reading.hpp"

namespace tiltd {

inline constexpr double kWiderThanAnyLimb_px =
    7.5;  // Nobody draws a shape with no detail below this.

// The coarsest grid that explains the picture, near `options.pixels_per_tile` if that is given.
std::optional<GridReading> FindPictureGrid(const ColourBitmap& picture, const PictureEdges& edges,
                                           const PictureOptions& options);

// Whether the outline has so many steps, or such small ones, that it cannot fit a grid by chance.
bool ShowsItsGrid(const GridReading& reading);

}  // namespace tiltd
