// What a trial was run under: all that can change its outcome, and nothing else.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "daemon/trial/log/events.hpp"

namespace tiltd {

// Values by name. The names are the six below, and the keys of the rig file that bear on a rig of
// this kind. Two trials are the same experiment if their conditions are equal.
using Conditions = std::map<std::string, std::string>;

inline constexpr const char* kRigCondition = "rig";
inline constexpr const char* kPlanCondition = "plan";
inline constexpr const char* kTimingCondition = "timing";
inline constexpr const char* kTilesCondition = "tiles";
inline constexpr const char* kFaultsCondition = "faults";
// "known", or where they are missing.
inline constexpr const char* kSettingsCondition = "settings";

// "virtual" or "real".
std::string RigWord(bool is_virtual);

// "closed loop", or such as "open loop 2 s".
std::string TimingText(std::optional<double> open_loop_s);

// Whether this key of the rig file is a condition.
bool CanChangeOutcome(std::string_view key, bool is_virtual);

// All but the settings and the tiles. The plan goes by its name alone.
Conditions ConditionsAtStart(const RunStarted& start);

// From the run's rig.yaml; keys that it lacks have the value that was then in force. Throws
// InputError.
Conditions ReadRunSettings(const std::filesystem::path& directory, bool is_virtual);

// The name as `conditions` spells it, if `word` is one in any letter case or is "open-loop".
std::optional<std::string> FindCondition(const Conditions& conditions, std::string_view word);

// The names that have more than one value, the settings last. A setting is left out where it only
// follows the faults.
std::vector<std::string> DifferingConditions(const std::vector<const Conditions*>& all);

}  // namespace tiltd
