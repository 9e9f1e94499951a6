#include "planner/physics/physical_trial.hpp"

#include <algorithm>

#include "planner/model/outcome.hpp"
#include "planner/physics/on_grid.hpp"
#include "planner/physics/physical_maze.hpp"

namespace tiltd {
namespace {

// The tiles rest once none has moved or turned by this much over so many frames.
constexpr double kRestTravel_cells = 0.01;
constexpr int kRestFrames = 6;
// A move that never rests ends when a free tile could have crossed the maze this often.
constexpr int kMostCrossings = 10;
// The coils are off between moves, just long enough to let go of what is over the well.
constexpr double kPause_frames = 0.01;

bool HasStirred(const TileStates& before, const TileStates& now) {
  for (std::size_t tile = 0; tile < now.size(); ++tile) {
    const double travel = Length(now[tile].at - before[tile].at) +
                          std::abs(now[tile].angle_rad - before[tile].angle_rad);
    if (travel > kRestTravel_cells || now[tile].place != before[tile].place) return true;
  }
  return false;
}

// Bonds are for good, so a part that is larger than the target is waste.
bool IsHopeless(const Plan& plan, const PhysicalTrial& trial) {
  if (!plan.target) return false;
  if (!std::ranges::all_of(trial.deliveries, &PhysicalDelivery::good)) return true;
  const std::size_t size = plan.target->cells.size();
  std::size_t usable = trial.deliveries.size() * size;
  for (const std::vector<int>& part : PartsInMaze(trial.after_step.back())) {
    if (part.size() <= size) usable += part.size();
  }
  return usable < size * plan.copies;
}

void PullUntilRest(PhysicalMaze& maze, const FieldSource& field, double seconds, double frame_s,
                   const std::function<void()>& after_frame) {
  TileStates anchor = maze.tiles();
  int still_frames = 0;
  while (seconds > 0 && still_frames < kRestFrames) {
    maze.Advance(std::min(frame_s, seconds), field);
    seconds -= frame_s;
    ++still_frames;
    if (HasStirred(anchor, maze.tiles())) {
      anchor = maze.tiles();
      still_frames = 0;
    }
    after_frame();
  }
}

}  // namespace

TrialPlayer::TrialPlayer(const Plan& plan, const TrialSetup& setup)
    : plan_(plan),
      setup_(setup),
      coils_(setup.coils, setup.physics.convergence_deg_per_mm),
      frame_s_(kFrameTravel_cells * kSpeedPull_mT_m /
               (OpenSpeed_cells_s(setup.physics, setup.tile_mm) * setup.pull_mT_m)),
      planned_end_(plan.target ? std::vector<Tile>() : Simulate(plan).tiles) {}

PhysicalTrial TrialPlayer::Play(std::uint64_t seed, int trial) const {
  return Watch(seed, trial, plan_.steps, [](int, const TileStates&) {});
}

PhysicalTrial TrialPlayer::Watch(std::uint64_t seed, int trial, int last_step,
                                 const FrameWatcher& watcher) const {
  PhysicalMaze maze(
      plan_.board,
      {setup_.kind, plan_.bonding, setup_.tile_mm, setup_.physics, NorthAtLoading(plan_)},
      Random(seed, trial));
  PhysicalTrial played{.after_step = {maze.tiles()}, .walls = maze.walls()};
  const double crossing_s =
      (plan_.board.width + plan_.board.height) / kFrameTravel_cells * frame_s_;
  const double move_s = setup_.move_s.value_or(kMostCrossings * crossing_s);
  for (int step = 1; step <= last_step; ++step) {
    const SixCurrents currents_A = coils_.CurrentsToPull(plan_.MoveAt(step), setup_.pull_mT_m);
    PullUntilRest(
        maze, [&](Vec2 at_mm) { return coils_.At(currents_A, at_mm); }, move_s, frame_s_,
        [&] { watcher(step, maze.tiles()); });
    maze.Advance(kPause_frames * frame_s_, [](Vec2) { return LocalField{}; });
    watcher(step, maze.tiles());
    played.after_step.push_back(maze.tiles());
    while (played.deliveries.size() < maze.dropped().size()) {
      const std::vector<int>& part = maze.dropped()[played.deliveries.size()];
      played.deliveries.push_back(
          {step, IsTarget(plan_, setup_.kind, NearestCells(maze.tiles(), part))});
    }
    if (IsHopeless(plan_, played)) return played;
  }
  const std::optional<std::vector<Cell>> cells = ReadOntoGrid(plan_, maze.tiles());
  played.succeeded = IsSuccess(played.deliveries,
                               cells ? std::optional(TilesAt(maze.tiles(), *cells)) : std::nullopt);
  return played;
}

bool TrialPlayer::IsSuccess(const std::vector<PhysicalDelivery>& deliveries,
                            const std::optional<std::vector<Tile>>& left) const {
  if (!plan_.target) return left == planned_end_;
  return std::ssize(deliveries) == plan_.copies &&
         std::ranges::all_of(deliveries, &PhysicalDelivery::good);
}

}  // namespace tiltd
