// The controller: a state machine without I/O. Observations and time go in; pushes and verdicts
// come out. A trial is a row of steps. A step makes the plan's move, and then the moves of a detour
// if the tiles have gone astray. A move is one attempt, and more if it stalls and is rescued.
#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "daemon/trial/control/control_settings.hpp"
#include "daemon/trial/control/course.hpp"
#include "daemon/trial/control/judge.hpp"
#include "daemon/trial/control/push.hpp"
#include "daemon/trial/log/events.hpp"
#include "planner/model/plan.hpp"

namespace tiltd {

struct ControlSetup {
  const Plan& plan;  // Must outlive the controller.
  ControlSettings settings;
  std::optional<double> open_loop_s;  // With it, every push lasts just that long.
  bool checks_colours = false;

  [[nodiscard]] ReadingRules rules() const { return {settings.tolerance_cells, checks_colours}; }
};

// Keeps the books of a trial. How tiles are judged and rescued depends on their kind.
class StepController {
 public:
  StepController(const StepController&) = delete;
  StepController& operator=(const StepController&) = delete;
  virtual ~StepController() = default;

  void StartTrial(int trial);
  void StartStep();

  // One frame, `seconds` after the last. `field_ready` says that the push has reached its strength.
  void Observe(const Observation& observation, double seconds, bool field_ready);

  // What the coils should do now; empty for nothing.
  [[nodiscard]] std::optional<Push> push() const;
  // What the limits made of that push, for the log.
  void NoteApplied(double gradient_mT_m, const CoilCurrents& currents_A);
  // Call before the coils rest in the middle of a step.
  virtual void NoteInterruption() = 0;

  // Searching is slow, so the caller first disarms the coils and then calls Search.
  [[nodiscard]] bool WantsSearch() const { return step_.phase == Phase::kSearching; }
  virtual void Search() = 0;

  [[nodiscard]] bool IsStepOver() const { return step_.phase == Phase::kOver; }
  // How long tiles have been hidden without a break.
  [[nodiscard]] double hidden_s() const { return step_.hidden_s; }
  // False if this step delivers a part, and in such a picture it could not be told from an earlier
  // one. It pays to wait for a better picture before the push.
  [[nodiscard]] virtual bool CanConfirmDeliveryIn(const Observation& observation) const = 0;
  [[nodiscard]] virtual bool DoubtsDelivery() const = 0;
  [[nodiscard]] const StepFinished& step() const { return step_.result; }
  [[nodiscard]] virtual const std::vector<Tile>& expected() const = 0;

  [[nodiscard]] bool IsTrialOver() const;
  [[nodiscard]] const TrialFinished& trial() const { return trial_; }

 protected:
  enum class Phase { kPushing, kJudging, kSearching, kOver };

  struct StepState {
    StepFinished result;
    Phase phase = Phase::kOver;
    double hidden_s = 0;
    int detours_tried = 0;
    std::deque<Move> rest_of_detour;
  };

  struct AttemptState {
    AttemptKind kind = AttemptKind::kPush;
    Push push;
    double patience_s = 0;  // How long it may show no progress.
    double pushed_s = 0;    // At full strength.
    double quiet_s = 0;
  };

  explicit StepController(const ControlSetup& setup);

  virtual void BeginTrial() = 0;
  // The course has just been advanced from `before`, and `due` are the parts that it delivers.
  virtual void BeginStep(const Simulator& before, const std::vector<Part>& due) = 0;
  virtual void Look(const Observation& observation, double seconds, bool field_ready) = 0;

  void StartAttempt(AttemptKind kind, Move direction);
  [[nodiscard]] bool IsOutOfTime() const;
  [[nodiscard]] bool HasOpenLoopPushEnded() const;

  // Asks for a search, unless this step has had enough of them.
  bool AskForDetour();
  // The first move of a way from `board` back to the course. The others are kept for the next.
  std::optional<Move> PlanDetour(const Simulator& board, DeliveryCount delivered);
  std::optional<Move> NextOfDetour();

  [[nodiscard]] DeliveryCount delivered() const { return delivered_; }
  void AddDelivery(const std::vector<Cell>& part, Arrival arrival);

  void ConfirmStep();
  // Ends the step with this cause, but not the trial.
  void DoubtStep(Cause cause, const Mismatch& mismatch);
  // Ends step and trial. The failure is laid at `blamed`, which may be an earlier step.
  void FailStep(Cause cause, const Mismatch& mismatch, const StepFinished* blamed = nullptr);

  ControlSetup setup_;
  Course course_;
  // Each is made afresh when its trial, step or attempt starts.
  TrialFinished trial_;
  StepState step_;
  AttemptState attempt_;

 private:
  void CloseStep(Verdict verdict);

  DeliveryCount delivered_;  // In this trial.
};

// For the plan's kind of tile.
std::unique_ptr<StepController> MakeController(const ControlSetup& setup);

}  // namespace tiltd
