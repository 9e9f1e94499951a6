// Controls tiles that cannot turn. They keep to the grid, so every frame is compared with the
// simulator's board, and a step ends as soon as the two agree.
#pragma once

#include "daemon/trial/control/diagnosis.hpp"
#include "daemon/trial/control/motion_watch.hpp"
#include "daemon/trial/control/rescue_ladder.hpp"
#include "daemon/trial/control/step_controller.hpp"

namespace tiltd {

class GuidedController final : public StepController {
 public:
  explicit GuidedController(const ControlSetup& setup);

  void NoteInterruption() override;
  void Search() override;

  [[nodiscard]] bool CanConfirmDeliveryIn(const Observation& observation) const override {
    return judge_.outlet().CanConfirmIn(observation);
  }
  [[nodiscard]] bool DoubtsDelivery() const override { return judge_.IsUndecided(); }
  [[nodiscard]] const std::vector<Tile>& expected() const override { return judge_.expected(); }

 private:
  struct MoveState {
    Simulator goal;
    Move direction = Move::kUp;
    bool shifts_tiles = false;
    bool is_gentle = false;  // For its first moments.
    int matching_frames = 0;
    RescueLadder ladder{0};
    Diagnosis last_stall;
  };

  void BeginTrial() override {}
  void BeginStep(const Simulator& before, const std::vector<Part>& due) override;
  void Look(const Observation& observation, double seconds, bool field_ready) override;

  void StartMove(const Simulator& from, Move direction, AttemptKind kind);
  void ObserveOpenLoop();
  void ObserveClosedLoop(const Observation& observation);
  [[nodiscard]] Diagnosis DiagnoseMove() const;
  [[nodiscard]] DeliveryCount DeliveredWithArrivals() const;
  bool FinishIfAsGoodAsPlanned();
  void OnStall();
  bool StartRescue();
  void CountDeliveries();
  void FinishMove();
  void FinishStep(Cause cause);

  Judge judge_;
  MotionWatch motion_;
  MoveState move_;
};

}  // namespace tiltd
