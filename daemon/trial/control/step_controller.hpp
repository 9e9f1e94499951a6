// The controller: a state machine without I/O. Observations and time go in; pushes and verdicts
// come out. A trial is a row of steps. A step makes the plan's move, and then the moves of a detour
// if the tiles have gone astray. A move is one attempt, and more if it stalls and is rescued.
#pragma once

#include <deque>
#include <optional>

#include "daemon/trial/control/control_settings.hpp"
#include "daemon/trial/control/diagnosis.hpp"
#include "daemon/trial/control/judge.hpp"
#include "daemon/trial/control/motion_watch.hpp"
#include "daemon/trial/control/rescue_ladder.hpp"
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
  [[nodiscard]] bool WantsSearch() const { return step_.phase == Phase::kSearching; }
  void Search();

  [[nodiscard]] bool IsStepOver() const { return step_.phase == Phase::kOver; }
  // How long tiles have been hidden without a break.
  [[nodiscard]] double hidden_s() const { return step_.hidden_s; }
  // False if this step delivers a part, and in such a picture it could not be told from an earlier
  // one. It pays to wait for a better picture before the push.
  [[nodiscard]] bool CanConfirmDeliveryIn(const Observation& observation) const {
    return judge_.outlet().CanConfirmIn(observation);
  }
  [[nodiscard]] bool DoubtsDelivery() const { return judge_.IsUndecided(); }
  [[nodiscard]] const StepFinished& step() const { return step_.result; }
  [[nodiscard]] const std::vector<Tile>& expected() const { return judge_.expected(); }

  [[nodiscard]] bool IsTrialOver() const;
  [[nodiscard]] const TrialFinished& trial() const { return trial_.result; }

 private:
  enum class Phase { kPushing, kJudging, kSearching, kOver };

  struct Config {
    const Plan& plan;
    ControlSettings settings;
    std::optional<double> open_loop_s;
    Simulator loaded;
  };

  struct TrialState {
    Simulator planned;  // After this step's move.
    TrialFinished result;
  };

  struct StepState {
    StepFinished result;
    Phase phase = Phase::kOver;
    int deliveries_due = 0;
    double hidden_s = 0;
    int detours_tried = 0;
    std::deque<Move> rest_of_detour;
  };

  struct MoveState {
    Simulator goal;
    Move direction = Move::kUp;
    bool shifts_tiles = false;
    RescueLadder ladder{0};
    Diagnosis last_stall;
  };

  struct AttemptState {
    Push push;
    bool is_gentle = false;  // For its first moments.
    double patience_s = 0;   // How long it may show no progress.
    double pushed_s = 0;     // At full strength.
    double quiet_s = 0;
    int matching_frames = 0;
  };

  void StartMove(const Simulator& from, Move direction, AttemptKind kind);
  void StartAttempt(AttemptKind kind, Move direction);
  void ObserveOpenLoop();
  void ObserveClosedLoop(const Observation& observation);
  [[nodiscard]] Diagnosis DiagnoseMove() const;
  void OnStall();
  bool StartRescue();
  void CountDeliveries();
  void FinishMove();
  void FinishStep(Cause cause);

  Config config_;
  Judge judge_;
  MotionWatch motion_;

  // Each is made afresh when its trial, step, move or attempt starts.
  TrialState trial_;
  StepState step_;
  MoveState move_;
  AttemptState attempt_;
};

}  // namespace tiltd
