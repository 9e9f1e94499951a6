// JSON as every part of tiltd writes it: keys in order, on one line.
#pragma once

#include <nlohmann/json.hpp>
#include <string>

namespace tiltd {

using Json = nlohmann::ordered_json;

// Bytes that are not UTF-8 are replaced.
std::string JsonLine(const Json& value);

}  // namespace tiltd
