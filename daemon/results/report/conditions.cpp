#include "daemon/results/report/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "daemon/trial/log/run_log.hpp"
#include "daemon/trial/rig_file/rig_settings.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"

namespace tiltd {
namespace {

// Where devices are plugged in, how much room there is, how people are asked and told, and when a
// run gives up between or within trials that are then not counted. Any key that is not listed
// splits groups, new ones included.
constexpr std::array<std::string_view, 9> kKeysWithoutEffect = {"kind",
                                                                "board.port",
                                                                "board.reply_timeout_s",
                                                                "camera.device",
                                                                "control.load_timeout_s",
                                                                "control.go_ahead",
                                                                "control.notify_command",
                                                                "workspace.width_mm",
                                                                "workspace.length_mm"};

Conditions SettingsAsConditions(RigSettings settings, bool is_virtual) {
  FieldList fields;
  ListFields(settings, fields);
  Conditions conditions;
  for (const Field& field : fields.fields()) {
    if (CanChangeOutcome(field.key, is_virtual)) conditions[field.key] = field.print();
  }
  return conditions;
}

// The settings of a virtual rig that has these faults and is otherwise as it comes.
Conditions SettingsOfFaults(std::string_view faults) {
  RigSettings settings;
  const std::vector<std::string_view> known = VirtualSection::FaultNames();
  for (const std::string_view fault : SplitAt(faults, "+")) {
    if (std::ranges::count(known, fault) > 0) settings.virtual_rig.ApplyFault(fault);
  }
  return SettingsAsConditions(settings, true);
}

}  // namespace

std::string RigWord(bool is_virtual) { return is_virtual ? "virtual" : "real"; }

std::string TimingText(std::optional<double> open_loop_s) {
  return open_loop_s ? fmt::format("open loop {} s", *open_loop_s) : "closed loop";
}

bool CanChangeOutcome(std::string_view key, bool is_virtual) {
  // Only `check` reads the physics section.
  if (std::ranges::count(kKeysWithoutEffect, key) > 0 || key.starts_with("physics.")) return false;
  return is_virtual ? !key.starts_with("camera.") && !key.starts_with("workspace.")
                    : !key.starts_with("virtual.");
}

Conditions ConditionsAtStart(const RunStarted& start) {
  std::set<std::string> faults;
  for (const std::string& fault : start.faults) faults.insert(Lowercase(fault));
  return {{kRigCondition, RigWord(start.is_virtual)},
          {kPlanCondition, start.plan_name},
          {kTimingCondition, TimingText(start.open_loop_s)},
          {kFaultsCondition, faults.empty() ? "none" : fmt::to_string(fmt::join(faults, "+"))}};
}

Conditions ReadRunSettings(const std::filesystem::path& directory, bool is_virtual) {
  return SettingsAsConditions(ReadLoggedRig(directory / kRigFileName), is_virtual);
}

std::optional<std::string> FindCondition(const Conditions& conditions, std::string_view word) {
  const std::string wanted = Lowercase(word);
  if (wanted == "open-loop" || wanted == "open_loop") return kTimingCondition;
  for (const auto& condition : conditions) {
    if (Lowercase(condition.first) == wanted) return condition.first;
  }
  return std::nullopt;
}

std::vector<std::string> DifferingConditions(const std::vector<const Conditions*>& all) {
  std::map<std::string, std::set<std::string>> values;
  std::set<std::string> beyond_faults;
  for (const Conditions* conditions : all) {
    const Conditions usual = SettingsOfFaults(conditions->at(kFaultsCondition));
    for (const auto& [name, value] : *conditions) {
      values[name].insert(value);
      if (!usual.contains(name) || usual.at(name) != value) beyond_faults.insert(name);
    }
  }
  std::vector<std::string> names;
  for (const char* name : {kRigCondition, kPlanCondition, kTilesCondition, kTimingCondition,
                           kFaultsCondition, kSettingsCondition}) {
    if (values[name].size() > 1) names.emplace_back(name);
    values.erase(name);
  }
  for (const auto& [name, seen] : values) {
    if (seen.size() > 1 && beyond_faults.contains(name)) names.push_back(name);
  }
  return names;
}

}  // namespace tiltd
