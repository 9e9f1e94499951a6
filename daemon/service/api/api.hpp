// The routes: the page's files, /api/v1 and /metrics.
#pragma once

#include <filesystem>

#include "daemon/service/http/message.hpp"
#include "daemon/service/lab/lab.hpp"
#include "daemon/service/tasks/workshop.hpp"

namespace tiltd {

struct Api {
  Lab& lab;
  RunsFolder& runs;
  Workshop& workshop;
  std::filesystem::path plans;
  // Only members of the socket's group may borrow the rig or override its settings.
  bool on_control_socket = false;
};

// Which threads are to answer the request. It looks only at the method and the path.
WorkKind WorkKindOf(const HttpRequest& request);

HttpResponse Answer(const Api& api, const HttpRequest& request);

}  // namespace tiltd
