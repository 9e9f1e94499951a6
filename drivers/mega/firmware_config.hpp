// Turns the rig file's physical units into the firmware's whole numbers.
#pragma once

#include "drivers/mega/mega_settings.hpp"
#include "firmware/protocol/messages.hpp"

namespace tiltd {

inline constexpr double kAdcReference_V = 5;
inline constexpr int kAdcSteps = 1024;

// Rounds every limit to the safe side. Throws InputError for settings that do not fit together.
protocol::Config ToFirmwareConfig(const MegaSettings& settings);

}  // namespace tiltd
