// A real or virtual rig in use: turns whatever goes wrong with it into zero current and a RigFault.
#pragma once

#include <functional>
#include <memory>

#include "drivers/rig/coil_report.hpp"
#include "drivers/rig/rig.hpp"

namespace tiltd {

// For one thread, which must call NextFrame at least every 250 ms while armed.
class RigSession {
 public:
  static constexpr double kCameraTimeout_s = 0.5;

  explicit RigSession(std::unique_ptr<Rig> rig) : rig_(std::move(rig)) {}

  // Waits for the firmware, then for the camera's first frame. A latched fault shows only at Arm.
  void Connect(const std::function<bool()>& give_up = {});

  // Keeps `monitor`, which may be null, up to date from now on.
  void ReportTo(CoilMonitor* monitor);

  // Each returns once the Mega has confirmed it, or throws.
  void Arm();
  void Disarm();
  // Disarms on the way out of a failure, when there is nobody left to tell of another.
  void DisarmQuietly();

  [[nodiscard]] bool AreCoilsOff() { return DriveStateOf(link()) == DriveState::kOff; }
  // The Mega has been in use, and its last word is not zero current.
  [[nodiscard]] bool AreCoilsInDoubt() { return link().counts().connections > 0 && !AreCoilsOff(); }

  // Per output; the Mega ramps toward them.
  void SetCurrents(const CoilCurrents& currents_A);

  // Valid until the next call of any method. A fault of the link counts only while armed.
  const Frame& NextFrame();

  // For a rig that stands idle: the next frame, or null after `timeout_s`. Throws only if the
  // camera is gone; Connect opens it again.
  const Frame* Idle(double timeout_s);

  [[nodiscard]] bool armed() const { return armed_; }
  [[nodiscard]] double Now() const { return rig_->Now(); }
  MegaLink& link() { return rig_->link(); }
  Rig& rig() { return *rig_; }

 private:
  void Report();
  bool Pump();
  void AwaitFrame(double timeout_s, const std::function<bool()>& give_up);
  bool PumpUntil(const std::function<bool()>& done, double timeout_s);
  void ThrowIfFaulted();
  [[noreturn]] void Fail(const std::string& message);

  std::unique_ptr<Rig> rig_;
  Frame frame_;
  bool armed_ = false;
  LinkCounts reported_counts_;
  CoilMonitor* monitor_ = nullptr;
};

}  // namespace tiltd
