// Turns the readings of the optional thermistors and current sensors into physical values.
#include "firmware/core/sensors.hpp"

namespace tiltd {
namespace firmware {
namespace {

constexpr uint16_t kAdcSteps = 1024;
constexpr uint16_t kRailCounts = 4;
constexpr float kZeroCelsius_K = 273.15F;
constexpr float kNominal_K = kZeroCelsius_K + 25;

}  // namespace

bool IsThermistorSound(uint16_t counts) {
  return counts >= kRailCounts && counts < kAdcSteps - kRailCounts;
}

float ThermistorCelsius(uint16_t counts, const protocol::SensorConfig& sensors) {
  const float ratio = static_cast<float>(static_cast<uint32_t>(counts) * sensors.pull_up_permille) /
                      static_cast<float>(static_cast<uint32_t>(kAdcSteps - counts) * 1000);
  const auto beta_K = static_cast<float>(sensors.thermistor_beta_K);
  const auto log_ratio = static_cast<float>(__builtin_log(ratio));
  return beta_K / (beta_K / kNominal_K + log_ratio) - kZeroCelsius_K;
}

uint16_t MeasuredDrive(uint16_t counts, const protocol::SensorConfig& sensors) {
  const uint32_t swing = Magnitude(static_cast<int16_t>(counts - sensors.zero_current_counts));
  // Far past any limit, and small enough that six of them add up in 16 bits.
  constexpr uint32_t kCeiling = 10000;
  return static_cast<uint16_t>(Min(swing * kFullDrive / sensors.full_drive_counts, kCeiling));
}

}  // namespace firmware
}  // namespace tiltd
