// Tells the log of a played field from that of a run, since they share a folder and a file name.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "daemon/trial/log/run_log.hpp"

namespace tiltd {

inline constexpr std::string_view kFieldLogStart = R"({"event":"field_started")";

inline bool StartsFieldLog(std::string_view line) { return line.starts_with(kFieldLogStart); }

inline bool HoldsFieldLog(const std::filesystem::path& directory) {
  std::error_code ignored;
  if (!is_regular_file(directory / kEventsFileName, ignored)) return false;
  std::string start(kFieldLogStart.size(), '\0');
  std::ifstream(directory / kEventsFileName).read(start.data(), std::ssize(start));
  return StartsFieldLog(start);
}

}  // namespace tiltd
