#include "daemon/cli/commands/lab/run_paths.hpp"

#include "daemon/trial/log/run_log.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {

std::filesystem::path RunDirectoryOf(const std::filesystem::path& named) {
  if (named.filename() != kEventsFileName && named.has_filename()) return named;
  return named.has_parent_path() ? named.parent_path() : ".";
}

void RefuseRunFile(const std::filesystem::path& output) {
  std::error_code ignored;
  const std::filesystem::path file = std::filesystem::canonical(output, ignored);
  for (const std::string_view name : {kEventsFileName, kPlanFileName, kRigFileName}) {
    if (file.filename() == name) {
      throw InputError({output},
                       "looks like a run's record, which cannot be remade; choose another name");
    }
  }
}

}  // namespace tiltd
