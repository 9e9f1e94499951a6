#include "daemon/results/replay/replay.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "daemon/results/pictures/transit.hpp"
#include "daemon/trial/control/board_reading.hpp"
#include "daemon/trial/control/judge.hpp"
#include "planner/base/fields.hpp"

namespace tiltd {
namespace {

// Logs without `arrivals` give no grounds for doubt.
bool WasNew(const StepFinished& step, std::size_t part) {
  if (!step.arrivals || part >= step.arrivals->size()) return true;
  const Arrival& arrival = (*step.arrivals)[part];
  if (arrival.followed) return true;
  return arrival.earlier && std::ranges::find_first_of(step.delivered[part], *arrival.earlier) ==
                                step.delivered[part].end();
}

// A part counts anywhere on the outlet, since earlier ones may stop it short.
void MoveToWhereSeen(Part& part, const std::vector<Cell>& seen, const Board& board) {
  if (seen.size() != part.size()) return;
  const Cell shift = seen.front() - part.front().cell;
  const auto is_twin = [&](const Tile& tile, Cell cell) {
    return tile.cell + shift == cell && board.IsOutlet(cell);
  };
  if (!std::ranges::equal(part, seen, is_twin)) return;
  for (Tile& tile : part) tile.cell = tile.cell + shift;
}

// Adds the delivered parts back, in the simulator's colours: the log has their cells only.
ReplayedStep BothBoards(const StepFinished& logged, const Simulator& simulator,
                        std::vector<Part> delivered, const Board& board) {
  ReplayedStep step{logged, logged.observed};
  if (logged.arrivals && delivered.size() == logged.delivered.size()) {
    for (std::size_t part = 0; part < delivered.size(); ++part) {
      MoveToWhereSeen(delivered[part], logged.delivered[part], board);
    }
  }
  step.simulated = WithDelivered(simulator.Tiles(), delivered);
  std::sort(step.simulated.begin(), step.simulated.end());
  for (std::size_t part = 0; part < logged.delivered.size(); ++part) {
    if (!WasNew(logged, part)) continue;
    for (const Cell cell : logged.delivered[part]) {
      const auto twin = std::lower_bound(step.simulated.begin(), step.simulated.end(), Tile{cell});
      step.observed.push_back({1.0 * cell.x, 1.0 * cell.y});
      if (twin != step.simulated.end() && twin->cell == cell)
        step.observed.back().colour = twin->colour;
    }
  }
  return step;
}

void FindDifferences(ReplayedStep& step, double tolerance_cells, bool checks_colours) {
  constexpr double kRounding_cells = 1e-9;
  std::set<Cell> unfilled;
  for (const Tile& tile : step.simulated) unfilled.insert(tile.cell);
  for (const LoggedTile& tile : step.observed) {
    const Cell cell = NearestCell(tile);
    const double off_cells = std::max(std::abs(tile.x - cell.x), std::abs(tile.y - cell.y));
    const bool has_wrong_colour =
        checks_colours &&
        !(tile.colour && std::binary_search(step.simulated.begin(), step.simulated.end(),
                                            Tile{cell, *tile.colour}));
    if (off_cells > tolerance_cells + kRounding_cells || has_wrong_colour ||
        unfilled.erase(cell) == 0) {
      step.unexpected.push_back(cell);
    }
  }
  step.missing.assign(unfilled.begin(), unfilled.end());
}

// The parts that were seen to arrive, for a step that is confirmed with other parts than were due.
std::vector<Part> PartsAsSeen(const StepFinished& logged) {
  std::vector<Part> parts;
  for (const std::vector<Cell>& cells : logged.delivered) {
    Part& part = parts.emplace_back();
    for (const Cell cell : cells) {
      part.push_back({cell, (cell.x + cell.y) % 2 == 0 ? Colour::kRed : Colour::kBlue});
    }
  }
  return parts;
}

// The keys that say how the board was seen and judged.
bool BearsOnReplay(std::string_view key) {
  return key.starts_with("vision.") || key.starts_with("virtual.optics.") ||
         key == "control.tolerance_cells";
}

}  // namespace

const ReplayedStep* ReplayedTrial::FirstDivergence() const {
  const auto first = std::ranges::find_if(steps, &ReplayedStep::Diverges);
  return first == steps.end() ? nullptr : &*first;
}

Replayer::Replayer(const Plan& plan, const RigSettings& rig)
    : first_rig_(rig), rig_(rig), course_(plan) {}

// A resume that lists no changes at all went back to the run's rig.yaml.
void Replayer::FollowResume(const RunResumed& resumed) {
  is_by_outcome_ = resumed.by_outcome.value_or(false);
  if (!resumed.changes) {
    rig_ = first_rig_;
    return;
  }
  FieldList fields;
  ListFields(rig_, fields);
  for (const SettingChange& change : *resumed.changes) {
    if (!BearsOnReplay(change.key)) continue;
    const std::string where = "the log's resume at trial " + std::to_string(resumed.first_trial);
    for (YamlEntry entry : ReadYamlEntries(change.key + ": " + change.to, where)) {
      entry.origin = {where};
      fields.Set(entry);
    }
  }
}

void Replayer::AddStep(const StepFinished& logged) {
  const Plan& plan = course_.plan();
  const std::vector<Part> due = course_.Advance(logged.move);
  ReplayedStep step = BothBoards(logged, course_.expected(), due, plan.board);
  for (std::size_t part = 0; part < logged.delivered.size(); ++part) {
    if (WasNew(logged, part)) course_.Count(logged.delivered[part], delivered_);
  }
  if (!step.WasSeen()) return trial_.steps.push_back(std::move(step));

  const ReadingRules rules{rig_.control.tolerance_cells, ChecksColours(rig_.vision, plan.bonding)};
  const bool can_turn = is_by_outcome_ && plan.tile_kind != TileKind::kGuided;
  FindDifferences(step, rules.tolerance_cells, rules.checks_colours);
  const bool differs = !step.missing.empty() || !step.unexpected.empty();
  step.is_off_course = differs || can_turn;
  if (step.is_off_course && is_by_outcome_ && course_.Confirm(logged.observed, delivered_, rules)) {
    step = BothBoards(logged, course_.expected(), differs ? PartsAsSeen(logged) : due, plan.board);
    for (ReplayedStep& earlier : trial_.steps) earlier.is_off_course &= !can_turn;
  } else if (can_turn) {
    const Mismatch by_cell = CompareLoosely(AsSeen(step.observed), step.simulated);
    if (!by_cell.empty()) {
      step.missing = by_cell.missing;
      step.unexpected = by_cell.unexpected;
    }
  }
  trial_.steps.push_back(std::move(step));
}

void Replayer::Add(const Event& event) {
  if (const auto* run = std::get_if<RunStarted>(&event.body)) {
    is_by_outcome_ = run->by_outcome.value_or(false);
    Plan plan = course_.plan();
    plan.tile_kind = run->tile_kind.value_or(plan.tile_kind);
    course_ = Course(std::move(plan));
  } else if (const auto* started = std::get_if<TrialStarted>(&event.body)) {
    trial_ = {started->trial};
    course_.Restart();
    delivered_ = {};
  } else if (const auto* logged = std::get_if<StepFinished>(&event.body)) {
    AddStep(*logged);
  } else if (const auto* finished = std::get_if<TrialFinished>(&event.body)) {
    trial_.trial = finished->trial;
    trial_.finish = *finished;
  } else if (const auto* resumed = std::get_if<RunResumed>(&event.body)) {
    FollowResume(*resumed);
  }
}

Cell NearestCell(const LoggedTile& tile) {
  return {static_cast<int>(std::floor(tile.x + 0.5)), static_cast<int>(std::floor(tile.y + 0.5))};
}

}  // namespace tiltd
