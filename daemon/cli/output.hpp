// Where a command's words go. With --json, standard output holds JSON and nothing else.
#pragma once

#include <string_view>

#include "daemon/cli/command.hpp"
#include "planner/base/json.hpp"

namespace tiltd {

// A line for people: on standard output, or with --json on standard error.
void Say(const Arguments& arguments, std::string_view line);

// A line on standard error that starts with "warning:".
void Warn(std::string_view line);

void PrintJson(const Json& value);

}  // namespace tiltd
