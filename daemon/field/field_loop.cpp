#include "daemon/field/field_loop.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/trial/loop/live_view.hpp"
#include "daemon/trial/rig_file/open_rig.hpp"

namespace tiltd {
namespace {

constexpr int kFieldPriority = 40;  // As a run's control thread.
// The link wakes on its own beat of kHostPeriod_s, and a longer wait would miss every other one.
constexpr double kFieldSlice_s = 0.6 * DriveModel::kHostPeriod_s;
constexpr double kSamplePeriod_s = 0.02;
constexpr double kIdleSamplePeriod_s = 1;
constexpr double kNoCurrent_A = 0.0005;
constexpr double kLongestDecay_s = 0.5;

}  // namespace

FieldLoop::FieldLoop(const RigSettings& rig, RigSession& session, FieldRecorder& recorder,
                     const FieldHooks& hooks, FieldSummary& summary)
    : rig_(rig),
      model_(rig.mega, rig.field, rig.calibration),
      session_(session),
      recorder_(recorder),
      hooks_(hooks),
      summary_(summary),
      start_s_(session.Now()) {}

bool FieldLoop::Connect(bool record) {
  session_.Connect([&] { return IsStopping(); });
  if (IsStopping()) return false;
  if (const std::optional<LinkFault> fault = session_.link().fault(); fault && fault->latched) {
    throw RigFault(fault->message);
  }
  if (record) {
    recorder_.StartVideo(summary_.directory / kFieldVideoName, session_.NextFrame(),
                         CameraFormatOf(rig_).fps);
  }
  // No coil is driven before the camera has proved itself.
  const Frame& frame = session_.NextFrame();
  is_recording_ = record;
  TakeFrame(frame);
  const protocol::Hello hello = session_.link().firmware().value_or(protocol::Hello{});
  Json keys = {{"firmware", fmt::format("{:04x}", hello.image_crc)}};
  if (record) {
    keys["video"] = kFieldVideoName;
    keys["video_start_s"] = InThousandths(frame.time_s - start_s_);
  }
  Log("field_ready", keys);
  if (session_.rig().RunsByWallClock()) {
    LockMemory();
    priority_.emplace(kFieldPriority);
  }
  return true;
}

void FieldLoop::Drive(const CoilCurrents& drives_A) {
  session_.Arm();
  const CoilCurrents nearest_A = model_.InAmperes(model_.Nearest(drives_A));
  session_.SetCurrents(nearest_A);
  const double now_s = Now();
  estimate_.AdvanceTo(now_s);  // Arming may have taken a while.
  estimate_.Send(nearest_A, now_s);
  summary_.longest_gap_s = std::max(summary_.longest_gap_s, now_s - driven_s_.value_or(now_s));
  driven_s_ = now_s;
  Pump();
  if (const std::optional<LinkFault> fault = session_.link().fault())
    throw RigFault(fault->message);
}

void FieldLoop::Rest() {
  session_.Disarm();
  estimate_.Cut();
  driven_s_.reset();
  Pump();
}

void FieldLoop::Finish() {
  session_.Disarm();
  if (session_.AreCoilsInDoubt()) throw RigFault("the Mega did not answer the stop");
  for (const double until_s = Now() + kLongestDecay_s;
       was_current_logged_ && !IsStopping() && Now() < until_s;) {
    Rest();
  }
}

void FieldLoop::Log(std::string_view event, const Json& keys, double ahead_s) {
  recorder_.Add(FieldEvent(event, Now() + ahead_s, keys));
}

void FieldLoop::Pump() {
  const double before_s = Now();
  if (const Frame* frame = session_.Idle(kFieldSlice_s)) {
    TakeFrame(*frame);
  } else if (driven_s_) {  // At rest the coils are off, and disarming uses frames up.
    blind_s_ += Now() - before_s;
  }
  if (blind_s_ > RigSession::kCameraTimeout_s) {
    throw RigFault(fmt::format(
        "the camera sent no frame for {} s; check its cable and power, then run 'tiltd doctor'",
        RigSession::kCameraTimeout_s));
  }
  FollowCurrents();
  if (const std::optional<std::string> failure = recorder_.failure()) throw RigFault(*failure);
}

void FieldLoop::TakeFrame(const Frame& frame) {
  blind_s_ = 0;
  if (is_recording_ && !recorder_.AddVideoFrame(frame, !session_.rig().RunsByWallClock())) {
    ++summary_.dropped_frames;
  }
  if (hooks_.live == nullptr) return;
  hooks_.live->Offer([&](LiveView& view) {
    frame.image.copyTo(view.frame.image);
    view.frame.time_s = frame.time_s;
    view.frame.index = frame.index;
    view = {.frame = view.frame};
  });
}

void FieldLoop::FollowCurrents() {
  const double now_s = Now();
  CoilCurrents currents_A = estimate_.AdvanceTo(now_s);
  const double largest_A = LargestMagnitude(currents_A);
  summary_.peak_current_A = std::max(summary_.peak_current_A, largest_A);

  const bool has_current = largest_A > kNoCurrent_A;
  if (now_s < next_sample_s_ && (was_current_logged_ || !has_current)) return;
  if (!has_current) currents_A = {};
  recorder_.Add(CoilSample{now_s, currents_A, model_.FieldOf(currents_A),
                           std::ranges::max(session_.link().status().temperatures_C)});
  was_current_logged_ = has_current;
  next_sample_s_ = now_s + (has_current ? kSamplePeriod_s : kIdleSamplePeriod_s);
}

}  // namespace tiltd
