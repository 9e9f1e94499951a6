#include "drivers/rig/rig_session.hpp"

#include <fmt/core.h>

#include "planner/base/errors.hpp"

namespace tiltd {
namespace {

constexpr double kSessionSlice_s = 0.01;
constexpr double kFirstFrameTimeout_s = 5;
constexpr double kArmTimeout_s = 15;    // Packet-serial drivers take seconds to come up.
constexpr double kDisarmTimeout_s = 6;  // Beyond the longest board.reply_timeout_s.

}  // namespace

void RigSession::Connect(const std::function<bool()>& give_up) {
  rig_->Connect([&] {
    Report();
    return give_up && give_up();
  });
  if (link().connected()) AwaitFrame(kFirstFrameTimeout_s, give_up);
}

void RigSession::ReportTo(CoilMonitor* monitor) {
  monitor_ = monitor;
  Report();
}

void RigSession::Report() {
  if (monitor_ == nullptr) return;
  monitor_->Update(link(), reported_counts_);
  reported_counts_ = link().counts();
}

void RigSession::Fail(const std::string& message) {
  DisarmQuietly();
  throw RigFault(message);
}

void RigSession::ThrowIfFaulted() {
  if (const std::optional<LinkFault> fault = link().fault()) Fail(fault->message);
}

bool RigSession::Pump() {
  try {
    return Idle(kSessionSlice_s) != nullptr;
  } catch (const RigFault& camera_gone) {
    Fail(camera_gone.what());
  }
}

bool RigSession::PumpUntil(const std::function<bool()>& done, double timeout_s) {
  Report();
  rig_->Flush();
  for (const double until_s = Now() + timeout_s; !done() && Now() < until_s;) Pump();
  return done();
}

void RigSession::Arm() {
  if (armed_) return;
  link().Arm();
  armed_ = true;
  const auto settled = [&] { return link().state() == LinkState::kArmed || link().fault(); };
  const bool answered = PumpUntil(settled, kArmTimeout_s);
  ThrowIfFaulted();
  if (!answered) Fail("the Mega did not arm; run 'tiltd doctor'");
}

void RigSession::Disarm() {
  if (!armed_) return;
  ThrowIfFaulted();
  armed_ = false;
  link().Stop();
  PumpUntil([&] { return !link().busy(); }, kDisarmTimeout_s);
  ThrowIfFaulted();
  if (!AreCoilsOff()) Fail("the Mega did not confirm the stop; run 'tiltd doctor'");
}

void RigSession::DisarmQuietly() {
  armed_ = false;
  link().Stop();
  try {
    PumpUntil([&] { return !link().busy(); }, kDisarmTimeout_s);
  } catch (const RigFault&) {
    // The camera went as well; the stop has been seen through all the same.
  }
}

void RigSession::SetCurrents(const CoilCurrents& currents_A) {
  link().SetCurrents(currents_A);
  rig_->Flush();
}

const Frame& RigSession::NextFrame() {
  AwaitFrame(kCameraTimeout_s, {});
  return frame_;
}

void RigSession::AwaitFrame(double timeout_s, const std::function<bool()>& give_up) {
  for (const double until_s = Now() + timeout_s; Now() < until_s;) {
    const bool has_frame = Pump();
    if (armed_ && link().state() != LinkState::kArmed) ThrowIfFaulted();
    if (has_frame || (give_up && give_up())) return;
  }
  Fail(fmt::format(
      "the camera sent no frame for {} s; check its cable and power, then run 'tiltd doctor'",
      timeout_s));
}

const Frame* RigSession::Idle(double timeout_s) {
  const bool has_frame = rig_->Pump(frame_, timeout_s);
  Report();
  return has_frame ? &frame_ : nullptr;
}

}  // namespace tiltd
