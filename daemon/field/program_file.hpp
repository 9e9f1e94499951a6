// The field program's file, and the lines of live control. docs/field-programs.md has the format.
#pragma once

#include <string>
#include <string_view>

#include "daemon/field/program.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {

inline constexpr int kProgramFormat = 1;
inline constexpr std::size_t kMaxProgramBytes = kMebibyte;
inline constexpr std::size_t kMaxLiveLineBytes = 4096;
inline constexpr int kMaxProgramCues = 1'000'000;
inline constexpr double kLongestProgram_s = 24 * 3600;

// `text` is decoded already. Both throw InputError.
FieldProgram ParseFieldProgram(std::string_view text, const std::string& file);

// One segment without `seconds`, and not a ramp.
FieldSegment ParseLiveSegment(std::string_view text, const Origin& origin);

}  // namespace tiltd
