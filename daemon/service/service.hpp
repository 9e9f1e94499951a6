// Puts the service together, and keeps it up until it is asked to end.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "daemon/service/http/access.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"

namespace tiltd {

struct ServiceSettings {
  ListenAddress listen;
  AccessRules access;
  std::filesystem::path socket;
  std::filesystem::path runs;
  std::filesystem::path plans;
  std::function<RigSettings()> read_rig;
  std::vector<std::string> rig_options;  // The same rig, as a command line names it.
};

// `on_ready` is given the page's address.
void Serve(ServiceSettings settings, const std::atomic<bool>& end,
           const std::function<void(const std::string&)>& on_ready);

}  // namespace tiltd
