#include "daemon/service/api/plan_shelf.hpp"

#include <algorithm>

#include "daemon/service/http/http_server.hpp"
#include "planner/formats/plan_file.hpp"
#include "planner/formats/text.hpp"
#include "planner/formats/text_file.hpp"
#include "planner/model/errors.hpp"

namespace tiltd {
namespace {

bool ReadsAsPlan(const std::filesystem::path& path) {
  const std::string ending = Lowercase(path.extension().string());
  if (ending != ".yaml" && ending != ".yml") return false;
  try {
    ParsePlan(ReadText(path, kMaxBodyBytes), path);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

std::filesystem::path ExamplesFolder() {
  std::error_code ignored;
  const std::filesystem::path above =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  const std::filesystem::path installed = above / "share/tiltd/examples";
  return std::filesystem::exists(installed, ignored) ? installed : above / "config/examples";
}

std::vector<std::string> ListPlans(const std::filesystem::path& folder) {
  std::vector<std::string> names;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (entry.is_regular_file(ignored) && ReadsAsPlan(entry))
      names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

std::string ReadListedPlan(const std::filesystem::path& folder, const std::string& name) {
  if (std::ranges::count(ListPlans(folder), name) == 0) {
    throw InputError("the service has no plan " + Quoted(name) +
                     "; send a plan's text as 'plan', or a name from /api/v1/plans as 'plan_file'");
  }
  return ReadText(folder / name, kMaxBodyBytes);
}

}  // namespace tiltd
