#include "drivers/rig/coil_report.hpp"

#include <fmt/core.h>

#include "drivers/basics/wall_clock.hpp"

namespace tiltd {
namespace {

constexpr double kReadingLife_s = 1;

}  // namespace

DriveState DriveStateOf(const MegaLink& link) {
  // A link that has fallen silent shows zero currents, which nobody reported.
  if (!link.connected()) return DriveState::kUnconfirmed;
  const bool is_at_rest = !link.busy() && link.state() != LinkState::kArmed &&
                          link.status().currents_A == CoilCurrents{};
  return is_at_rest ? DriveState::kOff : DriveState::kArmed;
}

std::string UnconfirmedAdvice() {
  return fmt::format(
      "zero current is unconfirmed, since the Mega has not reported it. Its firmware cuts the "
      "drive after {} ms without a command, but switch off the coils' supply before you reach in",
      protocol::kHostTimeout_ms);
}

void CoilMonitor::Update(const MegaLink& link, const LinkCounts& reported) {
  for (std::size_t index = 0; index < kLinkCounters.size(); ++index) {
    const auto count = kLinkCounters[index].count;
    link_totals_[index] += link.counts().*count - reported.*count;
  }
  const DriveState state = DriveStateOf(link);
  if (state == DriveState::kUnconfirmed) return Forget();
  if (state != DriveState::kOff) state_ = state;
  const MegaStatus status = link.status();
  for (int coil = 0; coil < kCoilCount; ++coil) {
    currents_A_[coil] = status.currents_A[coil];
    temperatures_C_[coil] = status.temperatures_C[coil];
  }
  // An unanswered heartbeat is repeated, not followed by a new one.
  if (link.counts().requests != requests_) fresh_until_s_ = WallClockSeconds() + kReadingLife_s;
  requests_ = link.counts().requests;
  state_ = state;
}

void CoilMonitor::Forget() {
  state_ = DriveState::kUnconfirmed;
  requests_.reset();
}

CoilReport CoilMonitor::Read() const {
  const DriveState state = state_;
  CoilReport report{state};
  for (std::size_t index = 0; index < kLinkCounters.size(); ++index) {
    report.link_totals.*kLinkCounters[index].count = link_totals_[index];
  }
  if (state == DriveState::kUnconfirmed) return report;
  if (WallClockSeconds() > fresh_until_s_) {
    // Coils that were off stay so until this host arms them, but a push can end unseen.
    if (state != DriveState::kOff) report.state = DriveState::kUnconfirmed;
    return report;
  }
  MegaStatus status;
  for (int coil = 0; coil < kCoilCount; ++coil) {
    if (state != DriveState::kOff) status.currents_A[coil] = currents_A_[coil];
    status.temperatures_C[coil] = temperatures_C_[coil];
  }
  report.readings = status;
  return report;
}

}  // namespace tiltd
