// The controller: a state machine without I/O. Observations and time go in; pushes and verdicts
// come out. A step is one or more legs, each a move with a board to reach: the plan's own move,
// then any detour. A leg that stalls climbs a ladder of rescues.
#pragma once

#include <deque>
#include <optional>

#include "daemon/trial/control/control_settings.hpp"
#include "daemon/trial/control/diagnosis.hpp"
#include "daemon/trial/control/judge.hpp"
#include "daemon/trial/control/motion_watch.hpp"
#include "daemon/trial/log/events.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

struct Push {
  Move move = Move::kUp;
  double gradient_mT_m = 0;

  bool operator==(const Push&) const = default;
};

class StepController {
 public:
  // `plan` must outlive the controller. With `open_loop_s` every push lasts just that long.
  StepController(const Plan& plan, const ControlSettings& settings,
                 std::optional<double> open_loop_s, bool checks_colours);

  void StartTrial(int trial);
  void StartStep();

  // One frame, `seconds` after the last. `field_ready` says that the push has reached its strength.
  void Observe(const Observation& observation, double seconds, bool field_ready);

  // What the coils should do now; empty for nothing.
  [[nodiscard]] std::optional<Push> push() const;
  // What the limits made of that push, for the log.
  void NoteApplied(double gradient_mT_m, const CoilCurrents& currents_A);
  // Call before the coils rest in the middle of a step.
  void NoteInterruption();

  // Searching is slow, so the caller first disarms the coils and then calls Search.
  [[nodiscard]] bool WantsSearch() const { return phase_ == Phase::kSearching; }
  void Search();

  [[nodiscard]] bool IsStepOver() const { return phase_ == Phase::kOver; }
  // How long tiles have been hidden without a break.
  [[nodiscard]] double hidden_s() const { return hidden_s_; }
  // False if this step delivers a part, and in such a picture it could not be told from an earlier
  // one. It pays to wait for a better picture before the push.
  [[nodiscard]] bool CanConfirmDeliveryIn(const Observation& observation) const {
    return judge_.outlet().CanConfirmIn(observation);
  }
  [[nodiscard]] bool DoubtsDelivery() const { return judge_.IsUndecided(); }
  [[nodiscard]] const StepFinished& step() const { return step_; }
  [[nodiscard]] const std::vector<Tile>& expected() const { return judge_.expected(); }

  [[nodiscard]] bool IsTrialOver() const;
  [[nodiscard]] const TrialFinished& trial() const { return trial_; }

 private:
  enum class Phase { kPushing, kJudging, kSearching, kOver };

  void StartLeg(const Simulator& from, Move move, AttemptKind kind);
  void StartAttempt(AttemptKind kind, Move move, double gain, double patience_s);
  void ObserveOpenLoop();
  void ObserveClosedLoop(const Observation& observation);
  void OnStall();
  bool ClimbLadder(const Diagnosis& diagnosis);
  void CountDeliveries();
  void FinishLeg();
  void FinishStep(Cause cause);

  const Plan& plan_;
  ControlSettings settings_;
  std::optional<double> open_loop_s_;
  Judge judge_;
  MotionWatch motion_;
  Simulator loaded_;
  Simulator planned_;  // After this step's move.
  TrialFinished trial_;
  StepFinished step_;
  Phase phase_ = Phase::kOver;
  int deliveries_due_ = 0;
  double hidden_s_ = 0;

  Simulator leg_goal_;
  Move leg_move_ = Move::kUp;
  bool leg_moves_tiles_ = false;
  int rung_ = 0;
  int matching_frames_ = 0;
  std::deque<Move> detour_;
  int detours_ = 0;
  Diagnosis stalled_;

  Push push_;
  double patience_s_ = 0;  // How long this attempt may show no progress.
  double pushed_s_ = 0;    // At full strength.
  double quiet_s_ = 0;
};

}  // namespace tiltd
