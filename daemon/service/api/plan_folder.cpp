#include "daemon/service/api/plan_folder.hpp"

#include <algorithm>
#include <set>

#include "daemon/field/program_file.hpp"
#include "daemon/service/http/message.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/base/errors.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

bool IsYamlFile(const std::filesystem::path& path) {
  const std::string ending = Lowercase(path.extension().string());
  std::error_code ignored;
  return (ending == ".yaml" || ending == ".yml") && is_regular_file(path, ignored);
}

// A sound rig file or field program is no broken plan.
bool IsOtherKindOfFile(const std::filesystem::path& path) {
  const auto reads = [&](const auto& parse) {
    try {
      const std::string text = ReadText(path, kMebibyte);
      parse(text, "");
      return !Trim(text).empty();
    } catch (const InputError&) {
      return false;
    }
  };
  return reads(ParseRigSettings) || reads(ParseFieldProgram);
}

}  // namespace

std::filesystem::path ExamplesFolder() {
  std::error_code ignored;
  const std::filesystem::path above =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  const std::filesystem::path installed = above / "share/tiltd/examples";
  return std::filesystem::exists(installed, ignored) ? installed : above / "config/examples";
}

PlanList ListPlans(const std::filesystem::path& folder) {
  PlanList list;
  std::set<std::pair<bool, std::string>> sorted;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (!IsYamlFile(entry)) continue;
    const std::string name = entry.path().filename();
    try {
      sorted.emplace(!ParsePlan(ReadText(entry, kMaxBodyBytes), name).target, name);
    } catch (const InputError& error) {
      if (!IsOtherKindOfFile(entry)) list.unreadable[name] = error.what();
    }
  }
  for (const auto& entry : sorted) list.names.push_back(entry.second);
  return list;
}

std::string ReadListedPlan(const std::filesystem::path& folder, const std::string& name) {
  const PlanList list = ListPlans(folder);
  if (list.unreadable.contains(name)) throw InputError(list.unreadable.at(name));
  if (std::ranges::count(list.names, name) == 0) {
    throw InputError("the service has no plan " + Quoted(name) +
                     "; send a plan's text as 'plan', or a name from /api/v1/plans as 'plan_file'");
  }
  return ReadText(folder / name, kMaxBodyBytes);
}

}  // namespace tiltd
