#include "planner/physics/departure.hpp"

#include <algorithm>

#include "planner/physics/on_grid.hpp"

namespace tiltd {
namespace {

// A part that is further than this from its planned line or stop is in another cell.
constexpr double kAstray_cells = 0.6;
// Beyond its clearance and this, a part is out of line with a channel of its own width.
constexpr double kOutOfLane_cells = 0.1;
constexpr double kStillMoving_cells = 0.02;  // In a frame.
constexpr double kLeaning_rad = 5 * kDegree_rad;
constexpr double kWedged_rad = 15 * kDegree_rad;
// Other magnets then pull at least half as hard as the coil.
constexpr double kHeldShare = 1.0 / 3;

constexpr std::string_view kBondsWrongly = "bonds to a tile that the plan keeps apart";

// One part through the frames of a step.
struct PartPath {
  const WatchedStep& step;
  const std::vector<int>& tiles;

  [[nodiscard]] int last() const { return static_cast<int>(step.frames.size()) - 1; }
  // The last frame is in the pause between moves.
  [[nodiscard]] int pulled() const { return last() - 1; }
  [[nodiscard]] const TileState& At(int frame) const { return step.frames[frame][tiles.front()]; }
  // Of its centre from the planned stop: x is past it, y is to the side.
  [[nodiscard]] Vec2 Miss(int frame) const {
    Vec2 sum;
    for (const int tile : tiles) sum += step.frames[frame][tile].at - ToVec2(step.paths[tile].to);
    return TurnedBack(sum * (1.0 / tiles.size()), ToVec2(Offset(step.move)));
  }
  [[nodiscard]] bool IsShort(int frame) const { return Miss(frame).x < -kAstray_cells; }
  // A lone tile is the same after a quarter turn, so only its tilt at the end counts.
  [[nodiscard]] bool HasTurned(int frame) const {
    const double start_rad = NearestQuarters(At(0).angle_rad) * kRightAngle_rad;
    return tiles.size() > 1 && std::abs(At(frame).angle_rad - start_rad) > kMostTilt_rad;
  }
  [[nodiscard]] int LastMotion() const {
    int frame = last();
    while (frame > 0 && Length(Miss(frame) - Miss(frame - 1)) < kStillMoving_cells) --frame;
    return frame;
  }
  // Whether it is bonded to a tile that the plan keeps apart (true), or lacks one (false).
  [[nodiscard]] bool HasBondError(int frame, bool extra) const {
    const TileStates& states = step.frames[frame];
    for (std::size_t other = 0; other < states.size(); ++other) {
      const bool is_bonded = states[other].part == At(frame).part;
      const bool is_planned = step.paths[other].part == step.paths[tiles.front()].part;
      if (is_bonded != is_planned && is_bonded == extra) return true;
    }
    return false;
  }
  [[nodiscard]] bool IsBonded(int frame) const {
    return std::ranges::count(step.frames[frame], At(frame).part, &TileState::part) > 1;
  }

  [[nodiscard]] bool IsInPlace() const {
    return Tilt_rad(At(last()).angle_rad) <= kMostTilt_rad &&
           std::ranges::all_of(tiles, [&](int tile) {
             return NearestCell(step.frames.back()[tile].at) == step.paths[tile].to;
           });
  }
  [[nodiscard]] bool IsOutOfLane(int frame, const PhysicsSettings& physics) const {
    return std::abs(Miss(frame).y) > std::abs(physics.clearance_tiles) / 2 + kOutOfLane_cells;
  }
};

Departure WhyItTurned(const PartPath& path, int frame, const TrialSetup& setup) {
  if (setup.kind == TileKind::kMagnets) {
    return {frame, FailureCause::kTopples, "is swung round by the field, like a compass needle"};
  }
  if (!path.IsShort(frame)) {
    return {frame, FailureCause::kTopples, "is stopped off its centre, and pivots"};
  }
  if (!path.At(frame).touching && !path.At(frame - 1).touching) {
    return {frame, FailureCause::kDrifts, "turns in the open, with no wall to guide it"};
  }
  return {frame, FailureCause::kJams, "catches a corner on its way, and turns"};
}

// The first frame in which it turns, strays, passes its stop or bonds wrongly.
std::optional<Departure> DepartureInMotion(const PartPath& path, const TrialSetup& setup) {
  const bool ends_bonded = path.HasBondError(path.last(), true);
  for (int frame = 1; frame <= path.last(); ++frame) {
    if (ends_bonded && path.HasBondError(frame, true)) {
      return Departure{frame, FailureCause::kAttracts, kBondsWrongly};
    }
    const Vec2 miss = path.Miss(frame);
    const bool strays = std::abs(miss.y) > kAstray_cells;
    if (!path.HasTurned(frame) && !strays && miss.x <= kAstray_cells) continue;
    if (path.At(frame).neighbour_share > kHeldShare) {
      return Departure{frame, FailureCause::kAttracts, "is pulled off its path by another magnet"};
    }
    if (path.HasTurned(frame)) return WhyItTurned(path, frame, setup);
    // A small lean of a long part carries its far end sideways.
    if (setup.kind == TileKind::kFree && !path.IsShort(frame) && path.IsBonded(frame) &&
        Tilt_rad(path.At(frame).angle_rad) > kLeaning_rad) {
      return WhyItTurned(path, frame, setup);
    }
    // A lone tile that rolls off a corner has toppled, however like itself it looks afterwards.
    if (setup.kind == TileKind::kFree && !path.IsShort(frame) && path.At(frame).touching &&
        Tilt_rad(path.At(frame).angle_rad) > kMostTilt_rad) {
      return WhyItTurned(path, frame, setup);
    }
    // Then the place to show is where it is caught, not where it began to stray.
    if (strays && path.IsShort(path.last()) && path.IsOutOfLane(path.last(), setup.physics)) break;
    return Departure{frame, FailureCause::kDrifts,
                     strays ? "strays sideways from its path" : "misses its stop"};
  }
  return std::nullopt;
}

Departure DepartureAtRest(const PartPath& path, const TrialSetup& setup) {
  const int frame = path.LastMotion();
  const TileState& end = path.At(path.pulled());
  if (path.HasBondError(path.last(), true)) {
    return {frame, FailureCause::kAttracts, kBondsWrongly};
  }
  if (end.neighbour_share > kHeldShare) {
    return {frame, FailureCause::kAttracts, "is held back by another magnet"};
  }
  if (path.IsShort(path.last())) {
    if (path.At(path.last()).place == TilePlace::kInWell) {
      return {frame, FailureCause::kJams, "stops over the well, and drops"};
    }
    if (path.IsOutOfLane(path.last(), setup.physics)) {
      return {frame, FailureCause::kDrifts, "strays sideways, and runs into what it should pass"};
    }
    return {frame, FailureCause::kJams,
            end.touching ? "sticks on its way" : "is pulled too weakly to slide"};
  }
  if (Tilt_rad(end.angle_rad) > kLeaning_rad) {
    return {path.last(), FailureCause::kTopples, "comes to rest tilted"};
  }
  return {path.last(), FailureCause::kDrifts, "comes to rest out of line"};
}

Departure ExplainDeparture(const PartPath& path, const TrialSetup& setup) {
  const TileState& end = path.At(path.pulled());
  const std::optional<Departure> in_motion = DepartureInMotion(path, setup);
  if (in_motion && in_motion->cause == FailureCause::kAttracts) return *in_motion;
  // The last frame under the pull may be a short one.
  const bool is_moving = path.LastMotion() >= std::max(1, path.pulled() - 1);
  if (setup.move_s && is_moving && path.IsShort(path.last())) {
    return {path.last(), FailureCause::kUnfinished, "is still on its way when the move ends"};
  }
  if (setup.kind == TileKind::kMagnets) {
    if (path.HasBondError(path.last(), true)) {
      return {in_motion ? in_motion->frame : path.LastMotion(), FailureCause::kAttracts,
              kBondsWrongly};
    }
    if (end.touching && end.off_field_rad > kWedged_rad && end.neighbour_share <= kHeldShare) {
      return {in_motion ? in_motion->frame : path.LastMotion(), FailureCause::kWedges,
              "is caught between walls as it turns to the field"};
    }
  }
  return in_motion ? *in_motion : DepartureAtRest(path, setup);
}

}  // namespace

std::optional<Departure> FindDeparture(const WatchedStep& step, const std::vector<int>& part,
                                       const TrialSetup& setup) {
  const PartPath path{step, part};
  const bool has_extra = path.HasBondError(path.last(), true);
  const bool has_dropped = path.At(path.last()).place == TilePlace::kInWell;
  if (path.IsInPlace() && !has_extra && !path.HasBondError(path.last(), false) &&
      has_dropped == step.paths[part.front()].delivered) {
    return std::nullopt;
  }
  Departure departure = ExplainDeparture(path, setup);
  departure.wrongly_bonded = has_extra;
  return departure;
}

}  // namespace tiltd
