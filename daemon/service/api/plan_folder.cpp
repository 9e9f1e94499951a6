#include "daemon/service/api/plan_folder.hpp"

#include <algorithm>
#include <set>

#include "daemon/service/http/message.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

std::optional<Plan> ReadIfPlan(const std::filesystem::path& path) {
  const std::string ending = Lowercase(path.extension().string());
  std::error_code ignored;
  if ((ending != ".yaml" && ending != ".yml") || !is_regular_file(path, ignored))
    return std::nullopt;
  try {
    return ParsePlan(ReadText(path, kMaxBodyBytes), path);
  } catch (const InputError&) {
    return std::nullopt;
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
  std::set<std::pair<bool, std::string>> sorted;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (const auto plan = ReadIfPlan(entry)) sorted.emplace(!plan->target, entry.path().filename());
  }
  std::vector<std::string> names;
  names.reserve(sorted.size());
  for (const auto& entry : sorted) names.push_back(entry.second);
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
