// Runs and studies, past or under way.
#include "daemon/results/replay/showing.hpp"
#include "daemon/service/api/tile_json.hpp"
#include "daemon/service/api/views.hpp"
#include "daemon/trial/log/notes.hpp"

namespace tiltd {
namespace {

std::string_view SweepState(const StudyDigest& study, const Json& last_point, const LabState& lab) {
  const Job* queued = lab.Queued(study.id);
  if (lab.IsActive(study.id) || (queued != nullptr && !queued->held)) return "running";
  for (const std::string_view state : {"running", "fault", "interrupted", "unreadable"}) {
    if (last_point["state"] == state) return state;
  }
  return Name(study.TrialsLeft() > 0 ? RunEnd::kStopped : RunEnd::kCompleted);
}

}  // namespace

std::optional<RunFinished> FinishOf(const std::string& id, const RunDigest* digest,
                                    const LabState& lab) {
  if (lab.IsActive(id)) return std::nullopt;
  if (digest != nullptr && IsRunLive(digest->summary.directory)) return std::nullopt;
  // A resume that was refused has left no mark in the log.
  const bool was_refused =
      lab.IsLatest(id) && !lab.run->plan && lab.run->finish->end == RunEnd::kFault;
  if (was_refused && digest != nullptr && digest->TrialsLeft() > 0) return lab.run->finish;
  if (digest != nullptr && digest->summary.finish) return digest->summary.finish;
  if (lab.IsLatest(id)) return lab.run->finish;
  if (digest != nullptr) return RunFinished{RunEnd::kInterrupted, "the log has no end"};
  if (lab.Queued(id) != nullptr) return std::nullopt;
  return RunFinished{RunEnd::kStopped, "taken off the queue"};
}

Json RunJson(const RunDigest& digest, const LabState& lab) {
  const RunSummary& run = digest.summary;
  const std::string& id = digest.id;
  const std::optional<RunFinished> finish = FinishOf(id, &digest, lab);
  Json json = {{"id", id},
               {"kind", digest.is_field ? "field" : "run"},
               {"plan_name", run.start.plan_name},
               {"state", !digest.damage.empty() ? "unreadable"
                         : finish               ? Name(finish->end)
                                                : "running"},
               {"message", digest.damage.empty() && finish ? finish->message : digest.damage},
               {"resumable", finish && digest.TrialsLeft() > 0},
               {"started_at", run.start.started_at},
               {"seed", run.start.seed},
               {"tags", run.start.tags},
               {"notes", ReadNotes(run.directory)},
               {"elapsed_s", Hundredths(digest.earlier_s + digest.latest_s)},
               {"open_loop_s", run.start.open_loop_s ? Json(*run.start.open_loop_s) : Json()},
               {"record", run.start.record},
               {"steps", run.start.steps},
               {"planned_trials", run.start.trials},
               {"unfinished_trial", digest.open_trial_offset ? Json(run.tally.trials + 1) : Json()},
               {"causes", digest.causes}};
  if (digest.peak_current_A) json["peak_current_A"] = *digest.peak_current_A;
  json.update(TallyJson(run.tally, run.start.is_virtual, run.directory));
  return json;
}

Json SweepJson(const StudyDigest& study, const std::filesystem::path& directory,
               const LabState& lab) {
  const Sweep& sweep = *study.sweep;
  Json json = RunJson(*study.points.front(), lab);
  Json last = json;
  Json points = Json::array();
  Tally tally;
  std::map<std::string, int> causes;
  double elapsed_s = 0;
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    const std::shared_ptr<const RunDigest>& run = study.points[index];
    if (run) {
      last = RunJson(*run, lab);
      tally += run->summary.tally;
      for (const auto& [cause, count] : run->causes) causes[cause] += count;
      elapsed_s += run->earlier_s + run->latest_s;
    }
    points.push_back({{"id", PointId(study.id, sweep.points[index])},
                      {"values", sweep.points[index].values},
                      {"run", run ? last : Json()}});
  }
  const std::string_view state = SweepState(study, last, lab);
  json.update(TallyJson(tally, json["virtual"], directory));
  json.update(
      {{"id", study.id},
       {"kind", "sweep"},
       {"state", state},
       {"message", state == "running" ? "" : last["message"].get<std::string>()},
       {"resumable", state != "running" && study.TrialsLeft() > 0},
       {"tags", sweep.request.tags},
       {"notes", ReadNotes(directory)},
       {"elapsed_s", Hundredths(elapsed_s)},
       {"open_loop_s", sweep.request.open_loop_s ? Json(*sweep.request.open_loop_s) : Json()},
       {"planned_trials", sweep.trials()},
       {"unfinished_trial", nullptr},
       {"causes", causes},
       {"keys", Json::array()},
       {"points", std::move(points)}});
  for (const SweepAxis& axis : sweep.axes) json["keys"].push_back(axis.key);
  return json;
}

Json TrialsJson(const RunDigest& digest, std::size_t after) {
  Json trials = Json::array();
  Tally tally;
  for (const RunDigest::Trial& trial : digest.trials) {
    tally.Add({.success = trial.success});
    if (static_cast<std::size_t>(tally.trials) <= after) continue;
    trials.push_back({{"trial", tally.trials},
                      {"success", trial.success},
                      {"success_rate", tally.Rate()},
                      {"interval95", tally.Interval95()}});
  }
  return {{"trials", std::move(trials)}};
}

Json ReplayJson(const Board& board, const ReplayedTrial& trial) {
  Json steps = Json::array();
  for (const ReplayedStep& step : trial.steps) {
    Json observed = Json::array();
    for (const LoggedTile& tile : step.observed) {
      observed.push_back(TileJson(tile.x, tile.y, tile.colour));
      if (tile.angle_deg) observed.back()["angle_deg"] = Hundredths(*tile.angle_deg);
    }
    steps.push_back({{"step", step.logged.step},
                     {"move", std::string(1, Letter(step.logged.move))},
                     {"verdict", Name(step.logged.verdict)},
                     {"finding", DescribeStep(step)},
                     {"duration_s", step.logged.duration_s},
                     {"frame", step.logged.frame},
                     {"observed", observed},
                     {"simulated", TilesJson(step.simulated)},
                     {"missing", CellsJson(step.missing)},
                     {"unexpected", CellsJson(step.unexpected)}});
  }
  const ReplayedStep* divergence = trial.FirstDivergence();
  return {{"trial", trial.trial},
          {"diverged_step", divergence != nullptr ? Json(divergence->logged.step) : Json()},
          {"board", DrawBoard(board, {})},
          {"loaded", TilesJson(board.tiles)},
          {"steps", std::move(steps)}};
}

}  // namespace tiltd
