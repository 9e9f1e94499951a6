// What the routes' handlers share.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "daemon/service/api/api.hpp"
#include "planner/base/json.hpp"

namespace tiltd {

struct PathArguments {
  std::string id;    // What ID stands for in the route,
  std::string rest;  // and what * does.
};

struct Call : Api, PathArguments {
  const HttpRequest& request;

  [[nodiscard]] std::optional<std::string> Query(const std::string& name) const;
  // `least` if it is absent or lower.
  [[nodiscard]] std::int64_t QueryNumber(const std::string& name, std::int64_t least) const;
};

// These throw HttpError.
std::int64_t WholeNumber(const std::string& text, std::string_view name);
// The value of a body that has just this key.
Json SoleKey(const Call& call, const std::string& key, Json::value_t type, std::string_view form);

HttpResponse JsonResponse(const Json& json, int status = 200);
// By its name, but never as something that a browser would run.
HttpResponse FileResponse(Descriptor file, const std::filesystem::path& name);
// A file that a task makes: 202 with its report until it has ended, and 404 if it made none.
HttpResponse TaskFileResponse(const Task& task, std::string_view name);

}  // namespace tiltd
