#include "daemon/trial/loop/resume.hpp"

#include <fmt/core.h>

#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"
#include "planner/base/text_file.hpp"
#include "planner/base/version.hpp"
#include "planner/files/plan_file.hpp"

namespace tiltd {
namespace {

// For each of these keys, less is safer.
constexpr std::string_view kLimitKeys = "board.limits.";

// Calls act(field, text) with each of `rig`'s fields whose key starts so, and its value in `other`.
template <class Action>
void ForEachFieldUnder(std::string_view prefix, RigSettings& rig, RigSettings other, Action act) {
  FieldList fields;
  FieldList others;
  ListFields(rig, fields);
  ListFields(other, others);
  for (std::size_t index = 0; index < fields.fields().size(); ++index) {
    const Field& field = fields.fields()[index];
    if (field.key.starts_with(prefix)) act(field, others.fields()[index].print());
  }
}

void CopyKeys(std::string_view prefix, const RigSettings& from, RigSettings& rig) {
  ForEachFieldUnder(prefix, rig, from,
                    [](const Field& field, const std::string& text) { field.parse(text); });
}

// A fault that strikes once has struck already.
void ForgetStrike(RigSettings& rig) { CopyKeys("virtual.strike.", {}, rig); }

// A log without its --set values cannot tell them from its rig file's. So it keeps what is likely
// to be its experiment, and any limit that may have been lowered for it.
RigSettings MergeWithoutOverrides(const RigSettings& first, const RigSettings& today) {
  if (today.file.empty()) return first;
  RigSettings rig = today;
  for (const char* prefix : {"virtual.clock", "virtual.fps", "virtual.line_noise",
                             "virtual.particles.", "virtual.optics."}) {
    CopyKeys(prefix, first, rig);
  }
  LowerLimitsTo(first, rig);
  return rig;
}

bool IsSameKind(const RunStarted& start, RigSettings rig) {
  FieldList fields;
  ListFields(rig, fields);
  for (const std::string& text : start.overrides.value_or(std::vector<std::string>())) {
    const YamlEntry entry = ParseOverride(text);
    if (entry.key == "kind") fields.Set(entry);
  }
  return rig.is_virtual() == start.is_virtual;
}

void RequireSameKind(const RunStarted& start, const RigSettings& today) {
  if (IsSameKind(start, today)) return;
  const std::string now = today.file.empty()
                              ? "the built-in virtual rig is chosen"
                              : fmt::format("{} describes a {} one", DisplayName(today.file),
                                            today.is_virtual() ? "virtual" : "real");
  throw InputError(
      fmt::format("it ran on a {} rig, and {}; name its rig with 'tiltd run --resume DIR --rig "
                  "FILE', or start a new run",
                  start.is_virtual ? "virtual" : "real", now));
}

RigSettings MergeSettings(const EarlierRun& earlier, const RigSettings& today) {
  const RunStarted& start = earlier.summary.start;
  RequireSameKind(start, today);
  RigSettings rig = start.overrides ? today : MergeWithoutOverrides(earlier.first_rig, today);
  const std::optional<double> load_timeout_s = rig.control.load_timeout_s;
  rig.control = earlier.first_rig.control;
  rig.control.load_timeout_s = load_timeout_s;
  rig.control.go_ahead = today.control.go_ahead;
  rig.control.notify_command = today.control.notify_command;
  if (start.overrides) {
    for (const std::string& fault : start.faults) rig.virtual_rig.ApplyFault(fault);
    ApplyOverrides(rig, *start.overrides);
  }
  LowerLimitsTo(today, rig);
  ApplyOverrides(rig, {});  // Checks that the mixture fits together.
  CheckOpenLoop(start.open_loop_s, rig);
  ForgetStrike(rig);
  rig.file = today.file;
  rig.chosen_by = today.chosen_by;
  return rig;
}

std::vector<SettingChange> ListChanges(const EarlierRun& earlier, RigSettings rig) {
  RigSettings first = earlier.first_rig;
  ForgetStrike(first);
  FieldList before;
  FieldList after;
  ListFields(first, before);
  ListFields(rig, after);
  std::vector<SettingChange> changes;
  for (std::size_t index = 0; index < after.fields().size(); ++index) {
    const Field& field = after.fields()[index];
    if (!rig.is_virtual() && field.key.starts_with("virtual.")) continue;
    const auto changed = earlier.changed.find(field.key);
    const std::string from =
        changed != earlier.changed.end() ? changed->second : before.fields()[index].print();
    if (from != field.print()) changes.push_back({field.key, from, field.print()});
  }
  return changes;
}

}  // namespace

void LowerLimitsTo(const RigSettings& ceiling, RigSettings& rig) {
  ForEachFieldUnder(kLimitKeys, rig, ceiling, [](const Field& field, const std::string& most) {
    if (ParseNumber(most) < ParseNumber(field.print())) field.parse(most);
  });
}

EarlierRun ReadEarlierRun(const std::filesystem::path& directory) {
  EarlierRun earlier{{directory}};
  const auto note_rig = [&](const auto& opening) {
    if (!opening.rig_file) return;
    earlier.rig_file = opening.rig_file;
    earlier.rig_from = opening.rig_from.value_or("");
  };
  ReadRunLog(directory, [&](const Event& event) {
    earlier.summary.Add(event);
    if (const auto* started = std::get_if<RunStarted>(&event.body)) note_rig(*started);
    const auto* resumed = std::get_if<RunResumed>(&event.body);
    if (resumed == nullptr) return;
    note_rig(*resumed);
    // A release that logs no changes went back to the run's rig.yaml.
    if (!resumed->changes) return earlier.changed.clear();
    for (const SettingChange& change : *resumed->changes) earlier.changed[change.key] = change.to;
  });
  RequireTrialsLeft(earlier.summary);
  earlier.first_rig = ReadLoggedRig(directory / kRigFileName);
  return earlier;
}

RigSettings RereadLoggedRig(const EarlierRun& earlier) {
  const std::filesystem::path file = earlier.rig_file.value_or("");
  std::error_code ignored;
  if (!file.empty() && !std::filesystem::is_regular_file(file, ignored)) {
    throw InputError({DisplayName(file)},
                     "the run's rig file is no longer there; put it back, or name today's with "
                     "'tiltd run --resume DIR --rig FILE'");
  }
  RigSettings rig = file.empty() ? RigSettings{.kind = RigKind::kVirtual} : ReadRigFile(file);
  if (!earlier.rig_from.empty()) rig.chosen_by = earlier.rig_from;
  return rig;
}

RigSettings RigToResumeOn(const EarlierRun& earlier, RigSettings usual) {
  const RunStarted& start = earlier.summary.start;
  const bool lacks_its_file = usual.file.empty() && !earlier.rig_file.value_or("").empty();
  if (start.is_virtual && (lacks_its_file || !IsSameKind(start, usual))) {
    return RereadLoggedRig(earlier);
  }
  return usual;
}

PreparedResume PrepareResume(const EarlierRun& earlier, const RigSettings& today) {
  const RunSummary& summary = earlier.summary;
  PreparedResume resume{
      summary.directory,
      {.plan = ReadPlanFile(summary.directory / kPlanFileName), .start = summary.start}};
  resume.run.plan.tile_kind = summary.start.tile_kind.value_or(resume.run.plan.tile_kind);
  try {
    resume.run.rig = MergeSettings(earlier, today);
  } catch (const InputError& error) {
    throw InputError({DisplayName(summary.directory)},
                     fmt::format("cannot go on with today's rig: {}", error.what()));
  }
  resume.event = {.version = std::string(Version()),
                  .changes = ListChanges(earlier, resume.run.rig),
                  .rig_file = AbsoluteRigFile(today),
                  .rig_from = today.chosen_by};
  return resume;
}

std::string Describe(const SettingChange& change) {
  return fmt::format("{}: {} -> {}", change.key, change.from, change.to);
}

}  // namespace tiltd
