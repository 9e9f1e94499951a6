#include "daemon/service/api/views.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "daemon/results/replay/showing.hpp"
#include "drivers/media/media.hpp"
#include "planner/base/version.hpp"

namespace tiltd {
namespace {

constexpr int kMovesShown = 9;

double Hundredths(double value) { return std::round(value * 100) / 100 + 0.0; }

Json PointJson(Point point) { return Json::array({Hundredths(point.x), Hundredths(point.y)}); }

Json TileJson(double x, double y, std::optional<Colour> colour) {
  return {{"x", Hundredths(x)},
          {"y", Hundredths(y)},
          {"colour", colour ? Json(std::string(1, Letter(*colour))) : Json()}};
}

Json TilesJson(const std::vector<Tile>& tiles) {
  Json list = Json::array();
  for (const Tile& tile : tiles) list.push_back(TileJson(tile.cell.x, tile.cell.y, tile.colour));
  return list;
}

Json CellsJson(const std::vector<Cell>& cells) {
  Json list = Json::array();
  for (const Cell cell : cells) list.push_back(Json::array({cell.x, cell.y}));
  return list;
}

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
          {"latched", !lab.IsRunning() && lab.condition.latched},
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
  return {{"trial", lab.view->trial}, {"step", step}, {"first_step", first}, {"moves", moves}};
}

std::string CameraNote(const LabState& lab) {
  const Observation& observation = lab.view->observation;
  if (lab.IsRunning()) {
    return observation.HasView() || lab.view->trial == 0 ? ""
                                                         : std::string(Explain(observation.view));
  }
  if (lab.view->frame.image.empty()) {
    return lab.IsVirtual() ? "The virtual camera works during a run." : "No picture yet.";
  }
  return lab.condition.connected && lab.condition.trouble.empty() ? ""
                                                                  : "Not live: the last frame.";
}

std::string Base64(const std::string& bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t first = 0; first < bytes.size(); first += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - first);
    unsigned group = 0;
    for (std::size_t i = 0; i < count; ++i) group |= (bytes[first + i] & 0xffU) << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i)
      text += i <= count ? kDigits[group >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

}  // namespace

Json StatusJson(const LabState& lab, RunsFolder& runs) {
  const Activity activity = ActivityOf(lab);
  const std::shared_ptr<const RunDigest> digest = lab.run ? runs.Digest(lab.run->job.id) : nullptr;
  Json queue = Json::array();
  for (const Job& job : lab.queue) {
    queue.push_back({{"id", job.id},
                     {"plan_name", job.plan_name},
                     {"trials", job.trials},
                     {"resume", job.resume},
                     {"held", job.held}});
  }
  return {{"state", activity.state},
          {"message", activity.message},
          {"virtual", lab.IsVirtual()},
          {"paused", lab.paused},
          {"resumable", lab.paused || lab.HasHeldJobs()},
          {"version", Version()},
          {"rig", RigJson(lab)},
          {"run", digest ? RunJson(*digest, lab) : Json()},
          {"progress", ProgressJson(lab)},
          {"queue", queue}};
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

Json LiveJson(const LabState& lab, bool with_image) {
  const LiveView& view = *lab.view;
  const CellMap& map = view.observation.map;
  Json observed = Json::array();
  std::vector<Cell> taken;
  for (const SeenTile& tile : view.observation.tiles) {
    taken.push_back(tile.NearestCell());
    observed.push_back(TileJson(tile.x, tile.y, tile.colour));
    observed.back()["centre_px"] = PointJson(map.ToPixel({tile.x, tile.y}));
  }
  Json expected = Json::array();
  for (const Tile& tile : view.observation.HasView() ? view.expected : std::vector<Tile>()) {
    Json json = TileJson(tile.cell.x, tile.cell.y, tile.colour);
    json["seen"] = std::binary_search(taken.begin(), taken.end(), tile.cell);
    for (const Point corner : BoardCorners(1, 1)) {
      json["corners_px"].push_back(
          PointJson(map.ToPixel(corner + Point{1.0 * tile.cell.x, 1.0 * tile.cell.y})));
    }
    expected.push_back(std::move(json));
  }
  Json maze = Json::array();
  if (view.observation.HasView() && lab.run && lab.run->plan) {
    const Board& board = lab.run->plan->board;
    for (const Point corner : BoardCorners(board.width, board.height)) {
      maze.push_back(PointJson(map.ToPixel(corner)));
    }
  }
  return {{"sequence", lab.view_sequence},
          {"maze_px", maze},
          {"note", CameraNote(lab)},
          {"pixels_per_cell", Hundredths(view.observation.pixels_per_cell)},
          {"expected", expected},
          {"observed", observed},
          {"image",
           with_image && !view.frame.image.empty() ? Base64(EncodeJpeg(view.frame.image)) : ""}};
}

std::optional<RunFinished> FinishOf(const std::string& id, const RunDigest* digest,
                                    const LabState& lab) {
  if (lab.IsActive(id)) return std::nullopt;
  if (digest != nullptr && IsRunLive(digest->summary.directory)) return std::nullopt;
  // A resume that was refused has left no mark in the log.
  const bool was_refused =
      lab.IsLatest(id) && !lab.run->plan && lab.run->finish->end == RunEnd::kFault;
  if (was_refused && digest != nullptr && digest->HasTrialsLeft()) return lab.run->finish;
  if (digest != nullptr && digest->summary.finish) return digest->summary.finish;
  if (lab.IsLatest(id)) return lab.run->finish;
  if (digest != nullptr) return RunFinished{RunEnd::kInterrupted, "the log has no end"};
  if (lab.IsQueued(id)) return std::nullopt;
  return RunFinished{RunEnd::kStopped, "taken off the queue"};
}

Json RunJson(const RunDigest& digest, const LabState& lab) {
  const RunSummary& run = digest.summary;
  const std::string id = run.directory.filename();
  const std::optional<RunFinished> finish = FinishOf(id, &digest, lab);
  Json json = {{"id", id},
               {"plan_name", run.start.plan_name},
               {"state", !digest.damage.empty() ? "unreadable"
                         : finish               ? Name(finish->end)
                                                : "running"},
               {"message", digest.damage.empty() && finish ? finish->message : digest.damage},
               {"resumable", finish && digest.HasTrialsLeft()},
               {"started_at", run.start.started_at},
               {"seed", run.start.seed},
               {"tags", run.start.tags},
               {"steps", run.start.steps},
               {"planned_trials", run.start.trials},
               {"unfinished_trial", digest.open_trial_offset ? Json(run.tally.trials + 1) : Json()},
               {"causes", digest.causes}};
  json.update(TallyJson(run.tally, run.start.is_virtual, run.directory));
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
    for (const LoggedTile& tile : step.observed)
      observed.push_back(TileJson(tile.x, tile.y, tile.colour));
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
