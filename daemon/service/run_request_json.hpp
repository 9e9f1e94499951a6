// A request for a run as the API spells it.
#pragma once

#include <string_view>

#include "daemon/trial/loop/run.hpp"
#include "planner/base/json.hpp"

namespace tiltd {

// A request's body: a JSON object, or nothing. Throws InputError.
Json ParseBody(std::string_view body);

Json RunRequestJson(const RunRequest& request);

// Throws InputError for an unknown key or a value of the wrong kind.
RunRequest ParseRunRequest(const Json& json);

}  // namespace tiltd
