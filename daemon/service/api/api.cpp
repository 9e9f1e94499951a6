#include "daemon/service/api/api.hpp"

#include <fmt/core.h>

#include "daemon/service/api/routes.hpp"
#include "daemon/service/http/access.hpp"
#include "daemon/service/page/page.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

struct Route {
  std::string_view method;
  std::string_view pattern;
  RouteHandler* answer;
  WorkKind work;
};

constexpr auto kRoutes = std::to_array<Route>({
    {"POST", "/api/v1/stop", PostStop, WorkKind::kStop},
    {"POST", "/api/v1/pause", PostPause, WorkKind::kStatus},
    {"POST", "/api/v1/go", PostGo, WorkKind::kStatus},
    {"POST", "/api/v1/resume", PostResume, WorkKind::kCommand},
    {"POST", "/api/v1/clear", PostClear, WorkKind::kCommand},
    {"POST", "/api/v1/loan", PostLoan, WorkKind::kCommand},
    {"POST", "/api/v1/check", PostCheck, WorkKind::kStatus},
    {"GET", "/api/v1/status", GetStatus, WorkKind::kStatus},
    {"GET", "/api/v1/events", GetStatusEvents, WorkKind::kStatus},
    {"GET", "/api/v1/live", GetLive, WorkKind::kStatus},
    {"GET", "/api/v1/heat", GetHeat, WorkKind::kStatus},
    {"GET", "/api/v1/rig", GetRig, WorkKind::kDisk},
    {"GET", "/metrics", GetMetrics, WorkKind::kStatus},

    {"GET", "/api/v1/plans", GetPlans, WorkKind::kDisk},
    {"POST", "/api/v1/runs", PostRun, WorkKind::kCommand},
    {"POST", "/api/v1/sweeps", PostSweep, WorkKind::kCommand},
    {"POST", "/api/v1/runs/ID/again", PostAgain, WorkKind::kCommand},
    {"POST", "/api/v1/queue/ID", PostPosition, WorkKind::kCommand},
    {"DELETE", "/api/v1/queue/ID", DeleteJob, WorkKind::kCommand},

    {"GET", "/api/v1/runs", GetRuns, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID", GetRun, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/events", GetRunEvents, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/trials", GetTrials, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/rate.svg", GetRatePlot, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/trials/*", GetReplay, WorkKind::kReport},
    {"GET", "/api/v1/runs/ID/videos/*", GetVideo, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/report.html", GetReport, WorkKind::kReport},
    {"GET", "/api/v1/runs/ID/trials.csv", GetCsv, WorkKind::kReport},
    {"GET", "/api/v1/runs/ID/files", GetFiles, WorkKind::kDisk},
    {"GET", "/api/v1/runs/ID/files/*", GetFile, WorkKind::kDisk},
    {"POST", "/api/v1/runs/ID/notes", PostNotes, WorkKind::kDisk},
    {"POST", "/api/v1/report", PostReport, WorkKind::kReport},

    {"POST", "/api/v1/fields", PostField, WorkKind::kCommand},
    {"POST", "/api/v1/live-fields", PostLiveField, WorkKind::kCommand},
    {"POST", "/api/v1/live-fields/ID", PostLiveSetting, WorkKind::kStatus},
    {"DELETE", "/api/v1/live-fields/ID", DeleteLiveField, WorkKind::kStatus},

    {"POST", "/api/v1/designs", PostDesign, WorkKind::kDisk},
    {"GET", "/api/v1/designs/ID", GetDesign, WorkKind::kDisk},
    {"DELETE", "/api/v1/designs/ID", DeleteDesign, WorkKind::kDisk},
    {"GET", "/api/v1/designs/ID/tasks/*", GetDesignTask, WorkKind::kDisk},
    {"GET", "/api/v1/designs/ID/files/*", GetDesignFile, WorkKind::kDisk},
    {"POST", "/api/v1/doctor", PostDoctor, WorkKind::kCommand},
    {"GET", "/api/v1/doctor", GetDoctor, WorkKind::kDisk},
    {"GET", "/api/v1/doctor/picture.png", GetDoctorPicture, WorkKind::kDisk},
    {"POST", "/api/v1/calibrate", PostCalibrate, WorkKind::kCommand},
    {"GET", "/api/v1/calibrate", GetCalibrate, WorkKind::kDisk},
    {"GET", "/api/v1/calibrate/rig.yaml", GetCalibratedRig, WorkKind::kDisk},
});

std::string PageFileType(const std::filesystem::path& name) {
  static const std::map<std::string, std::string> kTypes = {{".html", "text/html; charset=utf-8"},
                                                            {".css", "text/css"},
                                                            {".js", "text/javascript"},
                                                            {".svg", "image/svg+xml"}};
  return kTypes.at(name.extension());
}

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
    return {.type = PageFileType(name), .body = std::string(*file)};
  }
  const bool may_be_proxied = !request.path.starts_with("/api/");
  throw HttpError(404, fmt::format("there is nothing at {}{}", Quoted(request.path),
                                   may_be_proxied ? "; if a reverse proxy puts the page here, give "
                                                    "'tiltd serve' its address with --public-url"
                                                  : ""));
}

}  // namespace tiltd
