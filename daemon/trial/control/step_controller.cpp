#include "daemon/trial/control/step_controller.hpp"

#include <cmath>

#include "planner/model/outcome.hpp"

namespace tiltd {
namespace {

constexpr int kMostDetoursInAStep = 3;
// A part beside the outlet is first pulled so gently that the camera sees it set off.
constexpr double kGentleShareOfPull = 0.4;
constexpr double kLongestGentleStart_s = 0.1;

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
    : config_{plan, settings, open_loop_s, Simulator(plan.board, plan.bonding)},
      judge_(plan.board, settings.tolerance_cells, checks_colours),
      motion_(plan.board.tiles.size()),
      trial_{.planned = config_.loaded},
      move_{.goal = config_.loaded} {}

void StepController::StartTrial(int trial) {
  const bool is_done_already = config_.plan.steps == 0 && Succeeds(config_.plan, 0, 0);
  trial_ = {config_.loaded, {.trial = trial, .success = is_done_already}};
  step_ = {};
}

bool StepController::IsTrialOver() const {
  return IsStepOver() && (trial().failed_step > 0 || step().step == config_.plan.steps);
}

void StepController::StartStep() {
  const int number = step().step + 1;
  const Move direction = config_.plan.MoveAt(number);
  const Simulator before = trial_.planned;
  step_ = {.result = {.trial = trial().trial, .step = number, .move = direction},
           .deliveries_due = static_cast<int>(trial_.planned.Step(direction).size())};
  StartMove(before, direction, AttemptKind::kPush);
}

void StepController::StartMove(const Simulator& from, Move direction, AttemptKind kind) {
  Simulator goal = judge_.ExpectMove(from, direction);
  move_ = {.goal = std::move(goal),
           .direction = direction,
           .shifts_tiles = from.Tiles() != judge_.expected(),
           .ladder = RescueLadder(config_.settings.wiggles)};
  StartAttempt(kind, direction);
  attempt_.is_gentle = judge_.outlet().NeedsGentleStart() && !config_.open_loop_s &&
                       config_.settings.drive == Drive::kCoils;
}

void StepController::StartAttempt(AttemptKind kind, Move direction) {
  const ControlSettings& settings = config_.settings;
  attempt_ = {.push = {direction, settings.gradient_mT_m}, .patience_s = settings.stall_s};
  if (kind == AttemptKind::kLonger) attempt_.patience_s = settings.longer_s;
  if (kind == AttemptKind::kStronger) {
    attempt_.push.gradient_mT_m *= settings.stronger_gain;
    attempt_.patience_s = settings.stronger_s;
  }
  step_.phase = Phase::kPushing;
  step_.result.attempts.push_back({kind, direction});
}

std::optional<Push> StepController::push() const {
  if (step_.phase != Phase::kPushing) return std::nullopt;
  const double share = attempt_.is_gentle ? kGentleShareOfPull : 1;
  return Push{attempt_.push.move, share * attempt_.push.gradient_mT_m};
}

void StepController::NoteApplied(double gradient_mT_m, const CoilCurrents& currents_A) {
  step_.result.attempts.back().gradient_mT_m = gradient_mT_m;
  step_.result.attempts.back().currents_A = currents_A;
}

void StepController::NoteInterruption() {
  judge_.KeepDeliveries();
  attempt_.quiet_s = 0;
  attempt_.matching_frames = 0;
}

void StepController::Observe(const Observation& observation, double seconds, bool field_ready) {
  step_.result.duration_s += seconds;
  if (step_.phase == Phase::kPushing) step_.result.attempts.back().duration_s += seconds;
  if (field_ready) attempt_.pushed_s += seconds;
  // By hand the pull changes whenever the operator tilts.
  const bool is_steady = field_ready && !attempt_.is_gentle &&
                         config_.settings.drive == Drive::kCoils &&
                         step().attempts.back().kind != AttemptKind::kWiggle;
  judge_.Look(observation, is_steady ? Pull::kSteady : Pull::kChanging);
  // No longer than needed, or a creeping part would pass for one at rest.
  attempt_.is_gentle &=
      judge_.outlet().NeedsGentleStart() && attempt_.pushed_s < kLongestGentleStart_s;
  step_.hidden_s = judge_.hidden() ? step_.hidden_s + seconds : 0;
  const bool advanced = motion_.Advanced(observation.tiles);
  attempt_.quiet_s = advanced || judge_.hidden() || !field_ready ? 0 : attempt_.quiet_s + seconds;
  if (config_.open_loop_s) {
    ObserveOpenLoop();
  } else {
    ObserveClosedLoop(observation);
  }
}

void StepController::ObserveOpenLoop() {
  constexpr double kRounding_s = 1e-6;
  if (step().duration_s + kRounding_s < *config_.open_loop_s) return;
  if (step_.phase == Phase::kPushing) judge_.KeepDeliveries();
  step_.phase = Phase::kJudging;
  if (judge_.Matches()) {
    FinishMove();
  } else if (!judge_.hidden() || step_.hidden_s > config_.settings.view_timeout_s) {
    FinishStep(DiagnoseMove().cause);
  }
}

void StepController::ObserveClosedLoop(const Observation& observation) {
  const ControlSettings& settings = config_.settings;
  if (step().attempts.back().kind == AttemptKind::kWiggle) {
    judge_.KeepDeliveries();  // A part that came loose as the last push died is about to sink.
    if (attempt_.pushed_s >= settings.wiggle_s)
      StartAttempt(AttemptKind::kStronger, move_.direction);
    return;
  }
  attempt_.matching_frames = judge_.Matches() ? attempt_.matching_frames + 1 : 0;
  // A board that should stay as it is proves that only by staying so under the pull.
  const bool has_been_tried = move_.shifts_tiles || attempt_.pushed_s >= settings.min_push_s;
  const bool is_confirmed = attempt_.matching_frames >= settings.confirm_frames &&
                            IsStill(observation.tiles) && has_been_tried;
  const bool is_out_of_time =
      step_.hidden_s > settings.view_timeout_s || step().duration_s > settings.step_timeout_s;
  const bool has_stalled = attempt_.quiet_s >= attempt_.patience_s && !judge_.Matches();
  if (is_confirmed) {
    FinishMove();
  } else if (is_out_of_time) {
    FinishStep(DiagnoseMove().cause);
  } else if (has_stalled && settings.drive == Drive::kCoils) {
    OnStall();
  }
}

Diagnosis StepController::DiagnoseMove() const {
  return Diagnose(judge_, move_.goal, config_.plan.bonding, move_.direction);
}

void StepController::OnStall() {
  judge_.KeepDeliveries();
  const Diagnosis& stall = move_.last_stall = DiagnoseMove();
  const bool may_recover = config_.settings.recovery && stall.cause != Cause::kNoView;
  if (may_recover && stall.at_rest && step_.detours_tried < kMostDetoursInAStep) {
    ++step_.detours_tried;
    step_.phase = Phase::kSearching;
  } else if (!may_recover || stall.at_rest || !StartRescue()) {
    FinishStep(stall.cause);
  }
}

bool StepController::StartRescue() {
  const std::optional<AttemptKind> kind = move_.ladder.Climb(judge_.Surplus() == 0);
  if (!kind) return false;
  const std::optional<Simulator>& board = move_.last_stall.state;
  if (kind != AttemptKind::kWiggle) {
    StartAttempt(*kind, move_.direction);
  } else if (const auto way = board ? HarmlessWiggle(*board, move_.direction) : std::nullopt) {
    StartAttempt(AttemptKind::kWiggle, *way);
  } else {
    StartAttempt(AttemptKind::kStronger, move_.direction);
  }
  return true;
}

void StepController::Search() {
  const auto arrived = std::ranges::count_if(judge_.outlet().deliveries(), &Delivery::has_arrived);
  const int due = step_.deliveries_due - static_cast<int>(std::ssize(step().delivered) + arrived);
  const Simulator& board = move_.last_stall.state.value();
  const std::vector<Move> moves =
      FindDetour(config_.plan, board, trial_.planned, due, config_.settings.detour_moves);
  if (moves.empty()) return FinishStep(move_.last_stall.cause);
  CountDeliveries();
  step_.rest_of_detour.assign(moves.begin() + 1, moves.end());
  StartMove(board, moves.front(), AttemptKind::kDetour);
}

void StepController::CountDeliveries() {
  const OutletWatch& outlet = judge_.outlet();
  TrialFinished& trial = trial_.result;
  StepFinished& step = step_.result;
  for (const Delivery& delivery : outlet.deliveries()) {
    if (!delivery.has_arrived()) continue;
    ++(IsGoodDelivery(config_.plan, delivery.part) ? trial.deliveries : trial.wrong_deliveries);
    step.delivered.push_back(delivery.seen);
    if (!step.arrivals) step.arrivals.emplace();
    step.arrivals->push_back({outlet.Earlier(), outlet.WereFollowedIn()});
  }
}

void StepController::FinishMove() {
  if (step_.rest_of_detour.empty()) return FinishStep(Cause::kNone);
  CountDeliveries();
  const Move next = step_.rest_of_detour.front();
  step_.rest_of_detour.pop_front();
  StartMove(move_.goal, next, AttemptKind::kDetour);
}

void StepController::FinishStep(Cause cause) {
  step_.phase = Phase::kOver;
  CountDeliveries();
  TrialFinished& trial = trial_.result;
  StepFinished& step = step_.result;
  step.observed = ForLog(judge_.on_board());
  step.outlet = ForLog(judge_.in_outlet());
  trial.rig_seconds += step.duration_s;
  if (cause == Cause::kNone) {
    const bool rescued = step.attempts.size() > 1;
    step.verdict = rescued ? Verdict::kRescued : Verdict::kConfirmed;
    trial.rescued_steps += rescued ? 1 : 0;
    trial.success = step.step == config_.plan.steps &&
                    Succeeds(config_.plan, trial.deliveries, trial.wrong_deliveries);
    return;
  }
  step.verdict = cause == Cause::kNoView ? Verdict::kUnseen : Verdict::kFailed;
  trial.failed_step = step.step;
  trial.cause = step.cause = cause;
  trial.missing = step.missing = judge_.mismatch().missing;
  trial.unexpected = step.unexpected = judge_.mismatch().unexpected;
}

}  // namespace tiltd
