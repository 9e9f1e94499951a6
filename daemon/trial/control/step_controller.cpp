#include "daemon/trial/control/step_controller.hpp"

#include <cmath>

#include "daemon/trial/control/diagnosis.hpp"
#include "daemon/trial/control/guided_controller.hpp"
#include "daemon/trial/control/turning_controller.hpp"
#include "planner/model/outcome.hpp"

namespace tiltd {

std::unique_ptr<StepController> MakeController(const ControlSetup& setup) {
  if (setup.plan.tile_kind == TileKind::kGuided) return std::make_unique<GuidedController>(setup);
  return std::make_unique<TurningController>(setup);
}

StepController::StepController(const ControlSetup& setup) : setup_(setup), course_(setup.plan) {}

void StepController::StartTrial(int trial) {
  course_.Restart();
  trial_ = {.trial = trial, .success = setup_.plan.steps == 0 && Succeeds(setup_.plan, 0, 0)};
  delivered_ = {};
  step_ = {};
  BeginTrial();
}

bool StepController::IsTrialOver() const {
  return IsStepOver() && (trial_.failed_step > 0 || step().step == setup_.plan.steps);
}

void StepController::StartStep() {
  const int number = step().step + 1;
  const Move direction = setup_.plan.MoveAt(number);
  const Simulator before = course_.expected();
  step_ = {.result = {.trial = trial_.trial, .step = number, .move = direction}};
  BeginStep(before, course_.Advance(direction));
}

void StepController::StartAttempt(AttemptKind kind, Move direction) {
  const ControlSettings& settings = setup_.settings;
  attempt_ = {kind, {direction, settings.gradient_mT_m}, settings.stall_s};
  if (kind == AttemptKind::kLonger) attempt_.patience_s = settings.longer_s;
  if (kind == AttemptKind::kStronger) {
    attempt_.push.gradient_mT_m *= settings.stronger_gain;
    attempt_.patience_s = settings.stronger_s;
  }
  step_.phase = Phase::kPushing;
  step_.result.attempts.push_back({kind, direction});
}

std::optional<Push> StepController::push() const {
  return step_.phase == Phase::kPushing ? std::optional(attempt_.push) : std::nullopt;
}

void StepController::NoteApplied(double gradient_mT_m, const CoilCurrents& currents_A) {
  Attempt& logged = step_.result.attempts.back();
  logged.gradient_mT_m = gradient_mT_m;
  if (std::abs(attempt_.push.lean_deg) < std::abs(logged.lean_deg)) return;
  logged.lean_deg = attempt_.push.lean_deg;
  logged.currents_A = currents_A;
}

void StepController::Observe(const Observation& observation, double seconds, bool field_ready) {
  step_.result.duration_s += seconds;
  if (step_.phase == Phase::kPushing) step_.result.attempts.back().duration_s += seconds;
  if (field_ready) attempt_.pushed_s += seconds;
  Look(observation, seconds, field_ready);
}

bool StepController::IsOutOfTime() const {
  return step_.hidden_s > setup_.settings.view_timeout_s ||
         step().duration_s > setup_.settings.step_timeout_s;
}

bool StepController::HasOpenLoopPushEnded() const {
  constexpr double kRounding_s = 1e-6;
  return setup_.open_loop_s && step().duration_s + kRounding_s >= *setup_.open_loop_s;
}

bool StepController::AskForDetour() {
  constexpr int kMostDetoursInAStep = 3;
  if (step_.detours_tried >= kMostDetoursInAStep) return false;
  ++step_.detours_tried;
  step_.phase = Phase::kSearching;
  return true;
}

std::optional<Move> StepController::PlanDetour(const Simulator& board, DeliveryCount delivered) {
  const DeliveryCount due = course_.due();
  const std::vector<Move> moves = FindDetour(
      setup_.plan, board, course_.expected(),
      due.good + due.wrong - delivered.good - delivered.wrong, setup_.settings.detour_moves);
  step_.rest_of_detour.assign(moves.begin(), moves.end());
  return NextOfDetour();
}

std::optional<Move> StepController::NextOfDetour() {
  if (step_.rest_of_detour.empty()) return std::nullopt;
  const Move next = step_.rest_of_detour.front();
  step_.rest_of_detour.pop_front();
  return next;
}

void StepController::AddDelivery(const std::vector<Cell>& part, Arrival arrival) {
  course_.Count(part, delivered_);
  trial_.deliveries = delivered_.good;
  trial_.wrong_deliveries = delivered_.wrong;
  StepFinished& step = step_.result;
  step.delivered.push_back(part);
  if (!step.arrivals) step.arrivals.emplace();
  step.arrivals->push_back(std::move(arrival));
}

void StepController::CloseStep(Verdict verdict) {
  step_.phase = Phase::kOver;
  step_.result.verdict = verdict;
  trial_.rig_seconds += step().duration_s;
  const bool had_help = step().attempts.size() > 1;
  trial_.rescued_steps +=
      had_help && (verdict == Verdict::kRescued || verdict == Verdict::kUnsure) ? 1 : 0;
}

void StepController::ConfirmStep() {
  CloseStep(step().attempts.size() > 1 ? Verdict::kRescued : Verdict::kConfirmed);
  trial_.success = step().step == setup_.plan.steps &&
                   Succeeds(setup_.plan, trial_.deliveries, trial_.wrong_deliveries);
}

void StepController::DoubtStep(Cause cause, const Mismatch& mismatch) {
  CloseStep(Verdict::kUnsure);
  step_.result.cause = cause;
  step_.result.missing = mismatch.missing;
  step_.result.unexpected = mismatch.unexpected;
}

void StepController::FailStep(Cause cause, const Mismatch& mismatch, const StepFinished* blamed) {
  CloseStep(cause == Cause::kNoView ? Verdict::kUnseen : Verdict::kFailed);
  step_.result.cause = cause;
  step_.result.missing = mismatch.missing;
  step_.result.unexpected = mismatch.unexpected;
  if (blamed == nullptr) blamed = &step_.result;
  trial_.failed_step = blamed->step;
  trial_.cause = blamed->cause;
  trial_.missing = blamed->missing;
  trial_.unexpected = blamed->unexpected;
}

}  // namespace tiltd
