// Controls free tiles and bare magnets, which drift, tilt and jam. It steers them until they rest,
// and then asks whether the plan still works from there.
#pragma once

#include "daemon/trial/control/lane_keeper.hpp"
#include "daemon/trial/control/motion_watch.hpp"
#include "daemon/trial/control/pole_chooser.hpp"
#include "daemon/trial/control/step_controller.hpp"
#include "daemon/trial/control/tile_ledger.hpp"

namespace tiltd {

// The tilt model cannot say what a tilted part will do, and the next move often rights it. So a
// step that cannot be confirmed is only unsure, and the trial goes on for a few more.
inline constexpr int kMostUnsureSteps = 8;

class TurningController final : public StepController {
 public:
  explicit TurningController(const ControlSetup& setup);

  void NoteInterruption() override;
  void Search() override;

  [[nodiscard]] bool CanConfirmDeliveryIn(const Observation& observation) const override;
  [[nodiscard]] bool DoubtsDelivery() const override { return doubts_delivery_; }
  [[nodiscard]] const std::vector<Tile>& expected() const override { return expected_; }

 private:
  // What a board at rest amounts to.
  struct Finding {
    Accounts accounts;
    std::vector<LoggedTile> on_board;
    DeliveryCount delivered;         // With the parts that have just arrived.
    std::optional<Simulator> board;  // If it is on the grid.
    bool could_go_on = true;         // In the tilt model, or for all that we know.
  };

  struct MoveState {
    Move direction = Move::kUp;
    bool has_moved = false;
    std::size_t rescues_tried = 0;
    int mends_tried = 0;
    double swing_s = 0;
    double side = 1;         // Where a jammed part should go: 1 is clockwise from the move.
    double next_look_s = 0;  // Of quiet.
    std::optional<Finding> last_stall;
  };

  void BeginTrial() override;
  void BeginStep(const Simulator& before, const std::vector<Part>& due) override;
  void Look(const Observation& observation, double seconds, bool field_ready) override;

  void StartMove(Move direction, AttemptKind kind);
  void StartPush(AttemptKind kind, Move direction);
  void Steer();
  void LookInOpenLoop();
  void LookInClosedLoop();

  [[nodiscard]] Finding Assess() const;
  [[nodiscard]] Cause CauseOf(const Finding& finding) const;
  [[nodiscard]] bool HasOpenJoin(const Finding& finding) const;
  bool StartMending(const Finding& finding);
  bool FinishIfOnCourse(const Finding& finding);
  void OnStall(Finding finding);
  [[nodiscard]] Vec2 ShortfallOf(const Finding& finding) const;
  bool StartRescue(const Finding& finding);
  void Settle(const Finding& finding);
  void Record(const Finding& finding);
  void FinishOffCourse(const Finding& finding);

  TileLedger ledger_;
  MotionWatch motion_;
  LaneKeeper lanes_;
  PoleChooser poles_;
  std::vector<AttemptKind> rescues_;  // In the order in which they are tried.
  std::vector<Tile> expected_;
  std::optional<StepFinished> first_unsure_;  // Since the last confirmed step.
  std::vector<Cell> due_cells_;               // Of the parts that this step should deliver.
  bool doubts_delivery_ = false;
  MoveState move_;
};

}  // namespace tiltd
