#include "daemon/trial/control/turning_controller.hpp"

#include <cmath>

#include "daemon/trial/control/board_reading.hpp"
#include "daemon/trial/control/diagnosis.hpp"

namespace tiltd {
namespace {

// Tiles rest once none has gone this far for this long.
constexpr double kRestTravel_cells = 0.2;
constexpr double kRest_s = 0.1;
constexpr double kLeastShortfall_cells = 0.7;
// Tiles at rest slide sideways too, so the first swing is short, and each is that much longer.
constexpr double kFirstSwing_s = 0.15;
constexpr int kSwings = 2;
constexpr double kBackOffShareOfPull = 0.5;  // About a cell, as the current rises and falls.

std::vector<AttemptKind> RescuesFor(const ControlSettings& settings) {
  using enum AttemptKind;
  if (!settings.recovery || settings.drive != Drive::kCoils) return {};
  std::vector<AttemptKind> rescues;
  if (settings.steering.swing_deg > 0) rescues.insert(rescues.end(), kSwings, kSwing);
  rescues.insert(rescues.end(), settings.steering.back_offs, kBackOff);
  if (settings.longer_s > 0) rescues.push_back(kLonger);
  if (settings.stronger_s > 0) rescues.push_back(kStronger);
  return rescues;
}

// 1 if `other` is clockwise from `move`, -1 if it is anticlockwise, and else 0.
int SideOf(Move other, Move move) {
  return static_cast<int>(Cross(ToVec2(Offset(move)), ToVec2(Offset(other))));
}

}  // namespace

TurningController::TurningController(const ControlSetup& setup)
    : StepController(setup),
      ledger_(setup.plan),
      motion_(setup.plan.board.tiles.size(), kRestTravel_cells),
      lanes_(setup.settings.steering.lean_deg, setup.plan.tile_kind),
      rescues_(RescuesFor(setup.settings)) {}

void TurningController::BeginTrial() {
  ledger_.StartTrial();
  poles_.StartTrial();
  first_unsure_.reset();
}

void TurningController::BeginStep(const Simulator& /*before*/, const std::vector<Part>& due) {
  expected_ = course_.expected().Tiles();
  due_cells_.clear();
  for (const Part& part : due) {
    for (const Tile& tile : part) due_cells_.push_back(tile.cell);
  }
  doubts_delivery_ = false;
  ledger_.StartStep();
  StartMove(step().move, AttemptKind::kPush);
}

bool TurningController::CanConfirmDeliveryIn(const Observation& observation) const {
  return due_cells_.empty() || ledger_.CanConfirmIn(observation, move_.direction);
}

void TurningController::StartMove(Move direction, AttemptKind kind) {
  move_ = {direction};
  lanes_.Start(direction);
  StartPush(kind, direction);
}

void TurningController::StartPush(AttemptKind kind, Move direction) {
  StartAttempt(kind, direction);
  move_.next_look_s = kRest_s;
  const bool chooses_poles = setup_.plan.tile_kind == TileKind::kMagnets &&
                             setup_.settings.steering.choose_poles && !setup_.open_loop_s;
  attempt_.push.is_reversed = chooses_poles && poles_.Reverses(direction);
  if (kind == AttemptKind::kBackOff && direction != move_.direction) {
    attempt_.push.gradient_mT_m *= kBackOffShareOfPull;
  }
}

void TurningController::NoteInterruption() {
  if (const Finding finding = Assess(); finding.accounts.state == Accounts::State::kBalanced) {
    Settle(finding);
  }
  attempt_.quiet_s = 0;
  move_.next_look_s = kRest_s;
}

void TurningController::Steer() {
  if (attempt_.kind == AttemptKind::kSwing && attempt_.pushed_s < move_.swing_s) {
    attempt_.push.lean_deg = move_.side * setup_.settings.steering.swing_deg;
    attempt_.quiet_s = 0;
  } else if (attempt_.push.move == move_.direction) {
    attempt_.push.lean_deg = lanes_.Lean_deg(ledger_.countable());
  }
}

void TurningController::Look(const Observation& observation, double seconds, bool field_ready) {
  ledger_.Look(observation, attempt_.push.move);
  step_.hidden_s = ledger_.is_hidden() ? step_.hidden_s + seconds : 0;
  const bool advanced = motion_.Advanced(ledger_.countable());
  move_.has_moved |= advanced;
  const bool is_rising = step_.phase == Phase::kPushing && !field_ready;
  attempt_.quiet_s = advanced || is_rising || ledger_.is_hidden() ? 0 : attempt_.quiet_s + seconds;
  if (attempt_.quiet_s == 0) move_.next_look_s = kRest_s;
  if (setup_.open_loop_s) {
    LookInOpenLoop();
  } else {
    LookInClosedLoop();
  }
}

void TurningController::LookInOpenLoop() {
  if (!HasOpenLoopPushEnded()) return;
  if (step_.phase == Phase::kPushing) {
    if (FinishIfOnCourse(Assess())) return;
    // The tiles may go on a little as the pull dies away.
    NoteInterruption();
    step_.phase = Phase::kJudging;
  } else if (attempt_.quiet_s >= kRest_s || step_.hidden_s > setup_.settings.view_timeout_s ||
             step().duration_s > *setup_.open_loop_s + setup_.settings.step_timeout_s) {
    if (const Finding finding = Assess(); !FinishIfOnCourse(finding)) FinishOffCourse(finding);
  }
}

void TurningController::LookInClosedLoop() {
  const ControlSettings& settings = setup_.settings;
  if (IsOutOfTime()) {
    if (const Finding finding = Assess(); !FinishIfOnCourse(finding)) FinishOffCourse(finding);
    return;
  }
  if (attempt_.push.move != move_.direction) {
    if (attempt_.pushed_s > 0) StartPush(AttemptKind::kPush, move_.direction);
    return;
  }
  if (settings.drive == Drive::kCoils) Steer();
  if (attempt_.quiet_s < move_.next_look_s || attempt_.pushed_s < settings.min_push_s) return;
  move_.next_look_s += kRest_s;

  Finding finding = Assess();
  const bool is_balanced = finding.accounts.state == Accounts::State::kBalanced;
  // By hand, nothing need happen until the operator tilts.
  const bool has_stalled = attempt_.quiet_s >= attempt_.patience_s &&
                           (settings.drive == Drive::kCoils || !finding.could_go_on ||
                            (move_.has_moved && !finding.board));
  if (!has_stalled && !(is_balanced && !finding.could_go_on)) return;
  poles_.NoteRest(attempt_.push, finding.accounts.on_board);
  if (StartMending(finding) || FinishIfOnCourse(finding)) return;
  if (!is_balanced || step_.rest_of_detour.empty()) {
    if (has_stalled) OnStall(std::move(finding));
    return;
  }
  Settle(finding);
  StartMove(NextOfDetour().value(), AttemptKind::kDetour);
}

TurningController::Finding TurningController::Assess() const {
  Finding finding{.accounts = ledger_.Reckon(), .delivered = delivered()};
  finding.on_board = ForLog(finding.accounts.on_board);
  if (finding.accounts.state != Accounts::State::kBalanced) return finding;
  for (const ArrivedPart& part : finding.accounts.arrived) {
    course_.Count(part.cells, finding.delivered);
  }
  finding.board = course_.Read(finding.on_board, setup_.rules());
  finding.could_go_on = !finding.board || !IsAtRest(*finding.board, move_.direction);
  return finding;
}

Cause TurningController::CauseOf(const Finding& finding) const {
  switch (finding.accounts.state) {
    case Accounts::State::kHidden:
    case Accounts::State::kInDoubt:
      return Cause::kNoView;
    case Accounts::State::kShort:
      return Cause::kLostTile;
    case Accounts::State::kSurplus:
      return Cause::kUnexpectedTile;
    case Accounts::State::kBalanced:
      break;
  }
  if (finding.delivered.wrong > course_.due().wrong) return Cause::kWrongBond;
  if (!finding.board || finding.could_go_on) return Cause::kStuck;
  const bool is_misplaced =
      finding.delivered != course_.due() || HaveSameParts(*finding.board, course_.expected());
  return is_misplaced ? Cause::kUnexpectedTile : Cause::kWrongBond;
}

bool TurningController::HasOpenJoin(const Finding& finding) const {
  PartFinder finder;
  finder.Find(finding.accounts.on_board, setup_.plan.bonding);
  return finder.parts().size() > course_.expected().Parts().size();
}

// Pieces that land out of line do not bond. The next move slides them one way, which may mend that.
// So this slides them the other way, where walls hold all the parts that are in place.
bool TurningController::StartMending(const Finding& finding) {
  const Move next = setup_.plan.MoveAt(step().step + 1);
  const bool may_swing = setup_.plan.tile_kind == TileKind::kFree && !first_unsure_ &&
                         std::ranges::count(rescues_, AttemptKind::kSwing) > move_.mends_tried &&
                         move_.direction == step().move && SideOf(next, move_.direction) != 0;
  if (!may_swing || finding.could_go_on || !HasOpenJoin(finding)) return false;
  ++move_.mends_tried;
  move_.side = -SideOf(next, move_.direction);
  move_.swing_s = kFirstSwing_s;
  StartPush(AttemptKind::kSwing, move_.direction);
  return true;
}

bool TurningController::FinishIfOnCourse(const Finding& finding) {
  if (!finding.board || !course_.Confirm(finding.on_board, finding.delivered, setup_.rules())) {
    return false;
  }
  expected_ = ColouredAsPlanned(finding.accounts.on_board, course_.expected().Tiles());
  first_unsure_.reset();
  Record(finding);
  ConfirmStep();
  return true;
}

// Along the move, and clockwise from it.
Vec2 TurningController::ShortfallOf(const Finding& finding) const {
  std::vector<Cell> goals;
  for (const Tile& tile : expected_) goals.push_back(tile.cell);
  std::vector<SeenTile> seen = finding.accounts.on_board;
  if (step().delivered.empty() && seen.size() > goals.size()) {
    goals.insert(goals.end(), due_cells_.begin(), due_cells_.end());
    for (const ArrivedPart& part : finding.accounts.arrived) {
      seen.insert(seen.end(), part.tiles.begin(), part.tiles.end());
    }
  }
  return TurnedBack(Shortfall_cells(seen, goals), ToVec2(Offset(move_.direction)));
}

void TurningController::OnStall(Finding finding) {
  // Once the course is lost, a stall is no news, and rescues would only heat the coils.
  const bool may_recover = !rescues_.empty() && !first_unsure_;
  const Vec2 shortfall = ShortfallOf(finding);
  // A part that has got there and toppled is best left alone.
  const bool is_short =
      finding.accounts.state == Accounts::State::kBalanced && shortfall.x >= kLeastShortfall_cells;
  const bool is_astray =
      finding.board && !finding.could_go_on && finding.delivered.wrong <= course_.due().wrong;
  move_.side = shortfall.y < 0 ? -1 : 1;
  if (may_recover && is_short && (!is_astray || move_.rescues_tried == 0) && StartRescue(finding))
    return;
  if (may_recover && is_astray && setup_.settings.detour_moves > 0 && AskForDetour()) {
    move_.last_stall = std::move(finding);
    return;
  }
  FinishOffCourse(finding);
}

bool TurningController::StartRescue(const Finding& finding) {
  while (move_.rescues_tried < rescues_.size()) {
    const AttemptKind kind = rescues_[move_.rescues_tried++];
    if (kind != AttemptKind::kBackOff) {
      move_.swing_s = kFirstSwing_s * static_cast<double>(move_.rescues_tried);
      StartPush(kind, move_.direction);
      return true;
    }
    // Pieces that wait over the well for the rest of their part would sink.
    if (finding.delivered.wrong > delivered().wrong) continue;
    Settle(finding);
    StartPush(kind, Opposite(move_.direction));
    return true;
  }
  return false;
}

void TurningController::Search() {
  const Finding stall = move_.last_stall.value();
  const std::optional<Move> first = PlanDetour(stall.board.value(), stall.delivered);
  if (!first) return FinishOffCourse(stall);
  Settle(stall);
  StartMove(*first, AttemptKind::kDetour);
}

void TurningController::Settle(const Finding& finding) {
  for (const ArrivedPart& part : finding.accounts.arrived) AddDelivery(part.cells, part.arrival);
  ledger_.Settle(finding.accounts);
}

void TurningController::Record(const Finding& finding) {
  std::vector<SeenTile> in_outlet = ledger_.in_outlet();
  std::erase_if(in_outlet, [&](const SeenTile& tile) {
    return std::ranges::count(finding.accounts.on_board, tile.id, &SeenTile::id) > 0;
  });
  step_.result.observed = finding.on_board;
  step_.result.outlet = ForLog(in_outlet);
  Settle(finding);
}

void TurningController::FinishOffCourse(const Finding& finding) {
  const Cause cause = CauseOf(finding);
  Record(finding);
  const Mismatch mismatch = CompareLoosely(finding.accounts.on_board, expected_);
  doubts_delivery_ = finding.accounts.state == Accounts::State::kInDoubt;
  const StepFinished* blamed = first_unsure_ ? &*first_unsure_ : nullptr;
  if (cause == Cause::kNoView) return FailStep(cause, mismatch);

  const bool is_hopeless = finding.accounts.state != Accounts::State::kBalanced ||
                           step().step == setup_.plan.steps ||
                           (setup_.plan.target && delivered().wrong > course_.due().wrong) ||
                           (blamed != nullptr && step().step - blamed->step >= kMostUnsureSteps);
  if (is_hopeless) return FailStep(cause, mismatch, blamed);
  DoubtStep(cause, mismatch);
  if (!first_unsure_) first_unsure_ = step();
}

}  // namespace tiltd
