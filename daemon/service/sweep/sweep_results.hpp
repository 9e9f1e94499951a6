// A sweep's table and plot.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "daemon/service/sweep/sweep.hpp"

namespace tiltd {

// One for each point; empty where it has not begun.
using SweepResults = std::vector<std::optional<RunSummary>>;

// Throws InputError for a damaged log.
SweepResults ReadSweepResults(const std::filesystem::path& directory, const Sweep& sweep);

// The success rate over the first key, with a curve for each value of the second.
std::string SweepSvg(const Sweep& sweep, const SweepResults& results);

// Rewrites sweep.csv and sweep.svg.
void WriteSweepFiles(const std::filesystem::path& directory, const Sweep& sweep,
                     const SweepResults& results);

// A point's value as JSON: a number where it is one.
Json ValueJson(const std::string& value);

}  // namespace tiltd
