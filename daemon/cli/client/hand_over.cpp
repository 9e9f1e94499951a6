#include "daemon/cli/client/hand_over.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/client/run_copy.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/service/run_request_json.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

std::atomic<bool> follower_interrupted = false;

// Only Ctrl-C: a terminal that closes must leave the run alone.
void NoteInterrupts() { StopOnSignals(follower_interrupted, {SIGINT}); }

// Whether it still waits, or has just begun, is for the service to know.
void CancelServedRun(const ServiceClient& service, const std::string& id) {
  try {
    std::ignore = service.Open("DELETE", "/queue/" + RouteWord(id));
  } catch (const InputError&) {
    try {
      std::ignore = service.Post("/stop", JsonLine({{"run", id}}));
    } catch (const RigFault& unconfirmed) {
      Warn(unconfirmed.what());  // The run's own end is still to be told.
    }
  }
}

std::string WhyQueued(const Json& status, const std::string& id) {
  for (const Json& job : status["queue"]) {
    if (job["id"] != id) continue;
    if (job["held"] == true) return "Queued, and held until 'tiltd resume'";
    if (status["state"] == "idle") return "";
    return fmt::format("Queued; the service is {}", status["state"].get<std::string>());
  }
  return "";
}

std::filesystem::path ServedRunsFolder(const ServiceClient& service) {
  return service.Get("/rig")["runs"].get<std::string>();
}

// Follows the run to its end. `summary` holds its first `known_events` already.
void FollowToEnd(const ServiceClient& service, const Arguments& arguments,
                 std::int64_t known_events, RunSummary& summary, const EventHandler& on_event) {
  const std::string id = summary.directory.filename();
  Say(arguments, fmt::format("Handed to the service as {}. Ctrl-C stops it; closing this terminal "
                             "does not.",
                             id));
  const auto pass_on = [&](const Event& event) {
    if (known_events-- > 0) return;
    summary.Add(event);
    on_event(event);
  };
  std::string told;
  const RunFinished finish = FollowRun(service, id, pass_on, [&](bool is_quiet) {
    if (follower_interrupted.exchange(false)) CancelServedRun(service, id);
    if (!is_quiet || known_events < 0) return;
    const std::string why = WhyQueued(service.Get("/status"), id);
    if (!why.empty() && std::exchange(told, why) != why) Say(arguments, why);
  });
  if (!summary.finish) pass_on({0, finish});
}

}  // namespace

std::optional<ServiceClient> ServiceForRun(const Arguments& arguments) {
  const char* named = std::getenv("TILTD_RIG");
  if (arguments.Has("--rig") || (named != nullptr && Lowercase(named) == "virtual"))
    return std::nullopt;
  return ServiceClient::Find(arguments);
}

RigSettings ServedRig(const ServiceClient& service) {
  const Json answer = service.Get("/rig");
  RigSettings rig = ParseRigSettings(answer["settings"].get<std::string>(), "the service's rig");
  rig.file = answer["file"].get<std::string>();
  if (!rig.is_virtual()) return rig;
  if (const RigSettings own = FindRigSettings(""); !own.is_virtual()) {
    throw RigFault(
        fmt::format("the service has the virtual rig, but {} names a real one; restart "
                    "the service with that file, or give it here with --rig",
                    own.file.string()));
  }
  return rig;
}

RunSummary HandOver(const ServiceClient& service, const Arguments& arguments,
                    const RunRequest& request, const EventHandler& on_event) {
  if (arguments.Has("--out")) PrepareRunCopy(arguments.Text("--out"), request.plan_text);
  const std::filesystem::path runs = ServedRunsFolder(service);
  NoteInterrupts();
  const std::string id = service.Post("/runs", JsonLine(RunRequestJson(request)))["id"];
  std::optional<RunCopier> copier;
  if (arguments.Has("--out")) copier.emplace(service, id, arguments.Text("--out"));
  RunSummary summary{runs / id, {.trials = request.trials}};
  FollowToEnd(service, arguments, 0, summary, on_event);
  if (copier && copier->Await()) summary.directory = arguments.Text("--out");
  return summary;
}

std::optional<RunSummary> HandOverResume(const ServiceClient& service, const Arguments& arguments,
                                         const std::filesystem::path& directory,
                                         const EventHandler& on_event) {
  const std::filesystem::path run = std::filesystem::canonical(directory);
  std::error_code ignored;
  if (!std::filesystem::equivalent(run.parent_path(), ServedRunsFolder(service), ignored)) {
    return std::nullopt;
  }
  RunSummary summary{run};
  std::int64_t events = 0;
  ReadRunLog(run, [&](const Event& event) {
    summary.Add(event);
    ++events;
  });
  summary.finish.reset();
  NoteInterrupts();
  std::ignore = service.Post("/resume", JsonLine({{"run", run.filename().string()}}));
  FollowToEnd(service, arguments, events, summary, on_event);
  return summary;
}

}  // namespace tiltd
