#include "daemon/service/api/api.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "daemon/results/report/html_report.hpp"
#include "daemon/results/report/plots.hpp"
#include "daemon/results/report/tables.hpp"
#include "daemon/service/api/metrics.hpp"
#include "daemon/service/api/plan_folder.hpp"
#include "daemon/service/api/streams.hpp"
#include "daemon/service/api/views.hpp"
#include "daemon/service/http/access.hpp"
#include "daemon/service/page/page.hpp"
#include "daemon/service/run_request_json.hpp"
#include "daemon/trial/log/event_json.hpp"
#include "planner/base/text.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

constexpr std::size_t kRunsListed = 100;
constexpr double kLargestWholeNumber = 1e15;  // A double holds every whole number up to here.

struct PathArguments {
  std::string id;    // What ID stands for in the route,
  std::string rest;  // and what * does.
};

struct Call : Api, PathArguments {
  const HttpRequest& request;
};

HttpResponse JsonResponse(const Json& json, int status = 200) {
  return {.status = status, .body = JsonLine(json) + '\n'};
}

std::int64_t WholeNumber(const std::string& text, std::string_view name) {
  const std::optional<double> number = ParseNumber(text);
  if (!number || std::abs(*number) > kLargestWholeNumber || *number != std::floor(*number)) {
    throw HttpError(400, fmt::format("{} must be a whole number, not {}", name, Quoted(text)));
  }
  return static_cast<std::int64_t>(*number);
}

std::int64_t QueryNumber(const Call& call, const std::string& name, std::int64_t least) {
  const auto given = call.request.query.find(name);
  return given == call.request.query.end() ? least
                                           : std::max(least, WholeNumber(given->second, name));
}

std::string MediaType(const std::filesystem::path& name, bool is_page) {
  static const std::map<std::string, std::string> kPage = {{".html", "text/html; charset=utf-8"},
                                                           {".css", "text/css"},
                                                           {".js", "text/javascript"},
                                                           {".svg", "image/svg+xml"}};
  // Nothing in a run's directory is served as something that a browser would run.
  static const std::map<std::string, std::string> kRun = {{".png", "image/png"},
                                                          {".mkv", "video/x-matroska"},
                                                          {".yaml", "text/plain; charset=utf-8"},
                                                          {".jsonl", "text/plain; charset=utf-8"}};
  const auto& types = is_page ? kPage : kRun;
  const auto type = types.find(name.extension());
  return type == types.end() ? "application/octet-stream" : type->second;
}

std::shared_ptr<const RunDigest> NamedRun(const Call& call) {
  if (auto digest = call.runs.Digest(call.id)) return digest;
  throw HttpError(404, fmt::format("no run {} has begun", Quoted(call.id)));
}

// Of a run whose plan and rig file are its own, and not links.
std::filesystem::path WholeRunDirectory(const Call& call) {
  for (const std::string_view name : {kEventsFileName, kPlanFileName, kRigFileName}) {
    if (call.runs.Open(call.id, name)) continue;
    throw HttpError(404, fmt::format("run {} has no {}", Quoted(call.id), name));
  }
  return call.runs.path() / call.id;
}

std::optional<std::string> RunInBody(const Call& call) {
  const Json body = ParseBody(call.request.body);
  if (body.empty()) return std::nullopt;
  if (body.size() > 1 || !body.contains("run") || !body["run"].is_string()) {
    throw HttpError(400, R"(the body is empty, or {"run": ID})");
  }
  return body["run"].get<std::string>();
}

HttpResponse GetStatus(const Call& call) {
  return JsonResponse(StatusJson(call.lab.State(), call.runs));
}

HttpResponse GetStatusEvents(const Call& call) {
  return {.type = std::string(kEventStreamType), .stream = StreamStatus(call.lab, call.runs)};
}

HttpResponse GetLive(const Call& call) {
  const LabState state = call.lab.State();
  return JsonResponse(LiveJson(state, QueryNumber(call, "have", -1) != state.view_sequence));
}

HttpResponse GetRig(const Call& call) {
  const RigSettings rig = call.lab.RereadRig();
  return JsonResponse({{"file", rig.file.string()},
                       {"settings", FormatRigSettings(rig)},
                       {"runs", call.runs.path().string()}});
}

HttpResponse GetPlans(const Call& call) { return JsonResponse({{"plans", ListPlans(call.plans)}}); }

HttpResponse PostRun(const Call& call) {
  const Json body = ParseBody(call.request.body);
  RunRequest request = ParseRunRequest(body);
  if (!call.on_control_socket && !body.value("set", Json()).empty()) {
    throw HttpError(403, "'set' can lift the rig's limits, so only the control socket takes it");
  }
  if (body.value("plan", Json()).is_null()) {
    request.plan_text = ReadListedPlan(call.plans, request.plan_file);
  }
  return JsonResponse({{"id", call.lab.Submit(request)}}, 201);
}

HttpResponse DeleteJob(const Call& call) {
  if (!call.lab.Withdraw(call.id)) throw HttpError(404, Quoted(call.id) + " is not in the queue");
  return GetStatus(call);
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
  const std::optional<std::string> id = RunInBody(call);
  const std::vector<Resumption> resumptions = id ? call.lab.ResumeRun(*id) : call.lab.Resume();
  Json status = StatusJson(call.lab.State(), call.runs);
  status["resuming"] = ResumptionsJson(resumptions);
  return JsonResponse(status);
}

HttpResponse PostClear(const Call& call) {
  call.lab.ClearFault();
  return GetStatus(call);
}

HttpResponse PostLoan(const Call& call) {
  if (!call.on_control_socket) throw HttpError(403, "only the control socket lends the rig");
  const auto to = call.request.query.find("to");
  if (to == call.request.query.end() || to->second.empty()) throw HttpError(400, "add ?to=COMMAND");
  const auto drives = call.request.query.find("drives");
  call.lab.Lend(Printable(to->second),
                drives != call.request.query.end() && drives->second == "real");
  return {
      .type = "text/plain", .stream = StreamLoan(call.lab), .continue_as = WorkKind::kStopProgress};
}

HttpResponse GetRuns(const Call& call) {
  const LabState state = call.lab.State();
  const std::vector<std::string> ids = call.runs.Ids();
  Json runs = Json::array();
  std::size_t next = QueryNumber(call, "skip", 0);
  for (; next < ids.size() && runs.size() < kRunsListed; ++next) {
    if (const auto digest = call.runs.Digest(ids[next])) runs.push_back(RunJson(*digest, state));
  }
  return JsonResponse({{"runs", runs}, {"next", next < ids.size() ? Json(next) : Json()}});
}

HttpResponse GetRun(const Call& call) {
  const LabState state = call.lab.State();
  return JsonResponse(RunJson(*NamedRun(call), state));
}

HttpResponse GetRunEvents(const Call& call) {
  const LabState state = call.lab.State();
  if (!state.IsQueued(call.id) && !state.IsLatest(call.id)) NamedRun(call);
  const std::string last = call.request.Header("last-event-id");
  const std::int64_t offset = last.empty() ? 0 : WholeNumber(last, "Last-Event-ID");
  return {.type = std::string(kEventStreamType),
          .stream = StreamRunEvents(call.lab, call.runs, call.id, offset)};
}

HttpResponse GetTrials(const Call& call) {
  return JsonResponse(TrialsJson(*NamedRun(call), QueryNumber(call, "after", 0)));
}

HttpResponse GetRatePlot(const Call& call) {
  constexpr std::int64_t kSmallestSide_px = 120;
  constexpr std::int64_t kLargestSide_px = 4000;
  const auto side_px = [&](const std::string& name, std::int64_t usual) {
    if (!call.request.query.contains(name)) return usual;
    return std::min(QueryNumber(call, name, kSmallestSide_px), kLargestSide_px);
  };
  const std::shared_ptr<const RunDigest> digest = NamedRun(call);
  std::vector<bool> successes;
  for (const RunDigest::Trial& trial : digest->trials) successes.push_back(trial.success);
  return {.type = "image/svg+xml",
          .body = RunningRateSvg(successes, digest->summary.start.trials, side_px("width", 720),
                                 side_px("height", 240))};
}

HttpResponse GetReplay(const Call& call) {
  const std::shared_ptr<const RunDigest> digest = NamedRun(call);
  const std::int64_t index = WholeNumber(call.rest, "the trial") - 1;
  std::optional<std::int64_t> offset;
  if (index == std::ssize(digest->trials)) offset = digest->open_trial_offset;
  if (index >= 0 && index < std::ssize(digest->trials)) offset = digest->trials[index].offset;
  if (!offset) throw HttpError(404, fmt::format("the run has no trial {}", index + 1));

  const std::filesystem::path directory = WholeRunDirectory(call);
  const Plan plan = ReadPlanFile(directory / kPlanFileName);
  Replayer replayer(plan, ReadRigFile(directory / kRigFileName));
  LogTail tail(call.runs.Open(call.id, kEventsFileName), *offset);
  for (std::optional<std::string_view> line;
       !replayer.trial().finish && (line = tail.NextLine());) {
    if (Trim(*line).empty()) continue;
    if (const auto event = ParseEvent(*line, {std::string(kEventsFileName)})) replayer.Add(*event);
  }
  return JsonResponse(ReplayJson(plan.board, replayer.trial()));
}

HttpResponse GetReport(const Call& call) {
  return {.type = "text/html; charset=utf-8",
          .body = HtmlReport(MakeStudy({ReadStudiedRun(WholeRunDirectory(call))}, {}))};
}

HttpResponse GetCsv(const Call& call) {
  return {.type = "text/csv; charset=utf-8",
          .body = TrialsCsv(MakeStudy({ReadStudiedRun(WholeRunDirectory(call))}, {}))};
}

HttpResponse GetFiles(const Call& call) {
  NamedRun(call);
  return JsonResponse({{"files", call.runs.Files(call.id)}});
}

HttpResponse GetFile(const Call& call) {
  Descriptor file = call.runs.Open(call.id, call.rest);
  if (!file) throw HttpError(404, "the run has no file " + Quoted(call.rest));
  return {.type = MediaType(call.rest, false), .stream = StreamFile(std::move(file))};
}

HttpResponse GetMetrics(const Call& call) {
  return {.type = "text/plain; version=0.0.4", .body = MetricsText(call.lab.State())};
}

struct Route {
  std::string_view method;
  std::string_view pattern;
  HttpResponse (*answer)(const Call&);
  WorkKind work;
};

constexpr std::array<Route, 24> kRoutes = {{
    {"POST", "/api/v1/stop", PostStop, WorkKind::kStop},
    {"POST", "/api/v1/pause", PostPause, WorkKind::kStatus},
    {"POST", "/api/v1/resume", PostResume, WorkKind::kCommand},
    {"POST", "/api/v1/clear", PostClear, WorkKind::kCommand},
    {"POST", "/api/v1/loan", PostLoan, WorkKind::kCommand},
    {"POST", "/api/v1/check", PostCheck, WorkKind::kStatus},
    {"GET", "/api/v1/status", GetStatus, WorkKind::kStatus},
    {"GET", "/api/v1/events", GetStatusEvents, WorkKind::kStatus},
    {"GET", "/api/v1/live", GetLive, WorkKind::kStatus},
    {"GET", "/api/v1/rig", GetRig, WorkKind::kDisk},
    {"GET", "/api/v1/plans", GetPlans, WorkKind::kDisk},
    {"POST", "/api/v1/runs", PostRun, WorkKind::kCommand},
    {"DELETE", "/api/v1/queue/ID", DeleteJob, WorkKind::kCommand},
    {"GET", "/api/v1/runs", GetRuns, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID", GetRun, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/events", GetRunEvents, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/trials", GetTrials, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/rate.svg", GetRatePlot, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/trials/*", GetReplay, WorkKind::kReport},
    {"GET", "/api/v1/runs/ID/report.html", GetReport, WorkKind::kReport},
    {"GET", "/api/v1/runs/ID/trials.csv", GetCsv, WorkKind::kReport},
    {"GET", "/api/v1/runs/ID/files", GetFiles, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/files/*", GetFile, WorkKind::kDisk},
    {"GET", "/metrics", GetMetrics, WorkKind::kStatus},
}};

std::optional<PathArguments> MatchRoute(std::string_view pattern, const std::string& path) {
  const std::vector<std::string_view> wanted = SplitAt(pattern, "/");
  const std::vector<std::string_view> given = SplitAt(path, "/");
  PathArguments arguments;
  for (std::size_t i = 0; i < std::min(wanted.size(), given.size()); ++i) {
    if (wanted[i] == "*") {
      arguments.rest = path.substr(given[i].data() - path.data());
      return arguments;
    }
    if (wanted[i] == "ID") arguments.id = given[i];
    if (wanted[i] != "ID" && wanted[i] != given[i]) return std::nullopt;
  }
  return wanted.size() == given.size() ? std::optional(arguments) : std::nullopt;
}

}  // namespace

WorkKind WorkKindOf(const HttpRequest& request) {
  for (const Route& route : kRoutes) {
    if (route.method == request.method && MatchRoute(route.pattern, request.path))
      return route.work;
  }
  return WorkKind::kStatus;
}

HttpResponse Answer(const Api& api, const HttpRequest& request) {
  bool is_known = false;
  for (const Route& route : kRoutes) {
    const std::optional<PathArguments> arguments = MatchRoute(route.pattern, request.path);
    if (!arguments) continue;
    if (route.method == request.method) return route.answer({api, *arguments, request});
    is_known = true;
  }
  if (is_known) throw HttpError(405, fmt::format("this route does not take {}", request.method));
  const std::string name = PageFileName(request);
  if (const auto file = PageFile(name); file && request.method == "GET") {
    return {.type = MediaType(name, true), .body = std::string(*file)};
  }
  const bool may_be_proxied = !request.path.starts_with("/api/");
  throw HttpError(404, fmt::format("there is nothing at {}{}", Quoted(request.path),
                                   may_be_proxied ? "; if a reverse proxy puts the page here, give "
                                                    "'tiltd serve' its address with --public-url"
                                                  : ""));
}

}  // namespace tiltd
