#include "daemon/field/field_run.hpp"

#include <fmt/core.h>

#include "daemon/commissioning/calibration/plate.hpp"
#include "daemon/field/field_loop.hpp"
#include "daemon/field/live_field.hpp"
#include "daemon/field/players.hpp"
#include "daemon/field/program_file.hpp"
#include "daemon/field/segment_check.hpp"
#include "daemon/trial/log/fault_file.hpp"
#include "daemon/trial/log/run_log.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "planner/base/version.hpp"

namespace tiltd {
namespace {

constexpr std::uint64_t kVirtualFieldSeed = 1;

// What a program and a live field have in common.
struct Performance {
  const RigSettings& rig;
  std::string_view program_text;
  bool record = false;
  Json start_keys;
  std::function<EarlyEnd(FieldLoop&)> play;
};

Json FieldStartedEvent(const Performance& performance) {
  const RigSettings& rig = performance.rig;
  Json event = FieldEvent("field_started", 0,
                          {{"format", kFieldLogFormat},
                           {"version", Version()},
                           {"started_at", UtcNow()},
                           {"virtual", rig.is_virtual()},
                           {"rig_file", AbsoluteRigFile(rig)},
                           {"rig_from", rig.chosen_by},
                           {"record", performance.record}});
  event.update(performance.start_keys);
  return event;
}

// Returns the time of the end, with the coils off however that came.
double PerformOnRig(const Performance& performance, FieldRecorder& recorder,
                    const FieldHooks& hooks, FieldSummary& summary) {
  std::optional<RigSession> own_session;
  RigSession* session = hooks.session;
  double start_s = 0;
  try {
    if (session == nullptr) {
      session =
          &own_session.emplace(OpenRig(performance.rig, CalibrationPlate(), kVirtualFieldSeed));
    }
    session->ReportTo(hooks.coils);
    start_s = session->Now();
    FieldLoop loop(performance.rig, *session, recorder, hooks, summary);
    const bool records = performance.record && !summary.directory.empty();
    const EarlyEnd early =
        loop.Connect(records) ? performance.play(loop) : EarlyEnd(kStoppedOnRequest);
    loop.Finish();
    if (early) summary.end = RunEnd::kStopped;
    summary.message = early.value_or("");
  } catch (const std::exception& error) {
    summary.end = RunEnd::kFault;
    summary.message = error.what();
    if (session == nullptr) return 0;
    session->DisarmQuietly();
    if (!summary.directory.empty()) {
      SaveFaultFile(summary.directory, summary.message, session->link().Record(start_s));
    }
  }
  summary.coils_off = session->AreCoilsOff();
  return session->Now() - start_s;
}

FieldSummary Perform(const Performance& performance, const std::filesystem::path& directory,
                     const FieldHooks& hooks) {
  std::optional<FieldLogWriter> log;
  if (!directory.empty()) {
    log.emplace(directory, performance.program_text, FormatRigSettings(performance.rig));
  }
  FieldRecorder recorder(std::move(log), hooks.on_event);
  recorder.Add(FieldStartedEvent(performance));
  FieldSummary summary{directory, performance.rig.is_virtual()};
  const double end_s = PerformOnRig(performance, recorder, hooks, summary);
  const auto note_failure = [&] {
    const std::optional<std::string> failure = recorder.failure();
    if (!failure || summary.end == RunEnd::kFault) return;
    summary.end = RunEnd::kFault;
    summary.message = *failure;
  };
  recorder.Drain();
  note_failure();
  Json keys = FieldSummaryJson(summary);
  keys.erase("directory");  // It may be moved.
  recorder.AddLast(FieldEvent("field_finished", end_s, keys));
  note_failure();
  return summary;
}

}  // namespace

PreparedField PrepareField(FieldRequest request, RigSettings rig) {
  PreparedField field{std::move(request), std::move(rig)};
  field.program = ParseFieldProgram(field.request.program_text, field.request.program_file);
  ApplyOverrides(field.rig, field.request.overrides);
  const DriveModel model(field.rig.mega, field.rig.field, field.rig.calibration);
  int weak_segments = 0;
  for (const FieldSegment& segment : field.program.segments) {
    const auto warning = CheckSegment(segment, model, {field.program.file, segment.line});
    if (warning && weak_segments++ == 0) field.warnings.push_back(*warning);
    field.drives.push_back(model.DrivesFor(segment));
  }
  if (weak_segments > 1) {
    field.warnings.push_back(
        fmt::format("in all, {} segments are weak for the drivers", weak_segments));
  }
  CheckJumps(field.program, model);
  field.forecast = Forecast(field.program, field.drives, model);
  const double weakening = 1 - 1 / (1 + kCopper_per_K * field.forecast.warming_K);
  if (weakening > kFieldTolerance) {
    field.warnings.push_back(fmt::format(
        "the coils will warm by up to {:.0f} K, which weakens the field by up to {:.0f}%",
        field.forecast.warming_K, 100 * weakening));
  }
  return field;
}

FieldSummary PlayField(const PreparedField& field, const std::filesystem::path& directory,
                       const FieldHooks& hooks) {
  return Perform({field.rig,
                  field.request.program_text,
                  field.request.record,
                  {{"name", field.program.name},
                   {"live", false},
                   {"seconds", InThousandths(field.program.seconds())},
                   {"overrides", field.request.overrides},
                   {"warnings", field.warnings}},
                  [&](FieldLoop& loop) { return PlayProgram(loop, field); }},
                 directory, hooks);
}

FieldSummary PlayLiveField(LiveField& live, const std::filesystem::path& directory, bool record,
                           const FieldHooks& hooks) {
  const std::unique_ptr<LiveField, void (*)(LiveField*)> ending(
      &live, [](LiveField* played) { played->End(); });
  return Perform({live.rig(),
                  "",
                  record,
                  {{"name", "live"}, {"live", true}},
                  [&](FieldLoop& loop) { return PlayLive(loop, live); }},
                 directory, hooks);
}

Json FieldSummaryJson(const FieldSummary& summary) {
  return {{"rig_seconds", InThousandths(summary.rig_seconds)},
          {"peak_current_A", InThousandths(summary.peak_current_A)},
          {"virtual", summary.is_virtual},
          {"directory", summary.directory.string()},
          {"end", Name(summary.end)},
          {"message", summary.message},
          {"coils_off", summary.coils_off},
          {"longest_gap_s", InThousandths(summary.longest_gap_s)},
          {"dropped_frames", summary.dropped_frames}};
}

ExitStatus StatusOf(const FieldSummary& summary) {
  if (summary.end == RunEnd::kCompleted) return ExitStatus::kGood;
  return summary.end == RunEnd::kStopped ? ExitStatus::kBadResult : ExitStatus::kRigFault;
}

}  // namespace tiltd
