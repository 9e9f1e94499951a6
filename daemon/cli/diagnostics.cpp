#include "daemon/cli/diagnostics.hpp"

#include <spdlog/cfg/env.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

namespace tiltd {

void SendDiagnosticsToStandardError() {
  spdlog::set_default_logger(spdlog::stderr_logger_mt("tiltd"));
  spdlog::set_pattern("%l: %v");
  spdlog::set_level(spdlog::level::warn);
  spdlog::cfg::load_env_levels();
}

}  // namespace tiltd
