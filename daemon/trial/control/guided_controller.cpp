#include "daemon/trial/control/guided_controller.hpp"

namespace tiltd {
namespace {

// A part beside the outlet is first pulled so gently that the camera sees it set off.
constexpr double kGentleShareOfPull = 0.4;
constexpr double kLongestGentleStart_s = 0.1;

constexpr double kProgress_cells = 0.4;

}  // namespace

GuidedController::GuidedController(const ControlSetup& setup)
    : StepController(setup),
      judge_(setup.plan.board, setup.settings.tolerance_cells, setup.checks_colours),
      motion_(setup.plan.board.tiles.size(), kProgress_cells),
      move_{.goal = course_.expected()} {}

void GuidedController::BeginStep(const Simulator& before, const std::vector<Part>& /*due*/) {
  StartMove(before, step().move, AttemptKind::kPush);
}

void GuidedController::StartMove(const Simulator& from, Move direction, AttemptKind kind) {
  Simulator goal = judge_.ExpectMove(from, direction);
  move_ = {.goal = std::move(goal),
           .direction = direction,
           .shifts_tiles = from.Tiles() != judge_.expected(),
           .ladder = RescueLadder(setup_.settings.wiggles)};
  StartAttempt(kind, direction);
  move_.is_gentle = judge_.outlet().NeedsGentleStart() && !setup_.open_loop_s &&
                    setup_.settings.drive == Drive::kCoils;
  if (move_.is_gentle) attempt_.push.gradient_mT_m *= kGentleShareOfPull;
}

void GuidedController::NoteInterruption() {
  judge_.KeepDeliveries();
  attempt_.quiet_s = 0;
  move_.matching_frames = 0;
}

void GuidedController::Look(const Observation& observation, double seconds, bool field_ready) {
  // By hand the pull changes whenever the operator tilts.
  const bool is_steady = field_ready && !move_.is_gentle &&
                         setup_.settings.drive == Drive::kCoils &&
                         attempt_.kind != AttemptKind::kWiggle;
  judge_.Look(observation, is_steady ? Pull::kSteady : Pull::kChanging);
  // No longer than needed, or a creeping part would pass for one at rest.
  if (move_.is_gentle &&
      (!judge_.outlet().NeedsGentleStart() || attempt_.pushed_s >= kLongestGentleStart_s)) {
    move_.is_gentle = false;
    attempt_.push.gradient_mT_m = setup_.settings.gradient_mT_m;
  }
  step_.hidden_s = judge_.hidden() ? step_.hidden_s + seconds : 0;
  const bool advanced = motion_.Advanced(observation.tiles);
  attempt_.quiet_s = advanced || judge_.hidden() || !field_ready ? 0 : attempt_.quiet_s + seconds;
  if (setup_.open_loop_s) {
    ObserveOpenLoop();
  } else {
    ObserveClosedLoop(observation);
  }
}

void GuidedController::ObserveOpenLoop() {
  if (!HasOpenLoopPushEnded()) return;
  if (step_.phase == Phase::kPushing) judge_.KeepDeliveries();
  step_.phase = Phase::kJudging;
  if (judge_.Matches()) {
    FinishMove();
  } else if (!judge_.hidden() || step_.hidden_s > setup_.settings.view_timeout_s) {
    if (!FinishIfAsGoodAsPlanned()) FinishStep(DiagnoseMove().cause);
  }
}

void GuidedController::ObserveClosedLoop(const Observation& observation) {
  const ControlSettings& settings = setup_.settings;
  if (attempt_.kind == AttemptKind::kWiggle) {
    judge_.KeepDeliveries();  // A part that came loose as the last push died is about to sink.
    if (attempt_.pushed_s >= settings.wiggle_s)
      StartAttempt(AttemptKind::kStronger, move_.direction);
    return;
  }
  move_.matching_frames = judge_.Matches() ? move_.matching_frames + 1 : 0;
  // A board that should stay as it is proves that only by staying so under the pull.
  const bool has_been_tried = move_.shifts_tiles || attempt_.pushed_s >= settings.min_push_s;
  const bool is_confirmed = move_.matching_frames >= settings.confirm_frames &&
                            IsStill(observation.tiles) && has_been_tried;
  const bool has_stalled = attempt_.quiet_s >= attempt_.patience_s && !judge_.Matches();
  if (is_confirmed) {
    FinishMove();
  } else if (IsOutOfTime()) {
    if (!FinishIfAsGoodAsPlanned()) FinishStep(DiagnoseMove().cause);
  } else if (has_stalled && settings.drive == Drive::kCoils) {
    OnStall();
  } else if (has_stalled) {
    attempt_.quiet_s = 0;  // The operator may yet tilt further.
    FinishIfAsGoodAsPlanned();
  }
}

Diagnosis GuidedController::DiagnoseMove() const {
  return Diagnose(judge_, move_.goal, setup_.plan.bonding, move_.direction);
}

DeliveryCount GuidedController::DeliveredWithArrivals() const {
  DeliveryCount count = delivered();
  for (const Delivery& delivery : judge_.outlet().deliveries()) {
    if (delivery.has_arrived()) course_.Count(delivery.seen, count);
  }
  return count;
}

bool GuidedController::FinishIfAsGoodAsPlanned() {
  if (judge_.hidden() || judge_.IsUndecided() || judge_.Surplus() != 0 ||
      !course_.Confirm(ForLog(judge_.on_board()), DeliveredWithArrivals(), setup_.rules())) {
    return false;
  }
  FinishStep(Cause::kNone);
  judge_.Expect(course_.expected().Tiles());
  return true;
}

void GuidedController::OnStall() {
  judge_.KeepDeliveries();
  if (FinishIfAsGoodAsPlanned()) return;
  const Diagnosis& stall = move_.last_stall = DiagnoseMove();
  const bool may_recover = setup_.settings.recovery && stall.cause != Cause::kNoView;
  const bool goes_on = may_recover && (stall.at_rest ? AskForDetour() : StartRescue());
  if (!goes_on) FinishStep(stall.cause);
}

bool GuidedController::StartRescue() {
  const std::optional<AttemptKind> kind = move_.ladder.Climb(judge_.Surplus() == 0);
  if (!kind) return false;
  move_.matching_frames = 0;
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

void GuidedController::Search() {
  const Simulator& board = move_.last_stall.state.value();
  const std::optional<Move> first = PlanDetour(board, DeliveredWithArrivals());
  if (!first) return FinishStep(move_.last_stall.cause);
  CountDeliveries();
  StartMove(board, *first, AttemptKind::kDetour);
}

void GuidedController::CountDeliveries() {
  const OutletWatch& outlet = judge_.outlet();
  for (const Delivery& delivery : outlet.deliveries()) {
    if (delivery.has_arrived())
      AddDelivery(delivery.seen, {outlet.Earlier(), outlet.WereFollowedIn()});
  }
}

void GuidedController::FinishMove() {
  const std::optional<Move> next = NextOfDetour();
  if (!next) return FinishStep(Cause::kNone);
  CountDeliveries();
  StartMove(move_.goal, *next, AttemptKind::kDetour);
}

void GuidedController::FinishStep(Cause cause) {
  CountDeliveries();
  step_.result.observed = ForLog(judge_.on_board());
  step_.result.outlet = ForLog(judge_.in_outlet());
  if (cause == Cause::kNone) {
    ConfirmStep();
  } else {
    FailStep(judge_.may_be_dazzled() ? Cause::kNoView : cause, judge_.mismatch());
  }
}

}  // namespace tiltd
