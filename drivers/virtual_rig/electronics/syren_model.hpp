// A SyRen driver as its manual describes it. Where the manual is silent it does the worse thing.
#pragma once

#include <array>
#include <cstdint>
#include <limits>

#include "drivers/mega/mega_settings.hpp"
#include "drivers/virtual_rig/electronics/electronics_settings.hpp"

namespace tiltd {

class SyrenModel {
 public:
  // In packet mode it hears nothing for this long after it is powered.
  static constexpr double kBoot_s = 2;

  // In R/C mode it starts, and restarts after a signal loss, once it has had "several" pulses.
  static constexpr int kPulsesToStart = 4;

  // Powered from time 0.
  SyrenModel(DriverMode mode, int address, const ElectronicsSettings& settings);

  void SetPowered(bool powered, double time_s);

  // S1 in R/C mode.
  void SetSignal(bool high, double time_s);
  // S1 in packet mode.
  void ReceiveByte(std::uint8_t byte, double baud, double time_s);
  // S1 in packet mode, when nothing holds it high.
  void FloatSignal(double time_s);
  // S2 in packet mode. Raising it resumes the old command.
  void SetEnabled(bool enabled) { enabled_ = enabled; }

  // As if noise had passed for a command.
  void Command(double drive, double time_s);

  // The share of the supply across the coil at `time_s`, if nothing more arrives.
  [[nodiscard]] double drive(double time_s) const;
  // When it will stop by itself.
  [[nodiscard]] double timeout_at_s() const { return commanded_s_ + timeout_s_; }

  [[nodiscard]] double last_pulse_us() const { return last_pulse_us_; }
  [[nodiscard]] std::int64_t commands() const { return commands_; }

 private:
  static constexpr double kNever_s = std::numeric_limits<double>::infinity();

  void ObeyPacket(double time_s);

  DriverMode mode_;
  int address_;
  ElectronicsSettings settings_;
  double awake_from_s_ = kNever_s;
  bool enabled_ = true;
  double command_ = 0;
  double commanded_s_ = 0;
  double timeout_s_ = kNever_s;
  std::int64_t commands_ = 0;

  bool signal_high_ = false;
  double rose_s_ = 0;
  double last_pulse_us_ = 0;
  int pulses_in_a_row_ = 0;

  double baud_ = 0;  // Zero until it has locked on.
  std::array<std::uint8_t, 4> packet_{};
  std::size_t packet_size_ = 0;
};

}  // namespace tiltd
