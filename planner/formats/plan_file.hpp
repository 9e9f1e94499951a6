// The plan file.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "planner/model/plan.hpp"

namespace tiltd {

inline constexpr int kPlanFormat = 1;

// `text` is decoded already; `file` names it in messages.
Plan ParsePlan(std::string_view text, const std::string& file);
Plan ReadPlanFile(const std::filesystem::path& path);

std::string FormatPlan(const Plan& plan);

}  // namespace tiltd
