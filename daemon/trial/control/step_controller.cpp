#include "daemon/trial/control/step_controller.hpp"

#include <cmath>

#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

constexpr int kMostDetoursInAStep = 3;

// Rounded away from the cell's centre, so that a tile which failed the tolerance fails it in
// replay.
double ForLog(double cells) {
  const double centre = std::floor(cells + 0.5);
  const double off = std::min(std::ceil(std::abs(cells - centre) * 100) / 100, 0.499);
  return centre + std::copysign(off, cells - centre);
}

std::vector<LoggedTile> ForLog(const std::vector<SeenTile>& tiles) {
  std::vector<LoggedTile> logged;
  logged.reserve(tiles.size());
  for (const SeenTile& tile : tiles)
    logged.push_back({ForLog(tile.x), ForLog(tile.y), tile.colour});
  return logged;
}

}  // namespace

StepController::StepController(const Plan& plan, const ControlSettings& settings,
                               std::optional<double> open_loop_s, bool checks_colours)
    : plan_(plan),
      settings_(settings),
      open_loop_s_(open_loop_s),
      judge_(plan.board, settings.tolerance_cells, checks_colours),
      motion_(plan.board.tiles.size()),
      loaded_(plan.board, plan.bonding),
      planned_(loaded_),
      leg_goal_(loaded_) {}

void StepController::StartTrial(int trial) {
  planned_ = loaded_;
  trial_ = {.trial = trial, .success = plan_.steps == 0 && Succeeds(plan_, 0, 0)};
  step_ = {};
}

bool StepController::IsTrialOver() const {
  return IsStepOver() && (trial_.failed_step > 0 || step_.step == plan_.steps);
}

void StepController::StartStep() {
  const int number = step_.step + 1;
  step_ = {.trial = trial_.trial, .step = number, .move = plan_.MoveAt(number)};
  hidden_s_ = 0;
  detours_ = 0;
  detour_.clear();
  const Simulator before = planned_;
  deliveries_due_ = static_cast<int>(planned_.Step(step_.move).size());
  StartLeg(before, step_.move, AttemptKind::kPush);
}

void StepController::StartLeg(const Simulator& from, Move move, AttemptKind kind) {
  Simulator goal = judge_.ExpectMove(from, move);
  leg_moves_tiles_ = from.Tiles() != judge_.expected();
  leg_goal_ = std::move(goal);
  leg_move_ = move;
  rung_ = 0;
  StartAttempt(kind, move, 1, settings_.stall_s);
}

void StepController::StartAttempt(AttemptKind kind, Move move, double gain, double patience_s) {
  phase_ = Phase::kPushing;
  push_ = {move, settings_.gradient_mT_m * gain};
  step_.attempts.push_back({kind, move});
  patience_s_ = patience_s;
  pushed_s_ = 0;
  quiet_s_ = 0;
  matching_frames_ = 0;
}

std::optional<Push> StepController::push() const {
  return phase_ == Phase::kPushing ? std::optional(push_) : std::nullopt;
}

void StepController::NoteApplied(double gradient_mT_m, const CoilCurrents& currents_A) {
  step_.attempts.back().gradient_mT_m = gradient_mT_m;
  step_.attempts.back().currents_A = currents_A;
}

void StepController::NoteInterruption() {
  judge_.KeepDeliveries();
  quiet_s_ = 0;
  matching_frames_ = 0;
}

void StepController::Observe(const Observation& observation, double seconds, bool field_ready) {
  step_.duration_s += seconds;
  if (phase_ == Phase::kPushing) step_.attempts.back().duration_s += seconds;
  if (field_ready) pushed_s_ += seconds;
  judge_.Look(observation);
  hidden_s_ = judge_.hidden() ? hidden_s_ + seconds : 0;
  const bool advanced = motion_.Advanced(observation.tiles);
  quiet_s_ = advanced || judge_.hidden() || !field_ready ? 0 : quiet_s_ + seconds;
  if (open_loop_s_) {
    ObserveOpenLoop();
  } else {
    ObserveClosedLoop(observation);
  }
}

void StepController::ObserveOpenLoop() {
  constexpr double kRounding_s = 1e-6;
  if (step_.duration_s + kRounding_s < *open_loop_s_) return;
  if (phase_ == Phase::kPushing) judge_.KeepDeliveries();
  phase_ = Phase::kJudging;
  if (judge_.Matches()) {
    FinishLeg();
  } else if (!judge_.hidden() || hidden_s_ > settings_.view_timeout_s) {
    FinishStep(Diagnose(judge_, leg_goal_, plan_.bonding, leg_move_).cause);
  }
}

void StepController::ObserveClosedLoop(const Observation& observation) {
  if (step_.attempts.back().kind == AttemptKind::kWiggle) {
    judge_.KeepDeliveries();  // A part that came loose as the last push died is about to sink.
    if (pushed_s_ < settings_.wiggle_s) return;
    return StartAttempt(AttemptKind::kStronger, leg_move_, settings_.stronger_gain,
                        settings_.stronger_s);
  }
  // A board that should stay as it is proves that only by staying so under the pull.
  const bool has_been_tried = leg_moves_tiles_ || pushed_s_ >= settings_.min_push_s;
  matching_frames_ = judge_.Matches() ? matching_frames_ + 1 : 0;
  if (matching_frames_ >= settings_.confirm_frames && IsStill(observation.tiles) &&
      has_been_tried) {
    FinishLeg();
  } else if (hidden_s_ > settings_.view_timeout_s || step_.duration_s > settings_.step_timeout_s) {
    FinishStep(Diagnose(judge_, leg_goal_, plan_.bonding, leg_move_).cause);
  } else if (quiet_s_ >= patience_s_ && !judge_.Matches() && settings_.drive == Drive::kCoils) {
    OnStall();
  }
}

void StepController::OnStall() {
  judge_.KeepDeliveries();
  stalled_ = Diagnose(judge_, leg_goal_, plan_.bonding, leg_move_);
  if (stalled_.cause == Cause::kNoView) return FinishStep(stalled_.cause);
  if (settings_.recovery && !stalled_.at_rest && ClimbLadder(stalled_)) return;
  if (settings_.recovery && stalled_.at_rest && detours_++ < kMostDetoursInAStep) {
    phase_ = Phase::kSearching;
    return;
  }
  FinishStep(stalled_.cause);
}

bool StepController::ClimbLadder(const Diagnosis& diagnosis) {
  ++rung_;
  if (rung_ == 1) {
    StartAttempt(AttemptKind::kLonger, leg_move_, 1, settings_.longer_s);
    return true;
  }
  // No force brings back a lost tile or removes a foreign one.
  if (judge_.Surplus() != 0 || rung_ > 2 + settings_.wiggles) return false;
  const std::optional<Move> wiggle =
      rung_ > 2 && diagnosis.state ? HarmlessWiggle(*diagnosis.state, leg_move_) : std::nullopt;
  if (wiggle) {
    StartAttempt(AttemptKind::kWiggle, *wiggle, 1, 0);
  } else {
    StartAttempt(AttemptKind::kStronger, leg_move_, settings_.stronger_gain, settings_.stronger_s);
  }
  return true;
}

void StepController::Search() {
  const auto arrived = std::ranges::count_if(judge_.outlet().deliveries(), &Delivery::has_arrived);
  const int due = deliveries_due_ - static_cast<int>(std::ssize(step_.delivered) + arrived);
  const std::vector<Move> moves =
      FindDetour(plan_, *stalled_.state, planned_, due, settings_.detour_moves);
  if (moves.empty()) return FinishStep(stalled_.cause);
  CountDeliveries();
  detour_.assign(moves.begin() + 1, moves.end());
  StartLeg(*stalled_.state, moves.front(), AttemptKind::kDetour);
}

void StepController::CountDeliveries() {
  const OutletWatch& outlet = judge_.outlet();
  for (const Delivery& delivery : outlet.deliveries()) {
    if (!delivery.has_arrived()) continue;
    ++(IsGoodDelivery(plan_, delivery.part) ? trial_.deliveries : trial_.wrong_deliveries);
    step_.delivered.push_back(delivery.seen);
    if (!step_.arrivals) step_.arrivals.emplace();
    step_.arrivals->push_back({outlet.Earlier(), outlet.WereFollowedIn()});
  }
}

void StepController::FinishLeg() {
  if (detour_.empty()) return FinishStep(Cause::kNone);
  CountDeliveries();
  const Move move = detour_.front();
  detour_.pop_front();
  StartLeg(leg_goal_, move, AttemptKind::kDetour);
}

void StepController::FinishStep(Cause cause) {
  phase_ = Phase::kOver;
  CountDeliveries();
  step_.observed = ForLog(judge_.on_board());
  step_.outlet = ForLog(judge_.in_outlet());
  trial_.rig_seconds += step_.duration_s;
  if (cause == Cause::kNone) {
    const bool rescued = step_.attempts.size() > 1;
    step_.verdict = rescued ? Verdict::kRescued : Verdict::kConfirmed;
    trial_.rescued_steps += rescued ? 1 : 0;
    trial_.success =
        step_.step == plan_.steps && Succeeds(plan_, trial_.deliveries, trial_.wrong_deliveries);
    return;
  }
  step_.verdict = cause == Cause::kNoView ? Verdict::kUnseen : Verdict::kFailed;
  trial_.failed_step = step_.step;
  trial_.cause = step_.cause = cause;
  trial_.missing = step_.missing = judge_.mismatch().missing;
  trial_.unexpected = step_.unexpected = judge_.mismatch().unexpected;
}

}  // namespace tiltd
