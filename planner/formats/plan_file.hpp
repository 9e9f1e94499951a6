// The plan file.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "planner/formats/text_file.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

inline constexpr int kPlanFormat = 1;
inline constexpr std::size_t kMaxPlanBytes = 256 * kMebibyte;

// `text` is decoded already; `file` names it in messages.
Plan ParsePlan(std::string_view text, const std::string& file);
Plan ReadPlanFile(const std::filesystem::path& path);

std::string FormatPlan(const Plan& plan);

}  // namespace tiltd
