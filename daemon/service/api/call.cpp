#include "daemon/service/api/call.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <cmath>

#include "daemon/service/api/streams.hpp"
#include "daemon/service/run_request_json.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr double kLargestWholeNumber = 1e15;  // A double holds every whole number up to here.

}  // namespace

std::optional<std::string> Call::Query(const std::string& name) const {
  const auto given = request.query.find(name);
  return given == request.query.end() ? std::nullopt : std::optional(given->second);
}

std::int64_t Call::QueryNumber(const std::string& name, std::int64_t least) const {
  const std::optional<std::string> given = Query(name);
  return given ? std::max(least, WholeNumber(*given, name)) : least;
}

std::int64_t WholeNumber(const std::string& text, std::string_view name) {
  const std::optional<double> number = ParseNumber(text);
  if (!number || std::abs(*number) > kLargestWholeNumber || *number != std::floor(*number)) {
    throw HttpError(400, fmt::format("{} must be a whole number, not {}", name, Quoted(text)));
  }
  return static_cast<std::int64_t>(*number);
}

Json SoleKey(const Call& call, const std::string& key, Json::value_t type, std::string_view form) {
  const Json body = ParseBody(call.request.body);
  if (body.size() != 1 || body.value(key, Json()).type() != type) {
    throw HttpError(400, fmt::format("the body is {}", form));
  }
  return body[key];
}

HttpResponse JsonResponse(const Json& json, int status) {
  return {.status = status, .body = JsonLine(json) + '\n'};
}

HttpResponse FileResponse(Descriptor file, const std::filesystem::path& name) {
  static const std::map<std::string, std::string> kTypes = {
      {".png", "image/png"},
      {".gif", "image/gif"},
      {".mkv", "video/x-matroska"},
      {".mp4", "video/mp4"},
      {".txt", "text/plain; charset=utf-8"},
      {".yaml", "text/plain; charset=utf-8"},
      {".jsonl", "text/plain; charset=utf-8"}};
  const auto type = kTypes.find(name.extension());
  return {.type = type == kTypes.end() ? "application/octet-stream" : type->second,
          .stream = StreamFile(std::move(file))};
}

HttpResponse TaskFileResponse(const Task& task, std::string_view name) {
  const TaskReport report = task.Report();
  if (!report.has_ended()) return JsonResponse(TaskJson(report), 202);
  Descriptor file(open((task.folder() / name).c_str(), O_RDONLY | O_CLOEXEC));
  if (!report.is_done() || !file) {
    throw HttpError(404, fmt::format("{} was not made: {}", name, Trim(report.messages)));
  }
  return FileResponse(std::move(file), name);
}

}  // namespace tiltd
