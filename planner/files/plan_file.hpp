// The plan file.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "planner/base/text_file.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

inline constexpr int kPlanFormat = 1;
inline constexpr std::size_t kMaxPlanBytes = 256 * kMebibyte;

// A maze that is only to be solved, drawn or cut needs no moves. Without them it has no steps.
enum class MovesAre { kRequired, kOptional };

// `text` is decoded already; `file` names it in messages.
Plan ParsePlan(std::string_view text, const std::string& file,
               MovesAre moves = MovesAre::kRequired);
Plan ReadPlanFile(const std::filesystem::path& path, MovesAre moves = MovesAre::kRequired);

std::string FormatPlan(const Plan& plan);

}  // namespace tiltd
