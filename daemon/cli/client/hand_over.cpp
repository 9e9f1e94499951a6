#include "daemon/cli/client/hand_over.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/cli/client/run_copy.hpp"
#include "daemon/cli/progress.hpp"
#include "daemon/cli/signals.hpp"
#include "daemon/service/run_request_json.hpp"
#include "daemon/service/runs_folder.hpp"
#include "daemon/trial/loop/go_ahead.hpp"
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

// Passes Enter on to the service while its run asks for the go-ahead.
class GoAheadRelay {
 public:
  void Note(const Event& event) {
    const auto* waiting = std::get_if<Waiting>(&event.body);
    if (waiting != nullptr && waiting->reason == WaitReason::kView) return;
    is_asking_ = waiting != nullptr && waiting->go_ahead.value_or(false);
    keyboard_.Ask(is_asking_);
  }

  void Relay(const ServiceClient& service) {
    try {
      if (!is_asking_ || !keyboard_.IsGiven()) return;
    } catch (const RigFault&) {
      is_asking_ = false;  // There is no keyboard, but the page and `tiltd go` still serve.
      return;
    }
    keyboard_.Ask(true);
    try {
      std::ignore = service.Post("/go");
    } catch (const RigFault& refused) {
      Warn(refused.what());
    }
  }

 private:
  TerminalGoAhead keyboard_;
  bool is_asking_ = false;
};

struct Followed {
  std::string job;  // In the queue: the run, or its study.
  std::string run;
  std::int64_t known_events = 0;  // The first ones of its log, which are not news.
};

void SayHandedOver(const Arguments& arguments, const std::string& id) {
  Say(arguments,
      fmt::format("Handed to the service as {}. Ctrl-C stops it; closing this terminal does not.",
                  id));
}

// Follows the run to its end, adding to `summary`. Returns whether it was completed.
bool FollowToEnd(const ServiceClient& service, const Arguments& arguments, Followed followed,
                 RunSummary& summary, const EventHandler& on_event) {
  GoAheadRelay go_ahead;
  const auto pass_on = [&](const Event& event) {
    if (followed.known_events-- > 0) return;
    summary.Add(event);
    go_ahead.Note(event);
    on_event(event);
  };
  summary.finish.reset();
  std::string told;
  const RunFinished finish = FollowRun(service, followed.run, pass_on, [&](bool is_quiet) {
    if (follower_interrupted.exchange(false)) CancelServedRun(service, followed.job);
    go_ahead.Relay(service);
    if (!is_quiet || followed.known_events < 0) return;
    const std::string why = WhyQueued(service.Get("/status"), followed.job);
    if (!why.empty() && std::exchange(told, why) != why) Say(arguments, why);
  });
  followed.known_events = 0;
  if (!summary.finish) pass_on({0, finish});
  if (finish.end == RunEnd::kStopped || finish.end == RunEnd::kFault) {
    try {
      const std::string next = NextStepLine(service.Get("/status"));
      if (!next.empty()) Say(arguments, Printable(next));
    } catch (const RigFault&) {
      Say(arguments, "The service has ended; once it is back, use 'tiltd resume'");
    }
  }
  return finish.end == RunEnd::kCompleted;
}

// The directory's id, if it is one of the service's.
std::optional<std::string> ServedId(const ServiceClient& service,
                                    const std::filesystem::path& directory) {
  const std::filesystem::path real = std::filesystem::canonical(directory);
  std::error_code ignored;
  if (!std::filesystem::equivalent(real.parent_path(), ServedRunsFolder(service), ignored))
    return std::nullopt;
  return real.filename().string();
}

std::int64_t CountEvents(const std::filesystem::path& directory) {
  std::int64_t events = 0;
  ReadRunLog(directory, [&](const Event& /*event*/) { ++events; });
  return events;
}

// `known_events` has a count for each point.
void FollowSweep(const ServiceClient& service, const Arguments& arguments, const std::string& id,
                 const std::vector<std::int64_t>& known_events, SweepOutcome& outcome) {
  const Sweep& sweep = outcome.sweep;
  SayHandedOver(arguments, id);
  for (std::size_t index = 0; index < sweep.points.size(); ++index) {
    const SweepPoint& point = sweep.points[index];
    RunSummary summary = outcome.results[index].value_or(
        RunSummary{outcome.directory / point.name,
                   {.trials = sweep.request.trials, .is_virtual = sweep.is_virtual}});
    if (summary.tally.trials >= summary.start.trials) continue;
    Say(arguments, '\n' + Printable(DescribePoint(sweep, index)));
    Progress progress(arguments, summary);
    const bool completed =
        FollowToEnd(service, arguments, {id, PointId(id, point), known_events[index]}, summary,
                    [&](const Event& event) { progress.Show(event); });
    outcome.results[index] = summary;
    if (!completed) return;
  }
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
  if (arguments.Has("--out"))
    copier.emplace([&] { CopyServedRun(service, id, arguments.Text("--out")); });
  RunSummary summary{runs / id, {.trials = request.trials}};
  SayHandedOver(arguments, id);
  FollowToEnd(service, arguments, {id, id}, summary, on_event);
  if (copier && copier->Await()) summary.directory = arguments.Text("--out");
  return summary;
}

std::optional<RunSummary> HandOverResume(const ServiceClient& service, const Arguments& arguments,
                                         const std::filesystem::path& directory,
                                         const EventHandler& on_event) {
  const std::optional<std::string> id = ServedId(service, directory);
  if (!id) return std::nullopt;
  RunSummary summary = ReadRunSummary(std::filesystem::canonical(directory));
  const Followed followed{*id, *id, CountEvents(directory)};
  NoteInterrupts();
  std::ignore = service.Post("/resume", JsonLine({{"run", *id}}));
  SayHandedOver(arguments, *id);
  FollowToEnd(service, arguments, followed, summary, on_event);
  return summary;
}

SweepOutcome HandOverSweep(const ServiceClient& service, const Arguments& arguments,
                           const Sweep& sweep) {
  const std::filesystem::path out = arguments.Text("--out");
  if (arguments.Has("--out")) {
    RequireNoSweepIn(out);
    PrepareRunCopy(out, sweep.request.plan_text);
  }
  const std::filesystem::path runs = ServedRunsFolder(service);
  Json body = RunRequestJson(sweep.request);
  body["vary"] = AxesJson(sweep.axes);
  NoteInterrupts();
  const Json answer = service.Post("/sweeps", JsonLine(body));
  const std::string id = answer["id"];
  if (answer.contains("warning")) Warn(answer["warning"].get<std::string>());
  std::optional<RunCopier> copier;
  if (arguments.Has("--out")) copier.emplace([&] { CopyServedSweep(service, id, sweep, out); });
  SweepOutcome outcome{sweep, runs / id, SweepResults(sweep.points.size())};
  FollowSweep(service, arguments, id, std::vector<std::int64_t>(sweep.points.size()), outcome);
  if (!copier || !copier->Await()) return outcome;
  outcome.directory = out;
  for (std::optional<RunSummary>& result : outcome.results) {
    if (result) result->directory = out / result->directory.filename();
  }
  return outcome;
}

bool HandOverSweepResume(const ServiceClient& service, const Arguments& arguments,
                         SweepOutcome& outcome) {
  const std::optional<std::string> id = ServedId(service, outcome.directory);
  if (!id) return false;
  std::vector<std::int64_t> known_events;
  for (const std::optional<RunSummary>& result : outcome.results) {
    known_events.push_back(result ? CountEvents(result->directory) : 0);
  }
  NoteInterrupts();
  std::ignore = service.Post("/resume", JsonLine({{"run", *id}}));
  FollowSweep(service, arguments, *id, known_events, outcome);
  return true;
}

std::string NextStepLine(const Json& status) {
  const Json step = status.value("next_step", Json());
  if (step.is_null()) return "";
  return fmt::format("Next:  {}    ({})", step["command"].get<std::string>(),
                     step["label"].get<std::string>());
}

}  // namespace tiltd
