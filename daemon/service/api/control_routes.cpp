// The routes that show the present moment, and that stop, pause and resume.
#include "daemon/service/api/first_client.hpp"
#include "daemon/service/api/metrics.hpp"
#include "daemon/service/api/open_settings.hpp"
#include "daemon/service/api/routes.hpp"
#include "daemon/service/api/streams.hpp"
#include "daemon/service/api/views.hpp"
#include "daemon/service/run_request_json.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

std::optional<std::string> RunInBody(const Call& call) {
  if (ParseBody(call.request.body).empty()) return std::nullopt;
  return SoleKey(call, "run", Json::value_t::string, R"(empty, or {"run": ID})").get<std::string>();
}

}  // namespace

HttpResponse GetStatus(const Call& call) {
  return JsonResponse(StatusJson(call.lab.State(), call.runs));
}

HttpResponse GetStatusEvents(const Call& call) {
  return {.type = std::string(kEventStreamType), .stream = StreamStatus(call.lab, call.runs)};
}

HttpResponse GetLive(const Call& call) {
  const LabState state = call.lab.State();
  return JsonResponse(LiveJson(state, call.QueryNumber("have", -1) != state.view_sequence));
}

HttpResponse GetHeat(const Call& call) { return JsonResponse(HeatJson(call.lab.heat())); }

HttpResponse GetRig(const Call& call) {
  const RigSettings rig = call.lab.RereadRig();
  return JsonResponse(
      {{"file", rig.file.string()},
       {"settings", IsFirstClient(call) ? RigTextForFirstClient(rig) : FormatRigSettings(rig)},
       {"runs", call.runs.path().string()},
       {"open_settings", OpenSettings()}});
}

HttpResponse GetMetrics(const Call& call) {
  return {.type = "text/plain; version=0.0.4", .body = MetricsText(call.lab.State())};
}

HttpResponse PostStop(const Call& call) {
  std::optional<PendingStop> stop = call.lab.BeginStop(RunInBody(call));
  return {
      .poll = [stop, &lab = call.lab, &runs = call.runs]() mutable -> std::optional<HttpResponse> {
        if (stop && !lab.IsStopConfirmed(*stop)) return std::nullopt;
        return JsonResponse(StatusJson(lab.State(), runs));
      },
      .continue_as = WorkKind::kStopProgress};
}

// Does nothing, but passes the same access rules as a stop.
HttpResponse PostCheck(const Call& /*call*/) { return JsonResponse(Json::object()); }

HttpResponse PostPause(const Call& call) {
  call.lab.Pause();
  return GetStatus(call);
}

HttpResponse PostResume(const Call& call) {
  const bool skips = ParseBody(call.request.body) == Json{{"skip", true}};
  if (skips) call.lab.SkipBrokenRuns();
  const std::optional<std::string> id = skips ? std::nullopt : RunInBody(call);
  const std::vector<Resumption> resumptions = id ? call.lab.ResumeRun(*id) : call.lab.Resume();
  Json status = StatusJson(call.lab.State(), call.runs);
  status["resuming"] = ResumptionsJson(resumptions);
  return JsonResponse(status);
}

HttpResponse PostClear(const Call& call) {
  call.lab.ClearFault();
  return GetStatus(call);
}

HttpResponse PostGo(const Call& call) {
  call.lab.GiveGoAhead();
  return GetStatus(call);
}

HttpResponse PostLoan(const Call& call) {
  if (!call.on_control_socket) throw HttpError(403, "only the control socket lends the rig");
  const std::string to = call.Query("to").value_or("");
  if (to.empty()) throw HttpError(400, "add ?to=COMMAND");
  call.lab.Lend(Printable(to), call.Query("drives") == "real");
  return {
      .type = "text/plain", .stream = StreamLoan(call.lab), .continue_as = WorkKind::kStopProgress};
}

}  // namespace tiltd
