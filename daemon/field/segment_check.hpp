// Whether a rig can give a segment, and if not, what it can give.
#pragma once

#include <optional>
#include <string>

#include "daemon/field/drive_model.hpp"

namespace tiltd {

// With fewer, a rotating field's strength would ripple by well over a tenth.
inline constexpr int kLeastUpdatesPerTurn = 6;
// A field that will be further off than this earns a warning.
inline constexpr double kFieldTolerance = 0.05;

// Throws InputError if the segment is too strong or too fast for the rig. Returns a
// warning if the drivers' steps are coarse for it.
std::optional<std::string> CheckSegment(const FieldSegment& segment, const DriveModel& model,
                                        const Origin& origin);

// Throws InputError for a segment that would be over before the coils had followed the jump at its
// start.
void CheckJumps(const FieldProgram& program, const DriveModel& model);

}  // namespace tiltd
