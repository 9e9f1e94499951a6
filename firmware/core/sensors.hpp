// Turns the readings of the optional thermistors and current sensors into physical values.
#pragma once

#include <stdint.h>

#include "firmware/core/basics.hpp"

namespace tiltd {
namespace firmware {

// The latest 10-bit conversions.
struct Readings {
  PerOutput<uint16_t> thermistors;
  PerOutput<uint16_t> currents;
};

// One input is converted each tick; after this many, every reading is fresh.
constexpr uint8_t kSensorRoundTicks = 2 * kOutputs + 2;

constexpr bool HasSensors(const protocol::SensorConfig& sensors) {
  return (sensors.thermistors | sensors.current_sensors) != 0;
}

// False for a reading at either rail: an open or shorted thermistor.
bool IsThermistorSound(uint16_t counts);

// For a sound NTC between the pin and ground, with a pull-up to the converter's reference.
float ThermistorCelsius(uint16_t counts, const protocol::SensorConfig& sensors);

// The size of the measured current, as the drive that gives it in a coil at ambient.
uint16_t MeasuredDrive(uint16_t counts, const protocol::SensorConfig& sensors);

}  // namespace firmware
}  // namespace tiltd
