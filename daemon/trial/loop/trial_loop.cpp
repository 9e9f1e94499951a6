#include "daemon/trial/loop/trial_loop.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <cmath>

#include "daemon/trial/loop/live_view.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "drivers/media/media.hpp"
#include "drivers/rig/real_time.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr int kControlPriority = 40;  // Below the kernel's interrupt threads, which feed it.
constexpr double kBlindNotice_s = 0.3;
constexpr double kShiftNoticeGap_s = 5;  // A maze that is being handled shifts in every frame.
constexpr double kLeastShiftTold_cells = 0.2;  // Less is only a better fit.
constexpr double kHeatReserve_s = 0.3;         // A push ends this long before a guard would trip.
constexpr double kShortPush_s = 0.3;
constexpr int kFramesBeforeMissingNotice = 20;  // A fast tile may be smeared out of sight.

// How long the coils should be able to work after a rest: well over `needed_s`, if any rest can
// give that.
double WorkAfterRest(const MegaLink& link, const CoilCurrents& currents_A, double needed_s) {
  constexpr double kMostExtra_s = 15;
  constexpr double kLeastExtra_s = 0.1;
  double extra_s = kMostExtra_s;
  while (extra_s > kLeastExtra_s &&
         std::isinf(link.SecondsToRest(currents_A, needed_s + extra_s))) {
    extra_s /= 2;
  }
  return needed_s + extra_s;
}

}  // namespace

TrialLoop::TrialLoop(const PreparedRun& run, RigSession& session, Recorder& recorder,
                     const RunHooks& hooks)
    : run_(run),
      session_(session),
      recorder_(recorder),
      controls_(hooks.controls != nullptr ? *hooks.controls : idle_controls_),
      go_ahead_(hooks.go_ahead != nullptr ? *hooks.go_ahead : terminal_go_ahead_),
      live_(hooks.live),
      tracker_(run.plan.board, VisionFor(run.rig)),
      load_check_(run.plan, run.rig.control, run.rig.vision),
      own_controller_(MakeController({run.plan, run.rig.control, run.start.open_loop_s,
                                      ChecksColours(run.rig.vision, run.plan.bonding)})),
      controller_(*own_controller_),
      field_(run.rig.control, run.rig.mega, run.rig.field, run.rig.calibration),
      start_s_(session.Now()) {}

RunEnd TrialLoop::Run(int first_trial) {
  if (!Connect()) return RunEnd::kStopped;
  std::optional<RealTimePriority> priority;
  if (session_.rig().RunsByWallClock()) {
    const bool locked = LockMemory();
    static std::atomic_flag warned;
    if ((!priority.emplace(kControlPriority).granted() || !locked) && !warned.test_and_set()) {
      spdlog::warn(
          "running without real-time priority or locked memory, so a busy machine may trip the "
          "Mega; raise the rtprio and memlock limits, or use the service");
    }
  }
  for (int number = first_trial; number <= run_.start.trials; ++number) {
    trial_ = {number};
    const bool finished = RunTrial();
    CoilsOff();
    recorder_.EndVideo();
    if (!finished) return RunEnd::kStopped;
  }
  return RunEnd::kCompleted;
}

bool TrialLoop::Connect() {
  session_.Connect([&] { return IsStopping(); });
  if (IsStopping()) return false;
  ThrowIfLatched();
  const std::filesystem::path empty_maze = recorder_.directory() / kEmptyMazeFile;
  if (std::filesystem::exists(empty_maze)) tracker_.SetEmptyMaze(ReadImage(empty_maze));
  Look();
  const protocol::Hello hello = session_.link().firmware().value_or(protocol::Hello{});
  recorder_.Add(RigConnected{fmt::format("{:04x}", hello.image_crc), hello.protocol_version,
                             seen_.frame->image.cols, seen_.frame->image.rows});
  return true;
}

void TrialLoop::Look() {
  seen_.frame = &session_.NextFrame();
  seen_.observation = &tracker_.Track(seen_.frame->image);
  seen_.video_frame = recorder_.AddVideoFrame(*seen_.frame, !session_.rig().RunsByWallClock());
  recorder_.SetTime(session_.Now() - start_s_);
  recorder_.ThrowIfFailed();
  if (seen_.observation->shifted_cells >= kLeastShiftTold_cells &&
      session_.Now() >= next_shift_notice_s_) {
    next_shift_notice_s_ = session_.Now() + kShiftNoticeGap_s;
    Announce(WaitReason::kView, fmt::format("the maze has shifted by {:.1f} cells; following it",
                                            seen_.observation->shifted_cells));
  }
  if (live_ == nullptr) return;
  live_->Offer([&](LiveView& view) {
    seen_.frame->image.copyTo(view.frame.image);
    view.frame.time_s = seen_.frame->time_s;
    view.frame.index = seen_.frame->index;
    view.observation = *seen_.observation;
    view.expected = trial_.step > 0 ? controller_.expected() : load_check_.expected();
    view.to_place = load_check_.mismatch().missing;
    view.to_remove = load_check_.mismatch().unexpected;
    view.trial = trial_.number;
    view.step = trial_.step;
    view.push = sent_.push ? std::optional(sent_.push->move) : std::nullopt;
  });
}

void TrialLoop::Announce(WaitReason reason, std::string message, const Mismatch& cells) {
  recorder_.Add(Waiting{trial_.number, trial_.step, reason, std::move(message), cells.missing,
                        cells.unexpected});
}

void TrialLoop::Apply(const std::optional<Push>& push) {
  const CoilCurrents currents_A = field_.Update(push, session_.Now());
  if (currents_A != sent_.currents_A) session_.SetCurrents(sent_.currents_A = currents_A);
  if (std::exchange(seen_.awaits_command, false))
    trial_.latency.Add(session_.Now() - seen_.frame->time_s);
  if (push != sent_.push && run_.rig.control.drive == Drive::kHand) {
    session_.rig().AskToTilt(push ? std::optional(push->move) : std::nullopt);
    if (push) Announce(WaitReason::kTilting, fmt::format("tilt the board {}", Word(push->move)));
  }
  sent_.push = push;
}

void TrialLoop::CoilsOff() {
  Apply(std::nullopt);
  session_.rig().AskToTilt(std::nullopt);
  session_.Disarm();
}

bool TrialLoop::RunTrial() {
  recorder_.Flush();
  if (!HoldWhilePaused() || !AwaitLoadedBoard()) return false;
  if (run_.start.record) {
    trial_.video = recorder_.StartVideo(trial_.number, *seen_.frame, CameraFormatOf(run_.rig).fps);
  }
  recorder_.Add(TrialStarted{trial_.number});
  controller_.StartTrial(trial_.number);
  tracker_.SeedColours(run_.plan.board.tiles);
  while (!controller_.IsTrialOver()) {
    if (!HoldWhilePaused() || !RunStep()) return false;
  }
  // A step that failed because the rig did is a fault, not a result; disarming brings that out.
  CoilsOff();
  TrialFinished result = controller_.trial();
  result.latency_p99_ms = trial_.latency.QuantileMilliseconds(0.99);
  recorder_.Add(std::move(result));
  return true;
}

bool TrialLoop::HoldWhilePaused() {
  // `holding` falls before each look at `pause`, so whoever sees both set can rely on the pause.
  for (controls_.holding = false; controls_.pause && !IsStopping(); controls_.holding = false) {
    CoilsOff();
    controls_.holding = true;
    Announce(WaitReason::kPaused, session_.AreCoilsOff() ? "paused, with the coils off"
                                                         : "paused; " + UnconfirmedAdvice());
    while (controls_.pause && !IsStopping()) {
      Look();
      PaceSimulatedTime();
    }
  }
  return !IsStopping();
}

// Rests for more than the next push needs, so that a hot rig does not stutter.
bool TrialLoop::RestIfHot(const CoilCurrents& currents_A, bool at_start) {
  const double push_s = at_start ? run_.start.open_loop_s.value_or(kShortPush_s) : 0;
  const double needed_s = kHeatReserve_s + push_s;
  MegaLink& link = session_.link();
  if (link.SecondsUntilTrip(currents_A) >= needed_s) return true;

  if (!at_start) controller_.NoteInterruption();
  CoilsOff();
  const double work_s = WorkAfterRest(link, currents_A, needed_s);
  const double rest_s = link.SecondsToRest(currents_A, work_s);
  if (std::isinf(rest_s)) {
    throw RigFault(
        "even cold coils cannot hold this push within board.limits; lower "
        "control.gradient_mT_m, or shorten --open-loop");
  }
  Announce(WaitReason::kCooling,
           fmt::format("resting the coils for about {:.0f} s", std::ceil(rest_s)));
  do {
    Look();
    if (const std::optional<LinkFault> fault = link.fault()) throw RigFault(fault->message);
  } while (link.SecondsToRest(currents_A, work_s) > 0 && !IsStopping());
  return !IsStopping();
}

bool TrialLoop::AwaitViewOfDelivery() {
  if (controller_.CanConfirmDeliveryIn(*seen_.observation)) return true;
  Announce(WaitReason::kView,
           "the way into the outlet is hidden; clear the view, or empty the outlet");
  const double until_s = session_.Now() + run_.rig.control.view_timeout_s;
  while (!controller_.CanConfirmDeliveryIn(*seen_.observation) && session_.Now() < until_s &&
         !IsStopping()) {
    Look();
  }
  return !IsStopping();
}

bool TrialLoop::RunStep() {
  controller_.StartStep();
  trial_.step = controller_.step().step;
  if (!AwaitViewOfDelivery()) return false;
  bool was_blind = false;
  int frames_missing = 0;
  for (bool at_start = true; !controller_.IsStepOver(); at_start = false) {
    if (controller_.WantsSearch()) {
      CoilsOff();
      controller_.Search();
      Look();  // Disarming has used up the frame.
      continue;
    }
    const std::optional<Push> push = controller_.push();
    if (push) {
      const CoilCommand command = field_.CommandFor(*push);
      if (!RestIfHot(command.currents_A, at_start)) return false;
      controller_.NoteApplied(command.gradient_mT_m, command.currents_A);
      session_.Arm();
      if (IsStopping()) return false;  // Arming can take seconds.
    }
    Apply(push);
    const double before_s = session_.Now();
    Look();
    if (IsStopping()) return false;
    controller_.Observe(*seen_.observation, session_.Now() - before_s,
                        field_.IsReady(session_.Now()));
    seen_.awaits_command = session_.rig().RunsByWallClock();
    const bool is_blind = controller_.hidden_s() > kBlindNotice_s;
    if (is_blind && !was_blind) Announce(WaitReason::kView, "tiles are hidden; clear the view");
    was_blind = is_blind;
    frames_missing = seen_.observation->missing > 0 ? frames_missing + 1 : 0;
    if (frames_missing == kFramesBeforeMissingNotice) {
      Announce(WaitReason::kView, ExplainMissing(seen_.observation->missing));
    }
  }
  // A holding field stays on from tilt to tilt.
  if (run_.rig.control.drive == Drive::kCoils) Apply(std::nullopt);
  sent_.push.reset();
  seen_.awaits_command = false;
  RecordStep();
  return true;
}

void TrialLoop::RecordStep() {
  if (controller_.DoubtsDelivery()) {
    Announce(WaitReason::kView,
             "the part in the outlet may be an earlier one; empty the outlet, and keep the way "
             "into it in view");
  }
  StepFinished step = controller_.step();
  step.video = trial_.video;
  step.video_frame = seen_.video_frame;
  if (step.cause != Cause::kNone)
    return recorder_.AddFailedStep(std::move(step), seen_.frame->image);
  tracker_.SeedColours(controller_.expected());
  recorder_.Add(std::move(step));
}

}  // namespace tiltd
