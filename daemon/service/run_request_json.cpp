#include "daemon/service/run_request_json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

void ReadRequestKey(const std::string& key, const Json& value, RunRequest& request) {
  const auto require = [&](bool good, std::string_view kind) {
    if (!good) throw InputError(fmt::format("{} must be {}", Quoted(key), kind));
  };
  const auto all_text = [&] {
    return std::all_of(value.begin(), value.end(),
                       [](const Json& item) { return item.is_string(); });
  };
  if (key == "plan" || key == "plan_file") {
    require(value.is_string(), "text");
    value.get_to(key == "plan" ? request.plan_text : request.plan_file);
  } else if (key == "notes") {
    require(value.is_string(), "text");
    value.get_to(request.notes);
  } else if (key == "trials") {
    require(value.is_number_integer() && value >= 1 && value <= kMaxTrials,
            fmt::format("a whole number from 1 to {}", kMaxTrials));
    value.get_to(request.trials);
  } else if (key == "seed") {
    require(value.is_number_unsigned(), "a whole number, not below 0");
    value.get_to(request.seed);
  } else if (key == "open_loop_s") {
    require(value.is_number(), "a number of seconds");
    request.open_loop_s = value.get<double>();
  } else if (key == "tiles") {
    const auto* name = std::ranges::find(
        kTileKindNames, value.is_string() ? Lowercase(value.get<std::string>()) : "");
    require(name != kTileKindNames.end(), "guided, free or magnets");
    request.tile_kind = static_cast<TileKind>(name - kTileKindNames.begin());
  } else if (key == "tags") {
    require(value.is_object() && all_text(), "an object whose values are text");
    value.get_to(request.tags);
  } else if (key == "set" || key == "faults") {
    require(value.is_array() && all_text(), "a list of texts");
    for (const Json& item : value)
      (key == "set" ? request.overrides : request.faults).push_back(item);
  } else if (key == "record" || key == "real_time") {
    require(value.is_boolean(), "true or false");
    if (key == "record") value.get_to(request.record);
    if (key == "real_time" && value == true) request.overrides.emplace_back("virtual.clock=wall");
  } else {
    throw InputError(
        fmt::format("unknown key {}; a run has plan, plan_file, trials, seed, "
                    "open_loop_s, tiles, tags, notes, record, real_time, faults and set",
                    Quoted(key)));
  }
}

}  // namespace

Json ParseBody(std::string_view body) {
  if (Trim(body).empty()) return Json::object();
  // Keys are looked up one by one, so their number must be bounded as well as the depth.
  int events = 0;
  const auto bound = [&events](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > 4 || ++events > 10'000) throw InputError("the request is too deep or too long");
    return true;
  };
  Json json = Json::parse(body, bound, false);
  if (!json.is_object()) throw InputError("the request's body must be a JSON object in UTF-8");
  return json;
}

Json RunRequestJson(const RunRequest& request) {
  return {{"plan", request.plan_text},
          {"plan_file", request.plan_file},
          {"trials", request.trials},
          {"seed", request.seed},
          {"open_loop_s", request.open_loop_s ? Json(*request.open_loop_s) : Json()},
          {"tiles", request.tile_kind ? Json(Word(*request.tile_kind)) : Json()},
          {"tags", request.tags},
          {"notes", request.notes.empty() ? Json() : Json(request.notes)},
          {"record", request.record},
          {"faults", request.faults},
          {"set", request.overrides}};
}

RunRequest ParseRunRequest(const Json& json) {
  RunRequest request{.plan_file = "plan", .seed = FreshSeed()};
  for (const auto& [key, value] : json.items()) {
    if (!value.is_null()) ReadRequestKey(key, value, request);
  }
  request.plan_file = Printable(request.plan_file);
  request.plan_text = DecodeText(std::move(request.plan_text), request.plan_file);
  return request;
}

}  // namespace tiltd
