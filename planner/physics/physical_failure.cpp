#include "planner/physics/physical_failure.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "planner/model/outcome.hpp"
#include "planner/physics/on_grid.hpp"

namespace tiltd {
namespace {

std::vector<Cell> CellsOfPart(const Part& part) {
  std::vector<Cell> cells;
  for (const Tile& tile : part) cells.push_back(tile.cell);
  return cells;
}

// Plays on in the tilt model from the states of one trial.
struct Hindsight {
  const TrialPlayer& player;
  const PhysicalTrial& trial;
  Simulator simulator{player.plan().board, player.plan().bonding};

  [[nodiscard]] std::vector<PhysicalDelivery> DeliveriesUpTo(int step) const {
    std::vector<PhysicalDelivery> deliveries = trial.deliveries;
    std::erase_if(deliveries, [&](const PhysicalDelivery& each) { return each.step > step; });
    return deliveries;
  }

  bool SucceedsAfter(int step, std::vector<Tile> tiles, std::vector<PhysicalDelivery> deliveries) {
    const Plan& plan = player.plan();
    simulator.Place(std::move(tiles));
    while (++step <= plan.steps) {
      for (const Part& part : simulator.Step(plan.MoveAt(step))) {
        deliveries.push_back({step, IsTarget(plan, player.setup().kind, CellsOfPart(part))});
      }
    }
    return player.IsSuccess(deliveries, simulator.Tiles());
  }

  // The cells after `step`, if the plan can still succeed from them.
  std::optional<std::vector<Cell>> SoundCells(int step) {
    const TileStates& tiles = trial.after_step[step];
    std::optional<std::vector<Cell>> cells;
    if (step == 0) {
      cells = CellsOfPart(player.plan().board.tiles);
    } else {
      cells = ReadOntoGrid(player.plan(), tiles);
    }
    const bool is_sound =
        cells && SucceedsAfter(step, TilesAt(tiles, *cells), DeliveriesUpTo(step));
    return is_sound ? cells : std::nullopt;
  }

  // A tile keeps its lane and its rank in that lane, which tells which is which afterwards.
  std::vector<PlannedPath> PathsOf(int step, const std::vector<Cell>& cells) {
    const TileStates& tiles = trial.after_step[step - 1];
    const Move move = player.plan().MoveAt(step);
    const auto rank = [&](Cell cell) {
      return IsHorizontal(move) ? std::pair(cell.y, cell.x) : std::pair(cell.x, cell.y);
    };
    simulator.Place(TilesAt(tiles, cells));
    std::vector<Part> parts = simulator.Step(move);
    const auto delivered = std::ssize(parts);
    for (Part& part : simulator.Parts()) parts.push_back(std::move(part));
    std::vector<PlannedPath> ends;
    for (int part = 0; part < std::ssize(parts); ++part) {
      for (const Tile& tile : parts[part]) ends.push_back({tile.cell, part, part < delivered});
    }
    std::ranges::sort(ends, {}, [&](const PlannedPath& end) { return rank(end.to); });
    std::vector<int> starts;
    for (int tile = 0; tile < std::ssize(tiles); ++tile) {
      if (tiles[tile].place == TilePlace::kInMaze) starts.push_back(tile);
    }
    std::ranges::sort(starts, {}, [&](int tile) { return rank(cells[tile]); });
    std::vector<PlannedPath> paths(tiles.size());
    for (std::size_t index = 0; index < starts.size(); ++index) {
      paths[starts[index]] = ends[index];
    }
    return paths;
  }

  // Whether the plan would succeed with `part` where it is, and all else as planned.
  bool IsHarmless(int step, const std::vector<PlannedPath>& paths, const std::vector<int>& part) {
    const TileStates& tiles = trial.after_step[step];
    const TileState& first = tiles[part.front()];
    if (first.place != TilePlace::kInMaze || paths[part.front()].delivered) return false;
    if (Tilt_rad(first.angle_rad) > kMostTilt_rad) return false;
    std::vector<Cell> cells(tiles.size());
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) cells[tile] = paths[tile].to;
    const std::vector<Cell> nearest = NearestCells(tiles, part);
    if (std::ranges::equal(nearest, part, {}, {}, [&](int tile) { return cells[tile]; })) {
      return false;  // In its cells, so it lacks a bond that the tilt model would make.
    }
    for (std::size_t index = 0; index < part.size(); ++index) cells[part[index]] = nearest[index];
    std::vector<Tile> placed;
    std::set<Cell> taken;
    std::set<int> delivered;
    for (std::size_t tile = 0; tile < tiles.size(); ++tile) {
      if (paths[tile].delivered) delivered.insert(paths[tile].part);
      if (paths[tile].part < 0 || paths[tile].delivered) continue;
      const Cell cell = cells[tile];
      if (player.plan().board.IsWall(cell) || !taken.insert(cell).second) return false;
      placed.push_back({cell, tiles[tile].colour});
    }
    std::vector<PhysicalDelivery> deliveries = DeliveriesUpTo(step - 1);
    deliveries.resize(deliveries.size() + delivered.size(), {step, true});
    return SucceedsAfter(step, std::move(placed), std::move(deliveries));
  }
};

// The cell of the tile that is nearest the part's centre.
Cell MiddleCell(const TileStates& tiles, const std::vector<int>& part) {
  // Settles a tie the same way in every trial.
  constexpr Vec2 kLean{-0.11, -0.17};
  Vec2 centre = kLean;
  for (const int tile : part) centre += tiles[tile].at * (1.0 / part.size());
  const int middle =
      std::ranges::min(part, {}, [&](int tile) { return Length(tiles[tile].at - centre); });
  return NearestCell(tiles[middle].at);
}

PhysicalFailure BlamePart(Hindsight& hindsight, const WatchedStep& watched, int step) {
  std::optional<PhysicalFailure> blamed;
  std::tuple<bool, int, double> earliest;
  for (const std::vector<int>& part : PartsInMaze(watched.frames.front())) {
    const std::optional<Departure> departure =
        FindDeparture(watched, part, hindsight.player.setup());
    if (!departure) continue;
    const TileStates& then = watched.frames[departure->frame];
    // Of a queue that stops at once, the foremost is the cause.
    const std::tuple order(
        !departure->wrongly_bonded && hindsight.IsHarmless(step, watched.paths, part),
        departure->frame, -Dot(then[part.front()].at, ToVec2(Offset(watched.move))));
    if (blamed && order >= earliest) continue;
    earliest = order;
    blamed = {step, departure->cause, MiddleCell(then, part), departure->detail, departure->frame,
              part};
  }
  if (blamed) return *blamed;
  // Every part is in its planned cells, so the failure lies in how far one of them is from them.
  const TileStates& end = watched.frames.back();
  const std::vector<int> worst =
      std::ranges::max(PartsInMaze(watched.frames.front()), {}, [&](const std::vector<int>& part) {
        return Length(end[part.front()].at - ToVec2(watched.paths[part.front()].to));
      });
  return {step,
          FailureCause::kDrifts,
          MiddleCell(end, worst),
          "comes to rest out of line",
          static_cast<int>(watched.frames.size()) - 1,
          worst};
}

PhysicalFailure BlamePlan(const Plan& plan) {
  Simulator simulator(plan.board, plan.bonding);
  for (int step = 1; step <= plan.steps; ++step) {
    for (const Part& part : simulator.Step(plan.MoveAt(step))) {
      if (IsGoodDelivery(plan, part)) continue;
      return {step, FailureCause::kMisplanned, part.front().cell,
              "of the wrong shape is delivered, in the tilt model too"};
    }
  }
  const std::vector<Tile> left = simulator.Tiles();
  return {plan.steps, FailureCause::kMisplanned, left.empty() ? Cell{} : left.front().cell,
          "too few or too many is delivered, in the tilt model too"};
}

}  // namespace

PhysicalFailure ExplainFailure(const TrialPlayer& player, std::uint64_t seed, int trial,
                               const PhysicalTrial& failed) {
  Hindsight hindsight{player, failed};
  if (!hindsight.SoundCells(0)) return BlamePlan(player.plan());
  for (int step = static_cast<int>(failed.after_step.size()) - 1; step > 0; --step) {
    const std::optional<std::vector<Cell>> cells = hindsight.SoundCells(step - 1);
    if (!cells) continue;
    WatchedStep watched{
        player.plan().MoveAt(step), hindsight.PathsOf(step, *cells), {failed.after_step[step - 1]}};
    player.Watch(seed, trial, step, [&](int now, const TileStates& tiles) {
      if (now == step) watched.frames.push_back(tiles);
    });
    return BlamePart(hindsight, watched, step);
  }
  return BlamePlan(player.plan());
}

}  // namespace tiltd
