// What `run` and `sweep` have in common on the command line.
#pragma once

#include <vector>

#include "daemon/cli/command.hpp"
#include "daemon/trial/loop/run.hpp"

namespace tiltd {

Command RunCommand();
Command SweepCommand();

std::vector<Option> TrialOptions();

// Reads the plan file too.
RunRequest RequestFrom(const Arguments& arguments, int default_trials);

// Says which rig is in use and whether the maze fits it, and warns of a plan that cannot succeed.
void Introduce(const Arguments& arguments, const PreparedRun& run);

// --out, or a new directory below ./runs.
std::filesystem::path OutputDirectory(const Arguments& arguments, std::string_view name);

// Set by Ctrl-C from the first call on.
RunControls& ControlsOfThisProcess();

}  // namespace tiltd
