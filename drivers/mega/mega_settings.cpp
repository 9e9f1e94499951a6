#include "drivers/mega/mega_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "firmware/protocol/bounds.hpp"
#include "planner/base/fields.hpp"
#include "planner/base/text.hpp"

namespace tiltd {
namespace {

constexpr std::string_view kListSeparators = "[],; \t\n";

Field PulsePinsField(std::array<int, kCoilCount>& pins) {
  Field field{"pins", "six different pins from 4 to 12 or 22 to 53",
              "The pulse pins of x1, x2, y1, y2, top and bottom."};
  field.parse = [&pins](std::string_view text) {
    std::vector<int> read;
    for (std::string_view item : SplitAt(text, kListSeparators)) {
      if (item.starts_with('D') || item.starts_with('d')) item.remove_prefix(1);
      const double number = ParseNumber(item).value_or(0);
      if (number < 0 || number > UINT8_MAX || number != std::floor(number)) return false;
      const auto pin = static_cast<std::uint8_t>(number);
      if (!protocol::CanCarryPulses(pin) || std::ranges::count(read, pin) > 0) return false;
      read.push_back(pin);
    }
    if (read.size() != pins.size()) return false;
    std::ranges::copy(read, pins.begin());
    return true;
  };
  field.print = [&pins] { return fmt::format("[{}]", fmt::join(pins, ", ")); };
  return field;
}

Field PacketBaudField(int& baud) {
  Field field{"packet_baud", "9600, 19200 or 38400",
              "Packet mode's rate. Only 9600 suits old and new SyRens alike."};
  field.parse = [&baud](std::string_view text) {
    const double number = std::clamp(ParseNumber(text).value_or(0), 0.0, 1e6);
    if (number != std::floor(number) || !protocol::IsPacketBaud(static_cast<int>(number))) {
      return false;
    }
    baud = static_cast<int>(number);
    return true;
  };
  field.print = [&baud] { return std::to_string(baud); };
  return field;
}

Field OutputSetField(std::string key, std::array<bool, kCoilCount>& chosen, std::string help) {
  Field field{std::move(key), fmt::format("a list of {}", fmt::join(kCoilNames, ", ")),
              std::move(help)};
  field.parse = [&chosen](std::string_view text) {
    std::array<bool, kCoilCount> read{};
    for (const std::string_view item : SplitAt(text, kListSeparators)) {
      const auto* name = std::ranges::find(kCoilNames, Lowercase(item));
      if (name == kCoilNames.end()) return false;
      read.at(name - kCoilNames.begin()) = true;
    }
    chosen = read;
    return true;
  };
  field.print = [&chosen] {
    std::vector<std::string_view> names;
    for (int i = 0; i < kCoilCount; ++i) {
      if (chosen[i]) names.push_back(kCoilNames[i]);
    }
    return fmt::format("[{}]", fmt::join(names, ", "));
  };
  return field;
}

void ListDriverFields(DriverSettings& drivers, FieldList fields) {
  constexpr protocol::Range kPulse = protocol::kPulse_us;
  fields.AddChoice("mode", drivers.mode, {"rc", "packet"},
                   "R/C pulses or packet serial, as the SyRens' switches are set.");
  fields.Add(PulsePinsField(drivers.pins));
  fields.Add("reverse_pulse_us", drivers.reverse_pulse_us, kPulse.least, kPulse.most,
             "The pulse for full reverse.");
  fields.Add("neutral_pulse_us", drivers.neutral_pulse_us, kPulse.least, kPulse.most,
             "The pulse at which the SyRens give no current.");
  fields.Add("forward_pulse_us", drivers.forward_pulse_us, kPulse.least, kPulse.most,
             "The pulse for full forward.");
  fields.Add("packet_lines", drivers.packet_lines, protocol::kPacketLines.least,
             protocol::kPacketLines.most, "Serial lines that share the six drivers.");
  fields.Add(PacketBaudField(drivers.packet_baud));
}

void ListWindingFields(WindingSettings& coils, FieldList fields) {
  fields.Add("supply_V", coils.supply_V, 6, 30, "The drivers' supply.");
  fields.Add("resistance_ohm", coils.resistance_ohm, 0.2, 200,
             "Of one coil at 20 °C; the lowest, if they differ.");
  fields.Add("heat_capacity_J_per_K", coils.heat_capacity_J_per_K, 5, 20000,
             "Of one winding: 385 for each kilogram of copper.");
  fields.Add("cooling_time_s", coils.cooling_time_s, protocol::kCoolingTime_s.least,
             protocol::kCoolingTime_s.most, "Time in which an idle coil loses 63% of its heat.");
  fields.Add("ambient_C", coils.ambient_C, protocol::kAmbient_cC.least / 100.0,
             protocol::kAmbient_cC.most / 100.0, "The warmest that the room gets.");
}

void ListLimitFields(LimitSettings& limits, FieldList fields) {
  fields.Add("coil_current_A", limits.coil_current_A, 0.05, 25, "Most current in one coil.");
  fields.Add("total_current_A", limits.total_current_A, 0.05, 150,
             "Most current in all six together.");
  fields.Add("slew_A_per_s", limits.slew_A_per_s, 0.5, 1000, "Fastest change of a current.");
  fields.Add("on_time_s", limits.on_time_s, 1, protocol::kOnTime_ds.most / 10.0,
             "Longest that a coil stays on without a rest.");
  fields.Add("temperature_C", limits.temperature_C, 30, 150, "A coil this hot is a fault.");
}

void ListSensorFields(SensorSettings& sensors, FieldList fields) {
  fields.Add(OutputSetField("thermistors", sensors.thermistors,
                            "Outputs whose coil has an NTC thermistor, on A0 to A5."));
  fields.Add("thermistor_ohm", sensors.thermistor_ohm, 500, 1e6, "Its resistance at 25 °C.");
  fields.Add("thermistor_beta_K", sensors.thermistor_beta_K, protocol::kThermistorBeta_K.least,
             protocol::kThermistorBeta_K.most, "Its B value.");
  fields.Add("pull_up_ohm", sensors.pull_up_ohm, 500, 1e6, "The resistor from its pin to 5 V.");
  fields.Add(OutputSetField("current_sensors", sensors.current_sensors,
                            "Outputs that have a current sensor, on A8 to A13."));
  fields.Add("current_zero_V", sensors.current_zero_V, 0, 4.9, "Its output at no current.");
  fields.Add("current_V_per_A", sensors.current_V_per_A, 0.005, 5, "Its sensitivity.");
}

}  // namespace

void ListFields(MegaSettings& settings, FieldList& fields) {
  fields.Add("port", settings.port, "The Mega's serial port. Empty finds it by its USB id.");
  fields.Add("reply_timeout_s", settings.reply_timeout_s, 0.1, 5,
             "The link is lost when the Mega has not answered for this long.");
  ListDriverFields(settings.drivers, fields.Section("drivers"));
  ListWindingFields(settings.coils, fields.Section("coils"));
  ListLimitFields(settings.limits, fields.Section("limits"));
  ListSensorFields(settings.sensors, fields.Section("sensors"));
}

double Resistance_ohm(const WindingSettings& coils, double temperature_C) {
  return coils.resistance_ohm * (1 + kCopper_per_K * (temperature_C - 20));
}

double FullCurrent(const WindingSettings& coils) {
  return coils.supply_V / Resistance_ohm(coils, coils.ambient_C);
}

double LargestCurrent(const MegaSettings& settings) {
  return std::min({settings.limits.coil_current_A, settings.limits.total_current_A,
                   FullCurrent(settings.coils)});
}

}  // namespace tiltd
