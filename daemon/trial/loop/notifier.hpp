// Runs the rig file's control.notify_command.
#pragma once

#include <filesystem>
#include <string>

#include "daemon/trial/log/alerts.hpp"

namespace tiltd {

// Starts the command, if there is one, and neither waits for it nor throws. The message is its last
// argument, and the rest is in its environment. `run` is empty for an alert of the idle rig.
void Notify(const std::string& command, const Alert& alert, const std::filesystem::path& run = {},
            const std::string& plan_name = "");

}  // namespace tiltd
