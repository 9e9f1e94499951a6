#include "daemon/trial/log/event_json.hpp"

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "planner/base/json.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

// In the order of EventBody.
constexpr std::array<std::string_view, std::variant_size_v<EventBody>> kEventNames = {
    "run_started",   "run_resumed", "rig_connected",  "waiting",
    "trial_started", "step",        "trial_finished", "run_finished"};

// A key that is left out while it has its default value.
template <class T>
struct IfSet {
  T& value;
};
template <class T>
IfSet(T&) -> IfSet<T>;

// Each record's keys, listed once for both writing and reading.
void ListKeys(RunStarted& event, auto&& key) {
  key("format", event.format);
  key("version", event.version);
  key("started_at", event.started_at);
  key("plan_name", event.plan_name);
  key("trials", event.trials);
  key("steps", event.steps);
  key("copies", event.copies);
  key("seed", event.seed);
  key("virtual", event.is_virtual);
  key("open_loop_s", event.open_loop_s);
  key("faults", event.faults);
  key("tags", event.tags);
  key("record", event.record);
  key("set", event.overrides);
  key("rig_file", event.rig_file);
  key("rig_from", event.rig_from);
  key("tiles", IfSet{event.tile_kind});
  key("by_outcome", IfSet{event.by_outcome});
  key("number", IfSet{event.number});
  key("warning", IfSet{event.warning});
}
void ListKeys(SettingChange& change, auto&& key) {
  key("key", change.key);
  key("from", change.from);
  key("to", change.to);
}
void ListKeys(RunResumed& event, auto&& key) {
  key("version", event.version);
  key("started_at", event.started_at);
  key("first_trial", event.first_trial);
  key("by_outcome", IfSet{event.by_outcome});
  key("changes", event.changes);
  key("rig_file", event.rig_file);
  key("rig_from", event.rig_from);
  key("warning", IfSet{event.warning});
}
void ListKeys(RigConnected& event, auto&& key) {
  key("firmware", event.firmware);
  key("protocol", event.protocol);
  key("frame_width_px", event.frame_width_px);
  key("frame_height_px", event.frame_height_px);
}
void ListKeys(Waiting& event, auto&& key) {
  key("trial", event.trial);
  key("step", event.step);
  key("reason", event.reason);
  key("message", event.message);
  key("missing", event.missing);
  key("unexpected", event.unexpected);
  key("colours", IfSet{event.colours});
  key("go_ahead", IfSet{event.go_ahead});
}
void ListKeys(TrialStarted& event, auto&& key) { key("trial", event.trial); }
void ListKeys(Attempt& attempt, auto&& key) {
  key("kind", attempt.kind);
  key("move", attempt.move);
  key("gradient_mT_m", attempt.gradient_mT_m);
  key("currents_A", attempt.currents_A);
  key("duration_s", attempt.duration_s);
  key("lean_deg", IfSet{attempt.lean_deg});
}
void ListKeys(Arrival& arrival, auto&& key) {
  key("earlier", arrival.earlier);
  key("followed", arrival.followed);
}

void ListKeys(StepFinished& event, auto&& key) {
  key("trial", event.trial);
  key("step", event.step);
  key("move", event.move);
  key("verdict", event.verdict);
  key("cause", event.cause);
  key("duration_s", event.duration_s);
  key("attempts", event.attempts);
  key("observed", event.observed);
  key("delivered", event.delivered);
  key("arrivals", event.arrivals);
  key("outlet", event.outlet);
  key("missing", event.missing);
  key("unexpected", event.unexpected);
  key("frame", event.frame);
  key("video", event.video);
  key("video_frame", event.video_frame);
}
void ListKeys(TrialFinished& event, auto&& key) {
  key("trial", event.trial);
  key("success", event.success);
  key("rescued_steps", event.rescued_steps);
  key("deliveries", event.deliveries);
  key("wrong_deliveries", event.wrong_deliveries);
  key("rig_seconds", event.rig_seconds);
  key("failed_step", event.failed_step);
  key("cause", event.cause);
  key("missing", event.missing);
  key("unexpected", event.unexpected);
  key("latency_p99_ms", event.latency_p99_ms);
}
void ListKeys(LinkCounts& counts, auto&& key) {
  for (const LinkCounter& counter : kLinkCounters) key(counter.name, counts.*counter.count);
}

void ListKeys(LinkMessage& message, auto&& key) {
  key("time_s", message.time_s);
  key("text", message.text);
}

void ListKeys(LinkRecord& record, auto&& key) {
  key("counts", record.counts);
  key("sent", record.sent);
  key("received", record.received);
}

void ListKeys(RunFinished& event, auto&& key) {
  key("end", event.end);
  key("message", event.message);
  key("coils_off", event.coils_off);
  key("link", event.link);
  key("latched", IfSet{event.latched});
}

constexpr auto NamesOf(Cause /*kind*/) { return kCauseNames; }
constexpr auto NamesOf(Verdict /*kind*/) { return kVerdictNames; }
constexpr auto NamesOf(AttemptKind /*kind*/) { return kAttemptNames; }
constexpr auto NamesOf(WaitReason /*kind*/) { return kWaitNames; }
constexpr auto NamesOf(RunEnd /*kind*/) { return kRunEndNames; }
constexpr auto NamesOf(TileKind /*kind*/) { return kTileKindNames; }
constexpr std::array<std::string_view, 4> NamesOf(Move /*kind*/) { return {"u", "r", "d", "l"}; }
constexpr std::array<std::string_view, 2> NamesOf(Colour /*kind*/) { return {"R", "B"}; }

template <class T>
concept IsOptional = requires(T value) {
  value.has_value();
};
template <class T>
constexpr bool kIsIfSet = false;
template <class T>
constexpr bool kIsIfSet<IfSet<T>> = true;
template <class T>
concept IsJsonAlready =
    std::is_arithmetic_v<T> || std::is_same_v<T, std::string> || std::is_same_v<T, Tags>;

template <class T>
Json Encode(const T& value) {
  if constexpr (std::is_same_v<T, double>) {
    return std::round(value * 1e6) / 1e6;
  } else if constexpr (IsJsonAlready<T>) {
    return value;
  } else if constexpr (std::is_enum_v<T>) {
    return NamesOf(value)[static_cast<int>(value)];
  } else if constexpr (IsOptional<T>) {
    return value ? Encode(*value) : Json();
  } else if constexpr (std::is_same_v<T, Cell>) {
    return Json::array({value.x, value.y});
  } else if constexpr (std::is_same_v<T, LoggedTile>) {
    Json tile = Json::array({Encode(value.x), Encode(value.y), Encode(value.colour)});
    if (value.angle_deg) tile.push_back(Encode(*value.angle_deg));
    return tile;
  } else if constexpr (requires { value.begin(); }) {
    Json list = Json::array();
    for (const auto& item : value) list.push_back(Encode(item));
    return list;
  } else {
    Json object = Json::object();
    ListKeys(const_cast<T&>(value), [&]<class Member>(const char* key, const Member& member) {
      if constexpr (!kIsIfSet<Member>) {
        object[key] = Encode(member);
      } else if (member.value != std::remove_cvref_t<decltype(member.value)>()) {
        object[key] = Encode(member.value);
      }
    });
    return object;
  }
}

void RequireValue(bool good, const Json& json) {
  if (!good) throw InputError(fmt::format("unexpected value {}", Quoted(JsonLine(json))));
}

// Bounded, so that no reader of a log has to guard its arithmetic.
template <class T>
void DecodeNumber(const Json& json, T& value) {
  RequireValue(std::is_same_v<T, double> ? json.is_number() : json.is_number_integer(), json);
  if constexpr (!std::is_same_v<T, std::uint64_t>) {
    RequireValue(std::abs(json.get<double>()) <= 1e9, json);
  }
  json.get_to(value);
}

template <class T>
void Decode(const Json& json, T& value) {
  if constexpr (std::is_arithmetic_v<T> && !std::is_same_v<T, bool>) {
    DecodeNumber(json, value);
  } else if constexpr (IsJsonAlready<T>) {
    json.get_to(value);
  } else if constexpr (std::is_enum_v<T>) {
    const auto names = NamesOf(value);
    const auto* name = std::find(names.begin(), names.end(), json.get<std::string>());
    RequireValue(name != names.end(), json);
    value = static_cast<T>(name - names.begin());
  } else if constexpr (IsOptional<T>) {
    if (!json.is_null()) Decode(json, value.emplace());
  } else if constexpr (std::is_same_v<T, Cell> || std::is_same_v<T, LoggedTile>) {
    Decode(json.at(0), value.x);
    Decode(json.at(1), value.y);
    if constexpr (std::is_same_v<T, LoggedTile>) {
      Decode(json.at(2), value.colour);
      if (json.size() > 3) Decode(json.at(3), value.angle_deg);
    }
  } else if constexpr (requires { value.begin(); }) {
    RequireValue(json.is_array(), json);
    if constexpr (requires { value.resize(0); }) value.resize(json.size());
    for (std::size_t index = 0; index < value.size(); ++index) Decode(json.at(index), value[index]);
  } else {
    ListKeys(value, [&]<class Member>(const char* key, Member&& member) {
      if constexpr (kIsIfSet<Member>) {
        if (json.contains(key)) Decode(json.at(key), member.value);
      } else if (!IsOptional<Member> || json.contains(key)) {
        Decode(json.at(key), member);
      }
    });
  }
}

template <std::size_t kIndex = 0>
std::optional<EventBody> DecodeBody(const Json& json, std::string_view name) {
  if constexpr (kIndex == kEventNames.size()) {
    return std::nullopt;
  } else {
    if (name != kEventNames[kIndex]) return DecodeBody<kIndex + 1>(json, name);
    std::variant_alternative_t<kIndex, EventBody> body;
    Decode(json, body);
    return body;
  }
}

bool RefuseDeepJson(int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
  if (depth > 16) throw InputError("nested too deeply");
  return true;
}

}  // namespace

std::string FormatEvent(const Event& event) {
  Json line = {{"event", kEventNames[event.body.index()]}, {"time_s", Encode(event.time_s)}};
  line.update(std::visit([](const auto& body) { return Encode(body); }, event.body));
  return JsonLine(line);
}

std::optional<Event> ParseEvent(std::string_view line, const Origin& origin) {
  if (line.starts_with(R"({"event":"field_started")")) {
    throw InputError({origin.file},
                     "is the log of a played field, which has no trials; its 'coils' events hold "
                     "the currents and the field");
  }
  int format = kLogFormat;
  try {
    const Json json = Json::parse(line, RefuseDeepJson);
    const auto name = json.at("event").get<std::string>();
    if (name == kEventNames[0]) Decode(json.at("format"), format);
    if (format == kLogFormat) {
      std::optional<EventBody> body = DecodeBody(json, name);
      if (!body) return std::nullopt;
      Event event{0, std::move(*body)};
      Decode(json.at("time_s"), event.time_s);
      return event;
    }
  } catch (const std::exception& error) {
    const std::string_view what = error.what();
    const std::size_t begin = what.starts_with('[') ? what.find(']') + 2 : 0;
    throw InputError(origin, fmt::format("is not an event ({}); restore the line, or remove it",
                                         Printable(what.substr(begin, 120))));
  }
  throw InputError(origin, fmt::format("log format {} is unknown to this tiltd, which reads format "
                                       "{}; upgrade tiltd",
                                       format, kLogFormat));
}

}  // namespace tiltd
