// Numbers as people type them on a command line.
#pragma once

#include <string>
#include <string_view>

namespace tiltd {

// "2,88" and "2.88 mm" become "2.88". Text that is no number is left as it is, for the caller to
// refuse. Throws InputError, which names `what`, for a unit other than `unit` and for "1,000".
std::string PlainNumber(std::string_view typed, std::string_view unit, std::string_view what);

// The unit with which a setting's key ends: "mm" for "tile_mm". Empty if it has no simple one.
std::string_view UnitOfKey(std::string_view key);

}  // namespace tiltd
