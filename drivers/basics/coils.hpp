// The six coils, named by the side of the workspace that each stands on.
#pragma once

#include <array>
#include <string_view>

namespace tiltd {

inline constexpr int kCoilCount = 6;

// x1 is on the board's right, x2 on its left, y1 beyond row 0 and y2 beyond the last row.
inline constexpr std::array<std::string_view, kCoilCount> kCoilNames = {"x1", "x2",  "y1",
                                                                        "y2", "top", "bottom"};

// Amperes, signed, in the order of kCoilNames.
using CoilCurrents = std::array<double, kCoilCount>;

}  // namespace tiltd
