// The coils' currents, worked out from the drives that were sent. The Mega's reports will not do:
// while a drive is steady they come only with the heartbeat.
#pragma once

#include <array>

#include "daemon/field/drive_model.hpp"

namespace tiltd {

class CurrentEstimate {
 public:
  explicit CurrentEstimate(const DriveModel& model) : model_(model) {}

  void Send(const CoilCurrents& drives_A, double now_s);
  // A stop, which is not ramped.
  void Cut();
  // Per output. Call it about as often as Send.
  const CoilCurrents& AdvanceTo(double now_s);

 private:
  struct Sent {
    double time_s = 0;
    CoilCurrents drives_A{};
  };

  const DriveModel& model_;
  std::array<Sent, 32> sent_{};  // Newest first, and enough to span the longest delay.
  CoilCurrents drives_A_{};
  CoilCurrents currents_A_{};
  double time_s_ = 0;
};

}  // namespace tiltd
