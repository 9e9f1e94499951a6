// Shows a replayed trial: in words, in the terminal, as a picture and as an animation.
#pragma once

#include <filesystem>
#include <string>

#include "daemon/results/replay/replay.hpp"

namespace tiltd {

// Such as "step 2 (right); missing at (4,1); unexpected at (2,1)".
std::string DescribeStep(const ReplayedStep& step);

// The two boards side by side. Of a large board, the part around the first difference.
std::string DrawStep(const Board& board, const ReplayedStep& step);

// The trial's first divergence, or else its last step. `title` leads the caption.
void WriteTrialPicture(const std::filesystem::path& path, const Board& board,
                       const ReplayedTrial& trial, const std::string& title);
void WriteTrialAnimation(const std::filesystem::path& path, const Board& board,
                         const ReplayedTrial& trial, const std::string& title);

}  // namespace tiltd
