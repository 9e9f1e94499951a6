// The rig file's settings for the Mega, its drivers, the coils and their limits.
#pragma once

#include <array>
#include <string>

#include "drivers/basics/coils.hpp"
#include "firmware/protocol/messages.hpp"

namespace tiltd {

class FieldList;

using protocol::DriverMode;

inline constexpr double kCopper_per_K = 0.0039;

struct DriverSettings {
  DriverMode mode = DriverMode::kPulses;
  std::array<int, kCoilCount> pins = {7, 11, 9, 12, 8, 10};
  int reverse_pulse_us = 1000;
  int neutral_pulse_us = 1500;
  int forward_pulse_us = 2000;
  int packet_lines = 1;
  int packet_baud = 9600;
};

// One description serves all six coils.
struct WindingSettings {
  double supply_V = 24;
  double resistance_ohm = 7.9;  // At 20 °C.
  double heat_capacity_J_per_K = 1070;
  double cooling_time_s = 2100;
  double ambient_C = 25;
};

struct LimitSettings {
  double coil_current_A = 3;
  double total_current_A = 12;
  double slew_A_per_s = 30;
  double on_time_s = 60;
  double temperature_C = 80;
};

struct SensorSettings {
  std::array<bool, kCoilCount> thermistors{};
  double thermistor_ohm = 10000;  // At 25 °C.
  double thermistor_beta_K = 3950;
  double pull_up_ohm = 10000;
  std::array<bool, kCoilCount> current_sensors{};
  double current_zero_V = 2.5;
  double current_V_per_A = 0.185;
};

struct MegaSettings {
  std::string port;  // Empty: find the Mega by its USB id.
  double reply_timeout_s = 0.25;
  DriverSettings drivers;
  WindingSettings coils;
  LimitSettings limits;
  SensorSettings sensors;
};

void ListFields(MegaSettings& settings, FieldList& fields);

double Resistance_ohm(const WindingSettings& coils, double temperature_C);

// What the whole supply drives through a coil at ambient. The drivers set a voltage, so every
// current here is that of such a coil: a warmer one carries 0.39% less for each kelvin.
double FullCurrent(const WindingSettings& coils);

// The most that one coil can be asked for: its limit, or what the supply gives.
double LargestCurrent(const MegaSettings& settings);

}  // namespace tiltd
