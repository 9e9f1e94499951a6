// Parses the command line, runs the command, and turns failures into exit statuses.
#pragma once

#include <vector>

#include "daemon/cli/command.hpp"

namespace tiltd {

ExitStatus RunCommandLine(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace tiltd
