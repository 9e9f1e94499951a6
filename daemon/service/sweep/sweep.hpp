// A sweep: one plan, run at each value of a setting or at each pair of values of two. Its directory
// is a study: a run for each point, and sweep.json, from which the rest can be run later.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/trial/loop/run.hpp"
#include "planner/base/json.hpp"

namespace tiltd {

inline constexpr std::string_view kSweepFileName = "sweep.json";
inline constexpr std::string_view kTimingKey = "open-loop";

struct SweepAxis {
  std::string key;  // kTimingKey, or a key of the rig file.
  std::vector<std::string> values;
};

struct SweepPoint {
  std::string name;                 // Of its directory.
  std::vector<std::string> values;  // One for each axis.
};

struct Sweep {
  RunRequest request;  // What all its points share.
  std::vector<SweepAxis> axes;
  std::vector<SweepPoint> points;  // The first axis changes fastest.
  // From PrepareSweep.
  std::string plan_name;
  bool is_virtual = false;
  std::string rig_file;  // These two are as in RunStarted.
  std::string rig_from;

  [[nodiscard]] int trials() const { return request.trials * static_cast<int>(points.size()); }
};

// All that follow throw InputError.

// Checks every point before the first trial, since a real sweep takes an afternoon.
Sweep PrepareSweep(RunRequest request, std::vector<SweepAxis> axes, const RigSettings& rig);

// Refuses a rig of another kind than the sweep began on.
PreparedRun PreparePoint(const Sweep& sweep, std::size_t index, const RigSettings& rig);

// Such as "open-loop = 2, control.stall_s = 0.5".
std::string DescribePoint(const Sweep& sweep, std::size_t index);

// What to say if the disk will not hold all its points.
std::optional<std::string> SweepDiskWarning(const Sweep& sweep, const RigSettings& rig,
                                            const std::filesystem::path& directory);

// A list of {"key": KEY, "values": [...]}.
Json AxesJson(const std::vector<SweepAxis>& axes);
std::vector<SweepAxis> ParseAxes(const Json& json);

// Refuses a directory that holds a sweep already.
void RequireNoSweepIn(const std::filesystem::path& directory);
void SaveSweep(const std::filesystem::path& directory, const Sweep& sweep);
Sweep ReadSweep(const std::filesystem::path& directory);

}  // namespace tiltd
