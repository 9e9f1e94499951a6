#include "daemon/trial/log/fault_file.hpp"

#include <fmt/core.h>

#include "planner/base/text_file.hpp"

namespace tiltd {

std::optional<std::filesystem::path> SaveFaultFile(const std::filesystem::path& folder,
                                                   std::string_view message,
                                                   const LinkRecord& record) {
  const std::filesystem::path path = folder / kFaultFileName;
  try {
    std::filesystem::create_directories(folder);
    WriteFile(path, fmt::format("{}\n{}", message, FormatLinkRecord(record)));
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
  return path;
}

}  // namespace tiltd
