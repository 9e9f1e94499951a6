// The guards that shape a command instead of tripping: coil cap, total cap and slew.
#include "firmware/core/limiter.hpp"

namespace tiltd {
namespace firmware {
namespace {

void ScaleDrives(Drives& drives, uint16_t numerator, uint32_t denominator) {
  for (int16_t& drive : drives) {
    const uint32_t scaled = static_cast<uint32_t>(Magnitude(drive)) * numerator / denominator;
    drive = WithSignOf(drive, static_cast<uint16_t>(scaled));
  }
}

}  // namespace

Drives ScaleIntoLimits(const Drives& wanted, const protocol::LimitConfig& limits) {
  uint16_t largest = 0;
  uint32_t total = 0;
  for (const int16_t drive : wanted) {
    largest = Max(largest, Magnitude(drive));
    total += Magnitude(drive);
  }
  Drives allowed = wanted;
  if (largest <= limits.coil_drive && total <= limits.total_drive) return allowed;
  if (static_cast<uint32_t>(largest) * limits.total_drive > total * limits.coil_drive) {
    ScaleDrives(allowed, limits.coil_drive, largest);
  } else {
    ScaleDrives(allowed, limits.total_drive, total);
  }
  return allowed;
}

Drives StepToward(const Drives& now, const Drives& target, uint16_t slew, uint16_t total_drive) {
  uint16_t spare = total_drive;
  for (const int16_t drive : now) spare -= Min(spare, Magnitude(drive));

  Drives next = now;
  for (uint8_t i = 0; i < kOutputs; ++i) {
    const auto gap = static_cast<int16_t>(target[i] - now[i]);
    next[i] = static_cast<int16_t>(now[i] + WithSignOf(gap, Min(Magnitude(gap), slew)));
    const uint16_t held = Magnitude(now[i]);
    if (Magnitude(next[i]) <= held) continue;
    const uint16_t growth = Min(static_cast<uint16_t>(Magnitude(next[i]) - held), spare);
    spare -= growth;
    next[i] = WithSignOf(next[i], held + growth);
  }
  return next;
}

}  // namespace firmware
}  // namespace tiltd
