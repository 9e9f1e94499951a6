// The routes that add to the queue and rearrange it.
#include <fmt/core.h>

#include "daemon/service/api/open_settings.hpp"
#include "daemon/service/api/plan_folder.hpp"
#include "daemon/service/api/routes.hpp"
#include "daemon/service/run_request_json.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

RunRequest RequestIn(const Call& call, const Json& body) {
  RunRequest request = ParseRunRequest(body);
  if (!call.on_control_socket && !body.value("set", Json()).empty()) {
    throw HttpError(403, "'set' can lift the rig's limits, so only the control socket takes it");
  }
  if (body.value("plan", Json()).is_null()) {
    request.plan_text = ReadListedPlan(call.plans, request.plan_file);
  }
  return request;
}

HttpResponse QueuedResponse(const Submitted& submitted) {
  Json answer = {{"id", submitted.id}};
  if (submitted.warning) answer["warning"] = *submitted.warning;
  return JsonResponse(answer, 201);
}

HttpResponse QueueSweep(const Call& call, const RunRequest& request,
                        const std::vector<SweepAxis>& axes) {
  for (const SweepAxis& axis : axes) RequireOpenSetting(call, axis.key);
  return QueuedResponse(call.lab.SubmitSweep(request, axes));
}

RunRequest RequestOfRun(const Call& call, const RunStarted& start) {
  if (!call.runs.Open(call.id, kPlanFileName)) throw HttpError(404, "the run has lost its plan");
  return {.plan_text = ReadText(call.runs.Directory(call.id) / kPlanFileName, kMaxPlanBytes),
          .plan_file = start.plan_name + ".yaml",
          .overrides = start.overrides.value_or(std::vector<std::string>()),
          .trials = start.trials,
          .open_loop_s = start.open_loop_s,
          .faults = start.faults,
          .tags = start.tags,
          .record = start.record,
          .tile_kind = start.tile_kind};
}

}  // namespace

HttpResponse GetPlans(const Call& call) {
  const PlanList list = ListPlans(call.plans);
  Json unreadable = Json::array();
  for (const auto& [name, error] : list.unreadable)
    unreadable.push_back({{"name", name}, {"error", error}});
  return JsonResponse({{"plans", list.names}, {"unreadable", unreadable}});
}

HttpResponse PostRun(const Call& call) {
  return QueuedResponse(call.lab.Submit(RequestIn(call, ParseBody(call.request.body))));
}

HttpResponse PostSweep(const Call& call) {
  Json body = ParseBody(call.request.body);
  const std::vector<SweepAxis> axes = ParseAxes(body.value("vary", Json()));
  body.erase("vary");
  return QueueSweep(call, RequestIn(call, body), axes);
}

HttpResponse PostAgain(const Call& call) {
  const std::shared_ptr<const Sweep> sweep = call.runs.SweepOf(call.id);
  const std::shared_ptr<const RunDigest> run = call.runs.Digest(call.id);
  if (!sweep && !run) throw HttpError(404, fmt::format("no run {} has begun", Quoted(call.id)));
  const bool was_virtual = sweep ? sweep->is_virtual : run->summary.start.is_virtual;
  if (was_virtual != call.lab.RereadRig().is_virtual()) {
    throw InputError(
        fmt::format("it ran on a {} rig, and the service's is not; queue its plan afresh",
                    was_virtual ? "virtual" : "real"));
  }
  RunRequest request = sweep ? sweep->request : RequestOfRun(call, run->summary.start);
  request.seed = FreshSeed();
  request.notes.clear();
  for (const std::string& text : request.overrides) {
    // What a terminal once chose for the virtual rig harms no coil.
    const std::string key = ParseOverride(text).key;
    if (!key.starts_with("virtual.")) RequireOpenSetting(call, key);
  }
  return sweep ? QueueSweep(call, request, sweep->axes) : QueuedResponse(call.lab.Submit(request));
}

HttpResponse PostPosition(const Call& call) {
  const Json position =
      SoleKey(call, "position", Json::value_t::number_unsigned, R"({"position": N}, from 0)");
  if (!call.lab.MoveInQueue(call.id, position))
    throw HttpError(404, Quoted(call.id) + " is not in the queue");
  return GetStatus(call);
}

HttpResponse DeleteJob(const Call& call) {
  if (!call.lab.Withdraw(call.id)) throw HttpError(404, Quoted(call.id) + " is not in the queue");
  return GetStatus(call);
}

}  // namespace tiltd
