#include "drivers/virtual_rig/electronics/electronics.hpp"

#include <algorithm>
#include <cmath>

#include "drivers/mega/firmware_config.hpp"

namespace tiltd {

Electronics::Electronics(MegaSettings wiring, const ElectronicsSettings& electronics,
                         MegaFlash flash)
    : wiring_(std::move(wiring)),
      electronics_(electronics),
      mega_(flash.image, flash.bootloader, Wiring()) {
  coils_.fill({.temperature_C = wiring_.coils.ambient_C});
  for (int i = 0; i < kCoilCount; ++i)
    drivers_.emplace_back(wiring_.drivers.mode, 128 + i, electronics);
  for (const int pin : Wiring().watched_pins) OnPin(pin, PinLevel::kFloating);
}

MegaWiring Electronics::Wiring() {
  std::vector<int> pins(wiring_.drivers.pins.begin(), wiring_.drivers.pins.end());
  pins.push_back(protocol::kEnablePin);
  return {.watched_pins = pins,
          .on_pin = [this](int pin, PinLevel level) { OnPin(pin, level); },
          .on_serial_byte = [this](int line, std::uint8_t byte,
                                   double baud) { OnSerialByte(line, byte, baud); },
          .switch_pin = protocol::kEmergencyStopPin,
          .is_switch_closed = [this] { return !stop_pressed_; },
          .analog_counts =
              [this](int channel) {
                const double counts = AnalogVolts(channel) / kAdcReference_V * kAdcSteps;
                return static_cast<int>(std::clamp(std::round(counts), 0.0, kAdcSteps - 1.0));
              }};
}

void Electronics::OnPin(int pin, PinLevel level) {
  AdvanceCoils(mega_.time_s());
  // Left alone, S2 is pulled up inside the driver, and a pulse line is taken to fall.
  const bool floats_high = (pin == protocol::kEnablePin) != electronics_.pull_resistors;
  const bool high = level == PinLevel::kFloating ? floats_high : level == PinLevel::kHigh;
  for (int i = 0; i < kCoilCount; ++i) {
    if (pin == protocol::kEnablePin) drivers_[i].SetEnabled(high);
    if (pin == wiring_.drivers.pins[i]) drivers_[i].SetSignal(high, mega_.time_s());
  }
}

void Electronics::OnSerialByte(int line, std::uint8_t byte, double baud) {
  AdvanceCoils(mega_.time_s());
  if (on_driver_byte) on_driver_byte(line, byte);
  for (int i = 0; i < kCoilCount; ++i) {
    if (i % wiring_.drivers.packet_lines == line) drivers_[i].ReceiveByte(byte, baud, time_s_);
  }
}

double Electronics::AnalogVolts(int channel) {
  if (const std::optional<double>& forced_V = forced_V_.at(channel)) return *forced_V;
  AdvanceCoils(mega_.time_s());
  const SensorSettings& sensors = wiring_.sensors;
  for (int i = 0; i < kCoilCount; ++i) {
    if (channel == protocol::kFirstCurrentChannel + i && sensors.current_sensors[i]) {
      return sensors.current_zero_V + coils_[i].current_A * sensors.current_V_per_A;
    }
    if (channel == protocol::kFirstThermistorChannel + i && sensors.thermistors[i]) {
      const double colder_per_K = 1 / (coils_[i].temperature_C + 273.15) - 1 / 298.15;
      const double ohm =
          sensors.thermistor_ohm * std::exp(sensors.thermistor_beta_K * colder_per_K);
      return kAdcReference_V * ohm / (ohm + sensors.pull_up_ohm);
    }
  }
  return 0;
}

void Electronics::AdvanceCoils(double time_s) {
  constexpr double kLongestSpan_s = 0.1;
  while (time_s_ < time_s) {
    double until_s = std::min(time_s, time_s_ + kLongestSpan_s);
    for (const SyrenModel& driver : drivers_) {
      if (driver.timeout_at_s() > time_s_) until_s = std::min(until_s, driver.timeout_at_s());
    }
    for (int i = 0; i < kCoilCount; ++i) {
      AdvanceCoil(coils_[i], wiring_.coils, electronics_.inductance_H, drivers_[i].drive(time_s_),
                  until_s - time_s_);
    }
    time_s_ = until_s;
  }
}

void Electronics::AdvanceTo(double time_s) {
  mega_.AdvanceTo(time_s);
  AdvanceCoils(time_s);
  if (electronics_.pull_resistors) return;
  for (int i = 0; i < kCoilCount; ++i) {
    if (!mega_.drives_line(i % wiring_.drivers.packet_lines)) drivers_[i].FloatSignal(time_s);
  }
}

CoilCurrents Electronics::currents_A() const {
  CoilCurrents currents_A{};
  std::ranges::transform(coils_, currents_A.begin(), &CoilState::current_A);
  return currents_A;
}

std::array<double, kCoilCount> Electronics::temperatures_C() const {
  std::array<double, kCoilCount> temperatures_C{};
  std::ranges::transform(coils_, temperatures_C.begin(), &CoilState::temperature_C);
  return temperatures_C;
}

std::array<double, kCoilCount> Electronics::drives() const {
  std::array<double, kCoilCount> drives{};
  for (int i = 0; i < kCoilCount; ++i) drives[i] = drivers_[i].drive(time_s_);
  return drives;
}

void Electronics::ForceAnalogInput(int channel, std::optional<double> volts) {
  forced_V_.at(channel) = volts;
}

}  // namespace tiltd
