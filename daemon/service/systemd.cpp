#include "daemon/service/systemd.hpp"

#include <spdlog/cfg/env.h>
#include <spdlog/sinks/systemd_sink.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include <cstdlib>

namespace tiltd {
namespace {

// The variable alone may have been inherited from a desktop session.
bool StandardErrorIsJournal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat status {};
  return stream != nullptr && fstat(STDERR_FILENO, &status) == 0 &&
         stream == fmt::format("{}:{}", status.st_dev, status.st_ino);
}

}  // namespace

void StartServiceLog() {
  if (StandardErrorIsJournal()) {
    spdlog::default_logger()->sinks() = {std::make_shared<spdlog::sinks::systemd_sink_mt>()};
  } else {
    spdlog::set_pattern("%T %l: %v");
  }
  spdlog::set_level(spdlog::level::info);
  spdlog::cfg::load_env_levels();
}

void NotifySystemd(const std::string& state) { sd_notify(0, state.c_str()); }

}  // namespace tiltd
