#include "daemon/trial/loop/trial_loop.hpp"

#include <fmt/core.h>
#include <spdlog/spdlog.h>

#include <cmath>
#include <thread>

#include "daemon/trial/loop/live_view.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"
#include "drivers/rig/real_time.hpp"
#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr int kControlPriority = 40;  // Below the kernel's interrupt threads, which feed it.
constexpr double kBlindNotice_s = 0.3;
constexpr double kShiftNoticeGap_s = 5;       // A maze that is being handled shifts in every frame.
constexpr double kVirtualLoadTimeout_s = 10;  // Its operator loads once and never corrects.

}  // namespace

TrialLoop::TrialLoop(const PreparedRun& run, RigSession& session, Recorder& recorder,
                     const RunHooks& hooks)
    : run_(run),
      session_(session),
      recorder_(recorder),
      controls_(hooks.controls != nullptr ? *hooks.controls : idle_controls_),
      live_(hooks.live),
      tracker_(run.plan.board, VisionFor(run.rig)),
      load_check_(run.plan, run.rig.control, run.rig.vision),
      controller_(run.plan, run.rig.control, run.start.open_loop_s,
                  ChecksColours(run.rig.vision, run.plan.bonding)),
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
  for (trial_ = first_trial; trial_ <= run_.start.trials; ++trial_) {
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
  if (const std::optional<LinkFault> fault = session_.link().fault(); fault && fault->latched) {
    throw RigFault(fault->message);
  }
  Look();
  const protocol::Hello hello = session_.link().firmware().value_or(protocol::Hello{});
  recorder_.Add(RigConnected{fmt::format("{:04x}", hello.image_crc), hello.protocol_version,
                             frame_->image.cols, frame_->image.rows});
  return true;
}

void TrialLoop::Look() {
  frame_ = &session_.NextFrame();
  observation_ = &tracker_.Track(frame_->image);
  video_frame_ = recorder_.AddVideoFrame(*frame_, !session_.rig().RunsByWallClock());
  recorder_.SetTime(session_.Now() - start_s_);
  recorder_.ThrowIfFailed();
  if (observation_->shifted_cells > 0 && session_.Now() >= next_shift_notice_s_) {
    next_shift_notice_s_ = session_.Now() + kShiftNoticeGap_s;
    Announce(WaitReason::kView, fmt::format("the maze has shifted by {:.1f} cells; following it",
                                            observation_->shifted_cells));
  }
  if (live_ == nullptr) return;
  live_->Offer([&](LiveView& view) {
    frame_->image.copyTo(view.frame.image);
    view.frame.time_s = frame_->time_s;
    view.frame.index = frame_->index;
    view.observation = *observation_;
    view.expected = step_ > 0 ? controller_.expected() : load_check_.expected();
    view.trial = trial_;
    view.step = step_;
    view.push = push_ ? std::optional(push_->move) : std::nullopt;
  });
}

void TrialLoop::Announce(WaitReason reason, std::string message, const Mismatch& cells) {
  recorder_.Add(
      Waiting{trial_, step_, reason, std::move(message), cells.missing, cells.unexpected});
}

void TrialLoop::Apply(const std::optional<Push>& push) {
  const CoilCurrents currents_A = field_.Update(push, session_.Now());
  if (currents_A != currents_A_) session_.SetCurrents(currents_A_ = currents_A);
  if (std::exchange(command_is_due_, false)) latency_.Add(session_.Now() - frame_->time_s);
  if (push != push_ && run_.rig.control.drive == Drive::kHand) {
    session_.rig().AskToTilt(push ? std::optional(push->move) : std::nullopt);
    if (push) Announce(WaitReason::kTilting, fmt::format("tilt the board {}", Word(push->move)));
  }
  push_ = push;
}

void TrialLoop::CoilsOff() {
  Apply(std::nullopt);
  session_.Disarm();
}

bool TrialLoop::RunTrial() {
  step_ = 0;
  recorder_.Flush();
  if (!HoldWhilePaused() || !AwaitLoadedBoard()) return false;
  if (run_.start.record) {
    video_ = recorder_.StartVideo(trial_, *frame_, CameraFormatOf(run_.rig).fps);
  }
  recorder_.Add(TrialStarted{trial_});
  controller_.StartTrial(trial_);
  latency_ = {};
  tracker_.SeedColours(run_.plan.board.tiles);
  while (!controller_.IsTrialOver()) {
    if (!HoldWhilePaused() || !RunStep()) return false;
  }
  // A step that failed because the rig did is a fault, not a result; disarming brings that out.
  CoilsOff();
  TrialFinished result = controller_.trial();
  result.latency_p99_ms = latency_.QuantileMilliseconds(0.99);
  recorder_.Add(std::move(result));
  return true;
}

bool TrialLoop::AwaitLoadedBoard() {
  double timeout_s = run_.rig.control.load_timeout_s;
  if (run_.rig.is_virtual()) timeout_s = std::min(timeout_s, kVirtualLoadTimeout_s);
  controls_.holding = true;
  session_.rig().AskToLoad(trial_);
  const double asked_s = session_.Now();
  load_check_.Start(asked_s);
  const LoadPrompt& prompt = load_check_.prompt();
  while (!load_check_.ready() && !IsStopping()) {
    if (session_.Now() - asked_s > timeout_s) {
      throw RigFault(fmt::format("the board was not seen loaded and still within {:g} s{}{}",
                                 timeout_s, prompt.message.empty() ? "" : ": ", prompt.message));
    }
    Look();
    if (load_check_.Observe(*observation_, session_.Now())) {
      Announce(WaitReason::kLoading, std::string(prompt.message), prompt.cells);
    }
  }
  return !IsStopping();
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
      // Simulated time would race on with a whole core for as long as the pause lasts.
      if (!session_.rig().RunsByWallClock())
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  }
  return !IsStopping();
}

// Rests for more than the next push needs, so that a hot rig does not stutter.
bool TrialLoop::RestIfHot(const CoilCurrents& currents_A, bool at_start) {
  constexpr double kReserve_s = 0.3;
  constexpr double kStint_s = 15;
  const double needed_s = kReserve_s + (at_start ? run_.start.open_loop_s.value_or(0.3) : 0);
  MegaLink& link = session_.link();
  if (link.SecondsUntilTrip(currents_A) >= needed_s) return true;

  if (!at_start) controller_.NoteInterruption();
  CoilsOff();
  double stint_s = needed_s + kStint_s;
  while (stint_s > needed_s + 0.1 && std::isinf(link.SecondsToRest(currents_A, stint_s))) {
    stint_s = (stint_s + needed_s) / 2;
  }
  const double rest_s = link.SecondsToRest(currents_A, stint_s);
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
  } while (link.SecondsToRest(currents_A, stint_s) > 0 && !IsStopping());
  return !IsStopping();
}

bool TrialLoop::AwaitViewOfDelivery() {
  if (controller_.CanConfirmDeliveryIn(*observation_)) return true;
  Announce(WaitReason::kView,
           "the way into the outlet is hidden; clear the view, or empty the outlet");
  const double until_s = session_.Now() + run_.rig.control.view_timeout_s;
  while (!controller_.CanConfirmDeliveryIn(*observation_) && session_.Now() < until_s &&
         !IsStopping()) {
    Look();
  }
  return !IsStopping();
}

bool TrialLoop::RunStep() {
  controller_.StartStep();
  step_ = controller_.step().step;
  if (!AwaitViewOfDelivery()) return false;
  bool was_blind = false;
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
    controller_.Observe(*observation_, session_.Now() - before_s, field_.IsReady(session_.Now()));
    command_is_due_ = session_.rig().RunsByWallClock();
    const bool is_blind = controller_.hidden_s() > kBlindNotice_s;
    if (is_blind && !was_blind) Announce(WaitReason::kView, "tiles are hidden; clear the view");
    was_blind = is_blind;
  }
  // A holding field stays on from tilt to tilt.
  if (run_.rig.control.drive == Drive::kCoils) Apply(std::nullopt);
  push_.reset();
  command_is_due_ = false;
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
  step.video = video_;
  step.video_frame = video_frame_;
  if (step.cause != Cause::kNone) return recorder_.AddFailedStep(std::move(step), frame_->image);
  tracker_.SeedColours(controller_.expected());
  recorder_.Add(std::move(step));
}

}  // namespace tiltd
