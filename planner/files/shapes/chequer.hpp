// Drawing programs show transparency as grey squares, which a screenshot keeps.
#pragma once

#include "planner/files/shapes/bitmap.hpp"

namespace tiltd {

// Makes such a ground transparent. False if the picture has none.
bool ClearChequeredGround(ColourBitmap& picture);

}  // namespace tiltd
