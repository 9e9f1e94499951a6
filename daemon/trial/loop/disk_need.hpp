// Whether the disk will hold a run.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "daemon/trial/loop/run.hpp"

namespace tiltd {

// An estimate for this many trials, with their video if the run records.
double BytesForTrials(const PreparedRun& run, int trials);

// What to tell the user, if the disk under `directory` has less room than that.
std::optional<std::string> DiskWarning(double needed_bytes, int trials,
                                       const std::filesystem::path& directory);

}  // namespace tiltd
