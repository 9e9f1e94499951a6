// The routes that play a field program, and that set the field live.
#include <fmt/core.h>

#include "daemon/service/api/routes.hpp"
#include "daemon/service/lab/field_session.hpp"
#include "daemon/service/run_request_json.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

constexpr double kShortestPatience_s = 1;
constexpr double kLongestPatience_s = 3600;
constexpr std::size_t kLongestLiveFieldBytes = 4096;

// `defaults` gives the keys that the body may have, and the kind of each.
Json BodyWithDefaults(const Call& call, Json defaults) {
  const Json body = ParseBody(call.request.body);
  for (const auto& [key, value] : body.items()) {
    if (!defaults.contains(key)) {
      throw HttpError(400, fmt::format("unknown key {}; the keys and their defaults are {}",
                                       Quoted(key), JsonLine(defaults)));
    }
    if (value.is_null()) continue;
    if (std::string_view(value.type_name()) != defaults[key].type_name()) {
      throw HttpError(400,
                      fmt::format("{} must be a JSON {}", Quoted(key), defaults[key].type_name()));
    }
    defaults[key] = value;
  }
  return defaults;
}

// Answers once the rig is ready, so that the asker learns of a rig that is not.
HttpResponse AnswerWhenReady(const std::shared_ptr<FieldSession>& field, const Json& answer) {
  return {.poll = [field, answer]() -> std::optional<HttpResponse> {
            if (field->is_ready) return JsonResponse(answer, 201);
            if (field->has_ended && !field->is_ready) throw RigFault(field->finish.message);
            return std::nullopt;
          },
          .continue_as = WorkKind::kStatus};
}

std::shared_ptr<FieldSession> NamedLiveField(const Call& call) {
  if (std::shared_ptr<FieldSession> field = call.lab.LiveFieldNamed(call.id)) return field;
  throw HttpError(404, fmt::format("no live field {} is open; open another", Quoted(call.id)));
}

}  // namespace

HttpResponse PostField(const Call& call) {
  const Json body = BodyWithDefaults(
      call,
      {{"program", ""}, {"program_file", "program"}, {"record", false}, {"real_time", false}});
  FieldRequest request{.program_file = Printable(body["program_file"].get<std::string>()),
                       .record = body["record"]};
  request.program_text = DecodeText(body["program"], request.program_file);
  if (body["real_time"] == true) request.overrides.emplace_back("virtual.clock=wall");
  const std::shared_ptr<FieldSession> field = call.lab.StartProgram(request);
  const PreparedField& prepared = field->program.value();
  return AnswerWhenReady(field, {{"id", field->id},
                                 {"seconds", prepared.program.seconds()},
                                 {"warnings", prepared.warnings}});
}

HttpResponse PostLiveField(const Call& call) {
  const LiveFieldRequest usual;
  const Json body = BodyWithDefaults(
      call, {{"log", usual.log}, {"record", usual.record}, {"patience_s", usual.patience_s}});
  const LiveFieldRequest request{body["log"], body["record"], body["patience_s"]};
  if (request.patience_s < kShortestPatience_s || request.patience_s > kLongestPatience_s) {
    throw HttpError(400, fmt::format("'patience_s' must be from {} to {}", kShortestPatience_s,
                                     kLongestPatience_s));
  }
  if (request.record && !request.log) throw HttpError(400, "'record' needs 'log'");
  const std::shared_ptr<FieldSession> field = call.lab.StartLiveField(request);
  return AnswerWhenReady(field, {{"id", field->id}, {"hold_s", kLiveHold_s}});
}

HttpResponse PostLiveSetting(const Call& call) {
  const std::shared_ptr<FieldSession> field = NamedLiveField(call);
  LiveField& live = field->live.value();
  if (live.ended()) {
    const std::string why = field->has_ended ? field->finish.message : "";
    throw HttpError(410, fmt::format("the live field has ended{}{}", why.empty() ? "" : ": ", why));
  }
  const std::string_view text = Trim(call.request.body);
  if (text.size() > kLongestLiveFieldBytes) {
    live.Off();
    throw HttpError(400,
                    fmt::format("a live field takes at most {} bytes", kLongestLiveFieldBytes));
  }
  const bool is_off = text.empty() || text == "{}";
  return JsonResponse({{"warning", live.Set(is_off ? "off" : text, {"the field"}).value_or("")}});
}

HttpResponse DeleteLiveField(const Call& call) {
  const std::shared_ptr<FieldSession> field = NamedLiveField(call);
  field->live.value().End();
  return {.poll = [field]() -> std::optional<HttpResponse> {
    if (!field->has_ended) return std::nullopt;
    const RunFinished& finish = field->finish;
    return JsonResponse({{"end", Name(finish.end)},
                         {"message", finish.message},
                         {"coils_off", finish.coils_off.value_or(false)}});
  }};
}

}  // namespace tiltd
