// Where a command's words go. With --json, standard output holds JSON and nothing else.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

#include "daemon/cli/command.hpp"

namespace tiltd {

using Json = nlohmann::ordered_json;

// A line for people: on standard output, or with --json on standard error.
void Say(const Arguments& arguments, std::string_view line);

// A line on standard error that starts with "warning:".
void Warn(std::string_view line);

// One line of JSON. Bytes that are not UTF-8 are replaced.
std::string JsonLine(const Json& value);
void PrintJson(const Json& value);

}  // namespace tiltd
