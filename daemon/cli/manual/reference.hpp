// The table of commands, written out as documentation and as shell completion.
#pragma once

#include <string>
#include <vector>

#include "daemon/cli/command.hpp"

namespace tiltd {

std::string MarkdownReference(const std::vector<Command>& commands);
std::string ManPage(const std::vector<Command>& commands);
std::string BashCompletion(const std::vector<Command>& commands);

}  // namespace tiltd
