// Which settings an unfinished run goes on with: its own experiment, on the rig as it is today.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "daemon/trial/loop/run.hpp"

namespace tiltd {

// What a run's directory holds. Reading it changes nothing, so the run may be under way.
struct EarlierRun {
  RunSummary summary;
  RigSettings first_rig;                       // Its rig.yaml.
  std::map<std::string, std::string> changed;  // The values that resumes have put in place since.
  // Of its last start or resume, as in RunStarted.
  std::optional<std::string> rig_file;
  std::string rig_from;
};

// All of these throw InputError.
EarlierRun ReadEarlierRun(const std::filesystem::path& directory);

// The rig file that the run last used, as it reads today.
RigSettings RereadLoggedRig(const EarlierRun& earlier);

// `usual` is the rig that a new run would get. A virtual run goes back to its own rig where that
// one is real, or has no file.
RigSettings RigToResumeOn(const EarlierRun& earlier, RigSettings usual);

// Refuses a change of kind, and a run that today's limits would not let start.
PreparedResume PrepareResume(const EarlierRun& earlier, const RigSettings& today);

// Such as "board.limits.coil_current_A: 3 -> 1".
std::string Describe(const SettingChange& change);

// Gives each of the coils' limits the lower of its two values.
void LowerLimitsTo(const RigSettings& ceiling, RigSettings& rig);

}  // namespace tiltd
