// The rig's electronics: the real firmware in an emulated Mega, six SyRens and six coils.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "drivers/basics/coils.hpp"
#include "drivers/mega/firmware_image.hpp"
#include "drivers/mega/mega_settings.hpp"
#include "drivers/virtual_rig/electronics/coil_model.hpp"
#include "drivers/virtual_rig/electronics/electronics_settings.hpp"
#include "drivers/virtual_rig/electronics/mega.hpp"
#include "drivers/virtual_rig/electronics/syren_model.hpp"

namespace tiltd {

struct MegaFlash {
  bool bootloader = false;  // With it, the firmware starts most of a second after each reset.
  std::string_view image = FirmwareImage();
};

// Wired as `board` says, and powered at time 0.
class Electronics {
 public:
  Electronics(MegaSettings wiring, const ElectronicsSettings& electronics, MegaFlash flash = {});

  // The host's serial line. What Read returns is valid until its next call.
  void Write(std::span<const std::uint8_t> bytes) { mega_.Write(bytes); }
  std::span<const std::uint8_t> Read() { return mega_.Read(); }

  void AdvanceTo(double time_s);
  [[nodiscard]] double time_s() const { return time_s_; }

  // The truth, per output.
  [[nodiscard]] CoilCurrents currents_A() const;
  [[nodiscard]] std::array<double, kCoilCount> temperatures_C() const;
  // The share of the supply that each driver puts across its coil.
  [[nodiscard]] std::array<double, kCoilCount> drives() const;

  // Faults on demand. A broken wire is the same as a pressed stop.
  void SetEmergencyStop(bool pressed) { stop_pressed_ = pressed; }
  void Reset() { mega_.Reset(); }
  void Hang() { mega_.Hang(false); }
  void ForceAnalogInput(int channel, std::optional<double> volts);

  // The parts, for rarer faults and for measuring.
  Mega& mega() { return mega_; }
  SyrenModel& driver(int output) { return drivers_.at(output); }
  CoilState& coil(int output) { return coils_.at(output); }
  std::function<void(int line, std::uint8_t byte)> on_driver_byte;

 private:
  MegaWiring Wiring();
  void OnPin(int pin, PinLevel level);
  void OnSerialByte(int line, std::uint8_t byte, double baud);
  double AnalogVolts(int channel);
  void AdvanceCoils(double time_s);

  MegaSettings wiring_;
  ElectronicsSettings electronics_;
  std::vector<SyrenModel> drivers_;
  std::array<CoilState, kCoilCount> coils_;
  std::array<std::optional<double>, 16> forced_V_;
  bool stop_pressed_ = false;
  double time_s_ = 0;
  Mega mega_;
};

}  // namespace tiltd
