// The messages between host and Mega. Each struct is its own little-endian wire layout.
#pragma once

#include <stdint.h>

#include "firmware/protocol/array.hpp"

namespace tiltd {
namespace protocol {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "structs are copied to the wire as is");

// Raise it with every change that the other side could misread.
constexpr uint16_t kVersion = 1;
constexpr uint32_t kBaud = 500000;  // Exact at 16 MHz, and Asio accepts it.

constexpr uint16_t kHostTimeout_ms = 250;
constexpr uint16_t kHelloPeriod_ms = 50;
// Neutral pulses between arming and the first drive. A SyRen that has had no pulses needs
// "several" to restart, and may take its first for the centre.
constexpr uint16_t kWakingPulses_ms = 100;
constexpr uint16_t kRest_ms = 100;        // This long at zero restarts a coil's on-time.
constexpr int16_t kCoolToClear_cK = 500;  // How far below its limit a coil must cool.

constexpr uint8_t kOutputs = 6;
constexpr uint8_t kNoOutput = 0xFF;
template <typename T>
using PerOutput = Array<T, kOutputs>;

// A drive is a signed share of the supply voltage, in thousandths.
constexpr int16_t kFullDrive = 1000;
using Drives = PerOutput<int16_t>;

// How many requests the host has made. Sequence numbers wrap within seconds, and this does not.
// Either side may be of a release that knows no stamps.
using Stamp = uint32_t;

enum class Type : uint8_t {
  kConfigure = 0x01,  // Config
  kArm = 0x02,        // Stamp
  kDrive = 0x03,      // Drives
  kStop = 0x04,       // Stamp
  kClear = 0x05,      // Stamp
  kPing = 0x06,
  kHello = 0x80,   // Hello
  kStatus = 0x81,  // Status, under the sequence number of the request that it answers.
};

constexpr bool IsStamped(Type type) {
  return type == Type::kArm || type == Type::kStop || type == Type::kClear;
}

enum class State : uint8_t { kUnconfigured, kStarting, kReady, kArmed };

enum class Result : uint8_t {
  kDone,
  kMalformed,
  kWrongState,
  kBadConfig,
  kCausePersists,
  kOutdated
};

enum class Fault : uint8_t {
  kNone,
  kHostTimeout,
  kEmergencyStop,
  kOverheat,
  kOnTime,
  kOverCurrent,
  kNoCurrent,
  kThermistor,
  kReset,
};

// The same in every protocol version, so that any host can tell what it has met.
struct Hello {
  uint16_t protocol_version;
  uint16_t image_crc;  // Over the program as it lies in flash.
};
static_assert(sizeof(Hello) == 4, "no padding");

enum class DriverMode : uint8_t { kPulses, kPackets };

struct OutputConfig {
  DriverMode mode;
  uint8_t packet_lines;
  uint16_t packet_baud;
  PerOutput<uint8_t> pulse_pins;
  uint16_t reverse_pulse_us;
  uint16_t neutral_pulse_us;
  uint16_t forward_pulse_us;
};

struct LimitConfig {
  uint16_t coil_drive;
  uint16_t total_drive;
  uint16_t slew_per_s;
  uint16_t on_time_ds;
};

struct HeatConfig {
  uint16_t heating_mK_per_s;  // At full drive.
  uint16_t cooling_time_s;
  int16_t ambient_cC;
  int16_t max_rise_cK;
};

// The guard trips half a second of full drive early, so that the limit itself is not passed.
constexpr int16_t TripRise_cK(const HeatConfig& heat) {
  return static_cast<int16_t>(heat.max_rise_cK - heat.heating_mK_per_s / 20);
}

struct SensorConfig {
  uint8_t thermistors;  // One bit for each output.
  uint8_t current_sensors;
  uint16_t thermistor_beta_K;
  uint16_t pull_up_permille;  // Of the thermistor's resistance at 25 °C.
  uint16_t zero_current_counts;
  uint16_t full_drive_counts;  // Above zero_current_counts, for a coil at ambient.
};

struct Config {
  uint16_t protocol_version;
  OutputConfig outputs;
  LimitConfig limits;
  HeatConfig heat;
  SensorConfig sensors;
};
static_assert(sizeof(Config) == 44, "no padding");

struct Status {
  Result result;
  State state;
  Fault fault;
  uint8_t fault_output;
  Drives drives;
  PerOutput<int16_t> rise_cK;  // Above ambient.
  PerOutput<uint16_t> on_time_ds;
};
static_assert(sizeof(Status) == 40, "no padding");

}  // namespace protocol
}  // namespace tiltd
