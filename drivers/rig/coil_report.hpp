// What the Mega has said about the coils, as distinct from what it was told or should have done.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <optional>
#include <string>

#include "drivers/mega/mega_link.hpp"

namespace tiltd {

// kOff: it answers, has reported zero current, and has not been asked to arm since.
enum class DriveState : std::uint8_t { kUnconfirmed, kArmed, kOff };

DriveState DriveStateOf(const MegaLink& link);

// What is known while the state is kUnconfirmed, and what to do about it.
std::string UnconfirmedAdvice();

struct CoilReport {
  DriveState state = DriveState::kUnconfirmed;
  std::optional<MegaStatus> readings;  // Only while they are fresh.
  LinkCounts link_totals;              // Over every link that has reported.
};

// Hands the report from the one thread that has the rig to any other. Neither ever waits.
class CoilMonitor {
 public:
  // `reported` are the link's counters as they were at its last update.
  void Update(const MegaLink& link, const LinkCounts& reported);
  // For when the rig passes out of sight.
  void Forget();

  [[nodiscard]] CoilReport Read() const;

 private:
  std::atomic<DriveState> state_ = DriveState::kUnconfirmed;
  std::array<std::atomic<double>, kCoilCount> currents_A_{};
  std::array<std::atomic<double>, kCoilCount> temperatures_C_{};
  std::atomic<double> fresh_until_s_ = 0;
  std::array<std::atomic<std::uint64_t>, kLinkCounters.size()> link_totals_{};
  std::optional<std::uint64_t> requests_;
};

}  // namespace tiltd
