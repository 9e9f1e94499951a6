// The status: the present moment, without the picture.
#include <algorithm>

#include "daemon/service/api/tile_json.hpp"
#include "daemon/service/api/views.hpp"
#include "daemon/service/lab/advice.hpp"
#include "daemon/service/lab/field_session.hpp"
#include "drivers/basics/wall_clock.hpp"
#include "planner/base/version.hpp"

namespace tiltd {
namespace {

constexpr int kMovesShown = 9;

Json RigJson(const LabState& lab) {
  const MegaStatus status = lab.coils.readings.value_or(MegaStatus{});
  Json coils = Json::array();
  for (int coil = 0; coil < kCoilCount; ++coil) {
    coils.push_back({{"name", kCoilNames[coil]},
                     {"drive", Hundredths(status.currents_A[coil] / LargestCurrent(lab.rig->mega))},
                     {"current_A", Hundredths(status.currents_A[coil])},
                     {"temperature_C", Hundredths(status.temperatures_C[coil])}});
  }
  return {{"connected", lab.coils.readings.has_value()},
          {"coil_state", CoilStateName(lab)},
          {"latched", lab.IsLatched()},
          {"limit_C", lab.rig->mega.limits.temperature_C},
          {"coils", coils}};
}

Json ProgressJson(const LabState& lab) {
  if (!lab.IsRunning() || !lab.run->plan) return nullptr;
  const Plan& plan = *lab.run->plan;
  const int step = std::min(lab.view->step, plan.steps);
  const int first = std::max(1, std::min(step - kMovesShown / 2, plan.steps - kMovesShown + 1));
  std::string moves;
  for (int shown = first; shown < first + kMovesShown && shown <= plan.steps; ++shown) {
    moves += Letter(plan.MoveAt(shown));
  }
  const std::optional<double> remaining_s = lab.run->job.pace.SecondsFor(lab.run->job.trials);
  return {{"trial", lab.view->trial},
          {"step", step},
          {"first_step", first},
          {"moves", moves},
          {"remaining_s", remaining_s ? Json(std::ceil(*remaining_s)) : Json()}};
}

Json QueueJson(const LabState& lab) {
  Json queue = Json::array();
  for (const Job& job : lab.queue) {
    queue.push_back({{"id", job.id},
                     {"kind", job.sweep ? "sweep" : "run"},
                     {"plan_name", job.plan_name},
                     {"trials", job.trials},
                     {"resume", job.resume},
                     {"held", job.held}});
  }
  return queue;
}

Json CurrentSweepJson(const LabState& lab) {
  if (!lab.run || !lab.run->job.sweep) return nullptr;
  const Job& job = lab.run->job;
  // A recovered or refused one has no point under way.
  return {{"id", job.id},
          {"points", job.sweep->points.size()},
          {"point", lab.run->plan ? Json(lab.run->point + 1) : Json()},
          {"label", lab.run->plan ? DescribePoint(*job.sweep, lab.run->point) : ""},
          {"trials_left", job.trials}};
}

Json CurrentFieldJson(const LabState& lab) {
  if (!lab.IsRunning() || !lab.run->field) return nullptr;
  const FieldSession& field = *lab.run->field;
  Json remaining_s;
  if (const double since_s = field.playing_since_s; field.program && since_s > 0) {
    remaining_s =
        std::ceil(std::max(0.0, field.program->program.seconds() - (WallClockSeconds() - since_s)));
  }
  return {{"id", field.id},
          {"name", field.name()},
          {"live", field.live.has_value()},
          {"remaining_s", remaining_s}};
}

Json LoadingJson(const LabState& lab) {
  const std::optional<LoadingCount> count = CountLoading(lab);
  if (!count) return nullptr;
  return {{"red", count->red},
          {"blue", count->blue},
          {"remove", count->to_remove},
          {"tiles", count->tiles}};
}

Json NextStepJson(const LabState& lab) {
  const std::optional<NextStep> step = NextStepOf(lab);
  if (!step) return nullptr;
  return {{"action", step->action},
          {"label", step->label},
          {"run", step->run.empty() ? Json() : Json(step->run)},
          {"command", CommandFor(*step)}};
}

std::string WarningOf(const LabState& lab, const RunDigest* run, RunsFolder& runs) {
  if (!runs.IsThere()) {
    return "the runs folder " + runs.path().string() +
           " has been moved or deleted; put it back, or the next run makes a new one";
  }
  return run != nullptr && lab.IsRunning() ? run->warning : "";
}

}  // namespace

Json StatusJson(const LabState& lab, RunsFolder& runs) {
  const Activity activity = ActivityOf(lab);
  const std::shared_ptr<const RunDigest> digest =
      lab.run && !lab.run->field ? runs.Digest(lab.run->id) : nullptr;
  return {{"state", activity.state},
          {"message", activity.message},
          {"next_step", NextStepJson(lab)},
          {"warning", WarningOf(lab, digest.get(), runs)},
          {"alerts", {{"count", lab.alerts}, {"last", lab.last_alert}}},
          {"virtual", lab.IsVirtual()},
          {"paused", lab.paused},
          {"resumable", lab.paused || lab.HasHeldJobs()},
          {"version", Version()},
          {"rig", RigJson(lab)},
          {"run", digest ? RunJson(*digest, lab) : Json()},
          {"sweep", CurrentSweepJson(lab)},
          {"field", CurrentFieldJson(lab)},
          {"progress", ProgressJson(lab)},
          {"loading", LoadingJson(lab)},
          {"queue", QueueJson(lab)}};
}

Json ResumptionsJson(const std::vector<Resumption>& resumptions) {
  Json list = Json::array();
  for (const Resumption& each : resumptions) {
    Json changes = Json::array();
    for (const SettingChange& change : each.changes) {
      changes.push_back({{"key", change.key}, {"from", change.from}, {"to", change.to}});
    }
    list.push_back({{"id", each.id}, {"changes", changes}, {"error", each.error}});
  }
  return list;
}

Json HeatJson(const HeatHistory& heat) {
  const double now_s = WallClockSeconds();
  Json samples = Json::array();
  for (const HeatHistory::Sample& sample : heat.Read()) {
    Json row = Json::array({Hundredths(now_s - sample.time_s)});
    for (const double temperature_C : sample.temperatures_C)
      row.push_back(Hundredths(temperature_C));
    samples.push_back(std::move(row));
  }
  return {
      {"coils", kCoilNames}, {"period_s", HeatHistory::kPeriod_s}, {"samples", std::move(samples)}};
}

}  // namespace tiltd
