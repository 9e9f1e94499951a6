// What to drive at each moment: by a program, or by a live field.
#pragma once

#include <optional>
#include <string>

#include "daemon/field/field_loop.hpp"

namespace tiltd {

// Why the playing stopped short, if it did.
using EarlyEnd = std::optional<std::string>;
inline constexpr const char* kStoppedOnRequest = "stopped on request";

// Both take a connected loop, and may leave it armed.
EarlyEnd PlayProgram(FieldLoop& loop, const PreparedField& field);
EarlyEnd PlayLive(FieldLoop& loop, LiveField& live);

}  // namespace tiltd
