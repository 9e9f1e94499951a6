// Runs trials in this process on the simulated rig, and notes the ground truth of every frame.
#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "daemon/trial/loop/run.hpp"
#include "drivers/rig/rig_session.hpp"
#include "drivers/virtual_rig/simulated_rig.hpp"
#include "planner/files/plan_file.hpp"
#include "planner/model/outcome.hpp"
#include "tests/support/paths.hpp"

namespace tiltd {

// A small factory with red and blue tiles: four columns of three, one every four moves.
inline constexpr std::string_view kTwoColourPlan = R"(format: 1
name: bars
moves: ruld
steps: 15
copies: 4
target: |
  #
  #
  #
board: |
  ###########
  ###R###OO.#
  ###R###OO.#
  ###R###OO.#
  ###R......#
  #########.#
  #B#######.#
  #B#######.#
  #B#######.#
  #B........#
  #########.#
  ####R####.#
  ####R####.#
  ####R####.#
  ####R.....#
  ###########
)";

inline std::string Column3Path() { return SourcePath("config/examples/column-3.yaml"); }
inline std::string Column3Text() { return ReadText(Column3Path(), kMaxPlanBytes); }
inline std::string GuidedColumn3Text() {
  Plan plan = ReadPlanFile(Column3Path());
  plan.tile_kind = TileKind::kGuided;
  return FormatPlan(plan);
}

class WatchedRig : public SimulatedRig {
 public:
  using SimulatedRig::SimulatedRig;

  bool Pump(Frame& frame, double timeout_s) override {
    const bool has_frame = SimulatedRig::Pump(frame, timeout_s) && !is_blind;
    if (has_frame && on_frame) on_frame(world());
    if (has_frame && retouch) retouch(frame);
    return has_frame;
  }

  std::function<void(World&)> on_frame;
  std::function<void(Frame&)> retouch;
  bool is_blind = false;
};

struct WatchedRun {
  explicit WatchedRun(const RunRequest& request)
      : run(PrepareRun(request, {.kind = RigKind::kVirtual})),
        rig(new WatchedRig(
            {run.rig.mega, run.rig.virtual_rig.settings(), request.seed, run.rig.workspace.tile_mm},
            run.plan)),
        session(std::unique_ptr<Rig>(rig)) {}

  WatchedRun& Execute() {
    const auto keep = [&](const Event& event) { events.push_back(event); };
    summary = ExecuteRun(run, folder.path(), {&controls, keep, live, &session});
    return *this;
  }

  template <class Body>
  [[nodiscard]] std::vector<Body> All() const {
    std::vector<Body> bodies;
    for (const Event& event : events) {
      if (const auto* body = std::get_if<Body>(&event.body)) bodies.push_back(*body);
    }
    return bodies;
  }

  [[nodiscard]] RunFinished Finish() const {
    return summary.finish.value_or(RunFinished{RunEnd::kInterrupted});
  }

  PreparedRun run;
  WatchedRig* rig;  // Owned by the session.
  RigSession session;
  RunControls controls;
  LiveBuffer* live = nullptr;
  TemporaryFolder folder;
  std::vector<Event> events;
  RunSummary summary;
};

// Whether the plan's steps after `step` deliver the copies that are still due, and nothing else.
inline bool StillSucceeds(const Plan& plan, int step, std::vector<Tile> tiles, int deliveries) {
  Plan rest = plan;
  rest.board.tiles = std::move(tiles);
  rest.steps = plan.steps - step;
  rest.copies = plan.copies - deliveries;
  std::rotate(rest.moves.begin(), rest.moves.begin() + step % std::ssize(rest.moves),
              rest.moves.end());
  return Simulate(rest).success;
}

inline double PeakTrueCurrent(World& world) {
  double peak_A = 0;
  for (const double current_A : world.electronics().currents_A())
    peak_A = std::max(peak_A, std::abs(current_A));
  return peak_A;
}

}  // namespace tiltd
