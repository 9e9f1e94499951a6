// Events as the lines of events.jsonl.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "daemon/trial/log/events.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {

// One JSON object, without a line end.
std::string FormatEvent(const Event& event);

// Empty for a kind of event that a later release added. Throws InputError for a damaged line.
std::optional<Event> ParseEvent(std::string_view line, const Origin& origin);

}  // namespace tiltd
