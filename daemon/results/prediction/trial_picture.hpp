// Draws a trial of the physical model, with its tiles as they are turned.
#pragma once

#include <cstdint>
#include <filesystem>

#include "planner/physics/prediction.hpp"

namespace tiltd {

// Throws InputError unless DrawPrediction can write a file of this name.
void CheckDrawingName(const std::filesystem::path& path);

// Shows the commonest failure, or the last move of the first trial if none failed: three moments
// side by side, or in .gif and .mp4 the moves that lead up to it. Throws InputError.
void DrawPrediction(const std::filesystem::path& path, const Plan& plan, const TrialSetup& setup,
                    std::uint64_t seed, const Prediction& prediction);

}  // namespace tiltd
