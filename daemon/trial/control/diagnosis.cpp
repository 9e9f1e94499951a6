#include "daemon/trial/control/diagnosis.hpp"

#include <algorithm>
#include <set>

#include "planner/model/outcome.hpp"
#include "planner/search/move_search.hpp"

namespace tiltd {
namespace {

constexpr int kRecoveryTimingRuns = 6;

std::multiset<std::vector<Cell>> ShapesAmong(const std::vector<Part>& parts) {
  std::multiset<std::vector<Cell>> shapes;
  for (const Part& part : parts) shapes.insert(ShapeOf(part).cells);
  return shapes;
}

// A tile that should slide on but stays beside a tile that has stopped is held by it.
bool IsHeldByANeighbour(const Simulator& state, const std::vector<Tile>& after, Move move) {
  std::set<Cell> stopped;
  std::vector<Cell> laggards;
  for (const Part& part : state.Parts()) {
    const bool stays = std::all_of(part.begin(), part.end(), [&](const Tile& tile) {
      return std::binary_search(after.begin(), after.end(), tile);
    });
    for (const Tile& tile : part) {
      if (stays) stopped.insert(tile.cell);
      if (!stays) laggards.push_back(tile.cell);
    }
  }
  const Cell side{Offset(move).y, Offset(move).x};
  return std::any_of(laggards.begin(), laggards.end(), [&](Cell cell) {
    return stopped.contains(cell + side) || stopped.contains(cell - side);
  });
}

}  // namespace

bool HaveSameParts(const Simulator& one, const Simulator& other) {
  return ShapesAmong(one.Parts()) == ShapesAmong(other.Parts());
}

Diagnosis Diagnose(const Judge& judge, const Simulator& goal, Bonding bonding, Move move) {
  if (judge.hidden() || judge.IsUndecided()) return {Cause::kNoView};
  if (judge.Surplus() != 0)
    return {judge.Surplus() < 0 ? Cause::kLostTile : Cause::kUnexpectedTile};

  std::vector<Tile> tiles;
  std::set<Cell> taken;
  for (const SeenTile& tile : judge.on_board()) {
    const bool needs_colour = bonding == Bonding::kUnlike && !tile.colour;
    if (needs_colour || !judge.IsFree(tile.NearestCell()) ||
        !taken.insert(tile.NearestCell()).second) {
      return {Cause::kStuck};
    }
    tiles.push_back({tile.NearestCell(), tile.colour.value_or(Colour::kRed)});
  }
  Diagnosis diagnosis{Cause::kStuck, goal};
  Simulator& state = *diagnosis.state;
  state.Place(std::move(tiles));

  Simulator pushed = state;
  std::vector<Tile> after;
  for (const Part& part : pushed.Step(move)) after.insert(after.end(), part.begin(), part.end());
  for (const Tile& tile : pushed.Tiles()) after.push_back(tile);
  std::sort(after.begin(), after.end());
  diagnosis.at_rest = after == state.Tiles() && !judge.HasTileShortOfItsCell();
  if (diagnosis.at_rest) {
    diagnosis.cause = HaveSameParts(state, goal) ? Cause::kUnexpectedTile : Cause::kWrongBond;
  } else if (IsHeldByANeighbour(state, after, move)) {
    diagnosis.cause = Cause::kWrongBond;
  }
  return diagnosis;
}

std::optional<Move> HarmlessWiggle(const Simulator& state, Move move) {
  Simulator direct = state;
  const std::vector<Part> deliveries = direct.Step(move);

  // Backwards, tiles keep their lanes, so a short push is a slow version of a whole one.
  bool harmless = true;
  for (int run = 0; run <= kRecoveryTimingRuns && harmless; ++run) {
    Random random(run);
    Simulator wiggled = state;
    const auto step = [&](Move way) {
      return run == 0 ? wiggled.Step(way) : wiggled.StepAtRandomSpeeds(way, random);
    };
    harmless = step(Opposite(move)).empty() && step(move) == deliveries &&
               wiggled.Tiles() == direct.Tiles();
  }
  if (harmless) return Opposite(move);

  // Sideways, a short push would strand between lanes whatever can move at all.
  for (const Move side : kAllMoves) {
    if (IsHorizontal(side) == IsHorizontal(move)) continue;
    Simulator wiggled = state;
    if (wiggled.Step(side).empty() && wiggled.Tiles() == state.Tiles()) return side;
  }
  return std::nullopt;
}

std::vector<Move> FindDetour(const Plan& plan, const Simulator& state, const Simulator& goal,
                             int deliveries, int max_moves) {
  const SearchLimits limits{
      .max_states = 3'000, .max_moves = max_moves, .timing_runs = kRecoveryTimingRuns};
  return FindMovesToAny(plan, {state.Tiles(), 0}, {{goal.Tiles(), deliveries}}, limits).moves;
}

}  // namespace tiltd
